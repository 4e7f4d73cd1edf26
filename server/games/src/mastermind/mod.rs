//! MasterMind, as a race on one code.

mod code;
mod draw;
mod keyboard;
mod race;

use std::sync::Arc;

use code::{Code, MAX_LENGTH};

use crate::{
    Answer, Fault, Game, KeyboardAgent, Match, Outline, Problem, ProtocolCheck, Setup, Spec,
    frame::Kind,
};

/// The game of MasterMind.
#[derive(Clone, Copy, Debug)]
pub struct Mastermind;

impl Game for Mastermind {
    fn name(&self) -> &str {
        "mastermind"
    }

    fn outline(&self) -> &Outline {
        static OUTLINE: Outline = Outline::for_any_number(true);
        &OUTLINE
    }

    fn legend(&self) -> &'static [Kind] {
        &draw::LEGEND
    }

    fn sample_answers(&self) -> &'static [&'static str] {
        &["BBAA", "LLVV", "MMPP", "BALV"]
    }

    fn checks(&self) -> Vec<ProtocolCheck> {
        let messages = &["#I 12 4 2 12|", "#f ?|", "#p 0 0|#G 12 0|"];
        vec![ProtocolCheck::fixed(
            "no pegs",
            "accept #f without #p after a guess that was not played, and IDs with several digits",
            messages,
        )]
    }

    fn keyboard(&self) -> Box<dyn KeyboardAgent> {
        Box::<keyboard::MastermindKeyboard>::default()
    }

    fn configure(&self, spec: Spec<'_>) -> Result<Arc<dyn Setup>, Problem> {
        let table = spec.settings.section("rules")?;
        let length = table.whole("code_length", 1..=MAX_LENGTH)?.unwrap_or(4);
        let guesses = table.whole("guesses", 1..=100)?.unwrap_or(10);
        let read_code = |setting: crate::settings::Setting<'_>| {
            let text = setting.text()?;
            Code::parse(text.as_bytes(), length).filter(|_| text.len() == length).ok_or_else(|| {
                setting.blame(Problem::new(
                    format!("{text:?} is not a code"),
                    format!("use {length} of the letters BALVMP, or change code_length"),
                ))
            })
        };
        Ok(Arc::new(Rules {
            length,
            guesses,
            code: table.get("code").map(read_code).transpose()?,
            turns: spec.turns.min(guesses),
        }))
    }
}

#[derive(Clone, Copy, Debug)]
struct Rules {
    length: usize,
    guesses: u32,
    code: Option<Code>,
    /// Each turn uses up a guess, so this is at most `guesses`.
    turns: u32,
}

impl Setup for Rules {
    fn game(&self) -> &dyn Game {
        &Mastermind
    }

    fn turns(&self) -> u32 {
        self.turns
    }

    fn settings(&self) -> serde_json::Value {
        let mut rules = serde_json::json!({ "code_length": self.length, "guesses": self.guesses });
        if let Some(code) = self.code {
            rules["code"] = code.letters(self.length).map(char::from).collect::<String>().into();
        }
        serde_json::json!({ "rules": rules })
    }

    fn rule_sheet(&self) -> String {
        format!(include_str!("sheet.md"), length = self.length, guesses = self.turns)
    }

    fn start(&self, agents: usize, seed: u64) -> Result<Box<dyn Match>, Fault> {
        Ok(Box::new(race::Race::new(*self, agents, seed)))
    }

    fn parse(&self, text: &[u8]) -> Option<Answer> {
        Code::parse(text, self.length).map(|code| Answer::from_code(code.0))
    }

    fn spell(&self, answer: &Answer, out: &mut Vec<u8>) {
        out.extend(Code(answer.code()).letters(self.length));
    }
}
