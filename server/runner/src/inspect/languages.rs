//! The languages that a course can offer, and whether a submission keeps to them.

use arena_input::Problem;

use super::{Severity, Topic, Warning, start::Start, warning::list};

/// What source is written in. Unlike a recipe's language, it is never a build tool.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct SourceLanguage {
    pub title: &'static str,
    /// What a settings file may call it, with the usual name first.
    names: &'static [&'static str],
    extensions: &'static [&'static str],
    /// Its interpreters and compilers.
    programs: &'static [&'static str],
}

macro_rules! languages {
    ($($constant:ident = $title:literal $names:tt $extensions:tt $programs:tt;)+) => {
        $(pub(super) const $constant: &SourceLanguage = &SourceLanguage {
            title: $title,
            names: &$names,
            extensions: &$extensions,
            programs: &$programs,
        };)+
        const ALL: &[&SourceLanguage] = &[$($constant),+];
    };
}

languages! {
    PYTHON = "Python" ["python", "py", "python3"] ["py", "ipynb"] ["python", "pypy"];
    JAVA = "Java" ["java"] ["java", "jar", "class"] ["java", "javac", "mvn", "gradle"];
    C = "C" ["c"] ["c"] ["cc", "gcc", "clang"];
    CPP = "C++" ["cpp", "c++"] ["cpp", "cc", "cxx"] ["c++", "g++", "clang++"];
    JAVASCRIPT = "JavaScript" ["javascript", "js", "node"] ["js", "mjs", "cjs"] ["node", "npm"];
    TYPESCRIPT = "TypeScript" ["typescript", "ts"] ["ts", "mts", "cts"] ["tsc", "tsx", "ts-node"];
    RUST = "Rust" ["rust"] ["rs"] ["cargo", "rustc"];
    GO = "Go" ["go", "golang"] ["go"] ["go"];
    CSHARP = "C#" ["csharp", "c#"] ["cs"] ["dotnet", "mono", "mcs"];
    HASKELL = "Haskell" ["haskell"] ["hs"] ["ghc", "runghc", "cabal"];
    JULIA = "Julia" ["julia"] ["jl"] ["julia"];
    KOTLIN = "Kotlin" ["kotlin"] ["kt"] ["kotlin", "kotlinc"];
    LISP = "Lisp" ["lisp"] ["lisp", "scm", "rkt"] ["sbcl", "guile", "racket"];
    LUA = "Lua" ["lua"] ["lua"] ["lua", "luajit"];
    // A file that ends in .mc may be a game, so only the recipe shows this language.
    MACHINA = "Machĭna" ["machina"] [] [];
    OCAML = "OCaml" ["ocaml"] ["ml"] ["ocaml", "ocamlopt", "dune"];
    PERL = "Perl" ["perl"] ["pm"] ["perl"];
    PHP = "PHP" ["php"] ["php"] ["php"];
    PROLOG = "Prolog" ["prolog"] [] ["swipl", "gprolog"];
    RUBY = "Ruby" ["ruby"] ["rb"] ["ruby"];
    SCALA = "Scala" ["scala"] ["scala"] ["scala", "scalac", "sbt"];
    SHELL = "shell" ["shell", "sh", "bash"] ["sh", "bash"] ["sh", "bash", "dash", "zsh"];
}

impl SourceLanguage {
    pub fn key(&self) -> &'static str {
        self.names[0]
    }
}

pub(super) fn named(name: &str) -> Result<&'static SourceLanguage, Problem> {
    let lower = name.to_lowercase();
    let found = ALL.iter().copied().find(|language| language.names.contains(&&*lower));
    found.ok_or_else(|| Problem::unknown("language", name, ALL.iter().map(|one| one.key())))
}

pub(super) fn of_extension(path: &str) -> Option<&'static SourceLanguage> {
    let extension = path.rsplit_once('.')?.1.to_lowercase();
    ALL.iter().copied().find(|language| language.extensions.contains(&&*extension))
}

/// The language of `python3`, `/usr/bin/python3.12` or `g++-13`.
pub(super) fn of_program(word: &str) -> Option<&'static SourceLanguage> {
    let name = word.rsplit('/').next()?.trim_end_matches(".exe");
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-".contains(c));
    ALL.iter().copied().find(|language| language.programs.contains(&name))
}

/// An entry forfeits only if none of what it may be written in is on offer.
pub(super) fn check(start: &Start, offered: &[&'static SourceLanguage]) -> Option<Warning> {
    let titles = |languages: &[&SourceLanguage]| list(languages.iter().map(|one| one.title));
    let is_offered = |language: &&SourceLanguage| offered.contains(language);
    let (severity, cause) = if start.languages.is_empty() {
        (Severity::Forfeit, "it has no source in a language that the course offers".to_owned())
    } else if !start.languages.iter().any(is_offered) {
        let written_in = titles(&start.languages);
        (
            Severity::Forfeit,
            format!("it is written in {written_in}, which the course does not offer"),
        )
    } else {
        let others: Vec<_> = start.languages.iter().copied().filter(|l| !is_offered(l)).collect();
        let cause = format!("it also has {}, which the course does not offer", titles(&others));
        (!others.is_empty()).then_some((Severity::Warning, cause))?
    };
    let fix = format!("use what the course offers: {}", titles(offered));
    Some(Warning::new(severity, Topic::Language, &cause, &fix))
}
