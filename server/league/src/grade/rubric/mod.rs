//! What earns points.

mod read;

use serde::{Deserialize, Serialize};

use super::late::LatePolicy;

/// What a criterion measures, as a share from 0 to 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Measure {
    Check,
    Finishes,
    Wins { opponent: String, games: u32, draw: f64 },
    Margin { opponent: String, games: u32, from: Level, to: Level },
}

/// A mean lead over an opponent: a number, or what an agent reaches under the same settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Level {
    Lead(f64),
    Agent(String),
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

/// One step of a gradebook's scale, and the points at which it starts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    pub name: String,
    pub from: f64,
}

/// The criteria that a grade is the sum of, and the course's rules around them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rubric {
    pub(crate) criteria: Vec<Criterion>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) late: Option<LatePolicy>,
    /// The points for a student in the gradebook who handed nothing in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) missing: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) scale: Vec<Step>,
}

impl Rubric {
    /// The most points.
    pub fn total(&self) -> f64 {
        self.criteria.iter().map(|criterion| criterion.points).sum()
    }

    /// The most matches that one student plays.
    pub fn most_matches(&self) -> u32 {
        self.win_opponents().iter().chain(&self.margin_opponents()).map(|it| it.1).sum()
    }

    /// Each opponent of a `wins` criterion, with the most games that any wants against it.
    pub(crate) fn win_opponents(&self) -> Vec<(&str, u32)> {
        most_games(self.criteria.iter().filter_map(|criterion| match &criterion.measure {
            Measure::Wins { opponent, games, .. } => Some((&**opponent, *games)),
            _ => None,
        }))
    }

    /// The same for `margin`.
    pub(crate) fn margin_opponents(&self) -> Vec<(&str, u32)> {
        most_games(self.criteria.iter().filter_map(|criterion| match &criterion.measure {
            Measure::Margin { opponent, games, .. } => Some((&**opponent, *games)),
            _ => None,
        }))
    }

    pub(crate) fn has_margins(&self) -> bool {
        self.criteria.iter().any(|criterion| matches!(criterion.measure, Measure::Margin { .. }))
    }

    /// Each `margin` criterion against an opponent, with its two levels.
    pub(crate) fn margins_against(&self, name: &str) -> Vec<(&Criterion, [&Level; 2])> {
        let found = self.criteria.iter().filter_map(|criterion| match &criterion.measure {
            Measure::Margin { opponent, from, to, .. } if opponent == name => {
                Some((criterion, [from, to]))
            }
            _ => None,
        });
        found.collect()
    }

    /// Whether a release that reads only version 1 would grade wrongly by it.
    pub(crate) fn needs_version_2(&self) -> bool {
        self.has_margins()
            || self.late.is_some()
            || self.missing.is_some()
            || !self.scale.is_empty()
    }
}

fn most_games<'a>(wanted: impl Iterator<Item = (&'a str, u32)>) -> Vec<(&'a str, u32)> {
    let mut opponents: Vec<(&str, u32)> = Vec::new();
    for (opponent, games) in wanted {
        match opponents.iter_mut().find(|(name, _)| *name == opponent) {
            Some((_, most)) => *most = (*most).max(games),
            None => opponents.push((opponent, games)),
        }
    }
    opponents
}

impl Criterion {
    /// The points for a share.
    pub fn award(&self, share: f64) -> f64 {
        if share + 1e-9 >= self.full_at {
            self.points
        } else {
            self.points * ((share - self.zero_at) / (self.full_at - self.zero_at)).max(0.0)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grade::hundredths;

    #[test]
    fn credit_is_partial_between_the_thresholds_and_all_or_nothing_when_they_meet() {
        let awards = |zero_at, full_at| {
            let (name, measure) = (String::new(), Measure::Check);
            let criterion = Criterion { name, measure, points: 30.0, zero_at, full_at };
            [0.0, 0.4, 0.5, 0.7, 1.0].map(|share| hundredths(criterion.award(share)))
        };
        assert_eq!(awards(0.4, 0.7), [0.0, 0.0, 10.0, 30.0, 30.0]);
        assert_eq!(awards(0.5, 0.5), [0.0, 0.0, 30.0, 30.0, 30.0]);
    }
}
