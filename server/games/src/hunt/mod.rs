//! HUNT: a turn-based maze shooter with items, as defined for the course Advanced Topics in
//! Artificial Intelligence at Ben-Gurion University in 2000.

mod agent;
mod board;
mod checks;
mod draw;
mod generate;
mod glance;
mod keyboard;
mod maze;
mod order;
mod percept;
mod play;
mod prefetch;
mod rules;
mod setup;
mod sheet;
mod start;
mod turn;
mod turn_state;
mod wire;
mod world;

use std::sync::Arc;

pub use generate::{Blueprint, generate};
pub use glance::Glance;
pub use maze::{MAX_SIDE, Maze};
pub use prefetch::prefetch;
pub use setup::HuntSetup;
pub use world::World;

use crate::{Game, KeyboardAgent, Outline, Problem, ProtocolCheck, Setup, Spec, frame::Kind};

/// The game of HUNT.
#[derive(Clone, Copy, Debug)]
pub struct Hunt;

impl Game for Hunt {
    fn name(&self) -> &str {
        "hunt"
    }

    fn outline(&self) -> &Outline {
        static OUTLINE: Outline = Outline::for_any_number(true);
        &OUTLINE
    }

    fn default_maze(&self) -> Option<&'static str> {
        Some("classic")
    }

    fn legend(&self) -> &'static [Kind] {
        &draw::LEGEND
    }

    fn sample_answers(&self) -> &'static [&'static str] {
        &["F", "l", "r", "L", "R", "S", "N", "UH", "UA", "Ua", "UV", "UM", "UR", "UT", "UC"]
    }

    fn checks(&self) -> Vec<ProtocolCheck> {
        checks::all()
    }

    fn keyboard(&self) -> Box<dyn KeyboardAgent> {
        Box::<keyboard::HuntKeyboard>::default()
    }

    fn configure(&self, spec: Spec<'_>) -> Result<Arc<dyn Setup>, Problem> {
        Ok(Arc::new(HuntSetup::new(spec)?))
    }
}
