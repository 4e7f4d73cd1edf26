//! One module for each command.

mod agent;
mod check;
mod compare;
mod demo;
mod game;
mod grade;
mod list;
mod manual;
mod r#match;
mod maze;
mod merge;
mod new;
mod pack;
mod play;
mod replay;
mod rules;
mod sandbox;
mod serve;
mod tournament;

use clap::Subcommand;

use crate::failure::Result;

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Watch bundled agents fight through a real TCP server
    Demo(demo::Demo),
    /// Write a starter agent that plays at once
    New(new::New),
    /// Test an agent against the protocol, and say how to fix what is wrong
    Check(check::Check),
    /// Write the zip to hand in, and try it as grading will
    Pack(pack::Pack),
    /// Launch agents and play
    Match(r#match::Match),
    /// Find out whether one agent is stronger than another
    Compare(compare::Compare),
    /// Play from the keyboard, seeing only what an agent would
    Play(play::Play),
    /// Rank a class, and write a report
    Tournament(tournament::Tournament),
    /// Grade a class against a rubric, and fill in a gradebook
    Grade(grade::Grade),
    /// Play one share of a tournament that has been planned
    Shard(merge::ShardCommand),
    /// Gather the shards' results, and write the report
    Merge(merge::Merge),
    /// Say how this system confines agents, or what it lacks
    Sandbox(sandbox::Sandbox),
    /// Wait for clients on TCP, then play one match
    Serve(serve::Serve),
    /// Connect a bundled agent or a Machĭna player to a server, or serve a bundled one to a GGP game manager
    Agent(agent::Agent),
    /// Watch, verify or print a recorded match
    Replay(replay::Replay),
    /// Make and check mazes
    #[command(subcommand)]
    Maze(maze::MazeCommand),
    /// Check, step through, count and time a game that is described in a file
    #[command(subcommand)]
    Game(game::GameCommand),
    /// Print the rule sheet for a configuration
    Rules(rules::Rules),
    /// List the bundled agents, games, mazes and presets
    List,
    /// Print a script that completes commands in your shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man {
        /// Write the pages of all the commands into this folder instead
        #[arg(long, value_name = "DIR")]
        out: Option<std::path::PathBuf>,
    },
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Demo(command) => command.run(),
            Self::New(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Pack(command) => command.run(),
            Self::Match(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Play(command) => command.run(),
            Self::Tournament(command) => command.run(),
            Self::Grade(command) => command.run(),
            Self::Shard(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Sandbox(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Agent(command) => command.run(),
            Self::Replay(command) => command.run(),
            Self::Maze(command) => command.run(),
            Self::Game(command) => command.run(),
            Self::Rules(command) => command.run(),
            Self::List => list::run(),
            Self::Completions { shell } => manual::completions(shell),
            Self::Man { out } => manual::man(out.as_deref()),
        }
    }
}
