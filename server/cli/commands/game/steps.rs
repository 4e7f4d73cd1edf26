//! Stepping through a game by moves that a person or a program has written.

use std::sync::Arc;

use arena_games::Problem;
use arena_languages::gdl::parse_terms;
use arena_rules::{Fault, LONGEST_GAME, Move, Rules, Term, Time, Timeline, survey::Played};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};

pub struct Walk {
    pub world: Timeline,
    /// In real time, the roles whose moves in the last step were not legal, and those that noticed it.
    refused: Vec<usize>,
    noticed: Vec<bool>,
}

/// A time as JSON has it. There is no infinity there.
fn seconds(time: Time) -> Value {
    time.to_string().parse().unwrap_or_default()
}

fn spelled(terms: impl IntoIterator<Item = Term>) -> Vec<String> {
    terms.into_iter().map(|term| term.to_string()).collect()
}

/// One term, in KIF or in the infix form.
pub fn parse_term(text: &str) -> Option<Term> {
    let [term] = parse_terms(text)?.try_into().ok()?;
    Some(term)
}

/// A step as a line that [`Walk::step`] reads.
pub fn line_of(step: &Played) -> Value {
    let moves: Vec<Option<String>> =
        step.moves.iter().map(|made| made.as_ref().map(Term::to_string)).collect();
    step.time.map_or_else(|| json!(moves), |time| json!({ "time": seconds(time), "moves": moves }))
}

impl Walk {
    pub fn start(rules: &Arc<dyn Rules>) -> Result<Self> {
        let world = Timeline::new(rules.clone(), rules.start()?, Time::ZERO);
        Ok(Self { world, refused: Vec::new(), noticed: vec![true; rules.roles().len()] })
    }

    pub fn describe(&mut self, with_facts: bool) -> Result<Value> {
        let (rules, now, state) =
            (self.world.rules().clone(), self.world.now(), &mut self.world.state);
        let roles = 0..rules.roles().len();
        let legal = roles.clone().map(|role| state.legal_terms(role).map(spelled));
        let legal = legal.collect::<std::result::Result<Vec<_>, Fault>>()?;
        let goals = roles.clone().map(|role| Ok(state.goal(role)?.points()));
        let goals = goals.collect::<std::result::Result<Vec<_>, Fault>>()?;
        let mut line = json!({
            "roles": spelled(rules.roles().iter().map(|role| role.name.clone())),
            "legal": legal,
            "sees": roles.map(|role| spelled(state.percepts(role))).collect::<Vec<_>>(),
            "terminal": state.is_over()?,
            "goals": goals,
        });
        if with_facts || rules.nature().is_real_time {
            line["facts"] = json!(spelled(state.facts()));
        }
        if rules.nature().is_real_time {
            line["lifetimes"] = state.lifetimes().into_iter().map(seconds).collect();
            line["time"] = seconds(now);
            line["refused"] =
                json!(spelled(self.refused.iter().map(|&role| rules.roles()[role].name.clone())));
            line["noticed"] = json!(self.noticed);
        }
        Ok(line)
    }

    /// Plays one step. `place` says where its text comes from.
    pub fn step(&mut self, text: &str, place: &str) -> Result {
        let at = |failure| match failure {
            Failure::Input(problem) => {
                Failure::Input(Problem { cause: format!("{place}: {}", problem.cause), ..problem })
            }
            fault => fault,
        };
        if self.world.state.is_over()? {
            return Err(at(Problem::new(
                "the game is over, so no step can follow",
                "leave out the rest",
            )
            .into()));
        }
        let played = self.read(text).map_err(at)?;
        match played.time {
            Some(time) => self.step_in_real_time(time, played.moves),
            None => {
                let joint = self.find_moves(&played.moves).map_err(at)?;
                Ok(self.world.state.step(&joint)?)
            }
        }
    }

    /// The moves of a step that is not played.
    pub fn joint_move(&mut self, text: &str) -> Result<Vec<Option<Move>>> {
        let moves = self.read(text)?.moves;
        self.find_moves(&moves)
    }

    fn find_moves(&mut self, moves: &[Option<Term>]) -> Result<Vec<Option<Move>>> {
        let mut joint = Vec::new();
        for (role, made) in moves.iter().enumerate() {
            let Some(made) = made else {
                joint.push(None);
                continue;
            };
            joint.push(self.world.state.find_move(role, made)?);
            if joint[role].is_none() {
                let name = &self.world.rules().roles()[role].name;
                let cause = format!("{made} is not a legal move for {name}");
                let fix = format!(
                    "`arena game check FILE --why '(legal {name} {made})'` says why, after the steps that you give it with --after"
                );
                return Err(Problem::new(cause, fix).into());
            }
        }
        Ok(joint)
    }

    /// Reads a line of JSON, or else the moves of all roles or of those that have a choice.
    fn read(&mut self, text: &str) -> Result<Played> {
        let (rules, now) = (self.world.rules().clone(), self.world.now());
        let (roles, is_real_time) = (rules.roles(), rules.nature().is_real_time);
        let names = spelled(roles.iter().map(|role| role.name.clone())).join(", ");
        let form = match is_real_time {
            true => format!(
                r#"write {{"time": SECONDS, "moves": [MOVE, ...]}}, with a move in quotes or null for each of: {names}"#
            ),
            false => format!(
                r#"write a JSON array such as ["(mark 1 2)", "noop"], with a move for each of: {names}"#
            ),
        };
        let refuse = |cause: &str| Failure::from(Problem::new(cause, &form));
        let (mut time, mut moves) = (now, Vec::new());
        if text.starts_with(['[', '{']) {
            let line: Value = serde_json::from_str(text)
                .map_err(|error| refuse(&format!("this is not JSON: {error}")))?;
            let mut list = line.as_array().cloned();
            for (key, value) in line.as_object().into_iter().flatten() {
                let given = Time::parse_rounding(value.to_string().trim_matches('"'))
                    .filter(|&time| time < Time::NEVER);
                match (key.as_str(), given) {
                    ("moves", _) if value.is_array() => list = value.as_array().cloned(),
                    ("time", Some(given)) if is_real_time && given >= now => time = given,
                    ("after", Some(given)) if is_real_time => time = now + given,
                    _ => return Err(refuse(&format!("`{key}` cannot be {value} here"))),
                }
            }
            for made in list.unwrap_or_else(|| vec![Value::Null; roles.len()]) {
                let term = made
                    .as_str()
                    .and_then(|made| parse_term(&made.to_lowercase()))
                    .map(Some)
                    .or((made.is_null() && is_real_time).then_some(None));
                moves.push(term.ok_or_else(|| refuse(&format!("{made} is not a move")))?);
            }
        } else {
            let terms = parse_terms(&text.to_lowercase())
                .ok_or_else(|| refuse("its brackets do not match"))?;
            moves = self.fill_in(terms)?;
        }
        if moves.len() != roles.len() {
            return Err(refuse(&format!(
                "it has {} moves, and the game has {} roles",
                moves.len(),
                roles.len()
            )));
        }
        if is_real_time {
            moves = moves.iter().map(|made| made.as_ref().map(Term::with_plain_times)).collect();
        }
        Ok(Played { time: is_real_time.then_some(time), moves })
    }

    /// Adds the moves of the roles that have no choice, if just those are missing.
    fn fill_in(&mut self, given: Vec<Term>) -> Result<Vec<Option<Term>>> {
        let (roles, is_real_time) =
            (self.world.rules().roles().len(), self.world.rules().nature().is_real_time);
        let (mut rest, mut moves) = (given.iter().cloned().peekable(), Vec::new());
        for role in (0..roles).filter(|_| given.len() < roles) {
            let mut legal = self.world.state.legal_terms(role)?;
            match legal.len() {
                0 if is_real_time => moves.push(None),
                1 if !is_real_time => {
                    // A move with no alternative may be written all the same.
                    rest.next_if_eq(&legal[0]);
                    moves.push(legal.pop());
                }
                _ => moves.extend(rest.next().map(Some)),
            }
        }
        moves.extend(rest.map(Some));
        Ok(moves)
    }

    /// Plays each expiry up to a time, and then the moves. Chance moves only as it is told to.
    fn step_in_real_time(&mut self, time: Time, moves: Vec<Option<Term>>) -> Result {
        let mut moves = Some(moves);
        self.refused.clear();
        self.noticed.fill(false);
        for _ in 0..10 * LONGEST_GAME {
            let is_due = self.world.next_expiry() > time;
            for (role, made) in moves.take_if(|_| is_due).into_iter().flatten().enumerate() {
                self.world.plan(role, made.map(|made| (time, made)));
            }
            let event = self.world.advance(time)?;
            self.refused.extend(event.refused.iter().map(|(role, _)| role));
            for (role, noticed) in self.noticed.iter_mut().enumerate().filter(|_| event.has_stepped)
            {
                *noticed |= self.world.state.has_noticed(role);
            }
            if is_due || self.world.state.is_over()? {
                return Ok(());
            }
        }
        let cause = format!("more than {} facts expire before time {time}", 10 * LONGEST_GAME);
        Err(Problem::new(cause, "go there in several steps").into())
    }
}
