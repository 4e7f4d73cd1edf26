//! Finding the rules of movement that are just a direction and a distance.
//!
//! Those become a table, from which the library also knows what attacks what. Any other rule becomes code.

use crate::{
    game::Game,
    syntax::{Expr, Movement, Op},
};

/// So many times x, y and the range's step, and a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub x: i64,
    pub y: i64,
    pub step: i64,
    pub fixed: i64,
}

impl Line {
    /// `forward` is 1 or -1.
    pub fn of(expr: &Expr, forward: i64) -> Option<Self> {
        let parts =
            || Some((Self::of(&expr.parts[0], forward)?, Self::of(&expr.parts[1], forward)?));
        let line = match (&expr.op, expr.key()) {
            (Op::Number(fixed), _) => Self { fixed: *fixed, ..Self::default() },
            (Op::Range(..), _) => Self { step: 1, ..Self::default() },
            (Op::Word(_), "x") => Self { x: 1, ..Self::default() },
            (Op::Word(_), "y") => Self { y: 1, ..Self::default() },
            (Op::Word(_), "forward") => Self { fixed: forward, ..Self::default() },
            (Op::Binary("+"), _) => parts().map(|(left, right)| left.plus(right, 1))?,
            (Op::Binary("-"), _) => parts().map(|(left, right)| left.plus(right, -1))?,
            (Op::Binary("*"), _) => match parts()? {
                (Self { x: 0, y: 0, step: 0, fixed }, line)
                | (line, Self { x: 0, y: 0, step: 0, fixed }) => Self::default().plus(line, fixed),
                _ => return None,
            },
            _ => return None,
        };
        [line.x, line.y, line.step, line.fixed].iter().all(|it| it.abs() <= 1000).then_some(line)
    }

    fn plus(self, other: Self, times: i64) -> Self {
        Self {
            x: self.x + times * other.x,
            y: self.y + times * other.y,
            step: self.step + times * other.step,
            fixed: self.fixed + times * other.fixed,
        }
    }

    /// The two lines of a square, if it lies at some distance from (x, y).
    pub fn offsets(square: &[Expr], forward: i64) -> Option<[Self; 2]> {
        let [x, y] = square else { return None };
        let [x, y] = [Self::of(x, forward)?, Self::of(y, forward)?];
        (x.x == 1 && x.y == 0 && y.x == 0 && y.y == 1).then_some([x, y])
    }
}

/// Whether a condition is a call of this word on the square that a rule goes to.
pub fn is_about_the_target(condition: &Expr, word: &str, rule: &Movement) -> bool {
    let text =
        |square: &[Expr]| square.iter().map(|it| it.written().replace(' ', "")).collect::<Vec<_>>();
    let is_alike = |forward| {
        Line::offsets(&condition.parts, forward)
            .is_some_and(|it| Some(it) == Line::offsets(&rule.target, forward))
    };
    let has_its_range =
        crate::lower::range_in(&condition.parts).ok() == crate::lower::range_in(&rule.target).ok();
    condition.key() == word
        && (text(&condition.parts) == text(&rule.target)
            || is_alike(1) && is_alike(-1) && has_its_range)
}

impl Game<'_> {
    /// A rule's directions for one player, each with its reach, unless it is more than that.
    pub fn rays_of(
        &self,
        rule: &Movement,
        player: usize,
        range: Option<(i64, i64)>,
    ) -> Option<Vec<[i64; 3]>> {
        let [x, y] = Line::offsets(&rule.target, if player == 1 { 1 } else { -1 })
            .filter(|_| rule.effects.is_none())?;
        let (mut is_blocked, mut is_for_another) = (false, false);
        for condition in rule.condition.iter().flat_map(Expr::conjuncts) {
            match condition.word().and_then(|name| self.player_called(&name.written)) {
                Some(named) => is_for_another |= named != player,
                None if is_about_the_target(condition, "empty", rule) => is_blocked = true,
                None if rule.is_capture && is_about_the_target(condition, "other", rule) => {}
                None => return None,
            }
        }
        let rays: Vec<[i64; 3]> = match range {
            None => vec![[x.fixed, y.fixed, 1]],
            Some((1, most)) if is_blocked && x.fixed == 0 && y.fixed == 0 => {
                vec![[x.step, y.step, most]]
            }
            Some((least, most)) if !is_blocked && least.abs().max(most.abs()) <= 1000 => (least
                ..=most)
                .map(|step| [x.fixed + step * x.step, y.fixed + step * y.step, 1])
                .collect(),
            Some(_) => return None,
        };
        let turned = |[x, y, reach]: [i64; 3]| {
            let all = [[x, y], [y, x]]
                .into_iter()
                .flat_map(|[x, y]| [[x, y], [x, -y], [-x, y], [-x, -y]]);
            all.take(if rule.is_for_all_directions { 8 } else { 1 })
                .map(move |[x, y]| [x, y, reach])
        };
        let rays =
            rays.into_iter().filter(|ray| !is_for_another && ray[..2] != [0, 0]).flat_map(turned);
        Some(rays.collect::<std::collections::BTreeSet<_>>().into_iter().collect())
    }
}
