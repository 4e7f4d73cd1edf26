//! A described game with checked settings.

use std::sync::Arc;

use arena_rules::{Fault, Time};

use super::{Described, Reply, look_ahead::Questions, play::DescribedMatch, sheet};
use crate::{Answer, Game, LookAhead, Match, Problem, Setup, Spec};

/// The `[rules]` table.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub turns: u32,
    /// How many states an agent may ask about in one turn.
    pub look_ahead: u32,
    /// Whether it may ask for random games too.
    pub playouts: bool,
    /// About how many milliseconds a bundled agent searches.
    pub effort: u32,
    /// In real time, the least time between two things that one agent does.
    pub move_gap_ms: u32,
}

impl Limits {
    pub fn move_gap(self) -> Time {
        Time(1000 * u64::from(self.move_gap_ms))
    }
}

pub(super) struct DescribedSetup {
    pub game: Arc<Described>,
    pub limits: Limits,
}

impl DescribedSetup {
    pub fn new(game: Described, spec: &Spec<'_>) -> Result<Self, Problem> {
        let table = spec.settings.section("rules")?;
        let move_gap_ms = if game.outline.is_real_time {
            table.whole("move_gap_ms", 1..=3_600_000)?
        } else {
            None
        };
        let limits = Limits {
            turns: spec.turns,
            look_ahead: table.whole("look_ahead", 0..=1_000_000)?.unwrap_or(1_000_000),
            playouts: table.get("playouts").map(|flag| flag.flag()).transpose()?.unwrap_or(true),
            effort: table.whole("effort", 1..=60_000)?.unwrap_or(20),
            move_gap_ms: move_gap_ms.unwrap_or(10),
        };
        Ok(Self { game: Arc::new(game), limits })
    }
}

impl Setup for DescribedSetup {
    fn game(&self) -> &dyn Game {
        &*self.game
    }

    fn turns(&self) -> u32 {
        self.limits.turns
    }

    fn settings(&self) -> serde_json::Value {
        let Limits { look_ahead, playouts, effort, move_gap_ms, .. } = self.limits;
        let mut rules =
            serde_json::json!({ "look_ahead": look_ahead, "playouts": playouts, "effort": effort });
        if self.game.outline.is_real_time {
            rules["move_gap_ms"] = move_gap_ms.into();
        }
        serde_json::json!({ "rules": rules })
    }

    fn rule_sheet(&self) -> String {
        sheet::write(&self.game, self.limits)
    }

    fn admits(&self, agents: usize) -> Result<(), Problem> {
        let (name, roles) = (&self.game.name, &self.game.outline.roles);
        match &roles[..] {
            _ if agents == roles.len() => Ok(()),
            [_] => Err(Problem::new(
                format!("{name} is for one agent, and not for {agents}"),
                "give one",
            )),
            _ => Err(Problem::new(
                format!("{name} is for {} agents, and not for {agents}", roles.len()),
                format!("give one for each role, in this order: {}", roles.join(", ")),
            )),
        }
    }

    fn start(&self, _: usize, seed: u64) -> Result<Box<dyn Match>, Fault> {
        Ok(Box::new(DescribedMatch::new(self.game.clone(), self.limits, seed)?))
    }

    fn parse(&self, text: &[u8]) -> Option<Answer> {
        Reply::parse(text, self.game.outline.is_real_time).map(Answer::from_reply)
    }

    fn spell(&self, answer: &Answer, out: &mut Vec<u8>) {
        out.extend(answer.reply().map(Reply::to_string).unwrap_or_default().bytes());
    }

    fn effort(&self) -> u64 {
        1_000_000 * u64::from(self.limits.effort)
    }

    fn look_ahead(&self, seed: u64) -> Result<Option<Box<dyn LookAhead>>, Fault> {
        Ok(Some(Box::new(Questions::new(&self.game.rules, self.limits, seed)?)))
    }
}
