//! A series of games between the same agents, with the seats rotated over each seed.

use std::{
    collections::BTreeMap,
    fs,
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use arena_games::{Seat, nth_seed};
use arena_host::{Controls, Observer, Outcome, Played, Standing, Terms, batch, seat_all};
use serde::Serialize;
use tokio_util::sync::CancellationToken;

use crate::{
    entrants::Named,
    failure::{Failure, Result, file_problem},
    interrupt,
    replay_file::ReplayFile,
};

pub struct Series<'a> {
    pub terms: &'a Terms,
    pub agents: &'a [Named],
    pub games: usize,
    pub jobs: usize,
    /// Each game's replay is this name with the game's number.
    pub replay: Option<&'a Path>,
    pub logs: Option<&'a Path>,
}

/// One game of a series, as `--json` prints it.
#[derive(Debug, Serialize)]
pub struct Round {
    #[serde(flatten)]
    pub outcome: Outcome,
    /// For each seat, which of the arguments sat there, from 1.
    pub seating: Vec<usize>,
}

impl Round {
    /// The result of the agent with this index among the arguments.
    pub fn standing(&self, agent: usize) -> &Standing {
        &self.outcome.agents[self
            .seating
            .iter()
            .position(|&argument| argument == agent + 1)
            .expect("everyone has a seat")]
    }
}

impl Series<'_> {
    /// Hands each game to `collect` in order, whatever order they finish in, until that breaks or a
    /// person interrupts.
    pub fn play(&self, mut collect: impl FnMut(Round) -> Result<ControlFlow<()>>) -> Result {
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        let in_order = |(index, round): (usize, Result<Round>)| {
            waiting.insert(index, round);
            while let Some(round) = waiting.remove(&next) {
                next += 1;
                match round.and_then(&mut collect) {
                    Ok(flow) => flow.map_break(Ok)?,
                    Err(failure) => return ControlFlow::Break(Err(failure)),
                }
            }
            ControlFlow::Continue(())
        };
        let work = async |index, stop: &CancellationToken| {
            Some((index, self.play_one(index, stop).await.transpose()?))
        };
        let flow = batch::run(self.jobs, 0..self.games, &interrupt::catch()?, work, in_order);
        flow.map_err(|error| Failure::system("start the matches", &error))?
            .break_value()
            .unwrap_or(Ok(()))
    }

    /// Returns `None` if the game was cut short.
    async fn play_one(&self, index: usize, stop: &CancellationToken) -> Result<Option<Round>> {
        let count = self.agents.len();
        let terms =
            Terms { seed: nth_seed(self.terms.seed, (index / count) as u64), ..self.terms.clone() };
        let seating: Vec<usize> = (0..count).map(|seat| (seat + index) % count).collect();
        let mut file = self
            .replay
            .map(|path| ReplayFile::reserve(&numbered(path, index + 1, self.games)))
            .transpose()?;
        let seats = Seat::all(count)
            .zip(&seating)
            .map(|(seat, &agent)| (seat, &*self.agents[agent].name, &self.agents[agent].contender));
        let Some(players) = stop.run_until_cancelled(seat_all(seats, &terms)).await else {
            return Ok(None);
        };
        let players = players.map_err(|error| Failure::system("launch an agent", &error))?;

        let mut recorder = file.as_mut().map(ReplayFile::start).transpose()?;
        let mut observers =
            Vec::from_iter(recorder.as_mut().map(|recorder| recorder as &mut dyn Observer));
        let played = arena_host::play(
            &terms,
            players,
            &mut observers,
            &Controls { stop: stop.clone(), pace: None },
        )
        .await;
        file.zip(recorder).map(|(file, recorder)| file.finish(recorder)).transpose()?;
        self.logs
            .map(|folder| save_logs(folder, &format!("game-{}-", index + 1), &played))
            .transpose()?;
        let seating = seating.iter().map(|agent| agent + 1).collect();
        Ok((!played.outcome.interrupted).then_some(Round { outcome: played.outcome, seating }))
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
            .map_err(|error| Failure::Failed(file_problem("write", &path, &error)))?;
    }
    Ok(())
}
