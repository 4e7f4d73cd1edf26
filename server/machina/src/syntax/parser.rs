//! Moving through the tokens of a file.
//!
//! The published programs often leave out an `end`. So a file is first read with its indentation
//! closing such blocks. If its indentation makes no sense, it is read again, and every `end` is needed.

use std::collections::HashSet;

use super::{
    Form, Module, Name, Node,
    tokens::{Kind, Token, cut},
};
use crate::files::{Error, Result, Span, error};

/// How deep rules and expressions may be. Each later pass uses the stack that deep.
const MAX_DEPTH: usize = 160;
pub(super) const MOST_ITEMS: usize = 2000;

pub(super) struct Parser<'a> {
    pub tokens: &'a [Token<'a>],
    pub at: usize,
    pub follows_layout: bool,
    depth: usize,
    /// The indentation of the action that is being read, and whether its body is deeper.
    pub action: Option<(usize, bool)>,
    /// The names in this module that an update may start with.
    pub variables: HashSet<String>,
    pub mentions: Vec<Name>,
    pub doubts: Vec<Error>,
}

pub(crate) fn parse(text: &str, file: u32) -> Result<Vec<Module>> {
    let tokens = cut(text, file)?;
    let read = |follows_layout| {
        let (variables, mentions, doubts) = Default::default();
        let mut parser = Parser {
            tokens: &tokens,
            at: 0,
            follows_layout,
            depth: 0,
            action: None,
            variables,
            mentions,
            doubts,
        };
        parser.modules().map_err(|error| (parser.at, error))
    };
    read(true).or_else(|(reached, first)| {
        read(false).map_err(|(again, second)| if again > reached { second } else { first })
    })
}

impl<'a> Parser<'a> {
    pub fn token(&self) -> &'a Token<'a> {
        self.ahead(0)
    }

    pub fn ahead(&self, by: usize) -> &'a Token<'a> {
        &self.tokens[(self.at + by).min(self.tokens.len() - 1)]
    }

    pub fn advance(&mut self) -> &'a Token<'a> {
        let token = self.token();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    pub fn is(&self, text: &str) -> bool {
        self.token().text == text
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.contains(&self.token().text)
    }

    pub fn take(&mut self, text: &str) -> bool {
        self.take_any(&[text])
    }

    pub fn take_any(&mut self, texts: &[&str]) -> bool {
        self.is_any(texts) && self.advance().kind != Kind::End
    }

    pub fn skip_separators(&mut self) {
        while self.take_any(&[",", ";"]) {}
    }

    pub fn expect(&mut self, text: &str, fix: &str) -> Result {
        if self.take(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"), fix)) }
    }

    /// What is missing at the end of a line is shown there, and not on the next.
    pub fn unexpected(&self, wanted: &str, fix: &str) -> Box<Error> {
        let token = self.token();
        match token.starts_line && self.at > 0 {
            true => {
                let last = &self.tokens[self.at - 1];
                error(last.span, format!("{wanted} is missing after `{:.40}`", last.text), fix)
            }
            false if token.kind == Kind::End => {
                error(token.span, format!("{wanted} is missing"), fix)
            }
            false => error(
                token.span,
                format!("{wanted} should be here, and not `{:.40}`", token.text),
                fix,
            ),
        }
    }

    pub fn name(&mut self, of: &str) -> Result<Name> {
        let token = self.token();
        match token.kind {
            Kind::Name => Ok(Name { text: self.advance().text.to_owned(), span: token.span }),
            Kind::Fixed if super::is_keyword(token.text) && !token.starts_line => Err(error(
                token.span,
                format!("`{}` is a keyword, so it cannot be the name of {of}", token.text),
                "choose another name",
            )),
            _ => {
                Err(self
                    .unexpected(&format!("the name of {of}"), "a name has letters, digits and `_`"))
            }
        }
    }

    /// A node that reaches from `start` to the last token that was read.
    pub fn node(&self, start: Span, form: Form) -> Node {
        Node { span: start.to(self.tokens[self.at.saturating_sub(1)].span), form }
    }

    /// One level deeper, until the [nested](Self::nested) reading that it is in ends.
    pub fn deepen(&mut self) -> Result {
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            return Ok(());
        }
        let cause = format!("this is more than {MAX_DEPTH} levels deep");
        Err(error(self.token().span, cause, "give some of its parts names of their own"))
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        let read = self.deepen().and_then(|()| read(self));
        self.depth = depth;
        read
    }

    /// Items with commas or semicolons between them, after an opening bracket and up to its partner.
    pub fn list<T>(
        &mut self,
        close: &str,
        item: &mut dyn FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            self.check_count(items.len(), MOST_ITEMS, "items in brackets")?;
            if !self.take_any(&[",", ";"]) && !self.is(close) {
                return Err(self.unexpected(
                    &format!("`,` or `{close}`"),
                    "put commas between the items, and close each bracket",
                ));
            }
        }
        Ok(items)
    }

    /// Later passes take time with the square of some counts.
    pub fn check_count(&self, count: usize, most: usize, what: &str) -> Result {
        if count <= most {
            return Ok(());
        }
        Err(error(
            self.token().span,
            format!("there are more than {most} {what}"),
            "use a list or a map in place of many names",
        ))
    }

    /// How far ahead the partner of the bracket this far ahead is, if it is near.
    pub fn partner(&self, open: usize) -> Option<usize> {
        let mut depth = 0;
        (open..open + 400).find(|&by| {
            match self.ahead(by).text {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
            depth == 0
        })
    }
}
