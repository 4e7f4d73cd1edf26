mod link;
mod saving;

use std::{
    io,
    path::{Path, PathBuf},
    sync::mpsc,
    thread,
};

use arena_games::{Game, KeyboardAgent, Problem, Seat};
use arena_host::{
    Clock, Listener, Network, Observer, Terms,
    replay::{Saved, Sitting},
};
use arena_league::bundled::in_process;
use arena_view::terminal;
use clap::Args;
use link::Link;
use saving::Saver;
use tokio_util::sync::CancellationToken;

use super::{
    agent::ServerFlags,
    r#match::{admit, fill_seats},
};
use crate::{
    agents::{self, Found, Named},
    bundled,
    config::{NetworkFlags, SettingFlags},
    failure::{Failure, Result},
    interrupt, log, output,
    single_match::{ShowFlags, SingleMatch},
};

#[derive(Debug, Args)]
#[command(after_help = agents::HELP)]
pub struct Play {
    /// Your opponents [default: a bundled one]
    #[arg(value_name = "AGENT")]
    agents: Vec<String>,
    /// With --host or --port, join that server instead
    #[command(flatten)]
    server: ServerFlags,
    /// Your role, in a described game [default: the first]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["host", "port"])]
    role: Option<String>,
    /// The name to show
    #[arg(long, value_name = "TEXT", default_value = "you")]
    name: String,
    /// Record the match in this file
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
    /// Save a described game in this new file after every turn; it is a replay too
    #[arg(long, value_name = "FILE", conflicts_with_all = ["host", "port", "replay"])]
    save: Option<PathBuf>,
    /// Go on with a saved game, and keep saving it there
    #[arg(long, value_name = "FILE", conflicts_with_all = [
        "host", "port", "replay", "save", "role", "name", "game", "config", "maze", "seed", "turns", "set",
    ])]
    resume: Option<PathBuf>,
    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

impl Play {
    pub fn run(self) -> Result {
        if let Some(path) = &self.resume {
            return self.go_on(path);
        }
        let seats = (!self.agents.is_empty()).then_some(self.agents.len() + 1);
        let layers = self.settings.layer(&NetworkFlags::default())?.for_agents(seats);
        let (config, mut found) =
            agents::find_all(layers, Clock { play_clock_ms: 1000, ..Clock::TIMED }, &self.agents)?;
        let (terms, game) = (&config.terms, config.terms.setup.game());
        need_a_terminal()?;
        if self.server.host.is_some() || self.server.port.is_some() {
            if !self.agents.is_empty() || self.replay.is_some() {
                let fix = "leave out the opponents and --replay, or else --host and --port";
                return Err(
                    Problem::new("on another server, that server runs the match", fix).into()
                );
            }
            let keyboard = game.keyboard();
            let link = Link::open(&self.server, config.network.port, &self.name, &terms.clock)?;
            return play_from_keyboard(terms, keyboard, link, &interrupt::catch()?);
        }
        let usual = if found.is_empty() { 2 } else { 0 };
        while found.len() + 1 < game.outline().seats().unwrap_or(usual) {
            let rival = bundled::roster(game).first_rival;
            found.push((rival, Found::Ready(in_process(bundled::find(game, rival)?))));
        }
        let own_seat = self.role.as_deref().map_or(Ok(0), |role| seat_of_role(game, role))?;
        self.host(terms, &self.name, own_seat, &found, None)
    }

    fn go_on(&self, path: &Path) -> Result {
        let (saved, sitting) = saving::load(path)?;
        let opponents = saving::opponents(&saved.terms, &sitting, &self.agents)?;
        let found = agents::find_for(saved.terms.setup.game(), &opponents)?;
        need_a_terminal()?;
        let own_seat = sitting.seat.index();
        self.host(&saved.terms, &saved.seats[own_seat].name, own_seat, &found, Some(&saved))
    }

    /// Runs the match here, with the person in one seat.
    fn host(
        &self,
        terms: &Terms,
        name: &str,
        own_seat: usize,
        opponents: &[Named<'_>],
        earlier: Option<&Saved>,
    ) -> Result {
        let is_open: Vec<bool> = (0..=opponents.len()).map(|seat| seat == own_seat).collect();
        admit(terms, is_open.len())?;
        let sitting = Sitting {
            version: Sitting::VERSION,
            seat: Seat::from_index(own_seat),
            opponents: opponents.iter().map(|&(argument, _)| argument.to_owned()).collect(),
        };
        let path = self.resume.as_ref().or(self.save.as_ref());
        path.map_or(Ok(()), |path| saving::check(path, terms, earlier.is_some()))?;
        let (agents, keyboard) = (agents::prepare(opponents)?, terms.setup.game().keyboard());
        if terms.clock.is_on_the_wall() {
            log::say("this game runs in real time; press Enter to start its clock");
            io::stdin()
                .read_line(&mut String::new())
                .map_err(|error| Failure::system("read the keyboard", &error))?;
        }

        let mut saver = path.map(|path| Saver::new(path, terms, sitting, earlier)).transpose()?;
        let mut single = SingleMatch::new(&ShowFlags {
            replay: self.replay.clone(),
            headless: true,
            json: self.json,
        })?;
        let listener = single.runtime.block_on(async { Listener::bind(Network::ANY_PORT) })?;
        let port = listener.address().port();
        let link = Link::open(&ServerFlags::default(), port, name, &terms.clock)?;
        let stop = single.controls.stop.clone();
        // Nothing may be printed over the view, and the log is not the person's to see yet.
        let diversion = log::Diversion::new(arena_host::Broadcast(mpsc::channel().0));
        let (finished, played) = thread::scope(|scope| {
            let person = scope.spawn(|| {
                let _end_match = stop.clone().drop_guard();
                play_from_keyboard(terms, keyboard, link, &stop)
            });
            let saver = saver.as_mut().map(|saver| saver as &mut dyn Observer);
            // After a match the view stays until the person quits, but not after a failure.
            let finished = single.host(terms, earlier, saver, None, async |_| {
                let mut seated = fill_seats(terms, &is_open, Some(listener), &agents).await?;
                seated[own_seat].mark_as_a_person();
                Ok(seated)
            });
            if finished.is_err() {
                stop.cancel();
            }
            (finished, person.join())
        });
        drop(diversion);
        let finished = finished?;
        let can_go_on = finished.played.as_ref().is_some_and(|played| played.outcome.interrupted);
        finished.print(self.json)?;
        saver.map_or(Ok(()), Saver::finish)?;
        if let Some(path) = path.filter(|_| can_go_on) {
            let path = crate::output::quoted(&path.to_string_lossy());
            log::say(&format!("saved; go on with `arena play --resume {path}`"));
        }
        played.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

fn need_a_terminal() -> std::result::Result<(), Problem> {
    let fix = "run it without a pipe or a redirection";
    output::has_terminal()
        .then_some(())
        .ok_or_else(|| Problem::new("playing needs a terminal", fix))
}

fn seat_of_role(game: &dyn Game, role: &str) -> std::result::Result<usize, Problem> {
    let roles = &game.outline().roles;
    roles.iter().position(|known| *known == role.to_lowercase()).ok_or_else(|| {
        match roles.is_empty() {
            true => Problem::new(format!("{} has no roles", game.name()), "leave out --role"),
            false => Problem::unknown("role", role, roles.iter().map(String::as_str)),
        }
    })
}

/// Lets a person play on a connection.
fn play_from_keyboard(
    terms: &Terms,
    keyboard: Box<dyn KeyboardAgent>,
    link: Link,
    stop: &CancellationToken,
) -> Result {
    let ((to_view, messages), (answers, from_view)) = (mpsc::channel(), mpsc::channel::<String>());
    let (report, failures) = mpsc::channel();
    thread::spawn(move || {
        if let Err(error) = link.relay(&to_view, from_view) {
            let _ = report.send(error);
        }
    });
    terminal::play_from_keyboard(
        terms.setup.game(),
        keyboard,
        terms.clock,
        &messages,
        &answers,
        stop,
    )
    .map_err(|error| Failure::system("draw on the terminal", &error))?;
    failures.try_recv().map_or(Ok(()), |error| Err(error.into()))
}
