//! How a submission is built and run.

use std::{ffi::OsString, fmt};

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
            Self::Program => "program",
            Self::Manifest => "agent.toml",
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Run {
    Command(Words),
    /// The one program that the build leaves in this folder.
    Built(&'static str),
}

/// How to build and run a submission, from the folder that holds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recipe {
    /// What it was taken for.
    pub language: Language,
    pub(super) build: Vec<Words>,
    pub(super) run: Run,
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for command in &self.build {
            write!(f, "{} && ", command_line(command))?;
        }
        match &self.run {
            Run::Command(command) => f.write_str(&command_line(command)),
            Run::Built(folder) => write!(f, "{folder}/<the program built>"),
        }
    }
}

impl Recipe {
    /// The words of each command that builds it, and then of the one that runs it.
    pub fn commands(&self) -> impl Iterator<Item = Vec<String>> {
        let run = if let Run::Command(words) = &self.run { words.as_slice() } else { &[] };
        let commands = self.build.iter().map(Vec::as_slice).chain([run]);
        commands.map(|words| words.iter().map(|word| word.to_string_lossy().into()).collect())
    }

    /// Whether anything has to be built before it runs.
    pub fn needs_a_build(&self) -> bool {
        !self.build.is_empty()
    }
}
