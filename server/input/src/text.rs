//! Showing text from strangers.

/// Whether a character steers a terminal, or hides or reorders what stands beside it.
pub fn steers(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}

/// The text without the characters that steer. A tab becomes a space.
pub fn plain_text(text: &str) -> String {
    text.chars().map(|c| if c == '\t' { ' ' } else { c }).filter(|&c| !steers(c)).collect()
}

/// The text with the characters that steer spelled out, for someone who is looking for a fault.
/// A tab becomes four spaces.
pub fn visible_text(text: &str) -> String {
    let mut visible = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => visible.push_str("    "),
            _ if steers(c) => visible.extend(c.escape_default()),
            _ => visible.push(c),
        }
    }
    visible
}

/// [`visible_text`] for each line, keeping the line breaks.
pub fn visible_lines(text: &str) -> String {
    text.trim_end().lines().map(visible_text).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_script_is_kept_and_what_steers_is_not() {
        let text = "\x1b[2Ja\u{9b}\u{202e}\r\n\tשלום 名";
        assert_eq!(plain_text(text), "[2Ja שלום 名");
        assert_eq!(visible_text(text), r"\u{1b}[2Ja\u{9b}\u{202e}\r\n    שלום 名");
    }
}
