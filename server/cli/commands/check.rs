use std::time::Duration;

use arena_games::{Game, Problem};
use arena_host::{
    Agent, Clock,
    check::{self, Fault, Finding},
};
use arena_runner::Program;
use clap::Args;

use crate::{
    agents,
    config::SettingFlags,
    failure::{Failure, Result},
    interrupt,
    output::{self, hanging},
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
        let terms = self.settings.load(Clock::TIMED)?;
        let game = terms.setup.game();
        let agent = match agents::prepare(game, &[&self.agent])?.remove(0).agent {
            Agent::Local(_) => Agent::Program(over_tcp(game, &self.agent)?),
            other => other,
        };
        let report = |finding: &Finding| {
            if !self.json {
                // A failure to print shows again below.
                let _ = output::print(&describe(finding));
            }
        };
        let findings = interrupt::runtime()?.block_on(check::run(&agent, &terms, report));
        let findings = findings.map_err(|error| Failure::system("launch the agent", &error))?;
        let failed = findings.iter().filter(|finding| !finding.passed).count();
        if self.json {
            output::print_json(&serde_json::json!({ "passed": failed == 0, "checks": findings }))?;
        } else if failed == 0 {
            let slowest =
                findings.iter().map(|finding| finding.slowest).fold(Duration::ZERO, Duration::max);
            output::print(&format!(
                "\nAll {} checks passed. The slowest answer took {slowest:.0?}.\n",
                findings.len()
            ))?;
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

fn over_tcp(game: &dyn Game, name: &str) -> Result<Program> {
    let program = agents::own_program()?;
    Ok(Program::new(
        vec![program.into(), "agent".into(), name.into(), "--game".into(), game.name().into()],
        ".".into(),
    ))
}

fn describe(finding: &Finding) -> String {
    match &finding.fault {
        None => format!("ok    {}\n", finding.title),
        Some(Fault { fault, fix }) => {
            format!(
                "FAIL  {}\n      fault: {}\n      fix:   {fix}\n",
                finding.title,
                hanging(fault).replace('\n', "\n      ")
            )
        }
    }
}
