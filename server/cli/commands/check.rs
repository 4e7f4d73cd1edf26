use std::time::Duration;

use arena_games::Problem;
use arena_host::{Agent, Clock, check::Finding};
use arena_league::{
    handing_in::{Parcel, Rehearsal},
    player,
};
use arena_runner::inspect::{Severity, Topic, Warning};
use clap::Args;

use crate::{
    agents::{self, Found},
    config::{Config, NetworkFlags, SettingFlags},
    failure::{Failure, Result},
    findings::{self, describe},
    interrupt, log, output,
    starter::KITS,
};

#[derive(Debug, Args)]
#[command(after_help = agents::HELP)]
pub struct Check {
    /// The agent to test
    agent: String,
    /// Print the findings as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

impl Check {
    pub fn run(self) -> Result {
        let layers = self.settings.layer(&NetworkFlags::default())?;
        let (Config { terms, assignment, .. }, found) =
            agents::find_all(layers, Clock::TIMED, std::slice::from_ref(&self.agent))?;
        let game = terms.setup.game();
        let assignment = assignment.unwrap_or_default();
        // Gathered before it runs, so that the files it makes during the checks do not count.
        let parcel = match &found[0].1 {
            Found::Files(submission) | Found::Player(submission, _) => Some(
                Parcel::new(self.agent.as_ref(), submission, &assignment)
                    .map_err(|fault| agents::blame(&self.agent, fault))?,
            ),
            Found::Ready(_) => None,
        };
        let agent = match agents::prepare(&found)?.remove(0).agent {
            Agent::Local(_) => Agent::Program(agents::over_tcp(game, &self.agent)?),
            Agent::Relayed(_) if parcel.is_none() => {
                let cause = "a GGP player does not speak the protocol that these checks test";
                return Err(Problem::new(cause, "try it in `arena match`").into());
            }
            other => other,
        };
        let report = |finding: &Finding| {
            if !self.json {
                // A failure to print shows again below.
                let _ = output::print(&describe(finding));
            }
        };
        let findings = interrupt::runtime()?.block_on(player::check(&agent, &terms, report));
        let findings = findings.map_err(|error| Failure::system("launch the agent", &error))?;
        let failed = findings.iter().filter(|finding| !finding.passed).count();
        let warnings = match parcel {
            None => without_files(&found[0].1),
            Some(parcel) if failed > 0 => parcel.warnings(),
            Some(parcel) => {
                let (_quiet, stop) = (log::Muted::new(), &interrupt::catch()?);
                let (terms, assignment) = (&terms, &assignment);
                Rehearsal {
                    terms,
                    assignment,
                    kits: KITS,
                    confines: true,
                    confinement: None,
                    allow_read: &[],
                    stop,
                }
                .try_briefly(parcel)?
            }
        };
        if self.json {
            output::print_json(
                &serde_json::json!({ "passed": failed == 0, "checks": findings, "warnings": warnings }),
            )?;
        } else if failed == 0 {
            let slowest =
                findings.iter().map(|finding| finding.slowest).fold(Duration::ZERO, Duration::max);
            output::print(&format!(
                "\nAll {} checks passed. The slowest answer took {slowest:.0?}.\n",
                findings.len()
            ))?;
        }
        if !self.json {
            output::print(&findings::warnings(&warnings))?;
        }
        match failed {
            0 => Ok(()),
            _ => Err(Failure::Failed(Problem::new(
                format!("{} failed {failed} of its checks", self.agent),
                "fix the first failure, and check again",
            ))),
        }
    }
}

fn without_files(found: &Found) -> Vec<Warning> {
    let cause = "a command cannot be handed in, so its files were not read";
    let fix = "put it in an agent.toml as `run`, and check that folder";
    match found {
        Found::Ready(Agent::Program(_)) => {
            vec![Warning::new(Severity::Warning, Topic::Path, cause, fix)]
        }
        _ => Vec::new(),
    }
}
