//! The squares of a declared grid, as facts and moves name them.

use arena_rules::Term;

use crate::frame::Pos;

#[derive(Clone, Copy, Debug)]
pub(in crate::described) struct Size {
    pub width: i32,
    pub height: i32,
}

/// What a move names on a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::described) enum Spot {
    Square(Pos),
    Column(i32),
}

impl Spot {
    pub fn covers(self, at: Pos) -> bool {
        self == Self::Square(at) || self == Self::Column(at.x)
    }
}

fn counted(word: &Term, most: i32) -> Option<i32> {
    word.name.parse().ok().filter(|number| (1..=most).contains(number))
}

impl Size {
    /// The square that two numbers name, where (1, 1) is at the lower left.
    pub(super) fn square(self, pair: &[Term]) -> Option<Pos> {
        let [x, y] = pair else { return None };
        Some(Pos { x: counted(x, self.width)? - 1, y: self.height - counted(y, self.height)? })
    }

    /// Each pair of numbers in a move is a square, and a `drop` with one number names a column.
    pub fn named_by(self, made: &Term) -> Vec<Spot> {
        if let ("drop", [column]) = (&*made.name, &made.args[..]) {
            return Vec::from_iter(counted(column, self.width).map(|x| Spot::Column(x - 1)));
        }
        let (mut rest, mut named) = (&made.args[..], Vec::new());
        while let Some(first) = rest.first() {
            let pair = rest.get(..2).and_then(|pair| self.square(pair));
            named.extend(pair.or_else(|| self.square(&first.args)).map(Spot::Square));
            rest = &rest[if pair.is_some() { 2 } else { 1 }..];
        }
        named
    }

    pub fn squares(self, spot: Spot) -> impl Iterator<Item = Pos> {
        let (x, rows) = match spot {
            Spot::Square(at) => (at.x, at.y..at.y + 1),
            Spot::Column(x) => (x, 0..self.height),
        };
        rows.map(move |y| Pos { x, y })
    }
}
