//! Putting an agent through scripted messages, and naming what it gets wrong.

mod run;

use std::{io, time::Duration};

use arena_games::{Halt, Problem, ProtocolCheck, Script, Seat};
use arena_runner::Interference;
use run::{CheckRun, Delivery};
use serde::{Deserialize, Serialize};

use crate::{Agent, Play, Referee, SeatStart, Terms};

/// The most messages in the longest check.
const WHOLE_MATCH: usize = 300;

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
    /// What its author should know, though it is no fault. Each may quote the agent.
    #[serde(skip)]
    pub notes: Vec<Problem>,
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
            notes: Vec::new(),
            interference: None,
        }
    }
}

/// Runs each check on a fresh process, and reports it as it ends. If the first fails, the rest
/// would say nothing new, and are left out.
///
/// A fault in the rules is an error that holds an [`arena_games::Problem`].
pub async fn run(
    agent: &Agent,
    terms: &Terms,
    mut report: impl FnMut(&Finding),
) -> io::Result<Vec<Finding>> {
    // Each check has the next role.
    let mut seats = Seat::all(terms.setup.game().outline().seats().unwrap_or(1)).cycle();
    let mut real = |title, advice, turns| {
        let seat = seats.next().expect("a game has a seat");
        ProtocolCheck { title, advice, script: real_match(terms, seat, turns) }
    };
    let first = [
        (
            real("the first messages", "PROTOCOL.txt, section 1, shows the loop", 5),
            Delivery::Watchful,
        ),
        (
            real(
                "a whole match and its end",
                "`arena match --replay FILE` shows what it was told",
                WHOLE_MATCH,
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
        let mut finding = CheckRun::run(agent, terms, check, delivery).await?;
        let said = findings.iter().flat_map(|earlier| &earlier.notes);
        finding.notes.retain(|note| said.clone().all(|earlier| earlier.fix != note.fix));
        if findings.is_empty() && finding.passed {
            finding.notes.extend(long_wait(finding.slowest, terms));
        }
        report(&finding);
        findings.push(finding);
        if !findings[0].passed {
            break;
        }
    }
    Ok(findings)
}

/// Says so if the next check will keep a person waiting.
fn long_wait(slowest: Duration, terms: &Terms) -> Option<Problem> {
    let seconds = (slowest * terms.setup.turns().min(WHOLE_MATCH as u32)).as_secs();
    let cause = format!("an answer takes it {slowest:.0?}, so the next check may take {seconds} s");
    (seconds >= 20).then(|| Problem::new(cause, "--turns makes that shorter"))
}

/// A match that is cut short after `turns` messages. The agent plays alone, or if the game has roles,
/// against seats that never answer.
fn real_match(terms: &Terms, seat: Seat, turns: usize) -> Script {
    let seats = vec![
        SeatStart { name: String::new(), absent: None };
        terms.setup.game().outline().seats().unwrap_or(1)
    ];
    let mut started = Referee::new(terms, &seats);
    let (has_roles, mut ended) = (terms.setup.game().outline().seats().is_some(), false);
    Box::new(move |number, answer, out| {
        let referee = started.as_mut().map_err(|fault| Halt::Rules(fault.clone()))?;
        if ended {
            return Ok(false);
        }
        let mut plays = vec![Play::Absent; seats.len()];
        if let Some(answer) = answer {
            // In real time a move is judged later, and one may come too late through no mistake.
            let refused = referee.game().tally(seat).refused_moves as usize;
            if !referee.game().allows(seat, &answer) || refused >= 3 && refused + 1 == number {
                let mut spelling = Vec::new();
                referee.terms().setup.spell(&answer, &mut spelling);
                return Err(Halt::Illegal(String::from_utf8_lossy(&spelling).into_owned()));
            }
            plays[seat.index()] = Play::Acted(answer);
            referee.apply(&plays, &[], None).map_err(Halt::Rules)?;
        }
        plays.fill(Play::Absent);
        while has_roles && !referee.is_over() && !referee.awaits(seat) {
            referee.apply(&plays, &[], None).map_err(Halt::Rules)?;
        }
        ended = number == turns || !referee.awaits(seat);
        if ended {
            referee.write_last_message(seat, out);
        } else {
            referee.write_message(seat, None, out);
        }
        out.truncate(out.len() - b"#E\0".len());
        Ok(true)
    })
}

#[cfg(test)]
mod tests {
    use arena_games::{GAMES, Spec, settings::Settings};

    use super::*;
    use crate::Clock;

    #[test]
    fn only_a_long_check_is_announced() {
        let settings = Settings::default();
        let setup = GAMES[1].configure(Spec { turns: 1000, maze: None, settings: settings.root() });
        let terms = Terms { setup: setup.unwrap(), maze_name: None, seed: 0, clock: Clock::TIMED };
        let note = |ms| long_wait(Duration::from_millis(ms), &terms).map(|it| it.cause);
        assert_eq!(note(50), None);
        assert_eq!(
            note(950).unwrap(),
            "an answer takes it 950ms, so the next check may take 285 s"
        );
    }
}
