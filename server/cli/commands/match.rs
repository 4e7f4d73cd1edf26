use std::{fs, num::NonZeroUsize, ops::ControlFlow, path::PathBuf};

use arena_games::{MAX_AGENTS, Problem, Seat};
use arena_host::{
    Clock, Listener, Lobby, NamedAgent, Played, SeatedAgent, Status, Terms, seat_all,
};
use arena_league::series::{Series, Totals, save_logs};
use arena_view::terminal::Waiting;
use clap::{Args, builder::RangedU64ValueParser};

use crate::{
    agents,
    config::{Config, NetworkFlags, SettingFlags},
    failure::{Failure, Result, file_problem},
    interrupt, log,
    output::{self, hanging},
    pace::Pace,
    single_match::{ShowFlags, SingleMatch},
};

/// The AGENT that leaves a seat for a client started by hand.
pub const OPEN: &str = "open";

#[derive(Debug, Args)]
#[command(after_help = format!("{}\n`{OPEN}` leaves a seat, with no clock, for an agent that you start yourself, as in a debugger.", agents::HELP))]
pub struct Match {
    /// The agents, in order of ID
    #[arg(value_name = "AGENT", required = true)]
    agents: Vec<String>,
    /// Play this many games, rotating the seats over each seed, and print a summary
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = RangedU64ValueParser::<usize>::from(1..=100_000_000))]
    games: usize,
    /// How many games to play at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Save what each agent prints in this folder
    #[arg(long, value_name = "DIR")]
    logs: Option<PathBuf>,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    show: ShowFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

impl Match {
    pub fn run(self) -> Result {
        let launched: Vec<&String> = self.agents.iter().filter(|agent| *agent != OPEN).collect();
        let layers = self.settings.layer(&self.network)?.for_agents(Some(self.agents.len()));
        let (config, found) = agents::find_all(layers, Clock::TIMED, &launched)?;
        admit(&config.terms, self.agents.len())?;
        if self.games > 1 && launched.len() < self.agents.len() {
            return Err(Problem::new("an open seat is for one game", "leave out --games").into());
        }
        let agents = agents::prepare(&found)?;
        if let Some(folder) = &self.logs {
            fs::create_dir_all(folder).map_err(|error| file_problem("make", folder, &error))?;
        }
        if self.games > 1 {
            self.play_series(&config.terms, &agents)
        } else {
            self.play_one(config, &agents)
        }
    }

    fn play_one(&self, Config { terms, network, .. }: Config, agents: &[NamedAgent]) -> Result {
        let single = SingleMatch::new(&self.show)?;
        let is_open: Vec<bool> = self.agents.iter().map(|agent| agent == OPEN).collect();
        let listener = is_open
            .contains(&true)
            .then(|| single.runtime.block_on(async { Listener::bind(network) }))
            .transpose()?;
        let address = listener.as_ref().map(Listener::address);
        match address {
            Some(address) => log::say(&format!(
                "listening on {address}\nstart your agent now; its seat has no clock"
            )),
            // As in a series or a tournament, the match and its agents get one core.
            None => arena_runner::current_core().pin(),
        }
        let waiting = Waiting { terms: terms.clone(), seats: is_open.len(), address };
        let finished =
            single.play(waiting, async |_| fill_seats(&terms, &is_open, listener, agents).await)?;
        let logged = finished.played.as_ref().map_or(Ok(()), |played| self.keep_output(played));
        finished.print(self.show.json).and(logged)
    }

    fn keep_output(&self, played: &Played) -> Result {
        const LINES: usize = 5;
        if let Some(folder) = &self.logs {
            return Ok(save_logs(folder, "", played)?);
        }
        for (standing, output) in played.outcome.agents.iter().zip(&played.outputs) {
            // The end of the output of one that is out is in its result.
            if standing.status == Status::Finished && !output.is_empty() {
                let title = format!(
                    "{} (ID {}) printed this last; --logs DIR or --replay FILE keeps it all:",
                    standing.name, standing.id
                );
                log::say(&hanging(&format!("{title}\n{}", output.last_lines(LINES))));
            }
        }
        Ok(())
    }

    fn play_series(&self, terms: &Terms, agents: &[NamedAgent]) -> Result {
        let (games, jobs) = (self.games, agents::jobs(self.jobs));
        if !games.is_multiple_of(agents.len()) {
            tracing::warn!(
                "the seats even out only when --games is a multiple of {}",
                agents.len()
            );
        }
        let mut totals: Vec<Totals> = agents.iter().map(|_| Totals::default()).collect();
        let (pace, mut played) = (Pace::new(terms, Some(games), jobs.min(games)), 0);
        let (replay, logs) = (self.show.replay.as_deref(), self.logs.as_deref());
        let series = Series { terms, agents, games, jobs, replay, logs, turns: &pace.turns };
        let collect = |game| -> Result<_> {
            played += 1;
            pace.count_game(String::new());
            totals
                .iter_mut()
                .enumerate()
                .for_each(|(agent, totals)| totals.add(&game, agent, played));
            if self.show.json {
                output::print_json(&game)?;
            }
            Ok(ControlFlow::Continue(()))
        };
        let stop = interrupt::catch()?;
        pace.during(|| series.play(&stop, collect))?;
        drop(pace);
        if played == 0 {
            log::say("stopped before a game had ended, so there is no result");
            return Ok(());
        }
        let text = summary(terms, agents, &totals, played);
        if self.show.json {
            log::say(text.trim_end());
            return Ok(());
        }
        output::print(&text)
    }
}

/// Checks that a match can have this many agents.
pub fn admit(terms: &Terms, agents: usize) -> Result {
    if agents > MAX_AGENTS {
        return Err(
            Problem::new(format!("a match has at most {MAX_AGENTS} agents"), "name fewer").into()
        );
    }
    Ok(terms.setup.admits(agents)?)
}

/// Waits for a client for each open seat, and then launches `agents` into the others.
pub async fn fill_seats(
    terms: &Terms,
    is_open: &[bool],
    listener: Option<Listener>,
    agents: &[NamedAgent],
) -> Result<Vec<SeatedAgent>> {
    let mut connected = Vec::new();
    if let Some(listener) = listener {
        let mut lobby = Lobby::new(listener, None);
        connected = lobby.gather(is_open.len() - agents.len(), |_| {}).await;
        tokio::spawn(lobby.turn_away_latecomers());
    }
    let seats = Seat::all(is_open.len()).filter(|seat| !is_open[seat.index()]);
    let launched =
        seat_all(seats.zip(agents).map(|(seat, agent)| (seat, &*agent.name, &agent.agent)), terms)
            .await;
    let launched = launched.map_err(|error| Failure::system("launch an agent", &error))?;
    let mut launched = launched.into_iter();
    let mut connected = connected.into_iter().map(SeatedAgent::untimed);
    let next = |&open: &bool| if open { connected.next() } else { launched.next() };
    Ok(is_open.iter().filter_map(next).collect())
}

fn summary(terms: &Terms, agents: &[NamedAgent], totals: &[Totals], games: usize) -> String {
    let row = |(agent, totals): (&NamedAgent, &Totals)| {
        let counts = [totals.wins, totals.draws, games - totals.wins - totals.draws]
            .map(|count| count.to_string());
        let [wins, draws, losses] = counts;
        let mean = format!("{:.1}", totals.score as f64 / games as f64);
        [agent.name.clone(), wins, draws, losses, mean, totals.missed_turns.to_string()]
    };
    let rows = agents.iter().zip(totals).map(row);
    let table = match agents {
        // Alone, it is always first.
        [_] => output::table(
            ["Name", ">Mean score", ">Missed turns"],
            rows.map(|[name, .., mean, missed]| [name, mean, missed]),
        ),
        _ => {
            output::table(["Name", ">Won", ">Drew", ">Lost", ">Mean score", ">Missed turns"], rows)
        }
    };
    let faults: String = agents
        .iter()
        .zip(totals)
        .map(|(agent, totals)| output::faults(&agent.name, totals) + &totals.refusals(&agent.name))
        .collect();
    format!(
        "{}, {games} games from seed {}\n\n{table}{faults}",
        terms.setup.game().name(),
        terms.seed
    )
}
