//! The power of each kind of piece, as Orwant estimates it from a description.
//!
//! Power is motility times rarity. Motility adds up, over a piece's rules, their length in characters and
//! a bonus for each axis that they leave alone. It is divided by the square of the piece's number at the start.

use super::Line;
use crate::{
    Result,
    game::Game,
    lower::range_in,
    output::{Section, list},
    syntax::{Expr, Says, quote},
};

const DIMENSIONS: u32 = 2;

impl Game<'_> {
    /// In hundredths, for each kind. `counts` are the pieces at the start, of all players together.
    fn powers(&self, counts: &[usize]) -> Result<Vec<i64>> {
        let mut motility = vec![0.0; self.kinds.len()];
        for statement in ["moves", "captures", "as it moves"]
            .into_iter()
            .flat_map(|topic| self.sheet.peek(topic))
            .map(|it| &it.statement)
        {
            let (piece, bonus) = match &statement.says {
                Says::Movement(rule) => {
                    let is_free = |axis: usize| {
                        Line::of(&rule.target[axis], 1)
                            == Some(Line { x: 1 - axis as i64, y: axis as i64, ..Line::default() })
                    };
                    (
                        &rule.piece,
                        DIMENSIONS.pow(DIMENSIONS)
                            - DIMENSIONS.pow((0..2).filter(|&axis| !is_free(axis)).count() as u32),
                    )
                }
                _ => (&statement.names()[0], 0),
            };
            // A rule for any direction counts as all those that it stands for.
            let times = match &statement.says {
                Says::Movement(rule) if rule.is_for_all_directions => {
                    self.rays_of(rule, 1, range_in(&rule.target)?).map_or(1, |rays| rays.len())
                }
                _ => 1,
            };
            let length = quote(&statement.place).replace(" in any direction", "").chars().count();
            for kind in self.kinds_meant(piece, statement)? {
                motility[kind - 1] += (times * (length + bonus as usize)) as f64;
            }
        }
        let copies = |kind: usize| counts.get(kind).map_or(1, |&count| count.max(1)) as f64;
        let powers: Vec<f64> = motility
            .iter()
            .enumerate()
            .map(|(kind, motility)| {
                motility.max(1.0) / (copies(kind) * copies(kind)) / copies(kind)
            })
            .collect();
        let least = powers.iter().copied().fold(f64::INFINITY, f64::min);
        let mut powers: Vec<i64> =
            powers.iter().map(|power| (100.0 * power / least).min(1e7).round() as i64).collect();
        for statement in self.sheet.all("worth") {
            let name = crate::syntax::Name {
                key: statement.keys[0].clone(),
                written: statement.subject.clone(),
                place: statement.place.clone(),
            };
            let worth = self.sheet.number(Some(statement), 0, 100_000)?.unwrap_or_default();
            self.kinds_meant(&name, statement)?
                .into_iter()
                .for_each(|kind| powers[kind - 1] = 100 * worth);
        }
        Ok(powers)
    }

    pub(super) fn write_evaluator(&mut self, counts: &[usize], filters: &[&Expr]) -> Result {
        if self.is_by_points() {
            return Ok(());
        }
        self.out.import("Evaluation");
        let powers = list(self.powers(counts)?.iter().map(i64::to_string));
        self.out.declare(
            Section::Static,
            "The power of each kind of piece, in hundredths, for `minimax`.",
            &format!("powers : list of Int := {powers}"),
        );
        if let Some(kind) = filters.iter().find_map(|filter| self.guarded_by(filter)) {
            self.out.declare(Section::Static, "", &format!("royal : Int := {kind}"));
        }
        if self.may("move") {
            self.out.declare(
                Section::Derived,
                "",
                "mobility(s : Int) : Int := size(reachable(ownerOf(board(s)), [s]))",
            );
        }
        Ok(())
    }
}
