//! Looking ahead.

use std::collections::BTreeMap;

use super::{
    Error, Turn,
    terms::{Seconds, lines},
};

/// A state that the game could reach. It borrows its turn, since the arena forgets it at the answer.
#[derive(Clone, Debug)]
pub struct State<'turn> {
    /// Every fact, whoever may know it.
    pub facts: Vec<String>,
    /// Whether the game has ended.
    pub over: bool,
    /// The legal moves of every role.
    pub legal: BTreeMap<String, Vec<String>>,
    /// What the last step showed every role.
    pub percepts: BTreeMap<String, Vec<String>>,
    /// The scores, by role. Before the end, a role may have none.
    pub scores: BTreeMap<String, f64>,
    /// In real time, the time.
    pub time: Option<f64>,
    /// In real time, the time that each fact has left.
    pub lifetimes: Vec<f64>,
    number: u32,
    turn: &'turn Turn,
}

/// The result of [`State::play`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Playouts {
    /// How many games were played.
    pub games: u32,
    /// The mean scores, by role.
    pub scores: BTreeMap<String, f64>,
}

impl<'turn> State<'turn> {
    pub(super) fn read(turn: &'turn Turn, reply: &str) -> Self {
        let by_role = || turn.roles.iter().map(|role| (role.clone(), Vec::new())).collect();
        let mut state = Self {
            facts: Vec::new(),
            over: false,
            legal: by_role(),
            percepts: by_role(),
            scores: BTreeMap::new(),
            time: None,
            lifetimes: Vec::new(),
            number: 0,
            turn,
        };
        for [tag, first, second] in lines(reply) {
            let add = |terms: &mut Vec<String>| terms.push(second.into());
            match tag {
                "#A" => state.number = first.parse().unwrap_or_default(),
                "#C" => state.time = first.parse().ok(),
                "#S" => {
                    state.facts.push(first.into());
                    state.lifetimes.extend(state.time.and_then(|_| second.parse::<f64>().ok()));
                }
                "#D" => state.over = true,
                "#L" => state.legal.get_mut(first).into_iter().for_each(add),
                "#P" => state.percepts.get_mut(first).into_iter().for_each(add),
                "#V" => state.scores.extend(second.parse().map(|score| (first.into(), score))),
                _ => {}
            }
        }
        state
    }

    /// The state after these moves, each with its role first. A role that you leave out plays at
    /// random.
    ///
    /// In real time it does nothing instead, and with no moves the game goes on to its next event.
    pub fn next(&self, moves: &[(&str, &str)]) -> Result<Self, Error> {
        self.follow(moves, "")
    }

    /// In real time, the state after this many seconds and then these moves.
    pub fn next_after(&self, moves: &[(&str, &str)], seconds: f64) -> Result<Self, Error> {
        self.follow(moves, &format!(" after {}", Seconds(seconds)))
    }

    /// Plays up to this many random games from here: as many as fit into about 20 ms.
    pub fn play(&self, games: u32) -> Result<Playouts, Error> {
        let reply = self.turn.ask(&format!("play {} {games}", self.number))?;
        let games =
            lines(&reply).find(|line| line[0] == "#n").and_then(|line| line[1].parse().ok());
        Ok(Playouts { games: games.unwrap_or(0), scores: Self::read(self.turn, &reply).scores })
    }

    fn follow(&self, moves: &[(&str, &str)], delay: &str) -> Result<Self, Error> {
        let moves: String = moves.iter().flat_map(|&(role, made)| [" ", role, " ", made]).collect();
        let reply = self.turn.ask(&format!("next {}{moves}{delay}", self.number))?;
        Ok(Self::read(self.turn, &reply))
    }
}
