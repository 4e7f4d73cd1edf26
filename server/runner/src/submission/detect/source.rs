//! One file of code, read as if it had been saved on Linux.

use std::path::{Path, PathBuf};

use super::{notebook, scan::Code};
use crate::submission::{executable::Executable, files, paths, recipe::Edit};

/// No more of a source is read, and a longer one is not converted.
const LONGEST: u64 = 4 << 20;
/// A notebook holds its pictures.
pub(super) const LONGEST_NOTEBOOK: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Python,
    Notebook,
    JavaScript,
    TypeScript,
    Java,
    Jar,
    C,
    Cpp,
    Header,
    Rust,
    Go,
    /// It has a `#!` line, or is named as a shell script.
    Script,
    /// Compiled, for this system.
    Program,
    /// Compiled, for another.
    Foreign,
    /// A Makefile, or a part of a CMake project.
    Build,
}

impl Kind {
    pub fn of(path: &Path) -> Option<Self> {
        let name = paths::name(path).to_lowercase();
        Some(match &*paths::extension(path) {
            "py" | "pyw" => Self::Python,
            "ipynb" => Self::Notebook,
            "js" | "mjs" | "cjs" => Self::JavaScript,
            // Such a line names Deno, say.
            "ts" | "go"
                if Executable::of(path) == Some(Executable::Script)
                    && !files::text_of(path)
                        .lines()
                        .take(1)
                        .any(|line| line.ends_with(" node")) =>
            {
                Self::Script
            }
            "ts" | "mts" | "cts" => Self::TypeScript,
            "java" => Self::Java,
            "jar" => Self::Jar,
            "c" => Self::C,
            "cpp" | "cc" | "cxx" | "c++" => Self::Cpp,
            "h" | "hpp" | "hh" | "hxx" | "inl" | "tpp" => Self::Header,
            "rs" => Self::Rust,
            "go" => Self::Go,
            "sh" | "bash" => Self::Script,
            "mk" | "cmake" => Self::Build,
            _ if ["makefile", "gnumakefile", "cmakelists.txt"].contains(&&*name) => Self::Build,
            _ => match Executable::of(path)? {
                Executable::Script => Self::Script,
                Executable::Native => Self::Program,
                Executable::Foreign(_) => Self::Foreign,
            },
        })
    }

    pub fn is_c(self) -> bool {
        matches!(self, Self::C | Self::Cpp)
    }
}

#[derive(Debug)]
pub(super) struct Source {
    /// As its tools need it, which is with the extension in lower case.
    pub path: PathBuf,
    /// As the student named it.
    pub given: PathBuf,
    pub kind: Kind,
    /// For a notebook, its cells as one script.
    pub text: String,
    pub code: Code,
    /// Whether it defines the function that a compiled program starts with.
    pub has_main: bool,
    pub is_test: bool,
    /// Whether its tools would refuse or misread the file as it is.
    needs_converting: bool,
}

impl Source {
    pub fn read(root: &Path, given: &Path, mut kind: Kind, core: &Path) -> Self {
        let bytes = match kind {
            Kind::Jar | Kind::Program | Kind::Foreign => Vec::new(),
            Kind::Notebook => files::beginning(&root.join(given), LONGEST_NOTEBOOK),
            _ => files::beginning(&root.join(given), LONGEST),
        };
        let mut text = files::decode(&bytes);
        if kind == Kind::Notebook {
            text = notebook::Notebook::parse(&text).map(|it| it.all_code()).unwrap_or_default();
        }
        let code = Code::of(&text, kind);
        let mut path = given.to_owned();
        if given.extension().is_some_and(|extension| extension == "C") && is_cpp(&code) {
            // To a compiler for Unix, that is what the capital means.
            kind = Kind::Cpp;
        } else if !bytes.is_empty() && !matches!(kind, Kind::Notebook | Kind::Script | Kind::Build)
        {
            path.set_extension(paths::extension(given));
        }
        let is_whole = (bytes.len() as u64) < LONGEST;
        if !is_whole || root.join(&path).canonicalize().is_ok_and(|twin| twin.ends_with(&path)) {
            given.clone_into(&mut path);
        }
        let needs_converting = is_whole && (path != given || is_misread(&bytes, &text, kind));
        let (has_main, is_test) = (has_main(&code, kind), is_test(given, &text, core));
        Self {
            path,
            given: given.to_owned(),
            kind,
            text,
            code,
            has_main,
            is_test,
            needs_converting,
        }
    }

    pub fn name(&self) -> &str {
        paths::name(&self.path)
    }

    pub fn stem(&self) -> &str {
        paths::stem(&self.path)
    }

    pub fn folder(&self) -> &Path {
        paths::parent(&self.path)
    }

    /// The file with another text.
    pub fn edited(&self, text: String) -> Edit {
        Edit { path: self.path.clone(), text, replaces: Some(self.given.clone()) }
    }

    /// The file as its tools need it, if that is not how it was saved.
    pub fn converted(&self) -> Option<Edit> {
        let mut text = self.needs_converting.then(|| self.text.clone())?;
        if self.kind == Kind::Python && declares_encoding(&text) {
            text = text.replacen("coding", "was", 1);
        }
        Some(self.edited(text))
    }

    pub fn is_kit(&self) -> bool {
        ["arena.py", "arena.js", "arena.cjs", "arena.mjs", "Arena.java", "arena.h"]
            .contains(&self.name())
    }
}

/// A name is not enough, since a student may call the agent itself `test.py`. Nor is a folder that holds
/// all the code, or a Java package.
fn is_test(path: &Path, text: &str, core: &Path) -> bool {
    const MARKS: &str =
        "unittest pytest junit gtest catch2 doctest assert node:test expect( testing";
    let stem = paths::stem(path);
    let is_named = stem.to_lowercase().starts_with("test")
        || ["_test", "_tests", ".test", ".spec", "Test", "Tests"]
            .iter()
            .any(|end| stem.ends_with(end));
    let inner = path.strip_prefix(core).unwrap_or(path);
    paths::is_under(inner, &["test", "tests", "__tests__", "spec", "testdata"])
        && !paths::is_under(path, &["main"])
        || is_named && MARKS.split(' ').any(|mark| text.contains(mark))
}

fn has_main(code: &Code, kind: Kind) -> bool {
    let marks: &[&str] = match kind {
        Kind::C | Kind::Cpp => &["intmain(", "voidmain(", "automain(", "\nmain("],
        Kind::Java => &["voidmain("],
        Kind::Rust => &["fnmain("],
        Kind::Go => &["funcmain("],
        _ => return false,
    };
    let code = format!("\n{}", code.bare.replace([' ', '\t'], ""));
    marks.iter().any(|mark| code.contains(mark))
}

fn is_cpp(code: &Code) -> bool {
    code.has_any(&["::", "<iostream>", "<vector>", "<cstd", "namespace ", "class ", "template"])
}

fn declares_encoding(python: &str) -> bool {
    let mut comments = python.lines().take(2).filter(|line| line.trim_start().starts_with('#'));
    comments.any(|line| line.contains("coding:") || line.contains("coding="))
}

/// What a language's tools cope with is left alone, so that the code runs where it is.
fn is_misread(bytes: &[u8], text: &str, kind: Kind) -> bool {
    let is_wide = bytes.starts_with(b"\xff\xfe")
        || bytes.starts_with(b"\xfe\xff")
        || bytes.iter().take(2).any(|&byte| byte == 0);
    let has_mark = bytes.starts_with(b"\xef\xbb\xbf");
    let in_code_page = arena_input::Source::is_in_a_code_page(bytes);
    let first_line = bytes.split(|&byte| byte == b'\n').next().unwrap_or_default();
    match kind {
        Kind::Notebook | Kind::Jar | Kind::Program | Kind::Foreign => false,
        _ if is_wide => true,
        // In C a string is its bytes, which converting would change.
        Kind::C | Kind::Cpp | Kind::Header => false,
        Kind::Python => {
            let head = text.lines().take(2).collect::<String>().to_lowercase();
            in_code_page && (!declares_encoding(text) || head.contains("utf"))
        }
        Kind::JavaScript | Kind::TypeScript | Kind::Rust | Kind::Go => {
            in_code_page || has_mark && text.starts_with("#!")
        }
        Kind::Java => in_code_page || has_mark,
        Kind::Script | Kind::Build => has_mark || first_line.ends_with(b"\r"),
    }
}
