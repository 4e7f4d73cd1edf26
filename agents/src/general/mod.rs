//! Agents for any described game. They are given its rules, and then see only their own messages.
//!
//! Their effort is counted in steps, each at the cost that the rules give it, so a seed repeats their
//! play on any machine.

mod hidden;
mod mcts;
mod minimax;
mod modeller;
mod openings;
mod search;

use std::sync::Arc;

use arena_client::Message;
use arena_rules::{Chance, Fault, InTurns, Knowledge, Rules, Term, Time, Timing, Update};
use modeller::Modeller;
pub use openings::{Advice, Openings};
use search::Search;

use crate::{Bot, Bundled, Make, Roster};

/// The agents of every described game.
pub const ROSTER: Roster = Roster {
    game: "any described",
    agents: &[
        Bundled {
            name: "random",
            about: "picks any legal move",
            make: Make::General(Strategy::Random),
        },
        Bundled {
            name: "minimax",
            about: "looks a few moves ahead, and expects the worst from the others",
            make: Make::General(Strategy::Minimax),
        },
        Bundled {
            name: "mcts",
            about: "Monte Carlo tree search, guided by random games",
            make: Make::General(Strategy::Mcts),
        },
        Bundled {
            name: "modeller",
            about: "learns a repeated rival's habits, and bluffs when something is hidden",
            make: Make::General(Strategy::Modeller),
        },
    ],
    first_rival: "random",
    demo: &["mcts", "minimax"],
};

/// With hidden information in real time, legal moves can change unannounced, so no wait is longer.
const LONGEST_BLIND_WAIT: Time = Time(250_000);

/// How an agent chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// Uniformly.
    Random,
    /// By alpha-beta search, deeper and deeper.
    Minimax,
    /// By Monte Carlo tree search.
    Mcts,
    /// By a model of its rivals, or with bluffs. Where neither fits, as [`Minimax`](Self::Minimax).
    Modeller,
}

/// One agent in one match.
pub struct Player {
    strategy: Strategy,
    rules: Arc<dyn Rules>,
    seed: u64,
    effort: u64,
    /// Made when it is first needed, since that can take some seconds.
    knowledge: Option<Knowledge>,
    chance: Chance,
    fault: Option<Fault>,
    modeller: Option<Modeller>,
    book: Option<openings::Reader>,
}

impl Player {
    /// One that searches for about `effort` nanoseconds a move.
    pub fn new(strategy: Strategy, rules: &Arc<dyn Rules>, seed: u64, effort: u64) -> Self {
        let chance = Chance::new(seed, 2);
        let mut player = Self {
            strategy,
            rules: rules.clone(),
            seed,
            effort,
            knowledge: None,
            chance,
            fault: None,
            modeller: (strategy == Strategy::Modeller).then(Modeller::default),
            book: None,
        };
        if strategy != Strategy::Random {
            player.fault = player.knowledge().err();
        }
        player
    }

    /// One that follows a book in an open game of turns, and otherwise plays as `minimax`.
    pub fn with_book(book: Arc<Openings>, rules: &Arc<dyn Rules>, seed: u64, effort: u64) -> Self {
        let book = Some(openings::Reader::new(book));
        Self { book, ..Self::new(Strategy::Minimax, rules, seed, effort) }
    }

    fn knowledge(&mut self) -> Result<&mut Knowledge, Fault> {
        let known = self
            .knowledge
            .take()
            .map_or_else(|| Knowledge::new(&self.rules, self.seed, self.effort), Ok)?;
        Ok(self.knowledge.insert(known))
    }

    /// Takes in a message that needs no answer, or none yet.
    pub fn hear(&mut self, update: &Update) -> Result<(), Fault> {
        self.modeller.iter_mut().for_each(|modeller| modeller.hear(&*self.rules, update));
        self.book.iter_mut().for_each(|book| book.hear(&update.steps));
        self.knowledge().map(|knowledge| knowledge.hear(update))
    }

    /// A move in a game of turns, from what it has [heard](Self::hear). It searches for as long as
    /// `may_go_on` allows, in place of its counted effort. `None` means that it knows of no legal move.
    pub fn choose_within(
        &mut self,
        may_go_on: &mut dyn FnMut() -> bool,
    ) -> Result<Option<Term>, Fault> {
        Ok(self.search(u64::MAX, may_go_on)?.map(|(chosen, _)| chosen))
    }

    /// The best move of the game in turns, and in real time how long it is until the next expiry.
    fn search(
        &mut self,
        effort: u64,
        may_go_on: &mut dyn FnMut() -> bool,
    ) -> Result<Option<(Term, Time)>, Fault> {
        let Some(world) = self.knowledge()?.sample()? else { return Ok(None) };
        let Some(knowledge) = &mut self.knowledge else { return Ok(None) };
        let (mut root, mut legal) = (world.in_turns(), Vec::new());
        root.legal(knowledge.role(), &mut legal)?;
        if let Some(book) = &self.book {
            book.narrow(&self.rules.roles()[knowledge.role()].name, &*root, &mut legal);
        }
        let mut search = Search::new(
            &*self.rules,
            &mut *root,
            knowledge.role(),
            effort,
            &mut self.chance,
            may_go_on,
        )?;
        let modelled = match self.modeller.as_mut().filter(|_| legal.len() > 1) {
            Some(modeller) => modeller.choose(&mut search, knowledge, &mut *root, &legal)?,
            None => None,
        };
        let best = match (self.strategy, self.rules.nature().is_hidden) {
            _ if legal.len() < 2 => legal.first().copied(),
            _ if modelled.is_some() => modelled,
            (Strategy::Random, _) => search.chance.pick(&legal),
            (Strategy::Minimax | Strategy::Modeller, false) => {
                minimax::choose(&mut search, vec![root.fork()], &legal)?
            }
            (Strategy::Minimax | Strategy::Modeller, true) => {
                let samples = (0..minimax::SAMPLES).filter_map(|_| knowledge.sample().transpose());
                let samples =
                    samples.map(|world| Ok(world?.in_turns())).collect::<Result<_, Fault>>()?;
                minimax::choose(&mut search, samples, &legal)?
            }
            (Strategy::Mcts, false) => mcts::choose(&mut search, root.fork())?,
            (Strategy::Mcts, true) => hidden::choose(&mut search, knowledge, &legal)?,
        };
        Ok(best.map(|best| (root.term(best), world.state.next_expiry())))
    }

    fn decide(&mut self, update: &Update) -> Result<String, Fault> {
        let nature = self.rules.nature();
        let longest_wait = if nature.is_hidden { LONGEST_BLIND_WAIT } else { Time::NEVER };
        let mut best = None;
        if self.strategy != Strategy::Random {
            self.hear(update)?;
            if !update.legal.is_empty() {
                best = self.search(self.effort, &mut || true)?;
            }
        }
        Ok(match best {
            None if update.legal.is_empty() => format!("wait {longest_wait}"),
            None => self.at_random(update),
            Some((chosen, _)) if !nature.is_real_time => chosen.to_string(),
            Some((chosen, left)) => match InTurns::timing(&chosen) {
                Timing::Wait => format!("wait {longest_wait}"),
                Timing::Now(made) => made.to_string(),
                // The search expects to choose again at each event, and may not be told of one.
                Timing::Late(_) if InTurns::late_delay(left) > longest_wait => {
                    format!("wait {longest_wait}")
                }
                Timing::Late(made) => format!("{made} after {}", InTurns::late_delay(left)),
            },
        })
    }

    /// In real time the move comes within a second, and before the next expiry that it knows of.
    fn at_random(&mut self, update: &Update) -> String {
        let made = &update.legal[self.chance.below(update.legal.len() as u32) as usize];
        if update.time.is_none() {
            return made.to_string();
        }
        let within = update
            .facts
            .iter()
            .filter_map(|(_, lifetime)| *lifetime)
            .fold(Time(1_000_000), Time::min);
        format!("{made} after {}", Time(within.0 / 100 * u64::from(self.chance.below(100))))
    }
}

impl Bot for Player {
    fn answer(&mut self, message: Message<'_>, action: &mut String) {
        match self.decide(&Update::read(message.as_bytes())) {
            Ok(answer) => action.push_str(&answer),
            Err(fault) => self.fault = Some(fault),
        }
    }

    fn take_fault(&mut self) -> Option<Fault> {
        self.fault.take()
    }
}
