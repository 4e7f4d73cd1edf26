//! Trying moves that are given in writing, as someone does who asks what would follow.

use std::fmt;

use crate::{Chance, Fault, LONGEST_GAME, Move, Term, Time, Timeline, random_moves};

/// Why moves were not played.
#[derive(Debug)]
pub enum NotPlayed {
    /// The game has ended.
    Over,
    /// A role's move is not legal.
    Illegal {
        /// The role's name.
        role: Term,
        /// The move.
        made: Term,
    },
    /// The rules have a fault.
    Rules(Fault),
}

impl From<Fault> for NotPlayed {
    fn from(fault: Fault) -> Self {
        Self::Rules(fault)
    }
}

impl fmt::Display for NotPlayed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Over => f.write_str("the game is over in that state, so nothing follows it"),
            Self::Illegal { role, made } => {
                write!(f, "{made} is not a legal move for {role} there")
            }
            Self::Rules(fault) => fault.fmt(f),
        }
    }
}

impl Timeline {
    /// Plays the move that is chosen for each role.
    ///
    /// In turns, a role with none plays at random, and the result is the joint move. In real time such a
    /// role does nothing, and the delay passes first. With no move and no delay, the next event comes.
    pub fn try_moves(
        &mut self,
        chosen: &[Option<Term>],
        delay: Option<Time>,
        chance: &mut Chance,
    ) -> Result<Vec<Move>, NotPlayed> {
        if self.state.is_over()? {
            return Err(NotPlayed::Over);
        }
        if self.rules().nature().is_real_time {
            let plain = chosen.iter().map(|made| made.as_ref().map(Term::with_plain_times));
            return self.try_in_real_time(plain.collect(), delay, chance).map(|()| Vec::new());
        }
        let mut joint = self.find_moves(chosen)?;
        if let Some(role) = random_moves(&mut *self.state, &mut joint, &mut Vec::new(), chance)? {
            return Err(self.rules().no_move(role).into());
        }
        self.state.step(&joint)?;
        Ok(joint.into_iter().flatten().collect())
    }

    fn try_in_real_time(
        &mut self,
        chosen: Vec<Option<Term>>,
        delay: Option<Time>,
        chance: &mut Chance,
    ) -> Result<(), NotPlayed> {
        self.rules().players().into_iter().for_each(|role| self.plan(role, None));
        let has_moves = chosen.iter().any(Option::is_some);
        if !has_moves && delay.is_none() {
            self.draw(chance)?;
            return Ok(self.advance(Time::NEVER).map(drop)?);
        }
        let until = self.now() + delay.unwrap_or_default();
        let roles = self.rules().roles();
        match (0..roles.len()).find(|&role| roles[role].is_chance && chosen[role].is_some()) {
            None => self.run_until(until, chance)?,
            // The move that is named takes the place of a draw.
            Some(role) => {
                self.plan(role, None);
                for _ in 0..LONGEST_GAME {
                    if self.state.is_over()? || !self.advance(until)?.has_happened() {
                        break;
                    }
                }
            }
        }
        if has_moves && !self.state.is_over()? {
            self.find_moves(&chosen)?;
            for (role, made) in chosen.into_iter().enumerate().filter(|(_, made)| made.is_some()) {
                self.plan(role, made.map(|made| (Time::ZERO, made)));
            }
            self.advance(Time::NEVER)?;
        }
        Ok(())
    }

    fn find_moves(&mut self, chosen: &[Option<Term>]) -> Result<Vec<Option<Move>>, NotPlayed> {
        let find = |(role, made): (usize, &Option<Term>)| {
            let Some(made) = made else { return Ok(None) };
            let found = self.state.find_move(role, made)?;
            let name = &self.rules().roles()[role].name;
            let refuse = || NotPlayed::Illegal { role: name.clone(), made: made.clone() };
            found.map(Some).ok_or_else(refuse)
        };
        chosen.iter().enumerate().map(find).collect()
    }
}
