//! A described game with checked settings.

use std::sync::Arc;

use arena_rules::{Fault, Parameter, Time};

use super::{Described, Reply, look_ahead::Questions, play::DescribedMatch, sheet};
use crate::{Answer, Game, LookAhead, Match, Problem, Setup, Spec, settings::Section};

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

/// The values that a `[rules]` table gives a description's parameters, unless it changes none.
pub fn read_parameters(
    parameters: &[Parameter],
    table: &Section<'_>,
) -> Result<Option<Vec<i64>>, Problem> {
    let value = |parameter: &Parameter| match table.get(&parameter.name) {
        None => Ok(parameter.value),
        Some(setting) if parameter.is_flag => setting.flag().map(i64::from),
        Some(setting) => setting.whole(parameter.range.clone()),
    };
    let values: Vec<i64> = parameters.iter().map(value).collect::<Result<_, _>>()?;
    Ok(Some(values).filter(|values| values.iter().ne(parameters.iter().map(|it| &it.value))))
}

impl DescribedSetup {
    pub fn new(mut game: Described, spec: &Spec<'_>) -> Result<Self, Problem> {
        let table = spec.settings.section("rules")?;
        if let Some(values) = read_parameters(game.rules.parameters(), &table)? {
            game = Described::new(game.name, game.rules.with_parameters(&values)?);
        }
        // Looking ahead would give a solution away.
        let look_ahead = if game.rules.nature().has_secret_rules { 0 } else { 1_000_000 };
        let move_gap_ms = if game.outline.is_real_time {
            table.whole("move_gap_ms", 1..=3_600_000)?
        } else {
            None
        };
        let limits = Limits {
            turns: spec.turns,
            look_ahead: table.whole("look_ahead", 0..=1_000_000)?.unwrap_or(look_ahead),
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
        for Parameter { name, value, is_flag, .. } in self.game.rules.parameters() {
            rules[name] = if *is_flag { (*value == 1).into() } else { (*value).into() };
        }
        serde_json::json!({ "rules": rules })
    }

    fn rule_sheet(&self) -> String {
        sheet::write(&self.game, self.limits)
    }

    fn admits(&self, agents: usize) -> Result<(), Problem> {
        let (name, roles) = (&self.game.name, &self.game.outline.roles);
        let seats = self
            .game
            .rules
            .parameters()
            .iter()
            .find(|it| it.name == "players" && it.value == roles.len() as i64);
        match (&roles[..], seats) {
            _ if agents == roles.len() => Ok(()),
            (_, Some(Parameter { range, .. })) => Err(Problem::new(
                format!(
                    "{name} is set up for {} of its {} to {} players, and not for {agents}",
                    roles.len(),
                    range.start(),
                    range.end()
                ),
                "give that many, or choose their number with --set rules.players=N",
            )),
            ([_], _) => Err(Problem::new(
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
