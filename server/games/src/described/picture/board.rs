//! Putting facts on a board.

use std::{
    collections::{BTreeMap, BTreeSet, HashSet},
    ops::Range,
};

use arena_rules::Term;

use super::{Fact, Scene, axis::Axis, pieces::Pieces, relation::Shape, shown};
use crate::frame::{Content, Grid, Mark, Panel, Pos, Square};

/// A relation that is drawn on a board.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    pub shape: Shape,
    /// Which words are the coordinates.
    pub key: Range<usize>,
    pub blanks: Vec<&'static str>,
}

impl Layer {
    /// The words that are not coordinates, or else the relation's name.
    pub fn value(&self, words: &[String]) -> String {
        let rest = [&words[..self.key.start], &words[self.key.end..]].concat();
        if rest.is_empty() { self.shape.name.clone() } else { rest.join(" ") }
    }

    pub fn piece(&self, words: &[String]) -> Option<String> {
        Some(self.value(words)).filter(|value| !self.blanks.contains(&&**value))
    }
}

/// Which grid of a board, and where on it.
type Place = (usize, Pos);

#[derive(Clone, Debug)]
pub(super) struct Board {
    pub layers: Vec<Layer>,
    /// One is a row, and two a grid. Of three, one picks a grid. Of four, two pick a block.
    pub axes: Vec<Axis>,
    /// The row comes first, and rows count from the top.
    pub is_a_matrix: bool,
    /// The coordinates of every cell, if they are known.
    pub cells: Option<HashSet<Vec<String>>>,
    pub pieces: Pieces,
}

/// Of three axes, the one that picks a grid: the first, unless the last is shorter than the others.
pub(super) fn slicing(axes: &[Axis]) -> Option<usize> {
    let [first, second, last] = axes else { return None };
    Some(if last.len() < first.len().min(second.len()) && !last.is_of_letters() { 2 } else { 0 })
}

impl Board {
    /// A fact's coordinates and its piece.
    fn read(&self, fact: &Term) -> Option<(Vec<String>, Option<String>)> {
        self.layers.iter().find_map(|layer| {
            let words = layer.shape.read(fact)?;
            Some((words[layer.key.clone()].to_vec(), layer.piece(&words)))
        })
    }

    pub fn places(&self, fact: &Term) -> bool {
        self.read(fact).is_some_and(|(key, _)| self.place(&key).is_some())
    }

    /// The axes of the columns and those of the rows, and whether the rows count from the top.
    fn sides(&self) -> (Vec<usize>, Vec<usize>, bool) {
        let (first, second) = match self.axes.len() {
            1 => return (vec![0], Vec::new(), true),
            4 => return (vec![1, 3], vec![0, 2], true),
            _ if slicing(&self.axes) == Some(0) => (1, 2),
            _ => (0, 1),
        };
        let (one, other) = (&self.axes[first], &self.axes[second]);
        let has_letters_last = other.is_of_letters() && !one.is_of_letters();
        let is_a_matrix = self.is_a_matrix && !one.is_of_letters();
        match is_a_matrix || has_letters_last || one.names_rows() {
            true => (vec![second], vec![first], is_a_matrix),
            false => (vec![first], vec![second], false),
        }
    }

    fn place(&self, key: &[String]) -> Option<Place> {
        let (columns, rows, from_the_top) = self.sides();
        let index = |axis: usize| self.axes[axis].index(&key[axis]);
        let along = |side: &[usize]| {
            side.iter().try_fold(0, |sum, &axis| Some(sum * self.axes[axis].len() + index(axis)?))
        };
        let (x, y) = (along(&columns)?, along(&rows)?);
        let y = if from_the_top { y } else { self.axes[rows[0]].len() - 1 - y };
        let grid = slicing(&self.axes).map_or(Some(0), index)?;
        Some((grid, Pos { x: x as i32, y: y as i32 }))
    }

    fn names(&self, side: &[usize]) -> Vec<String> {
        let names = |axis: usize| self.axes[axis].names.iter().map(|name| shown(name));
        match *side {
            [only] => names(only).collect(),
            [outer, inner] => {
                let pairs = |block: String| names(inner).map(move |name| format!("{block},{name}"));
                names(outer).flat_map(pairs).collect()
            }
            _ => vec![String::new()],
        }
    }

    /// Makes room for facts that the random games did not reach.
    fn grow(&mut self, facts: &[Fact]) {
        let keys = facts.iter().filter_map(|(fact, _)| Some(self.read(fact)?.0));
        let beyond: Vec<Vec<String>> = keys.filter(|key| self.place(key).is_none()).collect();
        if !beyond.is_empty() && self.axes.len() <= 2 {
            for (index, axis) in self.axes.iter_mut().enumerate() {
                *axis = axis.with(beyond.iter().map(|key| key[index].as_str()));
            }
        }
    }

    /// What stands in each cell, as its kind and the index of its fact, with the one that shows first.
    /// Marks the blanks as drawn.
    fn stacks(&mut self, facts: &[Fact], drawn: &mut [bool]) -> BTreeMap<Place, Vec<[usize; 2]>> {
        const MOST_KINDS: usize = 512;
        let mut stacks: BTreeMap<Place, Vec<[usize; 2]>> = BTreeMap::new();
        for (index, (fact, _)) in facts.iter().enumerate() {
            let Some((key, piece)) = self.read(fact) else { continue };
            let Some(place) = self.place(&key) else { continue };
            match piece {
                Some(_) if self.pieces.kinds.len() >= MOST_KINDS => {}
                Some(it) => stacks.entry(place).or_default().push([self.pieces.index(&it), index]),
                None => drawn[index] = true,
            }
        }
        for stack in stacks.values_mut() {
            stack.sort_by_key(|&[kind, _]| self.pieces.kinds[kind].owner.is_none());
        }
        stacks
    }

    /// The cells whose coordinates stand in a move. One coordinate alone is a column.
    fn named_by(&self, made: &Term) -> BTreeSet<Place> {
        let (mut words, mut named) = (Vec::new(), BTreeSet::new());
        super::cards::symbols(made, &mut words);
        let is_split = self.layers[0].shape.splits_squares();
        let halves = |word: &str| match word.split_at_checked(1) {
            Some((letter, number)) if is_split && number.parse::<u8>().is_ok() => {
                vec![letter.to_owned(), number.to_owned()]
            }
            _ => vec![word.to_owned()],
        };
        let words: Vec<String> = words.into_iter().flat_map(halves).collect();
        let mut rest = &words[..];
        while let Some(key) = rest.get(..self.axes.len()) {
            let place = self.place(key);
            named.extend(place);
            rest = &rest[if place.is_some() { key.len() } else { 1 }..];
        }
        if let ([word], [_, rows]) = (&words[..], &self.axes[..]) {
            named
                .extend(rows.names.iter().filter_map(|it| self.place(&[word.clone(), it.clone()])));
        }
        named
    }

    fn holes(&self, grid: usize, columns: usize, rows: usize) -> Vec<Pos> {
        let Some(cells) = &self.cells else { return Vec::new() };
        let cells: HashSet<Place> = cells.iter().filter_map(|key| self.place(key)).collect();
        let all = (0..rows as i32).flat_map(|y| (0..columns as i32).map(move |x| Pos { x, y }));
        all.filter(|&at| !cells.contains(&(grid, at))).collect()
    }

    /// The fact that a grid stands for, such as `(cell column row …)`.
    fn title(&self, grid: usize) -> String {
        let (layer, (columns, ..)) = (&self.layers[0], self.sides());
        let word = |axis: usize| match axis {
            _ if slicing(&self.axes) == Some(axis) => self.axes[axis].names[grid].as_str(),
            _ if columns.contains(&axis) => "column",
            _ => "row",
        };
        let key: Vec<&str> = (0..self.axes.len()).map(word).collect();
        match self.axes.len() {
            2 | 3 => shown(&format!("{} {}", layer.shape.name, key.join(" "))),
            _ => shown(&layer.shape.name),
        }
    }

    /// Its grids. Marks the facts that they show as drawn.
    pub fn draw(mut self, scene: Scene<'_>, drawn: &mut [bool]) -> Vec<Panel> {
        self.grow(scene.facts);
        let stacks = self.stacks(scene.facts, drawn);
        stacks.values().for_each(|stack| drawn[stack[0][1]] = true);
        let mut marks = BTreeMap::new();
        if let Some(before) = scene.before {
            let earlier = self.stacks(before, &mut vec![false; before.len()]);
            let top = |stack: Option<&Vec<[usize; 2]>>| stack.map(|stack| stack[0][0]);
            let all = stacks.keys().chain(earlier.keys());
            let changed = all.filter(|place| top(stacks.get(place)) != top(earlier.get(place)));
            marks.extend(changed.map(|&place| (place, Mark::Changed)));
        }
        let named = scene.chosen.into_iter().flat_map(|made| self.named_by(made));
        marks.extend(named.map(|place| (place, Mark::Chosen)));

        let places: BTreeSet<&Place> = stacks.keys().chain(marks.keys()).collect();
        let (across, down, from_the_top) = self.sides();
        let (columns, mut rows) = (self.names(&across), self.names(&down));
        if !from_the_top {
            rows.reverse();
        }
        let panel = |index: usize| {
            let square = |place: &&Place| Square {
                at: place.1,
                piece: stacks.get(place).map(|stack| stack[0][0]),
                mark: marks.get(place).copied(),
            };
            let mut holes = self.holes(index, columns.len(), rows.len());
            holes.retain(|&at| !stacks.contains_key(&(index, at)));
            let grid = Grid {
                columns: columns.clone(),
                rows: rows.clone(),
                block: (self.axes.len() == 4).then(|| (self.axes[3].len(), self.axes[2].len())),
                holes,
                squares: places.iter().filter(|place| place.0 == index).map(square).collect(),
                pieces: self.pieces.kinds.clone(),
            };
            Panel::new(self.title(index), Content::Grid(grid))
        };
        (0..slicing(&self.axes).map_or(1, |axis| self.axes[axis].len())).map(panel).collect()
    }
}
