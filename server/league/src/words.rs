//! Comparing the names of people and groups, as different systems spell them.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// A name's words in lower case and in a fixed order, so that "One, Student" is "student_one".
pub(crate) fn words(name: &str) -> Vec<String> {
    let name = name.nfc().collect::<String>().to_lowercase();
    let parts = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut words: Vec<String> = parts.map(str::to_owned).collect();
    words.sort();
    words
}

pub(crate) fn without_accents(name: &str) -> String {
    name.nfkd().filter(|&c| !is_combining_mark(c)).collect()
}

/// Only a name's letters and digits, in lower case. That much of it survives in any file name.
pub(crate) fn letters(name: &str) -> String {
    name.nfc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(crate) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// "1 illegal move", or more. There are no words for none.
pub(crate) fn illegal_moves(count: u64) -> Option<String> {
    (count > 0).then(|| format!("{count} illegal move{}", if count == 1 { "" } else { "s" }))
}

/// "a, b, c", or the first few and how many more there are.
pub(crate) fn some_of(items: impl IntoIterator<Item = impl ToString>) -> String {
    const MOST: usize = 6;
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.len().saturating_sub(MOST) {
        0 => items.join(", "),
        more => format!("{} and {more} more", items[..MOST].join(", ")),
    }
}
