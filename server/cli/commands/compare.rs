use std::num::NonZeroUsize;

use arena_games::Problem;
use arena_host::{Agent, Clock};
use arena_league::{
    Comparison,
    series::Series,
    sprt::{Estimate, Verdict},
};
use clap::{Args, builder::RangedU64ValueParser, value_parser};

use crate::{
    agents,
    config::{Config, NetworkFlags, SettingFlags},
    failure::Result,
    interrupt, output,
    pace::Pace,
};

#[derive(Debug, Args)]
#[command(after_help = agents::HELP)]
pub struct Compare {
    /// An agent
    a: String,
    /// Another
    b: String,
    /// The smallest lead worth finding, in Elo; 50 is 57% of the points. Half of it takes four times the games
    #[arg(long, value_name = "ELO", default_value_t = 50, value_parser = value_parser!(u16).range(1..=400))]
    margin: u16,
    /// Give up after this many games
    #[arg(long, alias = "max-games", value_name = "N", default_value_t = 4000, value_parser = RangedU64ValueParser::<usize>::from(2..=100_000_000))]
    games: usize,
    /// How many games to play at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print the verdict as one line of JSON
    #[arg(long)]
    json: bool,
    /// Has no effect: a comparison has no live view
    #[arg(long, hide = true)]
    headless: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

impl Compare {
    pub fn run(self) -> Result {
        let (layers, arguments) =
            (self.settings.layer(&NetworkFlags::default())?, [&self.a, &self.b]);
        let (Config { terms, .. }, found) = agents::find_all(layers, Clock::TIMED, &arguments)?;
        terms.setup.admits(terms.setup.game().outline().seats().unwrap_or(2))?;
        let agents = agents::prepare(&found)?;
        for agent in &agents {
            if let Agent::Broken(exit) = &agent.agent {
                return Err(
                    Problem::new(format!("{} does not build", agent.name), &exit.detail).into()
                );
            }
        }
        let (jobs, stop) = (agents::jobs(self.jobs), interrupt::catch()?);
        let pace = Pace::new(&terms, None, jobs.min(self.games));
        let series = Series {
            terms: &terms,
            agents: &agents,
            games: self.games / 2 * 2,
            jobs,
            replay: None,
            logs: None,
            turns: &pace.turns,
        };
        let show = |so_far: &Comparison| {
            let share = format!("{:.0}% for {}", 100.0 * so_far.test.score(), agents[0].name);
            pace.count_game(if so_far.games > 0 { share } else { String::new() });
        };
        let Comparison { test, totals, games } =
            pace.during(|| Comparison::play(&series, self.margin.into(), &stop, show))?;
        drop(pace);

        let (a, b) = match agents[0].name == agents[1].name {
            true => (
                format!("A ({})", output::quoted(&self.a)),
                format!("B ({})", output::quoted(&self.b)),
            ),
            false => (agents[0].name.clone(), agents[1].name.clone()),
        };
        let (Estimate { elo, low, high }, [wins, draws, losses]) =
            (test.estimate(), [totals[0].wins, totals[0].draws, totals[1].wins]);
        if self.json {
            // JSON has no infinity, so a bound that the games do not set is null.
            let measured = |value: f64| (games > 0).then_some(value);
            let mut json = serde_json::json!({
                "game": terms.setup.game().name(), "seed": terms.seed.to_string(), "a": agents[0].name, "b": agents[1].name,
                "verdict": test.verdict(), "games": games, "wins": wins, "draws": draws, "losses": losses,
                "score": measured(test.score()), "elo": measured(elo), "elo_low": low, "elo_high": high, "margin": self.margin,
            });
            if terms.setup.game().rules().is_some() {
                json["refused_moves"] = totals.map(|it| it.refused_moves).to_vec().into();
            }
            return output::print_json(&json);
        }
        if games == 0 {
            return output::print(
                "It was stopped before a pair of games had ended, so there is no result.\n",
            );
        }
        let verdict = match test.verdict() {
            Verdict::AStronger => format!("{a} is stronger than {b}."),
            Verdict::BStronger => format!("{b} is stronger than {a}."),
            Verdict::Similar => format!(
                "{a} and {b} are within {} Elo of each other. A smaller --margin looks closer.",
                self.margin
            ),
            Verdict::Undecided if stop.is_cancelled() => {
                "It was stopped before it could tell.".to_owned()
            }
            Verdict::Undecided => {
                "It takes more games to tell: raise --games or --margin.".to_owned()
            }
        };
        let [elo, low, high] = [elo, low, high].map(|elo| format!("{elo:+.0}").replace("inf", "∞"));
        output::print(&format!(
            "{verdict}\n\n{a} won {wins}, drew {draws} and lost {losses} of {games} games from seed {}: {:.1}% of the points.\n\
             That is {elo} Elo, with a 95% interval from {low} to {high}.\n{}{}",
            terms.seed,
            100.0 * test.score(),
            output::faults(&a, &totals[0]) + &totals[0].refusals(&a),
            output::faults(&b, &totals[1]) + &totals[1].refusals(&b),
        ))
    }
}
