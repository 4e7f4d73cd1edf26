//! HUNT with checked settings.

use super::{Hunt, Maze, World, board::Board, order::Order, rules::Rules, sheet, start::FirstLife};
use crate::{Answer, Fault, Game, Match, Problem, Setup, Spec};

/// A maze, rules and starting states that are known to fit together.
#[derive(Clone, Debug)]
pub struct HuntSetup {
    pub(super) maze: Maze,
    /// The board of turn 0, which each match copies.
    pub(super) board: Board,
    pub(super) rules: Rules,
    pub(super) first_lives: Vec<FirstLife>,
    pub(super) turns: u32,
}

impl HuntSetup {
    /// Checks the maze and the tables `[rules]` and `[[agent]]`.
    pub fn new(spec: Spec<'_>) -> Result<Self, Problem> {
        let missing = || Problem::new("HUNT needs a maze", "choose a maze with --maze");
        let maze = Maze::parse(&spec.maze.ok_or_else(missing)?)?;
        Ok(Self {
            rules: Rules::read(&spec.settings.section("rules")?)?,
            first_lives: FirstLife::read_all(&spec.settings, &maze)?,
            board: Board::new(&maze),
            turns: spec.turns,
            maze,
        })
    }
}

impl Setup for HuntSetup {
    fn game(&self) -> &dyn Game {
        &Hunt
    }

    fn turns(&self) -> u32 {
        self.turns
    }

    fn settings(&self) -> serde_json::Value {
        serde_json::json!({ "rules": self.rules, "agent": self.first_lives })
    }

    fn maze(&self) -> Option<Vec<String>> {
        Some(self.maze.rows())
    }

    fn rule_sheet(&self) -> String {
        sheet::write(self)
    }

    fn admits(&self, agents: usize) -> Result<(), Problem> {
        let floor = self.board.floor().len();
        if agents > floor {
            let cause = format!(
                "{agents} agents do not fit in this maze, which has floor for only {floor}"
            );
            return Err(Problem::new(cause, "choose a larger maze with --maze, or fewer agents"));
        }
        Ok(())
    }

    fn start(&self, agents: usize, seed: u64) -> Result<Box<dyn Match>, Fault> {
        Ok(Box::new(World::new(self, agents, seed)))
    }

    fn parse(&self, text: &[u8]) -> Option<Answer> {
        Order::parse(text).map(Answer::from)
    }

    fn spell(&self, answer: &Answer, out: &mut Vec<u8>) {
        Order::from(answer).spell(out);
    }
}
