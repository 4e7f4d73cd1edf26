//! Separating a source's code from its comments and strings. It needs to be right only for ordinary
//! code, since what it finds is evidence and never a verdict.

use super::source::Kind;

/// A string in the code.
#[derive(Debug)]
pub(super) struct Literal {
    pub text: String,
    /// Where its opening quote is in the bare code.
    at: usize,
}

#[derive(Debug, Default)]
pub(super) struct Code {
    /// Without comments, and with every string emptied. Its lines are those of the source.
    pub bare: String,
    pub literals: Vec<Literal>,
}

impl Code {
    pub fn of(text: &str, kind: Kind) -> Self {
        let has_hashes = matches!(kind, Kind::Python | Kind::Notebook | Kind::Script | Kind::Build);
        let is_js = matches!(kind, Kind::JavaScript | Kind::TypeScript);
        let (mut code, mut rest) = (Self::default(), text);
        while let Some(next) = rest.chars().next() {
            let is_plain = |byte: &u8| !matches!(byte, b'"' | b'\'' | b'`' | b'#' | b'/');
            if let plain @ 1.. = rest.bytes().take_while(is_plain).count() {
                code.bare.push_str(&rest[..plain]);
                rest = &rest[plain..];
                continue;
            }
            let quote = ["\"\"\"", "'''", "\"", "'", "`"].into_iter().find(|quote| {
                rest.starts_with(quote) && (*quote != "`" || is_js || kind == Kind::Go)
            });
            let length = if rest.starts_with(if has_hashes { "#" } else { "//" }) {
                rest.find('\n').unwrap_or(rest.len())
            } else if !has_hashes && rest.starts_with("/*") {
                code.skip(&rest[..rest.find("*/").map_or(rest.len(), |end| end + 2)])
            } else if next == '\'' && !has_hashes && !is_js {
                // Only a quote in a character would mislead. Rust's lifetimes are never closed.
                ["'\"'", "'\\\"'"].iter().find(|c| rest.starts_with(**c)).map_or(1, |c| c.len())
            } else if let Some(quote) = quote {
                let (inner, length) = string(rest, quote);
                code.literals.push(Literal { text: inner.to_owned(), at: code.bare.len() });
                code.bare.push('"');
                code.skip(inner);
                code.bare.push('"');
                length
            } else {
                code.bare.push(next);
                next.len_utf8()
            };
            rest = &rest[length..];
        }
        code
    }

    fn skip(&mut self, text: &str) -> usize {
        self.bare.extend(text.matches('\n'));
        text.len()
    }

    /// The code just before a string, on its line.
    pub fn before(&self, literal: &Literal) -> &str {
        const NEAR: usize = 200;
        let before = &self.bare[..literal.at];
        let start = before.char_indices().rev().take(NEAR).take_while(|(_, c)| *c != '\n').last();
        before[start.map_or(literal.at, |(start, _)| start)..].trim()
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        words(&self.bare)
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.words().any(|found| found == word)
    }

    pub fn has_any(&self, marks: &[&str]) -> bool {
        marks.iter().any(|mark| self.bare.contains(mark))
    }
}

/// The identifiers and numbers in a text.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The content of the string that `text` starts with, and its whole length.
fn string<'a>(text: &'a str, quote: &str) -> (&'a str, usize) {
    let inner = &text[quote.len()..];
    let spans_lines = quote.len() == 3 || quote == "`";
    let mut characters = inner.char_indices();
    while let Some((at, character)) = characters.next() {
        if inner[at..].starts_with(quote) {
            return (&inner[..at], at + 2 * quote.len());
        } else if character == '\n' && !spans_lines {
            return (&inner[..at], at + quote.len());
        } else if character == '\\' {
            characters.next();
        }
    }
    (inner, text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_strings_are_told_from_code() {
        for (kind, text, bare, literals) in [
            (Kind::Python, "a('#') # 'b'\n'''c\n\"''' // 2", "a(\"\") \n\"\n\" // 2", "#|c\n\""),
            (Kind::C, "f('\"', \"é\\\"\"); /* \"x\"\n*/ // y", "f(, \"\"); \n ", "é\\\""),
            (Kind::Rust, "fn f<'a>() { g(\"p\") }", "fn f<a>() { g(\"\") }", "p"),
            (Kind::JavaScript, "/'/.test(a)\nb(`c\n`)", "/\"\"\nb(\"\n\")", "/.test(a)|c\n"),
        ] {
            let code = Code::of(text, kind);
            let found: Vec<&str> = code.literals.iter().map(|literal| &*literal.text).collect();
            assert_eq!((&*code.bare, &*found.join("|")), (bare, literals));
        }
    }
}
