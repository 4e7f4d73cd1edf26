//! Drawing the panels that a description asks for.

use std::{collections::BTreeMap, sync::Arc};

use arena_rules::{Display, Rules, Term};

use super::{Fact, Scene, cards, pieces::Pieces, shown, shown_up_to, squares::Size};
use crate::frame::{Card, Content, Grid, Mark, Panel, Pos, Square};

/// The most panels of one display, and the most that one of them holds.
const MOST_GROUPS: usize = 16;
const MOST_KINDS: usize = 512;
const MOST_ITEMS: usize = 200;
const LONGEST_LINE: usize = 600;

pub(super) struct Declared {
    parts: Vec<Part>,
    roles: Vec<String>,
    /// It draws percepts, and not facts.
    is_for_a_role: bool,
    /// In real time a board changes too often for marks to help.
    marks_changes: bool,
}

enum Part {
    Grid(Board),
    Cards(Arc<str>),
    Text(Arc<str>),
}

struct Board {
    name: Arc<str>,
    size: Size,
    pieces: Pieces,
}

/// The kind of piece on each square of each group's grid.
type Placed<'a> = BTreeMap<&'a [Term], BTreeMap<Pos, usize>>;

fn title(name: &str, group: &[Term]) -> String {
    shown(&group.iter().fold(name.to_owned(), |title, word| format!("{title} {word}")))
}

impl Declared {
    pub fn new(rules: &dyn Rules, roles: &[String], is_for_a_role: bool) -> Self {
        let part = |display: &Display| match display {
            Display::Grid { name, width, height, pieces } => Part::Grid(Board {
                name: name.clone(),
                size: Size { width: *width as i32, height: *height as i32 },
                pieces: Pieces::declared(pieces, roles),
            }),
            Display::Cards(name) => Part::Cards(name.clone()),
            Display::Text(name) => Part::Text(name.clone()),
        };
        Self {
            parts: rules.displays().iter().map(part).collect(),
            roles: roles.to_vec(),
            is_for_a_role,
            marks_changes: !rules.nature().is_real_time,
        }
    }

    fn boards(&self) -> impl Iterator<Item = &Board> {
        self.parts.iter().filter_map(|part| if let Part::Grid(it) = part { Some(it) } else { None })
    }

    /// The size of the first grid.
    pub fn size(&self) -> Option<Size> {
        self.boards().next().map(|board| board.size)
    }

    pub fn places(&self, fact: &Term) -> bool {
        self.boards().any(|board| board.read(fact).is_some() || board.has_side(fact))
    }

    /// Its panels. Marks the facts that they show as drawn.
    pub fn draw(&self, scene: Scene<'_>, drawn: &mut [bool]) -> Vec<Panel> {
        let mut chosen = scene.chosen;
        let before = scene.before.filter(|_| self.marks_changes);
        let draw = |part: &Part| match part {
            Part::Grid(board) => {
                let scene = Scene { before, chosen: chosen.take(), ..scene };
                // A role that is told nothing of a grid may never be.
                let is_expected = !self.is_for_a_role || !board.pieces.kinds.is_empty();
                board.draw(scene, is_expected, drawn)
            }
            Part::Cards(name) => gather(name, scene.facts, drawn, read_hand, Content::Cards),
            Part::Text(name) => {
                gather(name, scene.facts, drawn, |args| Some(self.read_text(args)), Content::Text)
            }
        };
        self.parts.iter().flat_map(draw).collect()
    }

    fn read_text(&self, args: &[Term]) -> (usize, Vec<String>) {
        let has_role = !self.is_for_a_role
            && matches!(args, [first, _, ..] if self.roles.contains(&first.to_string()));
        let line = |arg: &Term| match &*arg.name {
            "\"\"" => String::new(),
            _ => shown_up_to(&arg.to_string().replace('_', " "), LONGEST_LINE),
        };
        let skipped = usize::from(has_role);
        (skipped, args[skipped..].iter().map(line).collect())
    }
}

fn read_hand(args: &[Term]) -> Option<(usize, Vec<Card>)> {
    let skipped =
        args.iter().take_while(|arg| arg.args.is_empty() && &*arg.name != "undef").count();
    Some((skipped, args[skipped..].iter().map(cards::declared).collect::<Option<_>>()?))
}

/// A panel for each group of a name's facts. `read` gives the length of the group, and the items.
fn gather<T>(
    name: &str,
    facts: &[Fact],
    drawn: &mut [bool],
    read: impl Fn(&[Term]) -> Option<(usize, Vec<T>)>,
    content: fn(Vec<T>) -> Content,
) -> Vec<Panel> {
    let mut groups: BTreeMap<&[Term], Vec<T>> = BTreeMap::new();
    for ((fact, _), is_drawn) in facts.iter().zip(drawn).filter(|(it, _)| &*it.0.name == name) {
        let Some((length, items)) = read(&fact.args) else { continue };
        let group = &fact.args[..length];
        let held = groups.get(group).map(Vec::len).or((groups.len() < MOST_GROUPS).then_some(0));
        if held.is_some_and(|held| held + items.len() <= MOST_ITEMS) {
            groups.entry(group).or_default().extend(items);
            *is_drawn = true;
        }
    }
    groups.retain(|_, items| !items.is_empty());
    groups.into_iter().map(|(group, it)| Panel::new(title(name, group), content(it))).collect()
}

impl Board {
    /// A fact's group, its square and its piece.
    fn read<'a>(&self, fact: &'a Term) -> Option<(&'a [Term], Pos, String)> {
        let args = &Some(fact).filter(|fact| fact.name == self.name)?.args;
        let mut pairs = args.windows(2).enumerate();
        let (start, at) = pairs.find_map(|(start, it)| Some((start, self.size.square(it)?)))?;
        let words: Vec<String> = args[start + 2..].iter().map(Term::to_string).collect();
        let piece = if words.is_empty() { self.name.to_string() } else { words.join(" ") };
        Some((&args[..start], at, piece.replace(['(', ')'], "")))
    }

    /// Whether a fact only says how wide or high it is.
    fn has_side(&self, fact: &Term) -> bool {
        let side = match &*fact.name {
            "width" => self.size.width,
            "height" => self.size.height,
            _ => return false,
        };
        matches!(&fact.args[..], [only] if only.name.parse() == Ok(side))
    }

    fn place<'a>(&self, facts: &'a [Fact], pieces: &mut Pieces, drawn: &mut [bool]) -> Placed<'a> {
        let mut placed = Placed::new();
        for ((fact, _), is_drawn) in facts.iter().zip(drawn) {
            *is_drawn |= self.has_side(fact);
            let Some((group, at, piece)) = self.read(fact) else { continue };
            let is_free =
                placed.get(group).map_or(placed.len() < MOST_GROUPS, |it| !it.contains_key(&at));
            if is_free && pieces.kinds.len() < MOST_KINDS {
                placed.entry(group).or_default().insert(at, pieces.index(&piece));
                *is_drawn = true;
            }
        }
        placed
    }

    /// With `is_expected`, it is drawn even if it is empty.
    fn draw(&self, scene: Scene<'_>, is_expected: bool, drawn: &mut [bool]) -> Vec<Panel> {
        let mut pieces = self.pieces.clone();
        let mut placed = self.place(scene.facts, &mut pieces, drawn);
        let kinds = pieces.kinds.clone();
        let before = scene.before.map(|it| self.place(it, &mut pieces, &mut vec![false; it.len()]));
        if placed.is_empty() && is_expected {
            placed.insert(&[], BTreeMap::new());
        }
        let named = scene.chosen.map_or_else(Vec::new, |made| self.size.named_by(made));
        let panel = |(group, now): (&[Term], BTreeMap<Pos, usize>)| {
            let square = |(&at, &kind)| Square { at, piece: Some(kind), mark: None };
            let mut grid = Grid {
                columns: (1..=self.size.width).map(|x| x.to_string()).collect(),
                rows: (1..=self.size.height).rev().map(|y| y.to_string()).collect(),
                block: None,
                holes: Vec::new(),
                squares: now.iter().map(square).collect(),
                pieces: kinds.clone(),
            };
            if let Some(before) = &before {
                let none = BTreeMap::new();
                let earlier = before.get(group).unwrap_or(&none);
                let all = now.keys().chain(earlier.keys()).copied();
                grid.mark(all.filter(|at| now.get(at) != earlier.get(at)), Mark::Changed);
            }
            grid.mark(named.iter().flat_map(|&spot| self.size.squares(spot)), Mark::Chosen);
            Panel::new(title(&self.name, group), Content::Grid(grid))
        };
        placed.into_iter().map(panel).collect()
    }
}
