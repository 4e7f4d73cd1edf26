//! The Game Description Language, with hidden information (GDL-II) and in real time (rtGDL).
//!
//! Text becomes a tree in `syntax`, and checked rules in `program`. `datalog` evaluates those as
//! they are, and `circuit` compiles them.

mod circuit;
mod datalog;
mod program;
mod syntax;
mod terms;

use std::sync::{Arc, OnceLock};

use arena_input::{Place, Problem, Source};
use arena_rules::{Fault, Goal, Nature, Role, Rules, State, Term, Topic};
use program::Program;
use syntax::Writing;
pub use syntax::{parse_terms, to_kif};

/// A game in any of the four dialects.
pub(crate) struct Gdl {
    program: Arc<Program>,
    writing: Writing,
    /// `None` inside if the game is not compiled.
    compiled: OnceLock<Option<Arc<circuit::Game>>>,
}

impl Gdl {
    pub fn read(source: Arc<Source>) -> Result<Self, Problem> {
        let (sentences, writing) = syntax::parse(&source)?;
        let program =
            Program::new(source, &sentences, writing.is_infix).map_err(|it| writing.explain(it))?;
        Ok(Self { program: Arc::new(program), writing, compiled: OnceLock::new() })
    }

    fn compile(&self) -> Option<Arc<circuit::Game>> {
        /// No step of the Datalog evaluator is counted as fewer nanoseconds.
        const LEAST_DATALOG_COST: u64 = 1024;
        // Times may be copied into any argument, so a real-time game has no end of ground atoms.
        if self.nature().is_real_time {
            return None;
        }
        let game = circuit::Game::compile(&self.program).ok()?;
        // A puzzle that is one fact out of a great many has a huge circuit, and quick rules.
        let cost = game.least_step_cost();
        let datalog_cost = || self.start()?.step_cost();
        let is_slower = cost > LEAST_DATALOG_COST && datalog_cost().is_ok_and(|own| own < cost);
        (!is_slower).then(|| Arc::new(game))
    }
}

impl Rules for Gdl {
    fn source(&self) -> &Arc<Source> {
        &self.program.source
    }

    fn language(&self) -> &'static str {
        let is_ii = self.nature().is_hidden || self.roles().iter().any(|role| role.is_chance);
        match (self.nature().is_real_time, is_ii) {
            (false, false) => "GDL",
            (false, true) => "GDL-II",
            (true, false) => "rtGDL",
            (true, true) => "rtGDL-II",
        }
    }

    fn roles(&self) -> &[Role] {
        &self.program.roles
    }

    fn nature(&self) -> Nature {
        self.program.nature
    }

    fn start(&self) -> Result<Box<dyn State>, Fault> {
        Ok(Box::new(datalog::Position::start(&self.program)?))
    }

    fn start_for_search(&self) -> Result<Box<dyn State>, Fault> {
        match self.compiled.get_or_init(|| self.compile()) {
            Some(game) => Ok(Box::new(circuit::Position::start(game))),
            None => self.start(),
        }
    }

    fn place_of(&self, topic: Topic) -> Place {
        self.program.place_of(match topic {
            Topic::Moves => program::LEGAL,
            Topic::Steps => program::NEXT,
            Topic::End => program::TERMINAL,
            Topic::Scores => program::GOAL,
        })
    }

    fn unfinished(&self) -> Option<Problem> {
        let missing = self.writing.respell(self.program.unfinished()?);
        Some(self.writing.lost_rule.clone().unwrap_or(missing))
    }

    fn doubts(&self) -> Vec<Problem> {
        let doubts = self.program.doubts().into_iter().map(|it| self.writing.respell(it));
        self.writing.slips.iter().cloned().chain(doubts).take(program::MOST_DOUBTS).collect()
    }
}

/// What a role's one `goal` comes to.
fn goal_of(score: &Term) -> Goal {
    let points = score.name.parse::<i32>().ok().filter(|_| score.args.is_empty());
    points.map_or(Goal::NotANumber, |points| Goal::Points(points.into()))
}
