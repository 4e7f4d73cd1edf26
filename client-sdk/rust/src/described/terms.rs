//! Terms and times as text.

use std::{fmt, iter};

/// Takes a term apart.
///
/// ```
/// use arena_client::described::parts;
///
/// assert_eq!(parts("(at 1 (row 2))"), ["at", "1", "(row 2)"]);
/// assert_eq!(parts("noop"), ["noop"]);
/// assert!(matches!(parts("(mark 1 2)")[..], ["mark", _, "2"]));
/// ```
pub fn parts(term: &str) -> Vec<&str> {
    fields(term.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(term)).collect()
}

/// Splits at the spaces that are outside brackets.
fn fields(mut text: &str) -> impl Iterator<Item = &str> {
    iter::from_fn(move || {
        let (rest, mut depth) = (text.trim_ascii_start(), 0);
        let end = rest.bytes().position(|byte| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth == 0 && byte.is_ascii_whitespace()
        });
        let field;
        (field, text) = rest.split_at(end.unwrap_or(rest.len()));
        (!field.is_empty()).then_some(field)
    })
}

/// Each line's tag and its first two fields, which may be empty.
pub(super) fn lines(message: &str) -> impl Iterator<Item = [&str; 3]> {
    message.split('\0').map(|line| {
        let mut fields = fields(line.split(';').next().unwrap_or_default());
        std::array::from_fn(|_| fields.next().unwrap_or_default())
    })
}

/// Writes a delay as the protocol has it.
pub(super) struct Seconds(pub f64);

impl fmt::Display for Seconds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            super::FOREVER => f.write_str("infinity"),
            ..=0.0 => f.write_str("0.000000"),
            seconds => write!(f, "{seconds:.6}"),
        }
    }
}
