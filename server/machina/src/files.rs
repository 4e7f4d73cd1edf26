//! The files of a description, and places in them.
//!
//! A description of several files travels as one text, so that a replay or a tournament holds all of it.
//! Each file after the first starts with a line that names it.

use std::{ops::Range, sync::Arc};

use arena_input::{Place, Problem, Source};

/// How the line that starts a further file begins.
const MARK: &str = "\n==== file: ";

/// The files beside a description. It can reach no others.
pub trait Folder {
    /// Their names, in order.
    fn names(&self) -> Vec<String>;

    /// The text of one of them.
    fn read(&self, name: &str) -> Result<Arc<Source>, Problem>;
}

/// A folder with nothing in it.
impl Folder for () {
    fn names(&self) -> Vec<String> {
        Vec::new()
    }

    fn read(&self, name: &str) -> Result<Arc<Source>, Problem> {
        Err(Problem::new(format!("there is no file `{name}`"), "put it beside the description"))
    }
}

/// One text, under the name of the first of the files.
pub fn join(files: &[Arc<Source>]) -> Arc<Source> {
    let mut text = files[0].text.clone();
    for file in &files[1..] {
        text += &format!("{MARK}{}\n{}", base_name(&file.name).replace('\n', " "), file.text);
    }
    Arc::new(Source { name: files[0].name.clone(), text })
}

/// The files that were [joined](join).
pub fn split(source: &Arc<Source>) -> Vec<Arc<Source>> {
    let folder = &source.name[..source.name.len() - base_name(&source.name).len()];
    let file = |(index, part): (usize, &str)| {
        let (name, text) = match index {
            0 => (base_name(&source.name), part),
            _ => part.split_once('\n').unwrap_or((part, "")),
        };
        Arc::new(Source { name: format!("{folder}{name}"), text: text.to_owned() })
    };
    source.text.split(MARK).enumerate().map(file).collect()
}

/// A file's name without its folder.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A stretch of one of a program's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self { end: last.end.max(self.end), ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A problem whose file is known only by its number.
#[derive(Clone, Debug)]
pub(crate) struct Error {
    pub span: Span,
    pub cause: String,
    pub fix: String,
}

pub(crate) type Result<T = (), E = Box<Error>> = std::result::Result<T, E>;

pub(crate) fn error(span: Span, cause: impl Into<String>, fix: impl Into<String>) -> Box<Error> {
    Box::new(Error { span, cause: cause.into(), fix: fix.into() })
}

#[derive(Clone)]
pub(crate) struct File {
    pub source: Arc<Source>,
    /// It comes with the arena, so a fault in it is blamed on the line that uses it.
    pub is_library: bool,
    /// If another language was compiled to it, where each of its lines comes from.
    pub origins: Arc<[Place]>,
    /// That language's fix for a step that outgrows its budget.
    pub runaway: Option<&'static str>,
}

impl File {
    pub fn new(source: Arc<Source>) -> Self {
        Self { source, is_library: false, origins: Arc::default(), runaway: None }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Files(pub Vec<File>);

impl Files {
    pub fn is_library(&self, span: Span) -> bool {
        self.0[span.file as usize].is_library
    }

    /// Where the author wrote this.
    pub fn place(&self, span: Span) -> Place {
        let file = &self.0[span.file as usize];
        let place = Place { source: file.source.clone(), span: span.range() };
        let origin = match file.is_library {
            true => self.0[0].origins.first(),
            false => file.origins.get(place.line_and_column().0 - 1),
        };
        origin.cloned().unwrap_or(place)
    }

    /// Such as `line 3`, or `line 3 of cave.mc` if `beside` is in another file.
    pub fn line(&self, span: Span, beside: Span) -> String {
        let (place, beside) = (self.place(span), self.place(beside));
        let line = place.line_and_column().0;
        match place.source.name == beside.source.name {
            true => format!("line {line}"),
            false => format!("line {line} of {}", base_name(&place.source.name)),
        }
    }

    /// The first line of a stretch.
    pub fn quote(&self, span: Span) -> String {
        let Place { source, span } = self.place(span);
        source.text[span].lines().next().unwrap_or_default().chars().take(100).collect()
    }

    pub fn problem(&self, Error { span, cause, fix }: Error) -> Problem {
        Problem { cause, fix, place: Some(self.place(span)) }
    }
}
