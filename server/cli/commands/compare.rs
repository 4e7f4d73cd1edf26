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
    interrupt,
    log::Progress,
    output,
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
        let series = Series {
            terms: &terms,
            agents: &agents,
            games: self.games / 2 * 2,
            jobs: agents::jobs(self.jobs),
            replay: None,
            logs: None,
        };
        let progress = Progress::new(None, "games");
        let show = |so_far: &Comparison| {
            progress.0.inc(1);
            if so_far.games > 0 {
                let percent = 100.0 * so_far.test.score();
                progress.0.set_message(format!("{percent:.0}% for {}", agents[0].name));
            }
        };
        let Comparison { test, totals, games } =
            Comparison::play(&series, self.margin.into(), &interrupt::catch()?, show)?;
        drop(progress);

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
            let mut json = serde_json::json!({
                "game": terms.setup.game().name(), "seed": terms.seed.to_string(), "a": agents[0].name, "b": agents[1].name,
                "verdict": test.verdict(), "games": games, "wins": wins, "draws": draws, "losses": losses,
                "score": test.score(), "elo": elo, "elo_low": low, "elo_high": high, "margin": self.margin,
            });
            if terms.setup.game().rules().is_some() {
                json["refused_moves"] = totals.map(|it| it.refused_moves).to_vec().into();
            }
            return output::print_json(&json);
        }
        let verdict = match test.verdict() {
            Verdict::AStronger => format!("{a} is stronger than {b}."),
            Verdict::BStronger => format!("{b} is stronger than {a}."),
            Verdict::Similar => format!(
                "{a} and {b} are within {} Elo of each other. A smaller --margin looks closer.",
                self.margin
            ),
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
