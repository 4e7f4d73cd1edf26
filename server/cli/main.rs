//! The `arena` program.

mod bundled;
mod commands;
mod config;
mod entrants;
mod failure;
mod interrupt;
mod league;
mod log;
mod output;
mod replay_file;
mod series;
mod stage;
mod starter;

use std::process::ExitCode;

use arena_host::keeper;
use clap::Parser;

/// An arena for teaching AI: agents in any language play HUNT over TCP.
#[derive(Debug, Parser)]
#[command(name = "arena", version, after_help = "To see it play, try: arena demo")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    if std::env::args_os().nth(1).is_some_and(|argument| argument == keeper::ARGUMENT) {
        return keeper::main();
    }
    let cli = Cli::parse();
    arena_host::raise_file_limit();
    log::init();
    cli.command.run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
