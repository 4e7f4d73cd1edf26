//! Playing one match for a person: the live view, the replay, Ctrl-C and the result.

use std::{
    path::PathBuf,
    sync::{Arc, mpsc},
    thread,
};

use arena_host::{Broadcast, Controls, Observer, Played, SeatedAgent, Terms, replay::Saved};
use arena_league::ReplayFile;
use arena_runner::Interference;
use arena_view::terminal::{self, Live, Waiting};
use clap::Args;
use tokio::{runtime::Runtime, sync::Semaphore};

use crate::{
    failure::{Failure, Result},
    interrupt, log, output,
};

/// The flags that choose how a match is shown.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Output")]
pub struct ShowFlags {
    /// Record the match in this file
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// Play at full speed with no live view; implied without a terminal
    #[arg(long)]
    pub headless: bool,
    /// Print the result as one line of JSON
    #[arg(long)]
    pub json: bool,
}

impl ShowFlags {
    pub fn is_headless(&self) -> bool {
        self.headless || !output::has_terminal()
    }
}

pub struct SingleMatch {
    pub runtime: Runtime,
    pub controls: Controls,
    replay: Option<ReplayFile>,
    headless: bool,
}

/// What came of it.
pub struct Finished {
    /// `None` if a person stopped it before the start.
    pub played: Option<Played>,
    /// Whether the replay was saved.
    saved: Result,
}

impl Finished {
    /// Prints the result, even if the replay was lost.
    pub fn print(self, json: bool) -> Result {
        let Some(played) = &self.played else {
            log::say("stopped before the match started");
            return self.saved;
        };
        output::print_outcome(&played.outcome, &played.statistics, json)?;
        if !json {
            output::print_usage(&played.outcome, &played.usage)?;
        }
        for seat in &played.cut_off {
            let name = &played.outcome.agents[seat.index()].name;
            tracing::warn!(
                "{name} (ID {seat}) was still running after the match, {}",
                output::CUT_OFF
            );
        }
        if let Some(Interference::Certain(reason)) = &played.interference {
            tracing::warn!("this result is not an agent's own doing: {reason}");
        }
        self.saved
    }
}

impl SingleMatch {
    pub fn new(flags: &ShowFlags) -> Result<Self> {
        Ok(Self {
            replay: flags.replay.as_deref().map(ReplayFile::reserve).transpose()?,
            runtime: interrupt::runtime()?,
            controls: Controls::stopped_by(interrupt::catch()?),
            headless: flags.is_headless(),
        })
    }

    /// Plays a match between the agents that `gather` finds. `gather` may report on its lobby to
    /// the view, if there is one.
    pub fn play(
        mut self,
        waiting: Waiting,
        gather: impl AsyncFnOnce(Option<&Broadcast>) -> Result<Vec<SeatedAgent>>,
    ) -> Result<Finished> {
        if self.headless {
            self.host(&waiting.terms, None, None, None, gather)
        } else {
            self.host_in_view(waiting, gather)
        }
    }

    fn host_in_view(
        &mut self,
        waiting: Waiting,
        gather: impl AsyncFnOnce(Option<&Broadcast>) -> Result<Vec<SeatedAgent>>,
    ) -> Result<Finished> {
        let (sender, events) = mpsc::channel();
        let live = Live { events, pace: Arc::new(Semaphore::new(0)) };
        self.controls.pace = Some(Arc::clone(&live.pace));
        let (terms, stop) = (waiting.terms.clone(), self.controls.stop.clone());
        let _diversion = log::Diversion::new(Broadcast(sender.clone()));
        thread::scope(|scope| {
            scope.spawn(move || {
                // Quitting the view ends the match, and so does a panic in it.
                let end_match = stop.clone().drop_guard();
                if let Err(error) = terminal::watch_live(waiting, &live, &stop) {
                    tracing::warn!(
                        "the live view failed, so the match went on without it: {error}"
                    );
                    live.pace.close();
                    end_match.disarm();
                }
            });
            // After a match the view stays until the spectator quits, but not after a failure.
            let close_view = self.controls.stop.clone().drop_guard();
            let played = self.host(&terms, None, None, Some(Broadcast(sender)), gather)?;
            close_view.disarm();
            Ok::<_, Failure>(played)
        })
    }

    /// Plays a match, or goes on with an `earlier` one.
    pub fn host(
        &mut self,
        terms: &Terms,
        earlier: Option<&Saved>,
        saver: Option<&mut dyn Observer>,
        mut view: Option<Broadcast>,
        gather: impl AsyncFnOnce(Option<&Broadcast>) -> Result<Vec<SeatedAgent>>,
    ) -> Result<Finished> {
        let gathering = self.controls.stop.run_until_cancelled(gather(view.as_ref()));
        let Some(mut agents) = self.runtime.block_on(gathering).transpose()? else {
            return Ok(Finished { played: None, saved: Ok(()) });
        };
        let mut recorder = self.replay.as_mut().map(ReplayFile::start).transpose()?;
        if recorder.is_some() || view.is_some() {
            agents.iter_mut().for_each(SeatedAgent::watch);
        }
        let mut observers: Vec<&mut dyn Observer> = Vec::new();
        observers.extend(recorder.as_mut().map(|recorder| recorder as &mut dyn Observer));
        observers.extend(view.as_mut().map(|view| view as &mut dyn Observer));
        observers.extend(saver.map(|saver| saver as &mut dyn Observer));
        let played = arena_host::play_on(
            &self.runtime,
            terms,
            earlier,
            agents,
            &mut observers,
            &self.controls,
        );
        let saved = self
            .replay
            .as_ref()
            .zip(recorder)
            .map_or(Ok(()), |(file, recorder)| file.finish(recorder));
        Ok(Finished { played: Some(played?), saved: saved.map_err(Failure::from) })
    }
}
