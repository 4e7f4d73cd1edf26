//! Finding playing cards in facts such as `(holds alice queen hearts)`.

use std::collections::{BTreeMap, BTreeSet};

use arena_rules::Term;

use super::{Fact, sample::Sample, shown};
use crate::frame::{Card, Content, Panel, Suit};

const MOST_HANDS: usize = 16;
const MOST_CARDS: usize = 104;

/// Appends the symbols among a term's arguments, at any depth.
pub(super) fn symbols<'a>(term: &'a Term, found: &mut Vec<&'a str>) {
    for arg in &term.args {
        if arg.args.is_empty() { found.push(&arg.name) } else { symbols(arg, found) }
    }
}

fn suit(word: &str) -> Option<Suit> {
    match word.trim_end_matches('s') {
        "club" => Some(Suit::Clubs),
        "diamond" => Some(Suit::Diamonds),
        "heart" => Some(Suit::Hearts),
        "spade" => Some(Suit::Spades),
        _ => None,
    }
}

fn rank(word: &str) -> Option<String> {
    let is_face = ["ace", "king", "queen", "jack", "a", "k", "q", "j"].contains(&word);
    let number = word.parse::<u8>().ok().filter(|number| (1..=14).contains(number));
    if is_face { Some(word[..1].to_uppercase()) } else { number.map(|number| number.to_string()) }
}

/// A relation of cards: which of its symbols is the rank, and which the suit.
#[derive(Debug)]
pub(super) struct Deck {
    name: String,
    length: usize,
    rank: usize,
    suit: Option<usize>,
}

impl Deck {
    pub fn all_in(sample: &Sample) -> Vec<Self> {
        let mut relations: BTreeMap<(&str, usize), Vec<BTreeSet<&str>>> = BTreeMap::new();
        for term in sample.terms.keys() {
            let mut words = Vec::new();
            symbols(term, &mut words);
            let columns = relations.entry((&term.name, words.len())).or_default();
            columns.resize(words.len(), BTreeSet::new());
            columns.iter_mut().zip(words).for_each(|(column, word)| _ = column.insert(word));
        }
        let deck = |((name, length), columns): ((&str, usize), Vec<BTreeSet<&str>>)| {
            let suit = columns.iter().position(|it| it.iter().all(|word| suit(word).is_some()));
            let are_ranks = |index: &usize| {
                let has = |word| columns[*index].contains(word);
                // A king and a queen alone may be chess, and a number may be anything.
                let is_certain = has("jack") || has("ace") || has("j") && has("q") && has("k");
                columns[*index].iter().all(|word| rank(word).is_some())
                    && (is_certain || suit.is_some_and(|suit| suit.abs_diff(*index) == 1))
            };
            let has_a_face =
                |&index: &usize| columns[index].iter().any(|it| it.parse::<u8>().is_err());
            let rank = (0..length).filter(are_ranks).max_by_key(has_a_face)?;
            Some(Self { name: name.to_owned(), length, rank, suit })
        };
        relations.into_iter().filter_map(deck).collect()
    }

    /// The hand that a fact is about, and its card.
    fn read(&self, fact: &Term) -> Option<(String, Card)> {
        let mut words = Vec::new();
        symbols(Some(fact).filter(|fact| *fact.name == self.name)?, &mut words);
        let rank = rank(words.get(self.rank).filter(|_| words.len() == self.length)?)?;
        let suit = self.suit.map_or(Some(None), |index| suit(words[index]).map(Some))?;
        let rest = (0..self.length).filter(|&index| index != self.rank && Some(index) != self.suit);
        let title = rest.fold(self.name.clone(), |title, index| title + " " + words[index]);
        Some((shown(&title), Card::FaceUp { rank, suit }))
    }
}

/// A panel for each hand. Marks the facts that they show as drawn.
pub(super) fn draw(decks: &[Deck], facts: &[Fact], drawn: &mut [bool]) -> Vec<Panel> {
    let mut hands: BTreeMap<String, Vec<Card>> = BTreeMap::new();
    for ((fact, _), is_drawn) in facts.iter().zip(drawn) {
        let Some((title, card)) = decks.iter().find_map(|deck| deck.read(fact)) else { continue };
        if hands.get(&title).map_or(hands.len() < MOST_HANDS, |hand| hand.len() < MOST_CARDS) {
            hands.entry(title).or_default().push(card);
            *is_drawn = true;
        }
    }
    hands.into_iter().map(|(title, cards)| Panel::new(title, Content::Cards(cards))).collect()
}

/// Whether the facts of this name are cards.
pub(super) fn has(decks: &[Deck], name: &str) -> bool {
    decks.iter().any(|deck| deck.name == name)
}

/// A card of a declared panel: `(card 12 spades)`, `(card 12)`, or `undef` if it is face down.
pub(super) fn declared(card: &Term) -> Option<Card> {
    let (number, suit) = match &card.args[..] {
        [] if &*card.name == "undef" => return Some(Card::FaceDown),
        [rank] => (rank, None),
        [rank, kind] => (rank, Some(suit(&kind.name)?)),
        _ => return None,
    };
    let rank = match number.name.parse::<usize>() {
        Ok(face @ 11..=14) => ["J", "Q", "K", "A"][face - 11].to_owned(),
        Ok(plain @ ..100) => plain.to_string(),
        _ => rank(&number.name)?,
    };
    Some(Card::FaceUp { rank, suit })
}

/// Such as `Q♠` for `(card 12 spades)`.
pub(in crate::described) fn card_name(card: &Term) -> Option<String> {
    match declared(Some(card).filter(|card| &*card.name == "card")?)? {
        Card::FaceUp { rank, suit } => Some(rank.chars().chain(suit.map(Suit::symbol)).collect()),
        Card::FaceDown => None,
    }
}

/// The cards among a term's arguments.
pub(in crate::described) fn cards_in(term: &Term) -> impl Iterator<Item = &Term> {
    term.args.iter().filter(|arg| card_name(arg).is_some())
}
