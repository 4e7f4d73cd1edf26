//! The files that `arena new` writes.

use arena_games::{GAMES, Game, Problem};
use arena_languages::machina::Player;
use arena_league::{
    intake::Kit,
    review::{Given, SourceFile},
};
use arena_runner::submission;
use clap::ValueEnum;

use crate::games;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Language {
    #[value(alias = "py")]
    Python,
    Java,
    C,
    /// C++, with the C kit
    #[value(alias = "c++")]
    Cpp,
    #[value(alias = "js", alias = "node")]
    Javascript,
    Rust,
    /// Only for a game in Machĭna or EGGG
    Machina,
}

macro_rules! sdk {
    ($($path:literal),+) => {
        include_str!(concat!("../../client-sdk/", $($path),+))
    };
}

/// The kit that an agent in each language gets, if it was handed in without one.
pub const KITS: &[Kit] = &[
    Kit { language: submission::Language::Python, name: "arena.py", text: sdk!("python/arena.py") },
    Kit { language: submission::Language::Java, name: "Arena.java", text: sdk!("java/Arena.java") },
    Kit { language: submission::Language::C, name: "arena.h", text: sdk!("c/arena.h") },
    Kit { language: submission::Language::Cpp, name: "arena.h", text: sdk!("c/arena.h") },
    Kit { language: submission::Language::CMake, name: "arena.h", text: sdk!("c/arena.h") },
    Kit { language: submission::Language::Makefile, name: "arena.h", text: sdk!("c/arena.h") },
    Kit {
        language: submission::Language::TypeScript,
        name: "arena.js",
        text: sdk!("javascript/arena.js"),
    },
    Kit {
        language: submission::Language::JavaScript,
        name: "arena.js",
        text: sdk!("javascript/arena.js"),
    },
];

const RUST_MANIFEST: &str = r#"[package]
name = "agent"
version = "0.1.0"
edition = "2024"

[dependencies]
arena-client = { path = "arena-client" }

[workspace]
"#;

const RUST_KIT_MANIFEST: &str = r#"[package]
name = "arena-client"
version = "0.1.0"
edition = "2024"

[lints.rust]
unexpected_cfgs = "allow"
"#;

/// The example player of each bundled game that has one.
const PLAYERS: [(&str, &str); 3] = [
    ("mastermind-machine", include_str!("../../config/players/breeder.mc")),
    ("snake-machine", include_str!("../../config/players/forager.mc")),
    ("wumpus-machine", include_str!("../../config/players/caver.mc")),
];

fn first_player(game: &dyn Game) -> Result<String, Problem> {
    let name = game.name();
    let is_gdl = |name| arena_languages::Language::of(name) == arena_languages::Language::Gdl;
    let rules = game.rules().filter(|rules| !is_gdl(&rules.source().name)).ok_or_else(|| {
        Problem::new(
            format!("a player in Machĭna cannot play {name}"),
            "give --game a game in Machĭna or EGGG, such as snake-machine",
        )
    })?;
    let example = PLAYERS.iter().find(|(own, _)| *own == name && games::file_of(game).is_none());
    example.map(|(_, text)| (*text).to_owned()).or_else(|| Player::starter(rules)).ok_or_else(|| {
        Problem::new(
            format!("a starter cannot list the moves of {name}"),
            "write the player yourself. For an example, give --game snake-machine, wumpus-machine or mastermind-machine",
        )
    })
}

/// Whether a game's file must not come along with a starter, since it holds the solution.
pub fn is_withheld(game: &dyn Game) -> bool {
    games::file_of(game).is_some() && game.rules().is_some_and(|it| it.nature().has_secret_rules)
}

/// Which of a kit's entry points a starter uses.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Hunt,
    Snake,
    Wumpus,
    Mastermind,
    Described,
    /// Plain lines, for a game that the kits have no types for.
    Plain,
}

impl Kind {
    fn of(game: &dyn Game) -> Self {
        match game.name() {
            _ if game.rules().is_some() => Self::Described,
            _ if is_default(game) => Self::Hunt,
            "snake" => Self::Snake,
            "wumpus" => Self::Wumpus,
            "mastermind" => Self::Mastermind,
            _ => Self::Plain,
        }
    }
}

impl Language {
    /// Each path with its text. The first is the one to edit.
    pub fn files(self, game: &dyn Game) -> Result<Vec<(String, String)>, Problem> {
        self.files_of(Kind::of(game), game)
    }

    fn files_of(self, kind: Kind, game: &dyn Game) -> Result<Vec<(String, String)>, Problem> {
        macro_rules! starter {
            ($file:literal) => {
                &match kind {
                    Kind::Hunt => sdk!("starters/hunt/", $file).to_owned(),
                    Kind::Snake => sdk!("starters/snake/", $file).to_owned(),
                    Kind::Wumpus => sdk!("starters/wumpus/", $file).to_owned(),
                    Kind::Mastermind => sdk!("starters/mastermind/", $file).to_owned(),
                    Kind::Described => sdk!("starters/described/", $file).to_owned(),
                    Kind::Plain => adapt(sdk!("starters/plain/", $file), game),
                }
            };
        }
        let own: &[(&str, &str)] = match self {
            Self::Python => {
                &[("agent.py", starter!("agent.py")), ("arena.py", sdk!("python/arena.py"))]
            }
            Self::Java => {
                &[("Agent.java", starter!("Agent.java")), ("Arena.java", sdk!("java/Arena.java"))]
            }
            Self::C => &[("agent.c", starter!("agent.c")), ("arena.h", sdk!("c/arena.h"))],
            Self::Cpp => &[("agent.cpp", starter!("agent.c")), ("arena.h", sdk!("c/arena.h"))],
            Self::Javascript => &[
                ("agent.js", starter!("agent.js")),
                ("arena.js", sdk!("javascript/arena.js")),
                // Without this, a package.json further up could make these files modules.
                ("package.json", "{ \"type\": \"commonjs\" }\n"),
            ],
            Self::Rust => &[
                ("src/main.rs", starter!("main.rs")),
                ("Cargo.toml", RUST_MANIFEST),
                ("arena-client/Cargo.toml", RUST_KIT_MANIFEST),
            ],
            Self::Machina => &[("agent.mc", &first_player(game)?)],
        };
        let kit = if self == Self::Rust { arena_client::source::FILES } else { &[] };
        let kit = kit.iter().map(|&(path, text)| (format!("arena-client/src/{path}"), text));
        let protocol = &("PROTOCOL.txt", include_str!("../../PROTOCOL.txt"));
        let own = own.iter().chain((self != Self::Machina).then_some(protocol));
        // A copy of a game's file comes along, so that no command needs --game.
        let copy = game
            .rules()
            .filter(|_| games::file_of(game).is_some() && !is_withheld(game))
            .map(|rules| rules.source());
        let copy = copy.map(|source| (copy_name(game, &source.name), source.text.as_str()));
        let written = serde_json::json!(copy.as_ref().map_or(game.name(), |(file, _)| file));
        let manifest = format!("# The game that this agent is written for.\ngame = {written}\n");
        Ok(own
            .map(|&(path, text)| (path.to_owned(), text))
            .chain(kit)
            .chain(copy)
            .chain((!is_default(game)).then(|| ("agent.toml".to_owned(), &*manifest)))
            .map(|(path, text)| (path, text.to_owned()))
            .collect())
    }
}

fn is_default(game: &dyn Game) -> bool {
    game.rules().is_none() && game.name() == GAMES[0].name()
}

/// The name of a game's file beside a starter. It has an end that shows it to be a description.
fn copy_name(game: &dyn Game, path: &str) -> String {
    let end = path
        .rsplit_once('.')
        .filter(|_| arena_games::is_description(path))
        .map_or("kif", |(_, end)| end);
    format!("{}.{end}", game.name())
}

/// The tutorial's Python, if it is for this game: a whole agent, and then what replaces its last line.
fn tutorial_code(game: &dyn Game) -> impl Iterator<Item = &'static str> {
    let blocks = include_str!("../../docs/tutorial.md").split("```python\n").skip(1);
    let is_for_it = is_default(game);
    blocks.filter_map(move |block| block.split("```").next().filter(|_| is_for_it))
}

/// The tutorial's agent, before it draws.
pub fn tutorial_agent(game: &dyn Game) -> Option<&'static str> {
    tutorial_code(game).next()
}

/// The code that every student of this game has.
pub fn given(game: &dyn Game) -> Vec<Given> {
    let one = |name, (path, text)| Given { name, file: SourceFile { path, text } };
    let tutorial = tutorial_code(game).scan(String::new(), |agent, code| {
        agent.truncate(agent.rfind("arena.run(").unwrap_or(0));
        *agent += code;
        Some(("agent.py".to_owned(), agent.clone()))
    });
    let mut given: Vec<Given> =
        tutorial.map(|it| one(Some("the tutorial's agent".into()), it)).collect();
    for language in Language::value_variants() {
        let is_code = |(path, _): &(String, String)| {
            ![".txt", ".toml", ".json"].iter().any(|it| path.ends_with(it))
                && (path == "agent.mc" || !arena_games::is_description(path))
        };
        let mut files = language.files(game).into_iter().flatten().filter(is_code);
        given.extend(files.next().map(|own| one(Some("the starter".into()), own)));
        given.extend(files.map(|kit| one(None, kit)));
        // Students still hold the plain starters that earlier releases wrote for these games.
        if matches!(Kind::of(game), Kind::Snake | Kind::Wumpus | Kind::Mastermind) {
            let plain = language.files_of(Kind::Plain, game).into_iter().flatten().find(is_code);
            given.extend(plain.map(|own| one(Some("the starter".into()), own)));
        }
    }
    given
}

/// The plain starters are written for Snake, so that they can be linted as they stand.
fn adapt(starter: &str, game: &dyn Game) -> String {
    let answers: Vec<String> =
        game.sample_answers().iter().map(|answer| format!("{answer:?}")).collect();
    starter.replace("snake", game.name()).replace(r#""N", "E", "S", "W""#, &answers.join(", "))
}
