//! What stands in a cell: whether it is anything, whose it is, and how to write it short.

use std::{collections::BTreeSet, sync::Arc};

use super::{glyphs, shown};
use crate::{Seat, frame::Piece};

const BLANKS: [&str; 9] =
    ["blank", "empty", "none", "nothing", "nil", "free", "unmarked", "-", "_"];
/// For pieces that have only a role's name, by seat.
const SHAPES: [&str; 8] = ["●", "○", "▲", "□", "◆", "▽", "■", "◇"];
/// The most kinds of piece that are known ahead.
const MOST_KINDS: usize = 128;

/// Which of a relation's values mean an empty cell. On a full board every cell has a value.
pub(super) fn blanks(values: &BTreeSet<String>, is_full: bool) -> Vec<&'static str> {
    let found: Vec<&str> = BLANKS.into_iter().filter(|&blank| values.contains(blank)).collect();
    // Otherwise `b` is black or blue, or comes after `a`.
    let b_is_blank = is_full || !["a", "r", "w"].iter().any(|&rival| values.contains(rival));
    if found.is_empty() && values.contains("b") && b_is_blank { vec!["b"] } else { found }
}

/// The kinds of piece on one board. No two have the same glyph.
#[derive(Clone, Debug)]
pub(super) struct Pieces {
    roles: Vec<String>,
    /// The description names them, so nothing about them is guessed.
    is_declared: bool,
    /// The first letters of codes such as `wp` and `bk`, with their owners.
    initials: Vec<(char, usize)>,
    /// What follows a role's name, with the letter that stands for it.
    letters: Vec<(String, String)>,
    /// The value of each kind, and all the values that are known ahead.
    values: Vec<String>,
    known: Vec<String>,
    pub kinds: Arc<[Piece]>,
}

impl Pieces {
    pub fn new(values: &BTreeSet<String>, roles: &[String]) -> Self {
        let mut pieces = Self { initials: initials(values, roles), ..Self::knowing(values, roles) };
        // A short name is its own glyph, so it chooses first.
        let (short, long): (Vec<_>, Vec<_>) = values.iter().partition(|value| is_short(value));
        for value in short.into_iter().take(MOST_KINDS).chain(long.into_iter().take(MOST_KINDS)) {
            pieces.index(value);
        }
        pieces
    }

    pub fn declared(values: &[String], roles: &[String]) -> Self {
        let mut pieces = Self { is_declared: true, ..Self::knowing(values, roles) };
        values.iter().take(MOST_KINDS).for_each(|value| _ = pieces.index(value));
        pieces
    }

    fn knowing<'a>(values: impl IntoIterator<Item = &'a String>, roles: &[String]) -> Self {
        Self {
            roles: roles.to_vec(),
            is_declared: false,
            initials: Vec::new(),
            letters: Vec::new(),
            values: Vec::new(),
            known: values.into_iter().take(2 * MOST_KINDS).cloned().collect(),
            kinds: Arc::default(),
        }
    }

    /// The index of a value's kind, which is added if it is new.
    pub fn index(&mut self, value: &str) -> usize {
        self.values.iter().position(|known| known == value).unwrap_or_else(|| {
            let piece = self.piece(value);
            self.values.push(value.to_owned());
            self.kinds = self.kinds.iter().cloned().chain([piece]).collect();
            self.kinds.len() - 1
        })
    }

    fn piece(&mut self, value: &str) -> Piece {
        let owned = if self.is_declared { self.first_role(value) } else { self.owner(value) };
        let owner = owned.as_ref().map(|&(role, _)| Seat::from_index(role));
        let name = if self.is_declared && owner.is_some() {
            shown(value).replace('_', " ")
        } else {
            shown(value)
        };
        let named = |glyph: String| Piece { glyph, name: name.clone(), owner, fill: None };
        let usual = match &owned {
            _ if !self.is_declared => None,
            Some((role, kind)) => {
                glyphs::figure(kind, *role, &self.roles).map(|it| named(it.into()))
            }
            None => glyphs::unowned(value, self.known.iter().any(|it| glyphs::is_a_letter(it))),
        };
        let usual = usual.filter(|usual| self.kinds.iter().all(|kind| kind.glyph != usual.glyph));
        usual.unwrap_or_else(|| named(self.glyph(value, owned)))
    }

    /// The role whose name a value starts with, and the rest of the value.
    fn first_role(&self, value: &str) -> Option<(usize, String)> {
        let rests = self.roles.iter().enumerate().filter_map(|(index, role)| {
            let rest = value.strip_prefix(role.as_str())?;
            Some((index, if rest.is_empty() { rest } else { rest.strip_prefix([' ', '_'])? }))
        });
        rests.min_by_key(|(_, rest)| rest.len()).map(|(index, rest)| (index, rest.to_owned()))
    }

    /// The role that a value names, and the rest of the value.
    fn owner(&self, value: &str) -> Option<(usize, String)> {
        let words: Vec<&str> = value.split([' ', '_', '-']).filter(|it| !it.is_empty()).collect();
        let roles = || self.roles.iter().map(String::as_str).enumerate();
        let only = |test: &dyn Fn(&str) -> bool| {
            let mut found = roles().filter(|(_, role)| test(role));
            found.next().filter(|_| found.next().is_none())
        };
        let is_a_word =
            |role: &str| value.split(' ').chain(words.iter().copied()).any(|it| it == role);
        let is_joined =
            |role: &str| role.len() > 2 && (value.starts_with(role) || value.ends_with(role));
        if let Some((index, role)) = only(&is_a_word).or_else(|| only(&is_joined)) {
            let rest = match value.strip_suffix(role) {
                Some(rest) => rest.to_owned(),
                None => value.replacen(role, "", 1),
            };
            return Some((index, rest.trim_matches([' ', '_', '-']).to_owned()));
        }
        let first = *words.first()?;
        let by_code = self.initials.iter().find(|(it, _)| first.starts_with(*it) && is_code(first));
        // Such as `x` for `xplayer`. Among other letters, one that fits does so by chance.
        let by_start = || only(&|role| role.starts_with(first)).filter(|_| first.len() > 2);
        let index = by_code.map(|&(_, index)| index).or_else(|| Some(by_start()?.0))?;
        Some((index, value.to_owned()))
    }

    fn glyph(&mut self, value: &str, owned: Option<(usize, String)>) -> String {
        let wish = match owned {
            _ if is_short(value) => value.to_owned(),
            Some((role, rest)) if rest.is_empty() => {
                match self.roles[role].strip_suffix("player") {
                    Some(letter) if letter.len() == 1 => letter.to_owned(),
                    _ => SHAPES
                        .get(role)
                        .map_or_else(|| format!("#{}", role + 1), |&it| it.to_owned()),
                }
            }
            Some((role, rest)) if rest != value => self.role_letter(role) + &self.letter(&rest),
            _ => abbreviation(value, &self.known),
        };
        let first: String = value.chars().take(1).collect();
        let others = value.chars().skip(1).filter(|it| it.is_alphanumeric()).take(40);
        let others = others.map(|other| format!("{first}{other}"));
        let numbered = (2..).map(|number| format!("{first}{number}"));
        let mut wishes = [wish].into_iter().chain(others).chain(numbered).map(|it| shown(&it));
        wishes.find(|wish| self.kinds.iter().all(|kind| kind.glyph != *wish)).unwrap_or_default()
    }

    /// A role's first letter, or its ID if another role has the same.
    fn role_letter(&self, role: usize) -> String {
        let initial: String = self.roles[role].chars().take(1).collect();
        let is_shared = self.roles.iter().filter(|other| other.starts_with(&initial)).count() > 1;
        if is_shared { (role + 1).to_string() } else { initial }
    }

    /// The same capital for the same kind of every role: `K` for a king, and so `N` for a knight.
    fn letter(&mut self, kind: &str) -> String {
        if kind.len() <= 2 && kind.parse::<u8>().is_ok() {
            return kind.to_owned();
        }
        if let Some((_, letter)) = self.letters.iter().find(|(known, _)| known == kind) {
            return letter.clone();
        }
        let last = kind.rsplit([' ', '_', '-']).next().unwrap_or(kind);
        let own = if last == "knight" { "night" } else { last };
        let mut capitals = own.chars().filter(|it| it.is_alphanumeric()).chain('a'..='z');
        let is_free = |it: &char| self.letters.iter().all(|(_, taken)| *taken != capital(*it));
        let letter = capital(capitals.find(is_free).unwrap_or('?'));
        self.letters.push((kind.to_owned(), letter.clone()));
        letter
    }
}

fn capital(letter: char) -> String {
    letter.to_ascii_uppercase().to_string()
}

fn is_short(value: &str) -> bool {
    value.chars().nth(2).is_none() || value.len() <= 5 && value.parse::<i32>().is_ok()
}

fn is_code(word: &str) -> bool {
    word.len() <= 2 && word.starts_with(|it: char| it.is_ascii_lowercase())
}

/// The first letters of its words, or a first letter and the number at its end, or its first letter
/// and the first in which it differs from the others.
fn abbreviation(value: &str, others: &[String]) -> String {
    let stem = value.trim_end_matches(|it: char| it.is_ascii_digit());
    let initials = value.split([' ', '_', '-']).filter_map(|word| word.chars().next());
    match initials.take(3).collect::<String>() {
        initials if initials.chars().count() > 1 => initials,
        initial if (1..=2).contains(&(value.len() - stem.len())) => initial + &value[stem.len()..],
        initial => {
            let shared = |other: &String| {
                other.chars().zip(value.chars()).take_while(|(a, b)| a == b).count()
            };
            let most = others.iter().filter(|other| *other != value).map(shared).max();
            initial.chars().chain(value.chars().nth(most.unwrap_or(0).max(1))).collect()
        }
    }
}

/// Gives out the first letters of short codes, if there are no more of them than roles.
fn initials(values: &BTreeSet<String>, roles: &[String]) -> Vec<(char, usize)> {
    let firsts = values.iter().filter_map(|value| value.split([' ', '_', '-']).next());
    let letters: BTreeSet<char> =
        firsts.filter(|word| is_code(word)).filter_map(|word| word.chars().next()).collect();
    let role_of = |letter: char| {
        let mut found = (0..roles.len()).filter(|&role| roles[role].starts_with(letter));
        Some((letter, found.next().filter(|_| found.next().is_none())?))
    };
    let mut initials: Vec<_> = letters.iter().copied().filter_map(role_of).collect();
    match initials[..] {
        _ if letters.len() > roles.len() + 1 => initials.clear(),
        // The roles of checkers are red and black, and its pieces `wp` and `bp`.
        [(known, role)] if letters.len() == 2 && roles.len() == 2 => {
            initials.extend(letters.iter().find(|&&it| it != known).map(|&it| (it, 1 - role)));
        }
        _ => {}
    }
    initials
}
