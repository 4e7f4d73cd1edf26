//! Answering an agent's questions about what would follow a move. PROTOCOL.txt has the lines.

use std::sync::Arc;

use arena_rules::{
    Chance, Fault, Knowledge, LONGEST_GAME, Move, NotPlayed, Playouts, Rules, Term, Time, Timeline,
    Update, write_line, write_timed,
};

use super::setup::Limits;
use crate::{LookAhead, Unanswered};

/// About how many nanoseconds one question may take, since the match waits for it.
const EFFORT: u64 = 20_000_000;
/// How many states are at hand. Any other is played again from the one that it follows.
const AT_HAND: usize = 4096;
/// The most states that are kept for good in one turn: drawn ones, and all in real time.
pub(super) const MOST_KEPT: usize = 50_000;
const MOST_GAMES: u64 = 100_000;

/// Where a state that the agent has been given comes from.
enum Origin {
    Kept(Box<Timeline>),
    After(u32, Box<[Move]>),
}

enum Refusal {
    Question(Unanswered),
    Rules(Fault),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Rules(fault)
    }
}

impl From<NotPlayed> for Refusal {
    fn from(why: NotPlayed) -> Self {
        match why {
            NotPlayed::Rules(fault) => Self::Rules(fault),
            why => Self::Question(Unanswered { why: why.to_string(), is_mistake: true }),
        }
    }
}

fn refuse<T>(why: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Question(Unanswered { why: why.into(), is_mistake: true }))
}

fn forbid<T>(why: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal::Question(Unanswered { why: why.into(), is_mistake: false }))
}

pub(super) struct Questions {
    rules: Arc<dyn Rules>,
    limits: Limits,
    /// There is none if the settings allow no questions.
    knowledge: Option<Knowledge>,
    unread: Vec<u8>,
    origins: Vec<Origin>,
    kept: usize,
    at_hand: Vec<Option<(usize, Timeline)>>,
    playouts: Option<Box<dyn Playouts>>,
    chance: Chance,
}

impl Questions {
    pub fn new(rules: &Arc<dyn Rules>, limits: Limits, seed: u64) -> Result<Self, Fault> {
        Ok(Self {
            rules: rules.clone(),
            limits,
            knowledge: (limits.look_ahead > 0)
                .then(|| Knowledge::new(rules, seed, EFFORT / 4))
                .transpose()?,
            unread: Vec::new(),
            origins: Vec::new(),
            kept: 0,
            at_hand: Vec::new(),
            playouts: None,
            chance: Chance::new(seed, 1),
        })
    }

    fn answer(&mut self, question: &[u8], out: &mut Vec<u8>) -> Result<(), Refusal> {
        let Some(knowledge) = &mut self.knowledge else {
            return forbid("the settings allow no questions: rules.look_ahead is 0");
        };
        let terms = Term::parse_all(&String::from_utf8_lossy(question)).unwrap_or_default();
        match (terms.first().map(|verb| &*verb.name), &terms[..]) {
            (Some("now"), _) => match knowledge.sample()? {
                Some(world) => self.give(world, None, out),
                None => {
                    write_line(out, 'A', &[&"none"]);
                    Ok(())
                }
            },
            (Some("next"), [_, state, pairs @ ..]) => self.next(state, pairs, out),
            (Some("play"), [_, state, games]) => self.play(state, games, out),
            _ => refuse(
                "ask `now`, `next STATE ROLE MOVE` or `play STATE GAMES`, with each bracket closed",
            ),
        }
    }

    fn number_of(&self, state: &Term) -> Result<usize, Refusal> {
        match state.name.parse::<usize>() {
            Ok(number) if number < self.origins.len() => Ok(number),
            _ => refuse(format!(
                "there is no state {state}: use a number from an #A line of this turn, and start with `now`"
            )),
        }
    }

    fn world(&mut self, number: usize) -> Result<Timeline, Fault> {
        let (mut ancestor, mut joints) = (number, Vec::new());
        let mut world = loop {
            match (&self.at_hand[ancestor % AT_HAND], &self.origins[ancestor]) {
                (Some((held, world)), _) if *held == ancestor => break world.clone(),
                (_, Origin::Kept(world)) => break (**world).clone(),
                (_, Origin::After(parent, joint)) => {
                    joints.push(joint.iter().copied().map(Some).collect::<Vec<_>>());
                    ancestor = *parent as usize;
                }
            }
        };
        joints.iter().rev().try_for_each(|joint| world.state.step(joint))?;
        if !joints.is_empty() {
            self.at_hand[number % AT_HAND] = Some((number, world.clone()));
        }
        Ok(world)
    }

    fn next(&mut self, state: &Term, pairs: &[Term], out: &mut Vec<u8>) -> Result<(), Refusal> {
        let (number, is_real_time) = (self.number_of(state)?, self.rules.nature().is_real_time);
        let mut world = self.world(number)?;
        let (mut chosen, mut delay) = (vec![None; self.rules.roles().len()], None);
        for pair in pairs.chunks(2) {
            match (self.rules.role(&pair[0]), pair) {
                (Some(role), [_, made]) => chosen[role] = Some(made.clone()),
                (None, [word, time]) if &*word.name == "after" => {
                    delay = Time::parse_rounding(&time.name).filter(|_| is_real_time);
                    if delay.is_none() {
                        return refuse(
                            "`after` takes 0 seconds or more, and only in a game in real time",
                        );
                    }
                }
                _ => {
                    let roles = self.rules.roles().iter().map(|role| role.name.to_string());
                    let roles = roles.collect::<Vec<_>>().join(", ");
                    return refuse(format!(
                        "{} is not a role followed by its move; the roles are {roles}",
                        pair[0]
                    ));
                }
            }
        }
        let joint = world.try_moves(&chosen, delay, &mut self.chance)?;
        let origin = (!is_real_time).then(|| Origin::After(number as u32, joint.into()));
        self.give(world, origin, out)
    }

    /// Numbers a state, and describes it.
    fn give(
        &mut self,
        mut world: Timeline,
        origin: Option<Origin>,
        out: &mut Vec<u8>,
    ) -> Result<(), Refusal> {
        let number = self.origins.len();
        if number >= self.limits.look_ahead as usize || origin.is_none() && self.kept == MOST_KEPT {
            return forbid(format!(
                "you have asked about {number} states in this turn, which is the limit: answer now"
            ));
        }
        write_line(out, 'A', &[&number]);
        if self.rules.nature().is_real_time {
            write_line(out, 'C', &[&world.now()]);
        }
        world
            .state
            .timed_facts()
            .iter()
            .for_each(|(fact, lifetime)| write_timed(out, 'S', fact, *lifetime));
        let is_over = world.state.is_over()?;
        if is_over {
            write_line(out, 'D', &[]);
        }
        for (index, role) in self.rules.roles().iter().enumerate() {
            let legal = if is_over { Vec::new() } else { world.state.legal_terms(index)? };
            legal.iter().for_each(|legal| write_line(out, 'L', &[&role.name, legal]));
            world
                .state
                .percepts(index)
                .iter()
                .for_each(|percept| write_line(out, 'P', &[&role.name, percept]));
            let score = match is_over && !role.is_chance {
                true => Some(
                    self.rules
                        .final_score(&mut *world.state, index)
                        .map_err(|fault| world.state.blame(fault))?,
                ),
                false => world.state.goal(index)?.points().filter(|_| !role.is_chance),
            };
            score.iter().for_each(|score| write_line(out, 'V', &[&role.name, score]));
        }
        self.kept += usize::from(origin.is_none());
        self.origins.push(origin.unwrap_or_else(|| Origin::Kept(Box::new(world.clone()))));
        self.at_hand.resize(self.origins.len().min(AT_HAND), None);
        self.at_hand[number % AT_HAND] = Some((number, world));
        Ok(())
    }

    fn play(&mut self, state: &Term, games: &Term, out: &mut Vec<u8>) -> Result<(), Refusal> {
        if !self.limits.playouts {
            return forbid("the settings allow no random games: rules.playouts is false");
        }
        let Some(wanted) = games.name.parse::<u64>().ok().filter(|&games| games > 0) else {
            return refuse("the number of games must be a whole number from 1 up");
        };
        let wanted = wanted.min(MOST_GAMES) as u32;
        let (number, roles) = (self.number_of(state)?, self.rules.roles().len());
        let mut start = self.world(number)?.in_turns();
        let cost = start.step_cost()?;
        let playouts = self.playouts.get_or_insert_with(|| start.playouts(roles));
        let longest = (50 * EFFORT / cost).clamp(200, LONGEST_GAME.into()) as u32;
        let (mut played, mut spent, mut points) = (0, 0, vec![0; roles]);
        while played < wanted && spent < EFFORT {
            let each = playouts.width().min(wanted - played);
            let totals = playouts.run(&[&*start], each, longest, &mut self.chance)?;
            points.iter_mut().zip(&totals[0].points).for_each(|(sum, more)| *sum += more);
            played += each;
            spent += playouts.cost_of(&totals, each, cost);
        }
        write_line(out, 'A', &[&number]);
        write_line(out, 'n', &[&played]);
        for role in self.rules.players() {
            let mean = format!("{:.3}", points[role] as f64 / f64::from(played));
            write_line(out, 'V', &[&self.rules.roles()[role].name, &mean]);
        }
        Ok(())
    }
}

impl LookAhead for Questions {
    fn hear(&mut self, bytes: &[u8]) {
        let Some(knowledge) = &mut self.knowledge else { return };
        self.unread.extend_from_slice(bytes);
        if self.unread.ends_with(b"\0#E\0") {
            knowledge.hear(&Update::read(&std::mem::take(&mut self.unread)));
        }
    }

    fn reply(&mut self, question: &[u8], out: &mut Vec<u8>) -> Result<Option<Unanswered>, Fault> {
        let start = out.len();
        let unanswered = match self.answer(question, out) {
            Ok(()) => None,
            Err(Refusal::Question(unanswered)) => Some(unanswered),
            Err(Refusal::Rules(mut fault)) => {
                out.truncate(start);
                fault.fix += "\nThe match had not got there: an agent was looking ahead.";
                return Err(fault);
            }
        };
        unanswered.iter().for_each(|it| write_line(out, 'A', &[&"error", &it.why]));
        write_line(out, 'E', &[]);
        Ok(unanswered)
    }

    fn forget(&mut self) {
        self.origins.clear();
        self.at_hand.clear();
        self.kept = 0;
    }
}
