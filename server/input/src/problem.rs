//! Bad input: what is wrong, where, and what to do about it.

use std::{fmt, ops::Range, sync::Arc};

use crate::Source;

/// Something wrong with what a person wrote.
#[derive(Clone, Debug)]
pub struct Problem {
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub fix: String,
    /// Where, if it is in a file.
    pub place: Option<Place>,
}

/// A stretch of a file.
#[derive(Clone, Debug)]
pub struct Place {
    /// The file.
    pub source: Arc<Source>,
    /// Byte offsets into its text.
    pub span: Range<usize>,
}

impl Problem {
    /// A problem that is not in any file.
    pub fn new(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { cause: cause.into(), fix: fix.into(), place: None }
    }

    /// `name` is not one of the `known` names for a `what`.
    pub fn unknown<'a>(what: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known: Vec<&str> = known.into_iter().collect();
        let guess = nearest(name, known.iter().copied()).map(|n| format!("did you mean `{n}`? "));
        let fix = format!("{}choose from: {}", guess.unwrap_or_default(), known.join(", "));
        Self::new(format!("there is no {what} called `{name}`"), fix)
    }

    /// Points the problem at a stretch of a file.
    #[must_use]
    pub fn at(mut self, source: &Arc<Source>, span: Range<usize>) -> Self {
        self.place = Some(Place { source: Arc::clone(source), span });
        self
    }
}

impl Place {
    /// The line and column where the stretch starts, each counting from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        let before = self.source.text.get(..self.span.start).unwrap_or(&self.source.text);
        let this_line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, this_line.chars().count() + 1)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            let (line, column) = place.line_and_column();
            write!(f, "{}:{line}:{column}: ", place.source.name)?;
        }
        write!(f, "{}; {}", self.cause, self.fix)
    }
}

impl std::error::Error for Problem {}

/// The candidate that `typed` is most likely a slip for, if any is close.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(64).collect();
    let likeness = |name: &str| match strsim::damerau_levenshtein(&typed, name) {
        1 if name.len() > 2 => strsim::jaro_winkler(&typed, name).max(0.9),
        _ => strsim::jaro_winkler(&typed, name),
    };
    let scored = candidates.into_iter().map(|name| (likeness(name), name));
    let best = scored.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    (best.0 > 0.72).then_some(best.1)
}
