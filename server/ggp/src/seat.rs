//! Being the game manager of one player, which has a seat in one of our matches.
//!
//! A player must be sent every step, but a seat hears only when it has a choice. So the steps in between
//! are sent then, one after the other, each with the whole play clock.

use std::{
    io::{self, ErrorKind},
    sync::Arc,
    time::{Duration, Instant},
};

use arena_client::Message;
use arena_games::{Game, Problem, plain_text};
use arena_host::{Agent, Clock, Exit, Responder, Status, Trouble};
use arena_rules::{Introduction, Step, Term, Update};

use crate::{http, lists};

/// How an argument that names a player starts.
pub const PREFIX: &str = "ggp:";
/// The clocks of a match that has none, in seconds.
const UNTIMED: u64 = 10;

/// The player at `HOST:PORT`, as an agent for this game.
pub fn seat(address: &str, game: &dyn Game) -> Result<Agent, Problem> {
    let is_address = |(host, port): (&str, &str)| {
        !host.is_empty()
            && !host.contains(|c: char| c.is_whitespace() || c == '/')
            && port.parse::<u16>().is_ok()
    };
    if !address.rsplit_once(':').is_some_and(is_address) {
        let cause = format!("`{PREFIX}{address}` does not name a host and a port");
        return Err(Problem::new(cause, format!("write it like {PREFIX}127.0.0.1:9147")));
    }
    let Some(rules) = game.rules().filter(|rules| rules.language().starts_with("GDL")) else {
        let cause =
            format!("a GGP player plays only GDL and GDL-II, and {} is neither", game.name());
        return Err(Problem::new(cause, "choose such a game with --game, or another agent"));
    };
    let (address, kif) = (address.to_owned(), arena_languages::gdl::to_kif(rules.source())?);
    Ok(Agent::Relayed(Arc::new(move |_, clock, seed| {
        let (address, kif, id) = (address.clone(), kif.clone(), format!("arena{seed}"));
        Box::new(Manager {
            address,
            kif,
            id,
            clock,
            is_hidden: false,
            is_running: false,
            missed_in_a_row: 0,
            trouble: None,
        })
    })))
}

struct Manager {
    address: String,
    kif: String,
    id: String,
    clock: Clock,
    is_hidden: bool,
    /// The player has been sent START, and neither STOP nor ABORT.
    is_running: bool,
    missed_in_a_row: u32,
    trouble: Option<Trouble>,
}

fn whole_seconds(time: Option<Duration>) -> u64 {
    time.map_or(UNTIMED, |time| time.as_millis().div_ceil(1000) as u64)
}

impl Manager {
    fn play_clock(&self) -> u64 {
        whole_seconds(self.clock.tick().or(self.clock.turn()))
    }

    /// Waits for the clock and a second more. `None` means that no reply came in that time.
    fn post(&self, message: &str, clock: u64) -> io::Result<Option<String>> {
        match http::post(&self.address, message, Instant::now() + Duration::from_secs(clock + 1)) {
            Err(error) if error.kind() == ErrorKind::TimedOut => Ok(None),
            posted => posted.map(Some),
        }
    }

    fn start(&mut self, introduction: &Introduction) -> Result<(), Exit> {
        let (start_clock, address) = (whole_seconds(self.clock.first_turn()), &self.address);
        let message = format!(
            "(START {} {} ({}) {start_clock} {})",
            self.id,
            introduction.role,
            self.kif,
            self.play_clock()
        );
        let why = match self.post(&message, start_clock) {
            Ok(Some(reply)) if reply.trim().eq_ignore_ascii_case("busy") => {
                format!("the player at {address} is busy; end its other match, or start it again")
            }
            Err(error) => format!(
                "the player at {address} cannot be reached: {error}; start it first, or check the host and port"
            ),
            // One that is late may still be ready for the first move.
            Ok(_) => {
                (self.is_hidden, self.is_running) = (introduction.is_hidden, true);
                return Ok(());
            }
        };
        Err(Exit::new(Status::NoShow, why))
    }

    /// Sends PLAY or STOP, with what the player knows of a step. The first PLAY has none.
    fn tell(&self, verb: &str, step: Option<&Step>) -> Result<Option<String>, Exit> {
        let moves = step.into_iter().flat_map(|step| &step.moves).map(|(_, made)| made);
        let fields = match (self.is_hidden, step) {
            (false, _) => lists::write(moves),
            (true, None) => "0 NIL NIL".to_owned(),
            (true, Some(step)) => format!(
                "{} {} {}",
                step.number,
                moves.map(Term::to_string).collect::<String>(),
                lists::write(&step.percepts)
            ),
        };
        let lost = |error| {
            Exit::new(
                Status::Disconnected,
                format!("the player at {} is lost: {error}", self.address),
            )
        };
        self.post(&format!("({verb} {} {fields})", self.id), self.play_clock()).map_err(lost)
    }

    /// Brings the player up to date, and returns its last reply.
    fn catch_up(&mut self, update: &Update, has_ended: bool) -> Result<Option<String>, Exit> {
        let mut steps: Vec<Option<&Step>> = update.steps.iter().map(Some).collect();
        if let Some(introduction) = &update.introduction {
            self.start(introduction)?;
            steps.insert(0, None);
        }
        let mut reply = None;
        for (index, &step) in steps.iter().enumerate() {
            let is_last = has_ended && index + 1 == steps.len();
            self.is_running = !is_last;
            reply = self.tell(if is_last { "STOP" } else { "PLAY" }, step)?;
        }
        Ok(reply)
    }

    fn answer(&mut self, update: &Update) -> Result<String, Exit> {
        let Some(reply) = self.catch_up(update, false)? else {
            self.missed_in_a_row += 1;
            self.trouble = Some(Trouble::Late);
            if self.missed_in_a_row < self.clock.max_missed {
                return Ok(String::new());
            }
            let why = format!(
                "it missed {} moves in a row, with a play clock of {} s",
                self.missed_in_a_row,
                self.play_clock()
            );
            return Err(Exit::new(Status::Timeout, why));
        };
        self.missed_in_a_row = 0;
        let one_line = reply.split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(plain_text(&one_line).chars().take(1000).collect())
    }
}

impl Responder for Manager {
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>) {
        let (update, is_last) = (Update::read(message), Message::new(message).is_last());
        if !is_last && !update.legal.is_empty() {
            match self.answer(&update) {
                Ok(made) => reply.extend(format!("#T {made}\0").bytes()),
                Err(exit) => self.trouble = Some(Trouble::Out(exit)),
            }
        } else if is_last && update.legal.is_empty() {
            // The result stands, whatever the player makes of it.
            let _ = self.catch_up(&update, true);
        }
    }

    fn take_trouble(&mut self) -> Option<Trouble> {
        self.trouble.take()
    }
}

impl Drop for Manager {
    /// A player that is not told would stay busy.
    fn drop(&mut self) {
        if self.is_running {
            let _ = self.post(&format!("(ABORT {})", self.id), 0);
        }
    }
}
