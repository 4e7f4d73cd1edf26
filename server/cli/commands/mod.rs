//! One module for each command.

mod agent;
mod demo;
mod list;
mod maze;
mod replay;
mod rules;
mod serve;

use clap::Subcommand;

use crate::failure::Result;

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Watch bundled agents fight through a real TCP server
    Demo(demo::Demo),
    /// Wait for clients on TCP, then play one match
    Serve(serve::Serve),
    /// Connect a bundled agent to a server
    Agent(agent::Agent),
    /// Watch, verify or print a recorded match
    Replay(replay::Replay),
    /// Make and check mazes
    #[command(subcommand)]
    Maze(maze::MazeCommand),
    /// Print the rule sheet for a configuration
    Rules(rules::Rules),
    /// List the bundled agents, mazes and presets
    List,
}

impl Command {
    pub fn run(self) -> Result {
        match self {
            Self::Demo(command) => command.run(),
            Self::Serve(command) => command.run(),
            Self::Agent(command) => command.run(),
            Self::Replay(command) => command.run(),
            Self::Maze(command) => command.run(),
            Self::Rules(command) => command.run(),
            Self::List => list::run(),
        }
    }
}
