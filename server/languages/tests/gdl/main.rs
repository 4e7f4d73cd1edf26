//! GDL through the rules interface alone.

mod explaining;
mod real_time;
mod refusals;
mod semantics;
mod slips;

use std::sync::Arc;

use arena_input::{Problem, Source};
use arena_rules::{Rules, State, Term};

/// What a game needs beside the rules under test.
const FRAME: &str = "(role me) (legal me go) (<= terminal (true done)) (goal me 0)";

fn load(text: &str) -> Result<Arc<dyn Rules>, Problem> {
    arena_languages::load(Source::decode("game.kif", text.as_bytes()))
}

fn start(text: &str) -> Box<dyn State> {
    load(text).unwrap().start().unwrap()
}

fn term(text: &str) -> Term {
    Term::parse(text).unwrap()
}

fn spelled(terms: Vec<Term>) -> String {
    terms.iter().map(Term::to_string).collect::<Vec<_>>().join(" ")
}

fn step(state: &mut Box<dyn State>, moves: &[&str]) {
    let find =
        |(role, made): (usize, &&str)| Some(state.find_move(role, &term(made)).unwrap().unwrap());
    let joint: Vec<_> = moves.iter().enumerate().map(find).collect();
    state.step(&joint).unwrap();
}
