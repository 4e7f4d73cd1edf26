//! How a submission is built and run.

use std::{
    collections::BTreeSet,
    ffi::OsString,
    fmt,
    path::{Path, PathBuf},
};

use super::paths;

/// The folder in a built copy for what the arena itself writes.
pub(super) const GENERATED: &str = "arena-built";

pub(super) type Words = Vec<OsString>;

pub(super) fn words<T: Into<OsString>>(words: impl IntoIterator<Item = T>) -> Words {
    words.into_iter().map(Into::into).collect()
}

pub(super) fn command_line(command: &[OsString]) -> String {
    command.iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

/// What a submission was taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// Python source.
    Python,
    /// JavaScript source, for Node.js.
    JavaScript,
    /// Java source, or a jar.
    Java,
    /// C source.
    C,
    /// C++ source.
    Cpp,
    /// Rust source, with or without Cargo.
    Rust,
    /// TypeScript source, for Node.js.
    TypeScript,
    /// Go source.
    Go,
    /// C or C++ with CMake.
    CMake,
    /// C or C++ with a Makefile.
    Makefile,
    /// A player in Machĭna. It is no program: whoever has the game compiles and runs it.
    Machina,
    /// A script with a `#!` line, or a compiled program.
    Program,
    /// Whatever its `agent.toml` runs.
    Manifest,
}

/// These words are part of an entry's fingerprint, so changing one plays its matches again.
impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Python => "Python",
            Self::JavaScript => "JavaScript",
            Self::Java => "Java",
            Self::C => "C",
            Self::Cpp => "C++",
            Self::Rust => "Rust",
            Self::TypeScript => "TypeScript",
            Self::Go => "Go",
            Self::CMake => "CMake",
            Self::Makefile => "Makefile",
            Self::Machina => "Machĭna",
            Self::Program => "program",
            Self::Manifest => "agent.toml",
        })
    }
}

/// A path from the top of the submission. At home, the two kinds are in different folders.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Place {
    /// Among the student's files.
    Given(PathBuf),
    /// In the built copy.
    Built(PathBuf),
}

impl Place {
    pub fn path(&self) -> &Path {
        let (Self::Given(path) | Self::Built(path)) = self;
        path
    }
}

/// A word of the command that runs an agent, or the value of a variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Word {
    Text(OsString),
    File(Place),
    /// A list such as a class path.
    Search(Vec<Place>),
    /// Node's option to load a module first.
    Preload(Place),
    /// One that most machines would do without. It stays out of the recipe's text, and so out of the
    /// fingerprint.
    Unsaid(Box<Word>),
}

impl Word {
    pub fn text(text: impl Into<OsString>) -> Self {
        Self::Text(text.into())
    }

    pub fn unsaid_if(self, condition: bool) -> Self {
        if condition { Self::Unsaid(Box::new(self)) } else { self }
    }

    pub fn file(&self) -> Option<PathBuf> {
        if let Self::File(place) = self { Some(place.path().to_owned()) } else { None }
    }

    fn places(&mut self) -> &mut [Place] {
        match self {
            Self::Text(_) => &mut [],
            Self::File(place) | Self::Preload(place) => std::slice::from_mut(place),
            Self::Search(places) => places,
            Self::Unsaid(word) => word.places(),
        }
    }

    fn said_in(&self, folder: &Path) -> Option<String> {
        let local = |place: &Place| paths::local(folder, place.path()).display().to_string();
        Some(match self {
            Self::Text(text) => text.to_string_lossy().into_owned(),
            Self::File(place) => local(place),
            Self::Search(places) => {
                places.iter().map(|place| way(folder, place.path())).collect::<Vec<_>>().join(":")
            }
            Self::Preload(place) => format!("--import={}", local(place)),
            Self::Unsaid(_) => return None,
        })
    }
}

fn way(from: &Path, to: &Path) -> String {
    if from == to { ".".into() } else { paths::route(from, to).display().to_string() }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Run {
    Command(Vec<Word>),
    /// As the student wrote it, so only the build can show which words are its output.
    Written(Words),
    /// The one program that the build leaves, most likely in this folder.
    Built(&'static str),
}

/// A file that the built copy has, and the student's folder does not, or not in this form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Edit {
    pub path: PathBuf,
    pub text: String,
    /// The student's file that it is another form of.
    pub replaces: Option<PathBuf>,
}

impl Edit {
    pub fn new(path: PathBuf, text: impl Into<String>) -> Self {
        Self { path, text: text.into(), replaces: None }
    }
}

/// Where the code looks for its kit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct KitPlace {
    pub folder: PathBuf,
    /// What must come before the kit's text there.
    pub heading: String,
}

impl KitPlace {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), heading: String::new() }
    }
}

/// How the code uses the files around it. That decides what can stay in the student's folder at home.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Habits {
    /// Data that the build does not read.
    pub unread: BTreeSet<PathBuf>,
    /// The name of each file and folder that the code spells out.
    pub named: BTreeSet<String>,
    /// Whether it looks for files beside its own source or program.
    pub locates_itself: bool,
}

/// How to build and run a submission. Its paths are from the top of the submission.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recipe {
    /// What it was taken for.
    pub language: Language,
    pub(super) edits: Vec<Edit>,
    /// Files that would mislead the build.
    pub(super) stale: Vec<PathBuf>,
    /// Where the build runs.
    pub(super) folder: PathBuf,
    pub(super) build: Vec<Words>,
    pub(super) build_env: Vec<(&'static str, &'static str)>,
    /// Where the agent runs.
    pub(super) workdir: PathBuf,
    pub(super) run: Run,
    pub(super) env: Vec<(&'static str, Word)>,
    /// What the student's own command sets.
    pub(super) variables: Vec<(String, String)>,
    /// What to try if the build fails.
    pub(super) fallback: Option<Box<Recipe>>,
    pub(super) kit: Vec<KitPlace>,
    pub(super) habits: Habits,
}

impl Recipe {
    pub(super) fn new(language: Language, folder: &Path, build: Vec<Words>, run: Run) -> Self {
        Self {
            language,
            edits: Vec::new(),
            stale: Vec::new(),
            folder: folder.to_owned(),
            build,
            build_env: Vec::new(),
            workdir: folder.to_owned(),
            run,
            env: Vec::new(),
            variables: Vec::new(),
            fallback: None,
            kit: Vec::new(),
            habits: Habits::default(),
        }
    }

    /// Adds a last resort, unless it is the same build.
    pub(super) fn or(mut self, other: Self) -> Self {
        self.fallback = match self.fallback.take() {
            Some(next) => Some(Box::new(next.or(other))),
            None if (&self.build, &self.edits) == (&other.build, &other.edits) => other.fallback,
            None => Some(Box::new(other)),
        };
        self
    }

    /// Itself, and then its fallbacks.
    pub(super) fn attempts(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |recipe| recipe.fallback.as_deref())
    }

    /// Changes itself and its fallbacks.
    pub(super) fn amend(&mut self, change: &mut impl FnMut(&mut Self)) {
        change(self);
        if let Some(fallback) = &mut self.fallback {
            fallback.amend(change);
        }
    }

    /// Whether what runs is another form of the student's source.
    pub(super) fn runs_converted(&self) -> bool {
        self.build.is_empty() && self.edits.iter().any(|edit| edit.replaces.is_some())
    }

    /// Visits each path that must be inside the submission.
    pub(super) fn each_path(&mut self, mut visit: impl FnMut(&mut PathBuf)) {
        self.amend(&mut |recipe| {
            let words = match &mut recipe.run {
                Run::Command(words) => &mut words[..],
                Run::Written(_) | Run::Built(_) => &mut [],
            };
            let words = words.iter_mut().chain(recipe.env.iter_mut().map(|(_, word)| word));
            let places = words.flat_map(Word::places);
            let edits = recipe.edits.iter_mut();
            places
                .map(|(Place::Given(path) | Place::Built(path))| path)
                .chain(edits.flat_map(|edit| edit.replaces.iter_mut().chain([&mut edit.path])))
                .chain(recipe.kit.iter_mut().map(|place| &mut place.folder))
                .chain(&mut recipe.stale)
                .chain([&mut recipe.folder, &mut recipe.workdir])
                .for_each(&mut visit);
        });
    }
}

/// This text is part of an entry's fingerprint too.
impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.runs_converted() && !matches!(self.run, Run::Written(_)) {
            f.write_str("<convert the sources> && ")?;
        }
        let (mut here, mut steps) = (Path::new(""), Vec::new());
        steps.extend(self.build.iter().map(|command| (&self.folder, command_line(command))));
        let run = match &self.run {
            Run::Command(words) => {
                let said = |word: &Word| word.said_in(&self.workdir);
                let env = self.env.iter();
                let env = env.filter_map(|(name, word)| Some(format!("{name}={}", said(word)?)));
                env.chain(words.iter().filter_map(said)).collect::<Vec<_>>().join(" ")
            }
            Run::Written(command) => command_line(command),
            Run::Built(inner) => {
                let inner = paths::follow(&self.folder, inner).unwrap_or_default();
                let way = way(&self.workdir, &inner).replace('\\', "/");
                format!("{way}/<the program built>")
            }
        };
        let set = self.variables.iter().map(|(name, value)| format!("{name}={value} "));
        steps.push((&self.workdir, set.chain([run]).collect()));
        for (index, (folder, step)) in steps.iter().enumerate() {
            f.write_str(if index > 0 { " && " } else { "" })?;
            if here != *folder {
                write!(f, "cd {} && ", way(here, folder))?;
                here = folder;
            }
            f.write_str(step)?;
        }
        Ok(())
    }
}
