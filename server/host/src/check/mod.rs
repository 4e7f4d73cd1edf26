//! Putting an agent through scripted messages, and naming what it gets wrong.

mod run;

use std::{io, time::Duration};

use arena_games::{ProtocolCheck, Script, Seat};
use arena_runner::Interference;
use run::{CheckRun, Delivery};
use serde::{Deserialize, Serialize};

use crate::{Agent, Play, Referee, SeatStart, Terms};

/// What is wrong with an agent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fault {
    /// What it did. This may have several lines, and may quote the agent.
    pub fault: String,
    /// What to change.
    #[serde(rename = "cure")]
    pub fix: String,
}

/// The result of one check.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    /// What was tested.
    pub title: String,
    /// Whether the agent passed.
    pub passed: bool,
    /// What went wrong, if it did not.
    #[serde(flatten)]
    pub fault: Option<Fault>,
    /// Its slowest answer after the first.
    #[serde(skip)]
    pub slowest: Duration,
    /// Why the finding may not be the agent's own doing.
    #[serde(skip)]
    pub interference: Option<Interference>,
}

impl Finding {
    /// The result of a step in which nothing was timed.
    pub fn of(title: &str, fault: Option<Fault>) -> Self {
        Self {
            title: title.to_owned(),
            passed: fault.is_none(),
            fault,
            slowest: Duration::ZERO,
            interference: None,
        }
    }
}

/// Runs each check on a fresh process, and reports it as it ends. If the first fails, the rest
/// would say nothing new, and are left out.
pub async fn run(
    agent: &Agent,
    terms: &Terms,
    mut report: impl FnMut(&Finding),
) -> io::Result<Vec<Finding>> {
    let real =
        |title, advice, turns| ProtocolCheck { title, advice, script: real_match(terms, turns) };
    let first = [
        (
            real("the first messages", "PROTOCOL.txt, section 1, shows the loop", 5),
            Delivery::Watchful,
        ),
        (
            real(
                "a whole match and its end",
                "`arena match --replay FILE` shows what it was told",
                300,
            ),
            Delivery::Whole,
        ),
        (
            real(
                "split messages",
                "one read may bring part of a line: collect bytes until the line #E has come",
                3,
            ),
            Delivery::Split,
        ),
        (
            real("unknown lines", "ignore the lines and the extra fields that you do not know", 5),
            Delivery::Padded,
        ),
    ];
    let scripted = terms.setup.game().checks().into_iter().map(|check| (check, Delivery::Whole));
    let mut findings: Vec<Finding> = Vec::new();
    for (check, delivery) in first.into_iter().chain(scripted) {
        let finding = CheckRun::run(agent, terms, check, delivery).await?;
        report(&finding);
        findings.push(finding);
        if !findings[0].passed {
            break;
        }
    }
    Ok(findings)
}

/// A match in which the agent plays alone, cut short after `turns`.
fn real_match(terms: &Terms, turns: usize) -> Script {
    let seat = Seat::from_index(0);
    let mut referee = Referee::new(terms, &[SeatStart { name: String::new(), absent: None }]);
    let mut ended = false;
    Box::new(move |number, answer, out| {
        if ended {
            return false;
        }
        if let Some(answer) = answer {
            referee.apply(&[Play::Acted(answer)], &[]);
        }
        ended = number == turns || !referee.awaits(seat);
        if ended {
            referee.write_last_message(seat, out);
        } else {
            referee.write_message(seat, None, out);
        }
        out.truncate(out.len() - b"#E\0".len());
        true
    })
}
