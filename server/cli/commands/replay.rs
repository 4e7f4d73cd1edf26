use std::{
    fs::File,
    io::BufReader,
    path::{Path, PathBuf},
};

use arena_games::Problem;
use arena_host::replay::{self, Flaw, Playback, ReplayError, Spoken};
use arena_view::page;
use clap::Args;

use crate::{
    failure::{Failure, Result, file_problem},
    interrupt, log, output,
};

#[derive(Debug, Args)]
pub struct Replay {
    /// A file written by --replay
    file: PathBuf,
    /// Play it again, check every turn, and print the result; implied without a terminal
    #[arg(long, alias = "headless", group = "mode")]
    verify: bool,
    /// Print what this agent received, printed and sent
    #[arg(long, value_name = "ID", group = "mode")]
    transcript: Option<u16>,
    /// Write it as one web page that needs no network
    #[arg(long, value_name = "OUT", group = "mode")]
    html: Option<PathBuf>,
    /// Verify, and print the result as one line of JSON
    #[arg(long, conflicts_with_all = ["transcript", "html"])]
    json: bool,
}

impl Replay {
    pub fn run(self) -> Result {
        let path = &self.file;
        let input =
            BufReader::new(File::open(path).map_err(|error| file_problem("read", path, &error))?);
        if self.transcript.is_none()
            && self.html.is_none()
            && (self.verify || self.json || !output::has_terminal())
        {
            let ended = replay::verify(input).map_err(|error| failure(path, error))?;
            let outcome = ended.outcome();
            log::say(&format!(
                "{} is verified: all {} turns play as recorded",
                path.display(),
                outcome.turns
            ));
            return output::print_outcome(&outcome, &ended.statistics(), self.json);
        }
        let (playback, flaw) = Playback::load(input).map_err(|error| failure(path, error))?;
        let warning = flaw.as_ref().map(|flaw| format!("this replay {flaw}"));
        match (self.transcript, &self.html) {
            (Some(id), _) => print_transcript(playback, id)?,
            (_, Some(out)) => write_page(playback, warning, out)?,
            _ => arena_view::terminal::watch_replay(playback, warning, &interrupt::catch()?)
                .map_err(|error| Failure::system("draw on the terminal", &error))?,
        }
        match flaw {
            Some(flaw @ Flaw::Unfinished(_)) => tracing::warn!("{} {flaw}", path.display()),
            Some(flaw) => return Err(failure(path, flaw.into())),
            None => {}
        }
        Ok(())
    }
}

fn failure(path: &Path, error: ReplayError) -> Failure {
    let cause = format!("{} {error}", path.display());
    match error {
        ReplayError::Io(error) => file_problem("read", path, &error).into(),
        ReplayError::NotAReplay => Problem::new(cause, "name a file that --replay wrote").into(),
        ReplayError::TooNew(_) => Problem::new(cause, "upgrade arena").into(),
        ReplayError::Flawed(Flaw::Unfinished(_)) => Failure::failed(
            cause,
            "the server was killed, the rules had a fault, or the copy was cut short; what is there can still be watched",
        ),
        ReplayError::Flawed(_) => Failure::failed(
            cause,
            "it was changed or damaged, so get a fresh copy; the turns before can still be watched",
        ),
    }
}

fn print_transcript(mut playback: Playback, id: u16) -> Result {
    let seats = playback.now().seats();
    let seat = seats.clone().find(|seat| seat.id() == id).ok_or_else(|| {
        Problem::new(
            format!("this match has no agent {id}"),
            format!("give an ID from 1 to {}", seats.count()),
        )
    })?;
    for position in 0..=playback.last_position() {
        playback.seek(position);
        let exchange = playback.exchange(seat);
        let lines: String = exchange
            .iter()
            .map(Spoken::parts)
            .flat_map(|(mark, text)| [mark, " ", text, "\n"])
            .collect();
        if !lines.is_empty() {
            output::print(&format!("--- turn {position}\n{lines}"))?;
        }
    }
    Ok(())
}

fn write_page(mut playback: Playback, warning: Option<String>, out: &Path) -> Result {
    let is_page =
        out.extension().is_some_and(|extension| extension == "html" || extension == "htm");
    if !is_page && out.metadata().is_ok_and(|meta| meta.is_file() && meta.len() > 0) {
        let cause = format!("{} exists and is not a page", out.display());
        return Err(Problem::new(cause, "give --html a name that ends in .html").into());
    }
    let page = page::render(&mut playback, &page::Options { warning, ..page::Options::default() })?;
    std::fs::write(out, page).map_err(|error| file_problem("write", out, &error))?;
    log::say(&format!("wrote {}; open it in a browser", out.display()));
    Ok(())
}
