//! Serving one of our agents to a game manager.

use std::{
    collections::HashMap,
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    thread,
    time::{Duration, Instant},
};

use arena_agents::general::{Player, Strategy};
use arena_games::{Fault, Problem, Source, nth_seed, visible_text};
use arena_rules::{Introduction, Rules, Step, Term, Update};
use tracing::{info, warn};

use crate::{http, lists};

/// How many messages are handled at once.
const WORKERS: usize = 4;
/// A manager may vanish without a word, so a new match ends the oldest of these.
const MOST_MATCHES: usize = 8;
/// How long a message may take to arrive.
const PATIENCE: Duration = Duration::from_secs(10);
/// The nanoseconds that following one hidden step may take.
const EFFORT: u64 = 20_000_000;

/// Answers game managers for as long as the program runs.
pub fn serve(listener: &TcpListener, name: &str, strategy: Strategy, seed: u64) {
    let name = name
        .chars()
        .map(|letter| if Term::fits_in_a_symbol(letter) { letter } else { '_' })
        .collect();
    let server = Server { name, strategy, seed, matches: Mutex::default() };
    thread::scope(|scope| {
        for _ in 0..WORKERS {
            scope.spawn(|| {
                for connection in listener.incoming() {
                    match connection {
                        Ok(stream) => server.converse(stream),
                        // Such as too many open files, which passes.
                        Err(_) => thread::sleep(Duration::from_millis(100)),
                    }
                }
            });
        }
    });
}

struct Server {
    name: String,
    strategy: Strategy,
    seed: u64,
    matches: Mutex<Matches>,
}

#[derive(Default)]
struct Matches {
    running: Vec<(String, Arc<Mutex<Match>>)>,
    started: u64,
}

struct Match {
    rules: Arc<dyn Rules>,
    role: Term,
    player: Player,
    /// Some managers compare letter case, so each symbol is sent back as the rules spelled it.
    spellings: HashMap<String, String>,
    play_clock: Duration,
    steps: u32,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn malformed(what: &str) -> Fault {
    Box::new(Problem::new(
        format!("cannot read {what}"),
        "send INFO, START, PLAY, STOP or ABORT, as a list in KIF",
    ))
}

impl Server {
    fn converse(&self, mut stream: TcpStream) {
        let arrival = Instant::now();
        let message = http::read_body(&mut stream, arrival + PATIENCE)
            .map_err(|error| malformed(&format!("the request: {error}")));
        let _ = stream.set_write_timeout(Some(PATIENCE));
        // A manager that has gone needs no reply.
        let _ = match message.and_then(|message| self.reply(&message, arrival)) {
            Ok(reply) => http::respond(&mut stream, "200 OK", &reply),
            Err(problem) => {
                let why = visible_text(&problem.to_string());
                warn!("{why}");
                http::respond(&mut stream, "400 Bad Request", &why)
            }
        };
    }

    fn reply(&self, message: &str, arrival: Instant) -> Result<String, Fault> {
        let items = lists::items(message).unwrap_or_default();
        let verb = items.first().map(|verb| verb.to_lowercase()).unwrap_or_default();
        let id = items.get(1).map(|id| id.to_lowercase()).unwrap_or_default();
        let place = |matches: &Matches| matches.running.iter().position(|(known, _)| *known == id);
        Ok(match (verb.as_str(), &items[..]) {
            ("info", _) => format!("((name {}) (status available))", self.name),
            ("ping", _) => "available".to_owned(),
            ("preview", _) => "done".to_owned(),
            ("start", [_, _, role, rules, _, play_clock]) => {
                let started = self.start(role, rules, play_clock)?;
                info!("match {}: playing {}", visible_text(&id), started.role);
                let mut matches = lock(&self.matches);
                let ended =
                    place(&matches).or((matches.running.len() == MOST_MATCHES).then_some(0));
                ended.map(|index| matches.running.remove(index));
                matches.running.push((id, Arc::new(Mutex::new(started))));
                "ready".to_owned()
            }
            ("play", [_, _, fields @ ..]) => {
                let matches = lock(&self.matches);
                let Some(running) = place(&matches).map(|index| matches.running[index].1.clone())
                else {
                    return Ok("busy".to_owned());
                };
                drop(matches);
                lock(&running).play(fields, arrival)?
            }
            ("stop" | "abort", [_, _, ..]) => {
                let mut matches = lock(&self.matches);
                match place(&matches).map(|index| matches.running.remove(index)) {
                    None => "busy",
                    Some(_) if verb == "stop" => "done",
                    Some(_) => "aborted",
                }
                .to_owned()
            }
            _ => return Err(malformed("the message")),
        })
    }

    fn start(&self, role: &str, description: &str, play_clock: &str) -> Result<Match, Fault> {
        let text = description
            .strip_prefix('(')
            .and_then(|text| text.strip_suffix(')'))
            .ok_or_else(|| malformed("the rules"))?;
        let rules = arena_languages::load(Source::decode("the manager's rules", text.as_bytes()))?;
        if rules.nature().is_real_time {
            return Err(Box::new(Problem::new(
                "this protocol has no form for real time",
                "play the game with `arena match`",
            )));
        }
        let role = Term::parse(role)
            .filter(|role| rules.role(role).is_some())
            .ok_or_else(|| malformed("the role"))?;
        let play_clock = play_clock.parse().ok().filter(|seconds| (0.0..1e6).contains(seconds));
        let play_clock =
            Duration::from_secs_f64(play_clock.ok_or_else(|| malformed("the play clock"))?);
        let mut spellings = HashMap::new();
        let code = text.lines().map(|line| line.split(';').next().unwrap_or_default());
        for symbol in code.flat_map(|line| line.split(|letter| !Term::fits_in_a_symbol(letter))) {
            spellings.entry(symbol.to_lowercase()).or_insert_with(|| symbol.to_owned());
        }
        let number = {
            let mut matches = lock(&self.matches);
            matches.started += 1;
            matches.started - 1
        };
        let mut player = Player::new(self.strategy, &rules, nth_seed(self.seed, number), EFFORT);
        let introduction = Introduction {
            numbers: [0; 3],
            role: role.clone(),
            roles: Vec::new(),
            is_hidden: rules.nature().is_hidden,
        };
        player.hear(&Update { introduction: Some(introduction), ..Update::default() })?;
        Ok(Match { rules, role, player, spellings, play_clock, steps: 0 })
    }
}

impl Match {
    fn play(&mut self, fields: &[&str], arrival: Instant) -> Result<String, Fault> {
        let step = self.read_step(fields).ok_or_else(|| malformed("the moves"))?;
        self.player.hear(&Update { steps: Vec::from_iter(step), ..Update::default() })?;
        // The rest of the clock is for the network.
        let deadline =
            arrival + self.play_clock - (self.play_clock / 2).min(Duration::from_secs(1));
        let chosen = self.player.choose_within(&mut || Instant::now() < deadline)?;
        // The manager then plays a legal move for it.
        Ok(chosen.map_or("NIL".to_owned(), |chosen| self.spell(&chosen)))
    }

    /// The inner `None` is for the first PLAY, which follows no step.
    fn read_step(&mut self, fields: &[&str]) -> Option<Option<Step>> {
        let (moves, mut percepts) = match fields {
            [joint] => {
                let (roles, joint) = (self.rules.roles(), lists::terms(joint)?);
                let named = roles.iter().map(|role| role.name.clone()).zip(joint.iter().cloned());
                (
                    (joint.is_empty() || joint.len() == roles.len()).then(|| named.collect())?,
                    Vec::new(),
                )
            }
            ["0", _, _] => (Vec::new(), Vec::new()),
            [_, own, percepts] => {
                (vec![(self.role.clone(), Term::parse(own)?)], lists::terms(percepts)?)
            }
            _ => return None,
        };
        percepts.sort();
        percepts.dedup();
        Some((!moves.is_empty()).then(|| {
            self.steps += 1;
            Step { number: self.steps, time: None, moves, percepts }
        }))
    }

    fn spell(&self, term: &Term) -> String {
        let name = self.spellings.get(&*term.name).map_or(&*term.name, String::as_str);
        let args: String = term.args.iter().map(|arg| format!(" {}", self.spell(arg))).collect();
        if args.is_empty() { name.to_owned() } else { format!("({name}{args})") }
    }
}
