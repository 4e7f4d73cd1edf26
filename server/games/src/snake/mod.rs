//! Snake, from Di Iorio and others, "What's the Name of the Game?" (2005).

mod draw;
mod keyboard;
mod pit;

use std::sync::Arc;

use serde::Serialize;

use crate::{
    Answer, Fault, Game, KeyboardAgent, Match, Outline, Problem, ProtocolCheck, Setup, Spec,
    compass, frame::Kind,
};

const MAX_SIDE: i32 = 256;

/// The game of Snake.
#[derive(Clone, Copy, Debug)]
pub struct Snake;

impl Game for Snake {
    fn name(&self) -> &str {
        "snake"
    }

    fn outline(&self) -> &Outline {
        static OUTLINE: Outline = Outline::for_any_number(false);
        &OUTLINE
    }

    fn legend(&self) -> &'static [Kind] {
        &draw::LEGEND
    }

    fn sample_answers(&self) -> &'static [&'static str] {
        compass::ANSWERS
    }

    fn checks(&self) -> Vec<ProtocolCheck> {
        let messages = &[
            "#I 12 20 15 30 12 2|#v 19 14|#s 3 0 0|#s 12 5 5 5 6 5 7|",
            "#v 19 14|#s 3 1 0|#s 12 5 5 5 6|#f S|",
            "#s 12 5 5|#G 2 1|",
        ];
        vec![ProtocolCheck::fixed(
            "other snakes",
            "accept one #s line for each snake that is left, and IDs with several digits",
            messages,
        )]
    }

    fn keyboard(&self) -> Box<dyn KeyboardAgent> {
        Box::<keyboard::SnakeKeyboard>::default()
    }

    fn configure(&self, spec: Spec<'_>) -> Result<Arc<dyn Setup>, Problem> {
        let table = spec.settings.section("rules")?;
        let rules = Rules {
            width: table.whole("width", 2..=MAX_SIDE)?.unwrap_or(20),
            height: table.whole("height", 2..=MAX_SIDE)?.unwrap_or(15),
            target_length: table.whole("target_length", 2..=1000)?.unwrap_or(15),
            turns: spec.turns,
        };
        Ok(Arc::new(rules))
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Rules {
    width: i32,
    height: i32,
    target_length: usize,
    #[serde(skip)]
    turns: u32,
}

impl Setup for Rules {
    fn game(&self) -> &dyn Game {
        &Snake
    }

    fn turns(&self) -> u32 {
        self.turns
    }

    fn settings(&self) -> serde_json::Value {
        serde_json::json!({ "rules": self })
    }

    fn rule_sheet(&self) -> String {
        let Self { width, height, target_length, turns } = self;
        format!(
            include_str!("sheet.md"),
            width = width,
            height = height,
            target_length = target_length,
            turns = turns
        )
    }

    fn admits(&self, agents: usize) -> Result<(), Problem> {
        if agents >= (self.width * self.height) as usize {
            let cause = format!(
                "{agents} snakes and a vitamin do not fit in {} × {}",
                self.width, self.height
            );
            return Err(Problem::new(cause, "increase rules.width or rules.height"));
        }
        Ok(())
    }

    fn start(&self, agents: usize, seed: u64) -> Result<Box<dyn Match>, Fault> {
        Ok(Box::new(pit::Pit::new(*self, agents, seed)))
    }

    fn parse(&self, text: &[u8]) -> Option<Answer> {
        compass::parse(text)
    }

    fn spell(&self, answer: &Answer, out: &mut Vec<u8>) {
        out.push(compass::letter(compass::heading(answer)));
    }
}
