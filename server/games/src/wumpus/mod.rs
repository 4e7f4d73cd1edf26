//! The multi-agent Wumpus World.

mod cave;
mod draw;
mod keyboard;

use std::sync::Arc;

use serde::Serialize;

use crate::{
    Answer, Fault, Game, KeyboardAgent, Match, Outline, Problem, ProtocolCheck, Setup, Spec,
    compass, frame::Kind,
};

const MAX_SIDE: i32 = 64;

/// The game of Wumpus.
#[derive(Clone, Copy, Debug)]
pub struct Wumpus;

impl Game for Wumpus {
    fn name(&self) -> &str {
        "wumpus"
    }

    fn outline(&self) -> &Outline {
        static OUTLINE: Outline = Outline::for_any_number(true);
        &OUTLINE
    }

    fn legend(&self) -> &'static [Kind] {
        &draw::LEGEND
    }

    fn sample_answers(&self) -> &'static [&'static str] {
        compass::ANSWERS
    }

    fn checks(&self) -> Vec<ProtocolCheck> {
        vec![
            ProtocolCheck::fixed(
                "danger at the entrance",
                "accept #s and #b without fields, and answer even when no room is known to be safe",
                &["#I 12 12 9|#a 1 1|#s|#b|", "#a 1 2|#b|#T P|#G 12 -1|"],
            ),
            ProtocolCheck::fixed(
                "the treasure",
                "accept #g, which comes only in the last message",
                &["#I 1 2 9|#a 1 1|", "#a 2 1|#g|#G 1 1|"],
            ),
        ]
    }

    fn keyboard(&self) -> Box<dyn KeyboardAgent> {
        Box::<keyboard::WumpusKeyboard>::default()
    }

    fn configure(&self, spec: Spec<'_>) -> Result<Arc<dyn Setup>, Problem> {
        let table = spec.settings.section("rules")?;
        let (width, height) = (
            table.whole("width", 2..=MAX_SIDE)?.unwrap_or(10),
            table.whole("height", 2..=MAX_SIDE)?.unwrap_or(10),
        );
        // The entrance, the Wumpus and the treasure take three rooms.
        let most = (width * height - 3) as usize;
        Ok(Arc::new(Rules {
            width,
            height,
            pits: table.whole("pits", 0..=most)?.unwrap_or(most.min(3)),
            turns: spec.turns,
        }))
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Rules {
    width: i32,
    height: i32,
    pits: usize,
    #[serde(skip)]
    turns: u32,
}

impl Setup for Rules {
    fn game(&self) -> &dyn Game {
        &Wumpus
    }

    fn turns(&self) -> u32 {
        self.turns
    }

    fn settings(&self) -> serde_json::Value {
        serde_json::json!({ "rules": self })
    }

    /// The agents are not told the size of the cave or the number of pits, so neither is here.
    fn rule_sheet(&self) -> String {
        format!(include_str!("sheet.md"), turns = self.turns)
    }

    fn start(&self, agents: usize, seed: u64) -> Result<Box<dyn Match>, Fault> {
        Ok(Box::new(cave::Cave::new(*self, agents, seed)))
    }

    fn parse(&self, text: &[u8]) -> Option<Answer> {
        compass::parse(text)
    }

    fn spell(&self, answer: &Answer, out: &mut Vec<u8>) {
        out.push(compass::letter(compass::heading(answer)));
    }
}
