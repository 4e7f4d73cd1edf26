//! Finding what JavaScript source imports. Node.js has no way to say that without running it.

use super::survey::Reach;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token<'a> {
    Word(&'a str),
    Text(&'a str),
    Mark(char),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Import<'a> {
    pub specifier: &'a str,
    pub line: usize,
    pub reach: Reach,
}

/// An import is sure if it is static, or if it is a `require` with only its like before it.
pub(super) fn imports(source: &str) -> Vec<Import<'_>> {
    use Token::{Mark, Text, Word};
    let (lines, tokens): (Vec<usize>, Vec<Token<'_>>) = tokens(source).into_iter().unzip();
    // For each open brace, whether it or one around it belongs to a `try` or a `catch`.
    let (mut found, mut guarded, mut is_prologue) = (Vec::new(), Vec::new(), true);
    for (index, &line) in lines.iter().enumerate() {
        let (before, rest) = tokens.split_at(index);
        let is_guarded = guarded.last() == Some(&true);
        let at_most = |reach| if is_guarded { Reach::Spare } else { reach };
        let import = match (before, rest) {
            ([.., Mark('.')], _) => None,
            (_, [Word("from" | "import"), Text(name), ..]) if guarded.is_empty() => {
                Some((name, Reach::Sure))
            }
            (_, [Word("require"), Mark('('), Text(name), Mark(')'), ..]) => {
                let is_sure = is_prologue && guarded.is_empty();
                Some((name, at_most(if is_sure { Reach::Sure } else { Reach::Maybe })))
            }
            (_, [Word("import"), Mark('('), Text(name), Mark(')'), ..]) => {
                Some((name, at_most(Reach::Maybe)))
            }
            _ => None,
        };
        found.extend(import.map(|(specifier, reach)| Import { specifier, line, reach }));
        match (before, rest[0]) {
            ([.., Word("try" | "catch")] | [.., Word("catch"), _, _, _], Mark('{')) => {
                guarded.push(true);
            }
            (_, Mark('{')) => guarded.push(is_guarded),
            (_, Mark('}')) => _ = guarded.pop(),
            ([.., Word("require")], Mark('(')) => {}
            (_, Mark('(' | '?' | '&' | '|' | '>')) => is_prologue = false,
            _ => {}
        }
    }
    found
}

/// Each token with its line, without comments, templates and regular expressions.
fn tokens(source: &str) -> Vec<(usize, Token<'_>)> {
    let is_in_a_word = |c: char| c.is_alphanumeric() || c == '_' || c == '$';
    let (mut tokens, mut rest, mut line) = (Vec::<(usize, Token<'_>)>::new(), source, 1);
    while let Some(first) = rest.chars().next() {
        let follows_a_value = || match tokens.last() {
            Some((_, Token::Word(word))) => *word != "return",
            Some((_, Token::Mark(mark))) => ")]}".contains(*mark),
            other => other.is_some(),
        };
        let (length, token) = match first {
            '/' if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), None),
            '/' if rest.starts_with("/*") => (rest.find("*/").map_or(rest.len(), |i| i + 2), None),
            '/' if !follows_a_value() => (quoted(rest, first), Some(Token::Word(""))),
            '`' => (quoted(rest, first), Some(Token::Word(""))),
            '"' | '\'' => {
                let length = quoted(rest, first);
                (length, Some(Token::Text(rest[..length].trim_matches(first))))
            }
            _ if is_in_a_word(first) => {
                let length = rest.find(|c| !is_in_a_word(c)).unwrap_or(rest.len());
                (length, Some(Token::Word(&rest[..length])))
            }
            _ => (first.len_utf8(), (!first.is_whitespace()).then_some(Token::Mark(first))),
        };
        tokens.extend(token.map(|token| (line, token)));
        line += rest[..length].matches('\n').count();
        rest = &rest[length..];
    }
    tokens
}

/// The length of the quotation that `text` starts with. Only a template goes past its line.
fn quoted(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((index, character)) = characters.next() {
        match character {
            '\\' => _ = characters.next(),
            '\n' if quote != '`' => return index,
            _ if character == quote => return index + 1,
            _ => {}
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::{
        Reach::{Maybe, Spare, Sure},
        *,
    };

    #[test]
    fn only_real_imports_are_found_and_only_the_first_are_sure() {
        let source = r#""use strict"; // require("comment")
            const { a } = require("./a"); /* import "block"
            */ const text = 'require("text")' + `
            require("template")`, pattern = /require("pattern")'/;
            try { require("optional"); } catch (error) { require("fallback"); }
            function later() { return require("lazy") / 2; }
            require("after"); loader.require("method"); Array.from("letters");
            import b from "static"; export * from './é'; await import("dynamic");"#;
        let found: Vec<_> =
            imports(source).iter().map(|i| (i.specifier, i.line, i.reach)).collect();
        assert_eq!(
            found,
            [
                ("./a", 2, Sure),
                ("optional", 5, Spare),
                ("fallback", 5, Spare),
                ("lazy", 6, Maybe),
                ("after", 7, Maybe),
                ("static", 8, Sure),
                ("./é", 8, Sure),
                ("dynamic", 8, Maybe),
            ]
        );
    }
}
