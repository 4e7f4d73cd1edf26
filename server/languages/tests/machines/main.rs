//! Machĭna, and EGGG on top of it.

mod boards;
mod budgets;
mod cards;
mod files;
mod games;
mod machina;
mod manual;
mod puzzles;
mod slips;

use std::{collections::BTreeMap, sync::Arc};

use arena_input::{Problem, Source};
use arena_rules::{Chance, Rules, State, Term, count_sequences, random_moves};

fn source(name: &str, text: &str) -> Arc<Source> {
    Source::decode(name, text.as_bytes())
}

fn example(file: &str) -> String {
    std::fs::read_to_string(format!("../../config/games/{file}")).unwrap()
}

/// The final state of a machine, and what it printed.
fn try_run(text: &str, seed: u64) -> Result<(BTreeMap<String, String>, Vec<String>), Problem> {
    let machine = arena_languages::load_machine(source("test.mc", text))?;
    let (mut run, mut printed) = (machine.run(seed), Vec::new());
    for _ in 0..5000 {
        let Some(step) = run.step(false, &mut |_| None)? else { break };
        printed.extend(step.output.into_iter().map(|(_, arguments)| arguments.join(" ")));
    }
    Ok((run.state().into_iter().collect(), printed))
}

/// Such as `a = 1, b = 2`.
fn state_of(text: &str) -> String {
    let (state, _) = try_run(text, 0).unwrap_or_else(|problem| panic!("{problem}"));
    state.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn assert_blames(problem: &Problem, line: usize, words: &str) {
    let place = problem.place.as_ref().unwrap_or_else(|| panic!("{problem}"));
    assert!(
        place.line_and_column().0 == line && problem.to_string().contains(words),
        "{line}, {words}: {problem}"
    );
    assert!(!problem.fix.is_empty() && !place.source.name.contains("library"), "{problem}");
}

/// A game that is being played.
struct Table {
    rules: Arc<dyn Rules>,
    state: Box<dyn State>,
}

impl Table {
    fn of(name: &str, text: &str) -> Self {
        let rules =
            arena_languages::load(source(name, text)).unwrap_or_else(|problem| panic!("{problem}"));
        Self { state: rules.start().unwrap(), rules }
    }

    fn egg(text: &str) -> Self {
        Self::of("test.egg", text)
    }

    fn legal(&mut self, role: usize) -> Vec<String> {
        self.state.legal_terms(role).unwrap().iter().map(Term::to_string).collect()
    }

    /// Each move goes to the next role that is not idle, and a step is made once all of those have one.
    #[track_caller]
    fn play(&mut self, moves: &str) -> &mut Self {
        let mut moves = Term::parse_all(moves).unwrap().into_iter().peekable();
        while moves.peek().is_some() {
            let mut joint = Vec::new();
            for role in 0..self.rules.roles().len() {
                let legal = self.legal(role);
                let made = if legal == ["noop"] {
                    Some(Term::noop())
                } else {
                    moves.next_if(|_| !legal.is_empty())
                };
                joint.push(made.map(|made| {
                    self.state
                        .find_move(role, &made)
                        .unwrap()
                        .unwrap_or_else(|| panic!("{made} is not among {legal:?}"))
                }));
            }
            assert!(!self.state.is_over().unwrap(), "it is over before {:?}", moves.peek());
            self.state.step(&joint).unwrap_or_else(|fault| panic!("{fault}"));
        }
        self
    }

    /// Lets chance draw until a seat has a move.
    fn draw(&mut self, chance: &mut Chance) -> &mut Self {
        let random = self.rules.roles().len() - 1;
        while self.rules.roles()[random].is_chance
            && self.legal(random).iter().any(|it| it != "noop")
        {
            let mut joint = vec![None; random + 1];
            random_moves(&mut *self.state, &mut joint, &mut Vec::new(), chance).unwrap();
            self.state.step(&joint).unwrap();
        }
        self
    }

    /// The scores, if it is over.
    fn result(&mut self) -> Option<Vec<i64>> {
        let scores = |table: &mut Self| {
            table
                .rules
                .players()
                .into_iter()
                .map(|role| table.state.goal(role).unwrap().points().unwrap())
                .collect()
        };
        self.state.is_over().unwrap().then(|| scores(self))
    }

    fn named(terms: Vec<Term>, name: &str) -> String {
        terms
            .iter()
            .filter(|it| name.is_empty() || &*it.name == name)
            .map(Term::to_string)
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn facts(&self, name: &str) -> String {
        Self::named(self.state.facts(), name)
    }

    fn sees(&self, role: usize, name: &str) -> String {
        Self::named(self.state.percepts(role), name)
    }

    fn counts(&self, depth: usize) -> Vec<u128> {
        count_sequences(&*self.state, self.rules.roles().len(), depth).unwrap()
    }
}
