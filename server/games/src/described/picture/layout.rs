//! Making panels of facts.

use std::{collections::HashSet, sync::Arc};

use arena_rules::{Rules, Term, Time};

use super::{
    Fact,
    board::Board,
    cards::{self, Deck},
    declared::Declared,
    inference,
    relation::Relation,
    sample::{Explorer, Sample},
    shown,
    squares::Size,
};
use crate::frame::{Content, Panel, Row, Table};

const MOST_ROWS: usize = 300;

/// How a game is drawn. It follows from the rules alone, so it gives away nothing about a match.
pub(in crate::described) struct Layout {
    pub facts: Plan,
    pub percepts: Plan,
    /// The percepts of a step are all that its role knows to hold then.
    pub has_whole_percepts: bool,
}

impl Layout {
    pub(super) fn of(rules: &Arc<dyn Rules>, roles: &[String]) -> Self {
        let [facts, percepts] = if rules.displays().is_empty() {
            let Explorer { facts, percepts, .. } = Explorer::explore(rules);
            [facts, percepts].map(|sample| Plan::new(&sample, roles))
        } else {
            [false, true].map(|is_for_a_role| Plan {
                declared: Some(Declared::new(&**rules, roles, is_for_a_role)),
                ..Plan::default()
            })
        };
        Self { facts, percepts, has_whole_percepts: super::has_machinery(&**rules) }
    }

    /// The size of the first grid that the game declares.
    pub fn declared_size(&self) -> Option<Size> {
        self.facts.declared.as_ref()?.size()
    }
}

/// What there is to draw.
#[derive(Clone, Copy)]
pub(in crate::described) struct Scene<'a> {
    pub facts: &'a [Fact],
    /// The facts before the last change, if there has been one.
    pub before: Option<&'a [Fact]>,
    /// The move that a person is about to make.
    pub chosen: Option<&'a Term>,
}

/// How one kind of set of terms is drawn.
#[derive(Default)]
pub(in crate::described) struct Plan {
    declared: Option<Declared>,
    boards: Vec<Board>,
    decks: Vec<Deck>,
}

impl Plan {
    pub(super) fn new(sample: &Sample, roles: &[String]) -> Self {
        let (decks, mut relations) = (Deck::all_in(sample), Relation::all_in(sample));
        relations.retain(|relation| !cards::has(&decks, &relation.shape.name));
        Self { declared: None, boards: inference::boards(relations, roles), decks }
    }

    /// Whether a fact has a place on a board.
    pub(super) fn places(&self, fact: &Term) -> bool {
        self.boards.iter().any(|board| board.places(fact))
            || self.declared.as_ref().is_some_and(|declared| declared.places(fact))
    }

    /// The boards and the cards, and whether they show each fact.
    pub(super) fn pictures(&self, scene: Scene<'_>) -> (Vec<Panel>, Vec<bool>) {
        let mut drawn = vec![false; scene.facts.len()];
        let mut panels: Vec<Panel> =
            self.boards.iter().flat_map(|board| board.clone().draw(scene, &mut drawn)).collect();
        panels.extend(cards::draw(&self.decks, scene.facts, &mut drawn));
        panels.extend(self.declared.iter().flat_map(|declared| declared.draw(scene, &mut drawn)));
        (panels, drawn)
    }

    /// The pictures, and then a table of the other facts and of those that will expire.
    pub fn panels(&self, scene: Scene<'_>, noun: &str) -> Vec<Panel> {
        let (mut panels, drawn) = self.pictures(scene);
        let before: Option<HashSet<&Term>> =
            scene.before.map(|facts| facts.iter().map(|(fact, _)| fact).collect());
        let row = |(fact, left): (&Term, Option<Time>)| {
            let short = |arg| cards::card_name(arg).filter(|_| self.declared.is_some());
            let args: Vec<String> =
                fact.args.iter().map(|arg| short(arg).unwrap_or_else(|| arg.to_string())).collect();
            let is_new = before.as_ref().is_some_and(|before| !before.contains(fact));
            Row { cells: vec![shown(&fact.name), shown(&args.join(" "))], left, is_new }
        };
        let mut rest = scene.facts.iter().zip(drawn).filter_map(|((fact, left), is_drawn)| {
            let left = left.filter(|&left| left < Time::NEVER);
            (!is_drawn || left.is_some()).then_some((fact, left))
        });
        let rows = rest.by_ref().take(MOST_ROWS).map(row).collect();
        let title = if panels.is_empty() { noun.to_owned() } else { format!("other {noun}") };
        panels.push(Panel::new(title, Content::Table(Table { rows, left_out: rest.count() })));
        panels
    }
}
