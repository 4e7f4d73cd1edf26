//! Choosing a move by pointing at its squares, one after the other.

use arena_rules::Term;

use crate::{
    described::picture::{Size, Spot},
    frame::{Grid, Heading, Mark, Pos},
};

pub(super) struct Cursor {
    size: Size,
    /// It starts on a square of the first moves that have any.
    at: Option<Pos>,
    /// Where it goes after a letter: across or down.
    writing: Heading,
    picked: Vec<Pos>,
    /// Each legal move that names a square.
    moves: Vec<(Term, Vec<Spot>)>,
}

impl Cursor {
    pub fn new(size: Size) -> Self {
        Self { size, at: None, writing: Heading::East, picked: Vec::new(), moves: Vec::new() }
    }

    pub fn offer(&mut self, legal: &[Term]) {
        let named = legal.iter().map(|made| (made.clone(), self.size.named_by(made)));
        self.moves = named.filter(|(_, spots)| !spots.is_empty()).collect();
        self.at = self.at.or_else(|| self.size.squares(self.moves.first()?.1[0]).next());
        if self.through(&self.picked).next().is_none() {
            self.picked.clear();
        }
    }

    /// The moves whose first squares are these.
    fn through<'a>(&'a self, path: &'a [Pos]) -> impl Iterator<Item = &'a (Term, Vec<Spot>)> {
        self.moves.iter().filter(move |(_, spots)| follows(spots, path))
    }

    fn path(&self) -> Vec<Pos> {
        self.picked.iter().copied().chain(self.at).collect()
    }

    /// Whether there is a square left to point at.
    pub fn is_needed(&self) -> bool {
        self.through(&self.picked).any(|(_, spots)| spots.len() > self.picked.len())
    }

    pub fn has_picked(&self) -> bool {
        !self.picked.is_empty()
    }

    pub fn is_off_the_board(&self, made: &Term) -> bool {
        self.size.named_by(made).is_empty()
    }

    /// Whether a move goes through the picked squares, and then through the cursor if that counts.
    pub fn allows(&self, made: &Term, with_cursor: bool) -> bool {
        let spots = self.size.named_by(made);
        match self.has_picked() {
            true => follows(&spots, &self.picked),
            false => !with_cursor || spots.is_empty() || follows(&spots, &self.path()),
        }
    }

    pub fn step(&mut self, heading: Heading) {
        let Size { width, height } = self.size;
        let inside = |to: Pos| Pos { x: to.x.clamp(0, width - 1), y: to.y.clamp(0, height - 1) };
        self.at = self.at.map(|at| inside(at.towards(heading, 1)));
        let is_across = matches!(heading, Heading::East | Heading::West);
        self.writing = if is_across { Heading::East } else { Heading::South };
    }

    /// Picks the square under the cursor. Returns the move, if that leaves just one.
    pub fn pick(&mut self) -> Option<Term> {
        let (mut path, at) = (self.path(), self.at?);
        if self.through(&path).next().is_none() {
            // Another piece is picked instead, or the same one is put back.
            path = if self.picked == [at] { Vec::new() } else { vec![at] };
        }
        let left: Vec<_> = self.through(&path).collect();
        let (made, has_moves) = match left[..] {
            [(made, spots)] if spots.len() == path.len() => (Some(made.clone()), false),
            _ => (None, !left.is_empty()),
        };
        self.picked = if has_moves { path } else { Vec::new() };
        made
    }

    /// The move that puts a character under the cursor, which then goes on to the next square.
    pub fn write(&mut self, character: &str) -> Option<Term> {
        let path = self.path();
        let writes = |(made, spots): &&(Term, Vec<Spot>)| {
            spots.len() == 1 && matches!(&made.args[..], [_, _, last] if &*last.name == character)
        };
        let made = self.through(&path).find(writes)?.0.clone();
        let next = self.at?.towards(self.writing, 1);
        if self.through(&[next]).next().is_some() {
            self.at = Some(next);
        }
        Some(made)
    }

    pub fn put_back(&mut self) {
        self.picked.clear();
    }

    pub fn mark(&self, grid: &mut Grid) {
        let count = self.picked.len();
        let next = self.through(&self.picked).filter_map(|(_, spots)| spots.get(count).copied());
        if self.has_picked() {
            grid.mark(next.flat_map(|spot| self.size.squares(spot)), Mark::Offered);
        }
        grid.mark(self.picked.iter().copied(), Mark::Picked);
        grid.mark(self.at, Mark::Chosen);
    }
}

fn follows(spots: &[Spot], path: &[Pos]) -> bool {
    spots.len() >= path.len() && spots.iter().zip(path).all(|(spot, &at)| spot.covers(at))
}
