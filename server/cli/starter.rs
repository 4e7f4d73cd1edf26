//! The files that `arena new` writes.

use arena_league::intake::Kits;
use clap::ValueEnum;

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
}

macro_rules! sdk {
    ($path:literal) => {
        include_str!(concat!("../../client-sdk/", $path))
    };
}

/// The kit that an agent in each language gets, if it was handed in without one.
pub const KITS: Kits<'static> = &[
    ("Python", "arena.py", sdk!("python/arena.py")),
    ("Java", "Arena.java", sdk!("java/Arena.java")),
    ("C", "arena.h", sdk!("c/arena.h")),
    ("C++", "arena.h", sdk!("c/arena.h")),
    ("JavaScript", "arena.js", sdk!("javascript/arena.js")),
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

impl Language {
    /// Each path with its text. The first is the one to edit.
    pub fn files(self) -> Vec<(String, String)> {
        let own: &[(&str, &str)] = match self {
            Self::Python => &[
                ("agent.py", sdk!("starters/hunt/agent.py")),
                ("arena.py", sdk!("python/arena.py")),
            ],
            Self::Java => &[
                ("Agent.java", sdk!("starters/hunt/Agent.java")),
                ("Arena.java", sdk!("java/Arena.java")),
            ],
            Self::C => {
                &[("agent.c", sdk!("starters/hunt/agent.c")), ("arena.h", sdk!("c/arena.h"))]
            }
            Self::Cpp => {
                &[("agent.cpp", sdk!("starters/hunt/agent.c")), ("arena.h", sdk!("c/arena.h"))]
            }
            Self::Javascript => &[
                ("agent.js", sdk!("starters/hunt/agent.js")),
                ("arena.js", sdk!("javascript/arena.js")),
                // Without this, a package.json further up could make these files modules.
                ("package.json", "{ \"type\": \"commonjs\" }\n"),
            ],
            Self::Rust => &[
                ("src/main.rs", sdk!("starters/hunt/main.rs")),
                ("Cargo.toml", RUST_MANIFEST),
                ("arena-client/Cargo.toml", RUST_KIT_MANIFEST),
            ],
        };
        let kit = if self == Self::Rust { arena_client::source::FILES } else { &[] };
        let kit = kit.iter().map(|&(path, text)| (format!("arena-client/src/{path}"), text));
        let own = own.iter().chain(&[("PROTOCOL.txt", include_str!("../../PROTOCOL.txt"))]);
        own.map(|&(path, text)| (path.to_owned(), text))
            .chain(kit)
            .map(|(path, text)| (path, text.to_owned()))
            .collect()
    }
}
