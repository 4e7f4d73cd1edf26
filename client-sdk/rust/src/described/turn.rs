//! What an agent is told.

use std::{cell::RefCell, collections::BTreeMap};

use super::{Error, State, link::Link, terms::lines};
use crate::{Client, hunt::End};

/// A step that has been played.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// Steps count from 1. In real time, step 0 has the percepts of the start.
    pub number: u32,
    /// In real time, when it was.
    pub time: Option<f64>,
    /// The moves, by role. With hidden information, only your own.
    pub moves: BTreeMap<String, String>,
    /// What it showed you.
    pub percepts: Vec<String>,
}

/// What you know when it is your move.
#[derive(Debug)]
pub struct Turn {
    /// Your role.
    pub role: String,
    /// Every role. `random` is chance.
    pub roles: Vec<String>,
    /// Whether the game has hidden information. If so, there are no facts.
    pub hidden: bool,
    /// The steps since your last turn.
    pub steps: Vec<Step>,
    /// The percepts of all those steps.
    pub percepts: Vec<String>,
    /// The state.
    pub facts: Vec<String>,
    /// Your legal moves. In real time there may be none.
    pub legal: Vec<String>,
    /// In real time, the time now.
    pub time: Option<f64>,
    /// In real time, the time that each fact has left.
    pub lifetimes: Vec<f64>,
    /// Your move that was not played, or `?`.
    pub refused: Option<String>,
    /// Your result, in the turn that [`run`](super::run) returns.
    pub end: Option<End>,
    pub(super) link: RefCell<Link>,
}

impl Turn {
    pub(super) fn new(client: Client) -> Self {
        Self {
            role: String::new(),
            roles: Vec::new(),
            hidden: false,
            steps: Vec::new(),
            percepts: Vec::new(),
            facts: Vec::new(),
            legal: Vec::new(),
            time: None,
            lifetimes: Vec::new(),
            refused: None,
            end: None,
            link: RefCell::new(Link::new(client)),
        }
    }

    /// The present state, to look ahead from.
    ///
    /// With hidden information, each call draws a state that agrees with what you know, and gives
    /// `None` if the arena finds none.
    pub fn now(&self) -> Result<Option<State<'_>>, Error> {
        let reply = self.ask("now")?;
        let is_none = matches!(lines(&reply).next(), Some([_, "none", _]));
        Ok((!is_none).then(|| State::read(self, &reply)))
    }

    pub(super) fn ask(&self, question: &str) -> Result<String, Error> {
        self.link.borrow_mut().ask(question)
    }

    /// Waits for a message, and makes one turn of all that have come.
    pub(super) fn receive(&mut self) -> Result<(), Error> {
        (self.steps, self.refused) = (Vec::new(), None);
        for message in self.link.get_mut().take_messages()? {
            self.read(&message);
        }
        self.percepts = self.steps.iter().flat_map(|step| step.percepts.clone()).collect();
        Ok(())
    }

    fn read(&mut self, message: &str) {
        (self.facts, self.lifetimes, self.legal) = Default::default();
        self.time =
            lines(message).find(|line| line[0] == "#C").and_then(|line| line[1].parse().ok());
        for [tag, first, second] in lines(message) {
            let time = self.time.and_then(|_| second.parse().ok());
            match (tag, self.steps.last_mut()) {
                ("#R", _) => self.role = first.into(),
                ("#O", _) => self.roles.push(first.into()),
                ("#H", _) => self.hidden = true,
                ("#f", _) => self.refused = Some(first.into()),
                ("#t", _) => {
                    let number = first.parse().unwrap_or_default();
                    self.steps.push(Step { number, time, ..Step::default() });
                }
                ("#M", Some(step)) => _ = step.moves.insert(first.into(), second.into()),
                ("#P", Some(step)) => step.percepts.push(first.into()),
                ("#S", _) => {
                    self.facts.push(first.into());
                    self.lifetimes.extend(time);
                }
                ("#L", _) => self.legal.push(first.into()),
                ("#G", _) => {
                    let (rank, score) = (first.parse(), second.parse());
                    self.end = Some(End { rank: rank.unwrap_or(0), score: score.unwrap_or(0) });
                }
                _ => {}
            }
        }
    }
}
