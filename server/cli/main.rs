//! The `arena` program.

mod agents;
mod bundled;
mod commands;
mod config;
mod failure;
mod findings;
mod games;
mod interrupt;
mod league;
mod log;
mod output;
mod pace;
mod single_match;
mod starter;

use std::process::ExitCode;

use clap::Parser;

/// An arena for teaching AI: agents in any language play HUNT over TCP.
#[derive(Debug, Parser)]
#[command(name = "arena", version, after_help = "To see it play, try: arena demo")]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    if let Some(status) = arena_runner::supervisor::run_if_asked() {
        return status;
    }
    let cli = Cli::parse();
    arena_runner::raise_file_limit();
    log::init();
    cli.command.run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
