//! Choosing the file that an agent starts in.

use std::path::PathBuf;

use arena_input::Problem;

use super::{
    java, javascript,
    project::{Project, mentions},
    python,
    source::{Kind, Source},
    typescript, unrunnable,
};
use crate::submission::paths;

/// Files that come with a tool.
const TOOLING: [&str; 7] = [
    "gradlew",
    "mvnw",
    "gradle-wrapper.jar",
    "maven-wrapper.jar",
    "MavenWrapperDownloader.java",
    "CMakeCCompilerId.c",
    "CMakeCXXCompilerId.cpp",
];
/// Folders whose files are rarely the student's current work.
pub(super) const ASIDE: [&str; 12] = [
    "backup",
    "bin",
    "build",
    "dist",
    "example",
    "examples",
    "lib",
    "old",
    "out",
    "target",
    "third_party",
    "vendor",
];

/// The first field on which two files differ decides between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// The `Main` that an IDE leaves behind does not.
    talks: bool,
    is_no_test: bool,
    /// A module that only defines things would exit at once.
    acts: bool,
    /// A project file names it.
    is_declared: bool,
    form: Form,
    is_at_the_top: bool,
    has_a_telling_name: bool,
    is_not_aside: bool,
    is_not_imported: bool,
    connects_itself: bool,
}

/// Source beats what was built from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    /// A shell script with no `#!` line.
    Commands,
    Program,
    Notebook,
    /// Go and TypeScript, for which a student's own start script is the surer way.
    RareSource,
    StartScript,
    Source,
}

pub(super) struct Entry<'a> {
    pub source: &'a Source,
    /// Whether it was seen to use a kit or a socket.
    pub talks: bool,
}

/// The best of the sources for which `among` holds.
pub(super) fn choose<'a>(
    project: &'a Project<'_>,
    among: impl Fn(&Source) -> bool,
) -> Result<Entry<'a>, Problem> {
    let (talking, used) = (project.leading_to(talks), project.used());
    let declared: Vec<PathBuf> =
        [python::declared, java::declared, javascript::declared].map(|find| find(project)).concat();
    let has_program = project.of_kind(Kind::Program).next().is_some();
    let passed_over = typescript::passed_over(project);
    let may_start = |source: &Source| match source.kind {
        _ if source.is_kit() || TOOLING.contains(&source.name()) => false,
        Kind::Header | Kind::Build | Kind::Foreign => false,
        // What the student built is of use where it cannot be built again.
        Kind::Go => source.has_main && (!has_program || which::which("go").is_ok()),
        Kind::JavaScript | Kind::TypeScript => !passed_over.contains(&*source.path),
        Kind::Java | Kind::C | Kind::Cpp | Kind::Rust => source.has_main,
        Kind::Notebook => !source.text.trim().is_empty(),
        Kind::Python | Kind::Jar | Kind::Script | Kind::Program => true,
    };
    let merit = |index: usize, source: &Source| {
        let stem = source.stem().to_lowercase();
        let is_declared = declared.contains(&source.path);
        Merit {
            talks: talking[index],
            is_no_test: !source.is_test && !is_setup(source),
            acts: match source.kind {
                Kind::Python => is_declared || python::acts(source),
                Kind::JavaScript | Kind::TypeScript => javascript::acts(source),
                Kind::Script => !["build", "compile", "install", "setup"].contains(&&*stem),
                _ => true,
            },
            is_declared,
            form: form(source, &stem),
            is_at_the_top: project.core.starts_with(source.folder()),
            has_a_telling_name: ["agent", "main", "index", "__main__"].contains(&&*stem),
            is_not_aside: !paths::is_under(&source.path, &ASIDE),
            is_not_imported: !used[index],
            connects_itself: connects(source),
        }
    };
    let mut candidates: Vec<(&Source, Merit)> = (project.sources.iter().enumerate())
        .filter(|(_, source)| among(source) && may_start(source))
        .map(|(index, source)| (source, merit(index, source)))
        .collect();
    let best = candidates.iter().map(|(_, merit)| *merit).max();
    candidates.retain(|(_, merit)| Some(*merit) == best);
    match candidates[..] {
        [] => Err(unrunnable::folder(project)),
        [(source, merit)] => Ok(Entry { source, talks: merit.talks }),
        _ => {
            let names = candidates.iter().take(6).map(|(it, _)| it.given.display().to_string());
            let names = names.collect::<Vec<_>>().join(", ");
            Err(Problem::new(
                format!("it has more than one entry point: {names}"),
                format!("call only the main one `agent` or `main`, or {}", unrunnable::MANIFEST),
            ))
        }
    }
}

fn form(source: &Source, stem: &str) -> Form {
    match source.kind {
        Kind::Script if !source.text.starts_with("#!") => Form::Commands,
        Kind::Script if ["agent", "main", "run", "start"].contains(&stem) => Form::StartScript,
        Kind::Script | Kind::Program | Kind::Jar => Form::Program,
        Kind::Notebook => Form::Notebook,
        Kind::Go | Kind::TypeScript => Form::RareSource,
        _ => Form::Source,
    }
}

fn is_setup(source: &Source) -> bool {
    source.name() == "conftest.py"
        || source.name() == "setup.py" && source.code.has_any(&["setuptools", "distutils"])
        || source.stem().ends_with(".config")
}

/// Whether a source uses a kit, or has to do with sockets.
pub(super) fn talks(source: &Source) -> bool {
    let uses_kit = || {
        let names = mentions(source);
        ["arena", "Arena", "arena_client"].iter().any(|kit| names.contains(*kit))
    };
    source.kind != Kind::Build
        && (source.text.contains("ARENA_PORT")
            || source.code.has_any(&["socket", "Socket", "4868", "telnetlib"])
            || connects(source)
            || uses_kit())
}

fn connects(source: &Source) -> bool {
    const CALLS: [&str; 11] = [
        "arena.run",
        "Arena.run",
        "arena_run",
        "hunt_run",
        "hunt::run",
        "connect(",
        "_connection(",
        "createConnection(",
        "new Socket(",
        "net.Dial",
        "/dev/tcp",
    ];
    const IN_RUST: [&str; 4] = ["described::run", "snake::run", "wumpus::run", "mastermind::run"];
    [&CALLS[..], &IN_RUST, &IN_PYTHON, &IN_JAVASCRIPT].iter().any(|it| source.code.has_any(it))
}

/// The kits' entry points beside `run`. Java's are those of JavaScript.
pub(super) const IN_PYTHON: [&str; 5] =
    ["run_plain(", "run_described(", "run_snake(", "run_wumpus(", "run_mastermind("];
pub(super) const IN_JAVASCRIPT: [&str; 5] =
    ["runPlain(", "runDescribed(", "runSnake(", "runWumpus(", "runMastermind("];
