//! A first player for a game, which makes any legal move.
//!
//! The values of a move's parameters may be private to the game, so they are found by random play.

use std::{any::Any, collections::BTreeSet};

use arena_input::Source;
use arena_rules::{Chance, Rules, Term, random_moves};

use super::Player;
use crate::{game::Game, program::Program, spelling::symbol, types::Type};

const STEPS: usize = 2000;
const MOST_MOVES_SEEN: usize = 200_000;
const MOST_TEXTS: usize = 30;
/// A starter tries no more values than this for one kind of move.
const MOST_TRIES: u64 = 100_000;

impl Player {
    /// The text of a player that picks a legal move at random. There is none if the game is in another
    /// language, or if the values of its moves cannot be listed.
    pub fn starter(rules: &dyn Rules) -> Option<String> {
        let program = (rules as &dyn Any).downcast_ref::<Game>()?.program();
        let (game, seen) = (program.game(), sample(rules)?);
        let (mut kinds, mut tests, mut moves) = (Vec::new(), String::new(), String::new());
        for action in &game.actions {
            let function = &program.checked.functions[action.function];
            let made: Vec<&Term> = seen.iter().filter(|it| it.name == action.name.name).collect();
            if made.is_empty() && !function.parameters.is_empty() {
                continue;
            }
            let (mut names, mut clauses, mut tries) = (Vec::new(), Vec::new(), 1u64);
            for (index, of) in function.parameters.iter().enumerate() {
                let terms = made.iter().filter_map(|it| it.args.get(index)).collect();
                let (values, count) = values(program, of, &terms)?;
                let given = action.names.get(index).filter(|name| !name.is_empty());
                names.push(given.cloned().unwrap_or_else(|| format!("part{}", index + 1)));
                clauses.push(format!("{} in {values}", names[index]));
                tries = tries.checked_mul(count).filter(|&tries| tries <= MOST_TRIES)?;
            }
            let (name, clauses) = (&function.name, clauses.join(", "));
            let (test, made) = if names.is_empty() {
                (format!("legal({name})"), name.clone())
            } else {
                let call = format!("{name}({})", names.join(", "));
                let test = format!("{clauses} satisfying legal({call})");
                (
                    format!("exists {clauses} : legal({call})"),
                    format!("choose {test} do {call} end"),
                )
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
        Self::read(rules, &Source::decode("agent.mc", text.as_bytes()), &()).ok().map(|_| text)
    }
}

/// The moves that are legal for some seat in a few random games.
fn sample(rules: &dyn Rules) -> Option<BTreeSet<Term>> {
    let start = rules.start().ok()?;
    let (mut state, mut chance) = (start.fork(), Chance::new(0, 0));
    let (mut seen, mut count) = (BTreeSet::new(), 0);
    for _ in 0..STEPS {
        if state.is_over().ok()? {
            state = start.fork();
        }
        for role in rules.players() {
            let legal = state.legal_terms(role).ok()?;
            count += legal.len();
            seen.extend(legal);
        }
        let mut joint = vec![None; rules.roles().len()];
        let stuck = random_moves(&mut *state, &mut joint, &mut Vec::new(), &mut chance).ok()?;
        if count > MOST_MOVES_SEEN || stuck.is_some() && !rules.nature().is_real_time {
            break;
        }
        state.step(&joint).ok()?;
    }
    Some(seen)
}

/// A collection that has all of these values, and its size.
fn values(program: &Program, of: &Type, seen: &BTreeSet<&Term>) -> Option<(String, u64)> {
    match of {
        Type::Int => {
            let numbers = || seen.iter().filter_map(|it| it.name.parse::<i64>().ok());
            let (least, most) = (numbers().min()?, numbers().max()?);
            Some((format!("{least} .. {most}"), most.abs_diff(least).saturating_add(1)))
        }
        Type::Bool => Some(("{false, true}".into(), 2)),
        Type::Enum(declared) => Some((declared.name.clone(), declared.constants.len() as u64)),
        Type::Agent(_) => Some(("seats".into(), program.seat_names().len() as u64)),
        Type::String if seen.len() <= MOST_TEXTS => {
            let written = |term: &&Term| {
                let known = program.texts.keys().find(|text| symbol(text) == **term);
                format!("{:?}", known.map_or(&*term.name, String::as_str))
            };
            let texts: Vec<String> = seen.iter().map(written).collect();
            Some((format!("{{{}}}", texts.join(", ")), texts.len() as u64))
        }
        _ => None,
    }
}
