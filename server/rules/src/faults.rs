//! The faults that show only in play.

use crate::{Fault, Goal, LONGEST_GAME, Rules, State, Topic};

impl dyn Rules + '_ {
    /// A role cannot move, though the game goes on.
    pub fn no_move(&self, role: usize) -> Fault {
        self.fault(
            Topic::Moves,
            format!("{} has no legal move, and the game is not over", self.roles()[role].name),
            "let a role that has nothing to do play `noop`, or end the game in this state",
        )
    }

    /// In real time, nothing can ever happen again.
    pub fn no_event(&self) -> Fault {
        self.fault(
            Topic::End,
            "nobody has a legal move, no fact will expire, and the game is not over",
            "end the game in this state, or check that a `next` rule keeps each fact through every event",
        )
    }

    /// The game has gone on for this many steps.
    pub fn no_end(&self, steps: u32) -> Fault {
        self.fault(
            Topic::End,
            format!("the game has not ended after {steps} steps"),
            format!("count the steps in the state, and end the game before step {LONGEST_GAME}"),
        )
    }

    /// The game has come back to a state, and nobody has had a choice since.
    pub fn endless_loop(&self, steps: usize) -> Fault {
        self.fault(
            Topic::End,
            format!("the game never ends: step {steps} brings back an earlier state, and nobody has had a choice since"),
            "end the game in this state, or check that a `next` rule keeps each fact that should stay",
        )
    }

    /// A role's score in a game that has ended.
    pub fn final_score(&self, state: &mut dyn State, role: usize) -> Result<i64, Fault> {
        let (what, fix) = match state.goal(role)? {
            Goal::Points(points) => return Ok(points),
            Goal::Missing => {
                ("no score", "add a `goal` rule for this way of ending, such as a draw")
            }
            Goal::Several => {
                ("more than one score", "add conditions so that just one `goal` rule fits")
            }
            Goal::NotANumber => {
                ("a score that is not a whole number", "use a whole number from 0 to 100")
            }
        };
        let cause = format!("the game has ended, and {} has {what}", self.roles()[role].name);
        Err(self.fault(Topic::Scores, cause, fix))
    }
}

impl dyn State {
    /// Adds this state to a fault that random play may never lead to again.
    pub fn blame(&self, mut fault: Fault) -> Fault {
        const SHOWN: usize = 100;
        let facts = self.facts();
        fault.fix += "\nThe state was:";
        fault.fix.extend(facts.iter().take(SHOWN).map(|fact| format!(" {fact}")));
        if facts.len() > SHOWN {
            fault.fix += &format!(" and {} more facts", facts.len() - SHOWN);
        }
        fault
    }
}
