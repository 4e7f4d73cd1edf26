//! Finding the boards among a game's relations.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashSet},
    ops::Range,
};

use super::{
    axis::Axis,
    board::{self, Board, Layer},
    pieces::{self, Pieces},
    relation::{Cover, Relation},
};

/// The most grids in one frame.
const MOST_GRIDS: usize = 12;
/// The most relations that are tried, and the most words in one.
const MOST_RELATIONS: usize = 64;
const MOST_WORDS: usize = 8;
/// A relation with one of these in its name is a board even if it has few facts.
const PLACE_WORDS: [&str; 8] = ["cell", "loc", "pos", "square", "board", "piece", "mark", "grid"];

/// A relation of which some words are coordinates.
struct Candidate {
    relation: Relation,
    key: Range<usize>,
    axes: Vec<Axis>,
    cover: Cover,
    blanks: Vec<&'static str>,
}

pub(super) fn boards(mut relations: Vec<Relation>, roles: &[String]) -> Vec<Board> {
    relations.retain(|relation| relation.width() <= MOST_WORDS);
    relations.sort_by_key(|relation| Reverse(relation.most_at_once()));
    relations.truncate(MOST_RELATIONS);
    let mut candidates: Vec<_> =
        relations.into_iter().filter_map(|relation| Candidate::new(relation, roles)).collect();
    candidates.sort_by_key(|it| (!it.has_value(), !it.is_named_as_a_place()));
    if candidates.iter().any(|it| it.axes.len() > 1 && it.stands_alone()) {
        candidates.retain(|it| it.axes.len() > 1);
    }
    let (mut groups, mut grids) = (Vec::<Vec<Candidate>>::new(), 0);
    for candidate in candidates {
        let slices = board::slicing(&candidate.axes).map_or(1, |axis| candidate.axes[axis].len());
        if let Some(group) = groups.iter_mut().find(|group| candidate.fits_on(&group[0])) {
            group.push(candidate);
        } else if candidate.stands_alone() && grids + slices <= MOST_GRIDS {
            grids += slices;
            groups.push(vec![candidate]);
        }
    }
    groups.iter().map(|group| board(group, roles)).collect()
}

/// The words that name a cell, and their axes.
fn coordinates(relation: &Relation, roles: &[String]) -> Option<(Range<usize>, Vec<Axis>)> {
    let width = relation.width();
    let is_of_roles = |index| relation.column(index).all(|word| roles.iter().any(|it| it == word));
    let counting: Vec<Option<Axis>> = (0..width)
        .map(|index| Axis::counting(relation.column(index)).filter(|_| !is_of_roles(index)))
        .collect();
    let listing =
        |index: usize| counting[index].clone().or_else(|| Axis::listing(relation.column(index)));
    let runs = |length: usize| {
        let keys = (length..=width).map(move |end| end - length..end);
        keys.filter_map(|key| {
            Some((key.clone(), counting[key].iter().cloned().collect::<Option<Vec<Axis>>>()?))
        })
    };
    let is_single = |(key, _): &(Range<usize>, Vec<Axis>)| relation.cover(key.clone()).is_single;
    let with_a_value = |found: &(Range<usize>, Vec<Axis>)| found.0.end < width && is_single(found);

    // `(heap a 3)` is a row of cells, but `(on disc1 disc2)` is not.
    let row = || {
        let (key, axes) = runs(1).next().filter(|(key, _)| width == 2 && key.start == 0)?;
        let cover = relation.cover(key.clone());
        let is_a_cell = |word: &str| {
            word.len() > 1 && word.parse::<i32>().is_err() && axes[0].index(word).is_some()
        };
        let is_row = cover.cells > 2 && !relation.column(1).any(is_a_cell);
        (is_row && cover.is_single && cover.is_full).then_some((key, axes))
    };
    // `(cell left 1 2 x)` is on one of several boards.
    let on_named_boards = || {
        let (key, axes) = runs(2).find(|(key, _)| key.start == 1)?;
        Some((0..key.end, [vec![listing(0)?], axes].concat())).filter(with_a_value)
    };
    // Words that count nothing are coordinates if every pair of them is a cell.
    let of_any_words = || {
        let is_fit = width == 3 && !is_of_roles(0) && !is_of_roles(1);
        let axes = is_fit.then(|| Some(vec![listing(0)?, listing(1)?]))??;
        let cover = relation.cover(0..2);
        let is_whole = cover.cells == axes[0].len() * axes[1].len() && cover.cells >= 9;
        (cover.is_single && cover.is_full && is_whole).then_some((0..2, axes))
    };
    // `(line 1 1 1 2)` joins two cells, and `(on a b)` two things.
    let is_a_link = match (&counting[..], runs(3).next()) {
        ([Some(one), Some(other)], _) => {
            let is_a_thing = |name: &String| name.parse::<i32>().is_err();
            one.names.iter().any(|name| is_a_thing(name) && other.index(name).is_some())
        }
        ([Some(_), Some(_), Some(_), Some(_)], Some((key, _))) => {
            !relation.cover(0..2).is_single && !relation.cover(key).is_full
        }
        _ => false,
    };
    if is_a_link {
        return None;
    }
    row()
        .or_else(|| runs(2).next().filter(is_single))
        .or_else(|| runs(3).find(with_a_value))
        .or_else(|| runs(4).find(with_a_value))
        .or_else(on_named_boards)
        .or_else(|| runs(2).find(is_single))
        .or_else(|| runs(2).next().filter(|_| runs(4).next().is_none()))
        .or_else(of_any_words)
}

impl Candidate {
    fn new(mut relation: Relation, roles: &[String]) -> Option<Self> {
        let mut found = coordinates(&relation, roles);
        if found.is_none() {
            relation = relation.with_split_squares()?;
            found = coordinates(&relation, roles).filter(|(key, _)| key.len() == 2);
        }
        let (key, axes) = found?;
        let cover = relation.cover(key.clone());
        let mut candidate = Self { relation, key, axes, cover, blanks: Vec::new() };
        candidate.blanks = pieces::blanks(&candidate.values(), cover.is_full);
        let sides = candidate.axes.iter().map(Axis::len);
        (sides.product::<usize>() <= 64 * 64).then_some(candidate)
    }

    fn layer(&self) -> Layer {
        Layer {
            shape: self.relation.shape.clone(),
            key: self.key.clone(),
            blanks: self.blanks.clone(),
        }
    }

    fn values(&self) -> BTreeSet<String> {
        let layer = self.layer();
        self.relation.facts.iter().map(|words| layer.value(words)).collect()
    }

    fn has_value(&self) -> bool {
        self.key.len() < self.relation.width()
    }

    fn is_named_as_a_place(&self) -> bool {
        let name = &self.relation.shape.name;
        name.split(['_', '-']).any(|word| word == "at")
            || PLACE_WORDS.iter().any(|word| name.starts_with(word))
            || ["loc", "pos", "location", "position"].iter().any(|word| name.ends_with(word))
    }

    fn stands_alone(&self) -> bool {
        self.relation.most_at_once() > 2 || self.is_named_as_a_place()
    }

    /// Whether its facts can be drawn on another's board: they have its axes, and seldom its cells.
    fn fits_on(&self, host: &Self) -> bool {
        let overlaps = |(own, other): (&Axis, &Axis)| {
            let shared = own.names.iter().filter(|name| other.index(name).is_some()).count();
            4 * shared >= 3 * own.len().min(other.len())
                && (self.stands_alone() || own.len() <= other.len())
        };
        let are_flat = self.axes.len() == 2 && host.axes.len() == 2;
        if !are_flat || !self.axes.iter().zip(&host.axes).all(overlaps) {
            return false;
        }
        let layer = host.layer();
        let is_taken: Vec<bool> = host
            .relation
            .facts
            .iter()
            .map(|it| self.has_value() || layer.piece(it).is_some())
            .collect();
        let (mut facts, mut clashes) = (0, 0);
        for (own, other) in self.relation.states.iter().zip(&host.relation.states) {
            let taken = other.iter().filter(|&&fact| is_taken[fact]);
            let taken: HashSet<_> = taken.map(|&fact| host.cell(fact)).collect();
            facts += own.len();
            clashes += own.iter().filter(|&&fact| taken.contains(self.cell(fact))).count();
        }
        clashes * if self.has_value() { 10 } else { 4 } <= facts
    }

    fn cell(&self, fact: usize) -> &[String] {
        &self.relation.facts[fact][self.key.clone()]
    }
}

/// One board for relations that share their cells. The first decides its form.
fn board(group: &[Candidate], roles: &[String]) -> Board {
    let host = &group[0];
    let widen = |(index, axis): (usize, &Axis)| {
        axis.with(group.iter().flat_map(|it| it.axes[index].names.iter().map(String::as_str)))
    };
    let values: BTreeSet<String> = group
        .iter()
        .flat_map(|it| it.values().into_iter().filter(|value| !it.blanks.contains(&&**value)))
        .collect();
    // Where even an empty cell has a fact, a cell without one is no part of the board.
    let cells = (host.cover.is_full && !host.blanks.is_empty())
        .then(|| (0..host.relation.facts.len()).map(|fact| host.cell(fact).to_vec()).collect());
    Board {
        layers: group.iter().map(Candidate::layer).collect(),
        axes: host.axes.iter().enumerate().map(widen).collect(),
        is_a_matrix: values.len() > 3 && values.iter().all(|value| value.parse::<i64>().is_ok()),
        cells,
        pieces: Pieces::new(&values, roles),
    }
}
