//! A series of games between the same agents, with the seats rotated over each seed.

use std::{
    collections::BTreeMap,
    fs,
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::atomic::AtomicU64,
};

use arena_games::{Seat, nth_seed};
use arena_host::{
    Controls, NamedAgent, Observer, Outcome, Played, SeatedAgent, Standing, Status, Terms,
    TurnCounter, seat_all,
};
use arena_runner::Interference;
use serde::Serialize;
use tokio_util::sync::CancellationToken;

use crate::{
    Error, ReplayFile, Result, batch, file_problem, schedule::one_against_all, words::illegal_moves,
};

/// What a series plays, and what it keeps.
pub struct Series<'a> {
    /// The terms. Each later seed follows from theirs.
    pub terms: &'a Terms,
    /// The agents, in the first game's order of seats. If they are two and the game has another number of
    /// roles, each in turn has one role, against copies of the other.
    pub agents: &'a [NamedAgent],
    /// How many games to play.
    pub games: usize,
    /// How many to play at once.
    pub jobs: usize,
    /// Each game's replay is this name with the game's number.
    pub replay: Option<&'a Path>,
    /// The folder for what the agents print.
    pub logs: Option<&'a Path>,
    /// Counts the turns of all its games, while they are played.
    pub turns: &'a AtomicU64,
}

/// One game of a series, as `--json` prints it.
#[derive(Debug, Serialize)]
pub struct SeriesGame {
    /// The result.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// For each seat, which of the arguments sat there, from 1.
    pub seating: Vec<usize>,
    /// The agents that had not ended in time after the game.
    #[serde(skip)]
    pub cut_off: Vec<Seat>,
}

impl SeriesGame {
    /// The result of the agent with this index among the arguments, if it had a seat.
    pub fn standing(&self, agent: usize) -> Option<&Standing> {
        let seat = self.seating.iter().position(|&argument| argument == agent + 1);
        seat.map(|seat| &self.outcome.agents[seat])
    }
}

impl Series<'_> {
    /// Hands each game to `collect` in order, whatever order they finish in, until that breaks or
    /// `stop` is cancelled.
    pub fn play<E: From<Error>>(
        &self,
        stop: &CancellationToken,
        mut collect: impl FnMut(SeriesGame) -> std::result::Result<ControlFlow<()>, E>,
    ) -> std::result::Result<(), E> {
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        let in_order = |(index, game): (usize, Result<SeriesGame>)| {
            waiting.insert(index, game);
            while let Some(game) = waiting.remove(&next) {
                next += 1;
                match game.map_err(E::from).and_then(&mut collect) {
                    Ok(flow) => flow.map_break(Ok)?,
                    Err(failure) => return ControlFlow::Break(Err(failure)),
                }
            }
            ControlFlow::Continue(())
        };
        let work = async |index, controls: &Controls| {
            Some((index, self.play_one(index, controls).await.transpose()?))
        };
        let jobs = self.jobs.min(batch::most_at_once(self.agents.iter().map(|named| &*named.name)));
        let flow = batch::run(jobs, None, 0..self.games, stop, work, in_order);
        flow.map_err(|error| Error::refused("start the matches", &error))?
            .break_value()
            .unwrap_or(Ok(()))
    }

    /// Returns `None` if the game was cut short.
    async fn play_one(&self, index: usize, controls: &Controls) -> Result<Option<SeriesGame>> {
        let (count, stop) = (self.agents.len(), &controls.stop);
        let terms =
            Terms { seed: nth_seed(self.terms.seed, (index / count) as u64), ..self.terms.clone() };
        let seating: Box<[usize]> = match self.terms.setup.game().outline().seats() {
            Some(seats) if seats != count => {
                one_against_all(index % 2, 1 - index % 2, index / 2 % seats, seats)
            }
            _ => (0..count).map(|seat| (seat + index) % count).collect(),
        };
        let mut file = self
            .replay
            .map(|path| ReplayFile::reserve(&numbered(path, index + 1, self.games)))
            .transpose()?;
        let seats = Seat::all(seating.len())
            .zip(&seating)
            .map(|(seat, &agent)| (seat, &*self.agents[agent].name, &self.agents[agent].agent));
        let Some(agents) = stop.run_until_cancelled(seat_all(seats, &terms)).await else {
            return Ok(None);
        };
        let mut agents = agents.map_err(|error| Error::refused("launch an agent", &error))?;
        if file.is_some() {
            agents.iter_mut().for_each(SeatedAgent::watch);
        }

        let mut recorder = file.as_mut().map(ReplayFile::start).transpose()?;
        let mut counter = TurnCounter::new(self.turns);
        let mut observers = vec![&mut counter as &mut dyn Observer];
        observers.extend(recorder.as_mut().map(|recorder| recorder as &mut dyn Observer));
        let played = arena_host::play(&terms, agents, &mut observers, controls).await;
        file.zip(recorder).map(|(file, recorder)| file.finish(recorder)).transpose()?;
        let played = played?;
        self.logs
            .map(|folder| save_logs(folder, &format!("game-{}-", index + 1), &played))
            .transpose()?;
        if let Some(Interference::Certain(reason)) =
            played.interference.filter(|_| !stop.is_cancelled())
        {
            return Err(Error::refused("play a game fairly", &std::io::Error::other(reason)));
        }
        let seating = seating.iter().map(|agent| agent + 1).collect();
        Ok((!played.outcome.interrupted).then_some(SeriesGame {
            outcome: played.outcome,
            seating,
            cut_off: played.cut_off,
        }))
    }
}

/// One agent's results over a series.
#[derive(Debug, Default)]
pub struct Totals {
    /// The games in which it alone ranked first.
    pub wins: usize,
    /// The games in which it shared the first rank.
    pub draws: usize,
    /// The sum of its scores.
    pub score: i64,
    /// The turns that went ahead without it.
    pub missed_turns: u64,
    /// In a described game, its answers that were not legal moves.
    pub refused_moves: u64,
    /// The first game that had one.
    first_refusal: Option<String>,
    /// How often it had not ended in time after a game.
    pub cut_off: usize,
    /// How often each fault happened, and what the first was.
    pub faults: BTreeMap<Status, (usize, String)>,
}

impl Totals {
    /// Counts the result of the agent with this index, in the game with this number.
    pub fn add(&mut self, game: &SeriesGame, agent: usize, number: usize) {
        let firsts = game.outcome.agents.iter().filter(|other| other.rank == 1).count();
        match (game.standing(agent).map(|standing| standing.rank), firsts) {
            (Some(1), 1) => self.wins += 1,
            (Some(1), _) => self.draws += 1,
            _ => {}
        }
        self.add_without_rank(game, agent, number);
    }

    /// A paragraph on its illegal moves, or nothing if it had none.
    pub fn refusals(&self, name: &str) -> String {
        let told = illegal_moves(self.refused_moves).zip(self.first_refusal.as_ref());
        told.map_or(String::new(), |(moves, first)| {
            format!("\n{name}: {moves}, first in {first}\n")
        })
    }

    /// The same as `add`, but leaves the wins and draws as they are.
    pub(crate) fn add_without_rank(&mut self, game: &SeriesGame, agent: usize, number: usize) {
        let Some(standing) = game.standing(agent) else { return };
        self.cut_off += usize::from(game.cut_off.contains(&standing.id));
        self.score += standing.score;
        self.missed_turns += u64::from(standing.missed_turns);
        let place = || format!("game {number} (seed {}, as ID {})", game.outcome.seed, standing.id);
        if standing.refused_moves > 0 {
            self.refused_moves += u64::from(standing.refused_moves);
            self.first_refusal.get_or_insert_with(place);
        }
        if let Some(detail) = &standing.detail {
            let first = format!("{}: {detail}", place());
            let (count, _) = self.faults.entry(standing.status).or_insert((0, first));
            *count += 1;
        }
    }
}

/// `fight.replay` becomes `fight-007.replay`.
fn numbered(path: &Path, number: usize, of: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number:0width$}", width = of.to_string().len()));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// Writes what each agent printed, if anything, to `<prefix>agent-<ID>.log`.
pub fn save_logs(folder: &Path, prefix: &str, played: &Played) -> Result {
    for (seat, output) in Seat::all(played.outputs.len())
        .zip(&played.outputs)
        .filter(|(_, output)| !output.is_empty())
    {
        let path = folder.join(format!("{prefix}agent-{seat}.log"));
        fs::write(&path, output.text())
            .map_err(|error| Error::Failed(file_problem("write", &path, &error)))?;
    }
    Ok(())
}
