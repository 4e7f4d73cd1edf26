//! Choosing a move by its cards, each of which has a digit.

use arena_rules::Term;

use crate::described::picture::{card_name, cards_in};

/// The cards that the legal moves name.
#[derive(Default)]
pub(super) struct Hand(Vec<Term>);

impl Hand {
    /// The cards are in the order in which they are `seen`.
    pub fn new<'a>(legal: &[Term], seen: impl Iterator<Item = &'a Term>) -> Self {
        const DIGITS: usize = 9;
        let mut cards: Vec<Term> = Vec::new();
        for card in seen.flat_map(cards_in) {
            if !cards.contains(card) && legal.iter().any(|made| made.args.contains(card)) {
                cards.push(card.clone());
            }
        }
        Self(if cards.len() <= DIGITS { cards } else { Vec::new() })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each card after its digit.
    pub fn key(&self) -> Option<String> {
        let entry = |(card, digit)| Some(format!("{digit}:{}", card_name(card)?));
        let entries: Vec<String> = self.0.iter().zip(1..).filter_map(entry).collect();
        (!self.is_empty()).then(|| entries.join(" "))
    }

    pub fn card(&self, digit: char) -> Option<&Term> {
        self.0.get((digit.to_digit(10)? as usize).checked_sub(1)?)
    }
}

/// The move with one card more or less than the chosen one, or else the first with that card.
pub(super) fn toggle<'a>(
    card: &Term,
    chosen: Option<&Term>,
    legal: &'a [Term],
) -> Option<&'a Term> {
    let mut wanted: Vec<&Term> = chosen.into_iter().flat_map(cards_in).collect();
    match wanted.iter().position(|&it| it == card) {
        Some(index) => _ = wanted.remove(index),
        None => wanted.push(card),
    }
    let fits = |made: &&Term| {
        chosen.is_some_and(|chosen| chosen.name == made.name)
            && cards_in(made).count() == wanted.len()
            && wanted.iter().all(|&card| made.args.contains(card))
    };
    let with_the_card = legal.iter().filter(|made| made.args.contains(card));
    legal.iter().find(fits).or(with_the_card.min_by_key(|made| made.args.len()))
}
