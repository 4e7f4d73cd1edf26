//! Why a command did not do its work, and saying so.

use std::{
    io::{self, Write},
    process::ExitCode,
};

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use arena_games::{Fault, Place, Problem, visible_lines, visible_text};
pub use arena_league::file_problem;

pub type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// Bad usage or input: exit status 2.
    Input(Problem),
    /// A check failed, or the arena itself did: exit status 1.
    Failed(Problem),
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Input(problem)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::Failed(*fault)
    }
}

impl From<arena_host::BindError> for Failure {
    fn from(error: arena_host::BindError) -> Self {
        Self::Failed(error.into())
    }
}

impl From<arena_league::Error> for Failure {
    fn from(error: arena_league::Error) -> Self {
        match error {
            arena_league::Error::Input(problem) => Self::Input(problem),
            arena_league::Error::Failed(problem) => Self::Failed(problem),
        }
    }
}

impl Failure {
    pub fn failed(cause: impl Into<String>, fix: impl Into<String>) -> Self {
        Self::Failed(Problem::new(cause, fix))
    }

    /// The system refused something that the arena needs.
    pub fn system(doing: &str, error: &io::Error) -> Self {
        arena_league::Error::refused(doing, error).into()
    }

    pub fn report(self) -> ExitCode {
        let (problem, status) = match self {
            Self::Input(problem) => (problem, 2),
            Self::Failed(problem) => (problem, 1),
        };
        let _ = writeln!(anstream::stderr(), "{}", render(&problem, Level::ERROR));
        ExitCode::from(status)
    }
}

/// Shows something in a file that is allowed, but probably a slip.
pub fn warn(problem: &Problem) {
    let _ = writeln!(anstream::stderr(), "{}", render(problem, Level::WARNING));
}

fn render(problem: &Problem, level: Level<'static>) -> String {
    let title = level.primary_title(visible_text(&problem.cause));
    let group = Group::with_title(title).elements(problem.place.as_ref().map(excerpt));
    Renderer::styled().render(&[group.element(Level::HELP.message(visible_lines(&problem.fix)))])
}

/// The renderer takes many bytes for each that it is given, so it gets only the start of one line.
fn excerpt(place: &Place) -> Element<'static> {
    const MAX_COLUMNS: usize = 4096;
    let (path, (line, column)) = (visible_text(&place.source.name), place.line_and_column());
    if column > MAX_COLUMNS {
        return Origin::path(path).line(line).char_column(column).into();
    }
    // The renderer makes C0 controls visible, and these others are shown at their own length.
    let visible = |c| if ('\u{80}'..='\u{9f}').contains(&c) { '¤' } else { c };
    let row = place.source.text.split('\n').nth(line - 1).unwrap_or_default();
    let row: String = row.chars().take(MAX_COLUMNS).map(visible).collect();
    let start = row.chars().take(column - 1).map(char::len_utf8).sum();
    let span = start..row.len().min(start + place.span.len());
    Snippet::source(row)
        .line_start(line)
        .path(path)
        .annotation(AnnotationKind::Primary.span(span))
        .into()
}
