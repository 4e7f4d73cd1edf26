//! The `arena` program.

mod bundled;
mod commands;
mod config;
mod failure;
mod interrupt;
mod log;
mod output;
mod replay_file;
mod stage;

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
    let cli = Cli::parse();
    log::init();
    cli.command.run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
