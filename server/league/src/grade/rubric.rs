//! What earns points.

use std::sync::Arc;

use arena_games::{
    Problem, Source, plain_text,
    settings::{Setting, Settings},
};
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const KINDS: [&str; 3] = ["check", "finishes", "wins"];

/// What a criterion measures, as a share from 0 to 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Measure {
    Check,
    Finishes,
    Wins { opponent: String, games: u32, draw: f64 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Criterion {
    pub name: String,
    #[serde(flatten)]
    pub measure: Measure,
    pub points: f64,
    pub zero_at: f64,
    pub full_at: f64,
}

/// The criteria that a grade is the sum of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rubric {
    pub(crate) criteria: Vec<Criterion>,
}

impl Rubric {
    /// Reads a rubric. `find` checks each opponent as it is written, and gives its name as an entry.
    pub fn parse(
        source: &Arc<Source>,
        mut find: impl FnMut(&str) -> Result<String, Problem>,
    ) -> Result<Self, Problem> {
        let settings = Settings::parse(source)?;
        if let Some(setting) =
            settings.root().get("version").filter(|setting| setting.whole(1..=VERSION).is_err())
        {
            return Err(setting.blame(Problem::new(
                format!("this release reads rubrics up to version {VERSION}"),
                "write version = 1, or upgrade arena",
            )));
        }
        let tables = settings.root().list("criterion")?;
        // A misspelt key is reported as that, and not as the key that is then missing.
        for table in &tables {
            let table = table.section()?;
            ["name", "kind", "points", "zero_at", "full_at", "opponent", "games", "draw"]
                .into_iter()
                .for_each(|key| _ = table.get(key));
        }
        settings.finish()?;
        let rubric = Self {
            criteria: tables
                .iter()
                .map(|table| Criterion::read(table, &mut find))
                .collect::<Result<_, _>>()?,
        };
        let counts_finishes =
            rubric.criteria.iter().any(|criterion| criterion.measure == Measure::Finishes);
        match (rubric.total() > 0.0, counts_finishes && rubric.opponents().is_empty()) {
            (false, _) => Err(Problem::new(
                "this rubric gives no points",
                "start from `arena grade --print-rubric`",
            )
            .at(source, 0..0)),
            (_, true) => Err(Problem::new(
                "`finishes` has no matches to count",
                "add a criterion of kind `wins`",
            )
            .at(source, 0..0)),
            _ => Ok(rubric),
        }
    }

    /// The most points.
    pub fn total(&self) -> f64 {
        self.criteria.iter().map(|criterion| criterion.points).sum()
    }

    /// Each opponent, with the most games that any criterion wants against it.
    pub(crate) fn opponents(&self) -> Vec<(&str, u32)> {
        let mut opponents: Vec<(&str, u32)> = Vec::new();
        for criterion in &self.criteria {
            if let Measure::Wins { opponent, games, .. } = &criterion.measure {
                match opponents.iter_mut().find(|(name, _)| name == opponent) {
                    Some((_, most)) => *most = (*most).max(*games),
                    None => opponents.push((opponent, *games)),
                }
            }
        }
        opponents
    }
}

impl Criterion {
    fn read(
        setting: &Setting<'_>,
        find: &mut impl FnMut(&str) -> Result<String, Problem>,
    ) -> Result<Self, Problem> {
        let table = setting.section()?;
        let required = |key: &str, example: &str| {
            table.get(key).ok_or_else(|| {
                setting.blame(Problem::new(
                    format!("this criterion has no `{key}`"),
                    format!("add a line such as {key} = {example}"),
                ))
            })
        };
        let share =
            |key, default| table.get(key).map_or(Ok(default), |setting| setting.real(0.0..=1.0));
        let kind = required("kind", "\"wins\"")?;
        let (measure, usual_name) = match kind.text()? {
            "check" => (Measure::Check, "Follows the protocol".to_owned()),
            "finishes" => (Measure::Finishes, "Finishes its matches".to_owned()),
            "wins" => {
                let written = required("opponent", "\"reflex\"")?;
                let opponent = find(written.text()?).map_err(|problem| written.blame(problem))?;
                let (games, name) =
                    (table.whole("games", 1..=100_000)?.unwrap_or(20), format!("Beats {opponent}"));
                (Measure::Wins { opponent, games, draw: share("draw", 0.5)? }, name)
            }
            other => return Err(kind.blame(Problem::unknown("kind", other, KINDS))),
        };
        if let Some(stray) = ["opponent", "games", "draw"]
            .into_iter()
            .find_map(|key| table.get(key))
            .filter(|_| !matches!(measure, Measure::Wins { .. }))
        {
            return Err(stray
                .blame(Problem::new("only a criterion of kind `wins` takes this", "remove it")));
        }
        let (zero_at, full_at) = (share("zero_at", 0.0)?, share("full_at", 1.0)?);
        if zero_at > full_at {
            return Err(setting.blame(Problem::new(
                "`zero_at` is above `full_at`",
                "make it lower, or equal for all or nothing",
            )));
        }
        let name = table.text("name")?.map_or(usual_name, plain_text);
        Ok(Self {
            name,
            measure,
            points: required("points", "20")?.real(0.0..=1e6)?,
            zero_at,
            full_at,
        })
    }

    /// The points for a share, to two decimal places.
    pub fn award(&self, share: f64) -> f64 {
        let part = if share + 1e-9 >= self.full_at {
            1.0
        } else {
            ((share - self.zero_at) / (self.full_at - self.zero_at)).max(0.0)
        };
        (100.0 * self.points * part).round() / 100.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credit_is_partial_between_the_thresholds_and_all_or_nothing_when_they_meet() {
        let awards = |zero_at, full_at| {
            let criterion = Criterion {
                name: String::new(),
                measure: Measure::Check,
                points: 30.0,
                zero_at,
                full_at,
            };
            [0.0, 0.4, 0.5, 0.7, 1.0].map(|share| criterion.award(share))
        };
        assert_eq!(awards(0.4, 0.7), [0.0, 0.0, 10.0, 30.0, 30.0]);
        assert_eq!(awards(0.5, 0.5), [0.0, 0.0, 30.0, 30.0, 30.0]);
    }
}
