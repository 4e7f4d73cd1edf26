//! A first player for a game, which makes any legal move.
//!
//! The values of a move's parameters may be private to the game, so they are found by random play.

use std::{any::Any, collections::BTreeSet, sync::Arc};

use arena_input::Source;
use arena_rules::{Chance, InTurns, Rules, Term, Time, Timeline, Timing, random_moves};

use super::Player;
use crate::{game::Game, program::Program, spelling::symbol, types::Type};

const STEPS: usize = 2000;
const MOST_MOVES_SEEN: usize = 200_000;
const MOST_LISTED: usize = 30;
/// A starter tries no more values than this for one kind of move.
const MOST_TRIES: u64 = 100_000;

impl Player {
    /// The text of a player that picks a legal move at random. There is none if the game is in another
    /// language, or if the values of its moves cannot be listed.
    pub fn starter(rules: &Arc<dyn Rules>) -> Option<String> {
        let program = (&**rules as &dyn Any).downcast_ref::<Game>()?.program();
        let (game, seen) = (program.game(), sample(rules)?);
        let (mut kinds, mut tests, mut moves) = (Vec::new(), String::new(), String::new());
        for action in &game.actions {
            let function = &program.checked.functions[action.function];
            let made: Vec<&Term> = seen.iter().filter(|it| it.name == action.name.name).collect();
            if made.is_empty() && !function.parameters.is_empty() {
                continue;
            }
            let (name, names) = (&function.name, &action.names);
            let mut kind =
                Listing { program, names, made, clauses: Vec::new(), place: 0, tries: 1 };
            let arguments = kind.arguments(function.parameters.iter())?;
            let call =
                if arguments.is_empty() { name.clone() } else { format!("{name}({arguments})") };
            let (test, made) = match &*kind.clauses.join(", ") {
                "" => (format!("legal({call})"), call),
                clauses => (
                    format!("exists {clauses} : legal({call})"),
                    format!("choose {clauses}\n      satisfying legal({call}) do {call} end"),
                ),
            };
            tests += &format!("      \"{name}\" => {test};\n");
            moves += &format!("      \"{name}\" => {made};\n");
            kinds.push((format!("\"{name}\""), made));
        }
        let rules_text = match &kinds[..] {
            [] => return None,
            [(_, only)] => format!("transition\n  {only}\n"),
            _ => {
                let kinds: Vec<&str> = kinds.iter().map(|(name, _)| &**name).collect();
                let [tests, moves] = [&tests, &moves].map(|it| it.trim_end_matches(";\n"));
                format!(
                    "derived\n  hasMoveOf(sortOfMove : String) : Bool :=\n    case sortOfMove of\n{tests}\n    end;\n\n\
                     transition\n  choose sortOfMove in {{{}}} satisfying hasMoveOf(sortOfMove) do\n    \
                     case sortOfMove of\n{moves}\n    end\n  end\n",
                    kinds.join(", ")
                )
            }
        };
        let text = format!(
            "// A player that makes a legal move at random. Its transition runs whenever it has to move.\n\
             // It may use the public names of the game. `arena rules` lists the moves and what it is told.\n\
             // The values below are those that came up in random games.\n\
             module MyPlayer\n\nimport\n  {};\n\n{rules_text}end\n",
            program.modules.all[game.module].name.text
        );
        // A name that it needs may be private.
        Self::read(&**rules, &Source::decode("agent.mc", text.as_bytes()), &()).ok().map(|_| text)
    }
}

/// The moves that are legal for some seat in a few random games.
fn sample(rules: &Arc<dyn Rules>) -> Option<BTreeSet<Term>> {
    let start = Timeline::new(rules.clone(), rules.start().ok()?, Time::ZERO).in_turns();
    let (mut state, mut chance) = (start.fork(), Chance::new(0, 0));
    let (mut seen, mut count) = (BTreeSet::new(), 0);
    for _ in 0..STEPS {
        if state.is_over().ok()? {
            state = start.fork();
        }
        for role in rules.players() {
            let legal = state.legal_terms(role).ok()?;
            count += legal.len();
            seen.extend(legal.into_iter().filter_map(|made| match InTurns::timing(&made) {
                _ if !rules.nature().is_real_time => Some(made.clone()),
                Timing::Now(made) | Timing::Late(made) => Some(made.clone()),
                Timing::Wait => None,
            }));
        }
        let mut joint = vec![None; rules.roles().len()];
        let stuck = random_moves(&mut *state, &mut joint, &mut Vec::new(), &mut chance).ok()?;
        if count > MOST_MOVES_SEEN || stuck.is_some() {
            break;
        }
        state.step(&joint).ok()?;
    }
    Some(seen)
}

/// Works out how to go through the moves of one kind.
struct Listing<'a> {
    program: &'a Program,
    names: &'a [String],
    made: Vec<&'a Term>,
    /// Such as `x in 1 .. 3`.
    clauses: Vec<String>,
    /// How many of a move's terms have been dealt with.
    place: usize,
    tries: u64,
}

impl Listing<'_> {
    fn arguments<'t>(&mut self, types: impl Iterator<Item = &'t Type>) -> Option<String> {
        Some(types.map(|of| self.argument(of)).collect::<Option<Vec<_>>>()?.join(", "))
    }

    fn argument(&mut self, of: &Type) -> Option<String> {
        let place = self.place;
        if let Type::Record(record) = of {
            let name = record.declared.as_ref().map_or("", |(name, _)| name);
            let fields = self.arguments(record.fields.iter().map(|field| &field.of))?;
            return Some(format!("{name}({fields})"));
        }
        self.place += 1;
        let seen: BTreeSet<&Term> = self.made.iter().filter_map(|it| it.args.get(place)).collect();
        let may_lack = self.made.iter().any(|it| it.args.len() <= place);
        let (values, count) = match of {
            Type::List(_) if may_lack => return Some("[]".into()),
            Type::Set(_) if may_lack => return Some("{}".into()),
            _ if seen.is_empty() => return Some("undef".into()),
            Type::Int if !may_lack => {
                let numbers = || seen.iter().filter_map(|it| it.name.parse::<i64>().ok());
                let (least, most) = (numbers().min()?, numbers().max()?);
                (format!("{least} .. {most}"), most.abs_diff(least).saturating_add(1))
            }
            Type::Enum(it) if !may_lack => (it.name.clone(), it.constants.len() as u64),
            Type::Agent(_) => ("seats".into(), self.program.seat_names().len() as u64),
            _ if seen.len() > MOST_LISTED => return None,
            _ => {
                let all = seen.iter().map(|term| self.literal(term, of));
                let all: Vec<String> = may_lack
                    .then(|| Some("undef".into()))
                    .into_iter()
                    .chain(all)
                    .collect::<Option<_>>()?;
                (format!("[{}]", all.join(", ")), all.len() as u64)
            }
        };
        self.tries = self.tries.checked_mul(count).filter(|&tries| tries <= MOST_TRIES)?;
        let name = self.names.get(place).cloned().unwrap_or_else(|| format!("part{}", place + 1));
        self.clauses.push(format!("{name} in {values}"));
        Some(name)
    }

    fn literal(&self, term: &Term, of: &Type) -> Option<String> {
        let is_it = |text: &&String| symbol(text) == *term;
        match of {
            Type::Int | Type::Bool => Some(term.to_string()),
            Type::Enum(declared) => declared.constants.iter().find(is_it).cloned(),
            Type::String => {
                let known = self.program.texts.keys().find(is_it);
                Some(format!("{:?}", known.map_or(&*term.name, String::as_str)))
            }
            _ => None,
        }
    }
}
