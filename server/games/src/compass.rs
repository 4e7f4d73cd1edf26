//! `N`, `E`, `S` and `W`, for the games whose answer is a direction.

use crate::{Answer, Key, frame::Heading};

const LETTERS: [u8; 4] = *b"NESW";

pub(crate) const ANSWERS: &[&str] = &["N", "E", "S", "W"];
pub(crate) const KEYS: &[(&str, &str)] = &[("arrows", "go that way"), ("w a s d", "the same")];

pub(crate) fn parse(text: &[u8]) -> Option<Answer> {
    let letter = text.trim_ascii_start().first()?;
    LETTERS.iter().position(|known| known == letter).map(|index| Answer::from_code(index as u32))
}

pub(crate) fn all() -> Box<dyn Iterator<Item = Answer>> {
    Box::new((0..LETTERS.len() as u32).map(Answer::from_code))
}

pub(crate) fn heading(answer: &Answer) -> Heading {
    Heading::ALL[answer.code() as usize % 4]
}

pub(crate) fn letter(heading: Heading) -> u8 {
    LETTERS[heading as usize]
}

/// The answer that a key stands for.
pub(crate) fn for_key(key: Key) -> Option<String> {
    let keys = [(Key::Up, 'w'), (Key::Right, 'd'), (Key::Down, 's'), (Key::Left, 'a')];
    keys.iter()
        .position(|&(arrow, letter)| key == arrow || key == Key::Char(letter))
        .map(|index| ANSWERS[index].to_owned())
}
