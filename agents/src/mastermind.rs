//! Agents for MasterMind.

use arena_client::Message;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Bot, Bundled, Make, Roster};

pub(crate) const ROSTER: Roster = Roster {
    game: "mastermind",
    agents: &[
        Bundled {
            name: "idle",
            about: "repeats one guess",
            make: Make::FromSeed(|_| Agent::boxed(Idle)),
        },
        Bundled {
            name: "genetic",
            about: "evolves a guess that agrees with all the pegs",
            make: Make::FromSeed(|seed| Agent::boxed(Genetic(ChaCha8Rng::seed_from_u64(seed)))),
        },
        Bundled {
            name: "knuth",
            about: "makes the worst case as small as it can",
            make: Make::FromSeed(|_| Agent::boxed(Knuth)),
        },
    ],
    first_rival: "genetic",
    demo: &["knuth", "genetic"],
};

const COLOURS: [char; 6] = ['B', 'A', 'L', 'V', 'M', 'P'];
const MAX_LENGTH: usize = 8;
/// Fills the places past a code's end.
const NONE: u8 = 6;

/// Black pegs, and pegs in all.
type Pegs = (u8, u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Code {
    pegs: [u8; MAX_LENGTH],
    counts: [u8; 6],
}

impl Code {
    fn new(length: usize, mut colour: impl FnMut(usize) -> u8) -> Self {
        let pegs = std::array::from_fn(|place| if place < length { colour(place) } else { NONE });
        Self {
            pegs,
            counts: std::array::from_fn(|wanted| {
                pegs.iter().filter(|&&peg| usize::from(peg) == wanted).count() as u8
            }),
        }
    }

    /// Every code, from the lowest.
    fn all(length: usize) -> impl Iterator<Item = Self> {
        (0..6u32.pow(length as u32)).map(move |number| {
            Self::new(length, |place| (number / 6u32.pow((length - 1 - place) as u32) % 6) as u8)
        })
    }

    fn compare(&self, other: &Self) -> Pegs {
        let black = self
            .pegs
            .iter()
            .zip(other.pegs)
            .filter(|&(&ours, theirs)| ours == theirs && ours != NONE)
            .count();
        (
            black as u8,
            self.counts.iter().zip(other.counts).map(|(&ours, theirs)| ours.min(theirs)).sum(),
        )
    }

    /// How far it is from giving the pegs that the guesses got. The secret code has 0.
    fn disagreement(&self, history: &[(Self, Pegs)]) -> u32 {
        let one = |(guess, (black, all)): &(Self, Pegs)| {
            let would = self.compare(guess);
            u32::from(would.0.abs_diff(*black) + (would.1 - would.0).abs_diff(all - black))
        };
        history.iter().map(one).sum()
    }
}

trait Strategy: Send + 'static {
    fn guess(&mut self, length: usize, history: &[(Code, Pegs)]) -> Code;
}

struct Idle;

impl Strategy for Idle {
    fn guess(&mut self, length: usize, _: &[(Code, Pegs)]) -> Code {
        Code::new(length, |_| 0)
    }
}

/// Donald Knuth's minimax, from "The Computer as Master Mind" (1977).
struct Knuth;

impl Strategy for Knuth {
    fn guess(&mut self, length: usize, history: &[(Code, Pegs)]) -> Code {
        /// For longer codes than 4 it looks at only this many, which keeps it within the clock.
        const MOST: usize = 1296;
        // His opening, 1122.
        let opening = Code::new(length, |place| (place / 2) as u8);
        if history.is_empty() {
            return opening;
        }
        let possible: Vec<Code> =
            Code::all(length).filter(|code| code.disagreement(history) == 0).take(MOST).collect();
        let worst_case = |guess: &Code| {
            let mut counts = [[0u16; MAX_LENGTH + 1]; MAX_LENGTH + 1];
            possible
                .iter()
                .map(|code| code.compare(guess))
                .for_each(|(black, all)| counts[usize::from(black)][usize::from(all)] += 1);
            counts.into_iter().flatten().max()
        };
        // Among equals the first wins: a code that could be the secret, and then the lowest.
        possible
            .iter()
            .copied()
            .chain(Code::all(length).take(MOST))
            .min_by_key(worst_case)
            .unwrap_or(opening)
    }
}

/// A genetic algorithm, whose fitness is agreement with all the pegs so far.
struct Genetic(ChaCha8Rng);

impl Strategy for Genetic {
    fn guess(&mut self, length: usize, history: &[(Code, Pegs)]) -> Code {
        const POPULATION: usize = 60;
        const GENERATIONS: usize = 50;
        let (chance, rated) = (&mut self.0, |code: Code| (code.disagreement(history), code));
        let mut population: Vec<(u32, Code)> = (0..POPULATION)
            .map(|_| rated(Code::new(length, |_| chance.random_range(0..NONE))))
            .collect();
        for _ in 0..GENERATIONS {
            population.sort_by_key(|&(disagreement, _)| disagreement);
            if population[0].0 == 0 {
                break;
            }
            // The better half breeds, by crossover at one point and mutation, and replaces the worse.
            for child in POPULATION / 2..POPULATION {
                let [mother, father] =
                    [(); 2].map(|()| population[chance.random_range(0..POPULATION / 2)].1);
                let cut = chance.random_range(0..=length);
                let inherit = |place: usize| {
                    if place < cut { mother.pegs[place] } else { father.pegs[place] }
                };
                population[child] = rated(Code::new(length, |place| {
                    if chance.random_ratio(1, 4) {
                        chance.random_range(0..NONE)
                    } else {
                        inherit(place)
                    }
                }));
            }
        }
        population
            .into_iter()
            .min_by_key(|&(disagreement, _)| disagreement)
            .expect("the population is never empty")
            .1
    }
}

/// Keeps the history that a strategy works from.
struct Agent<S> {
    strategy: S,
    length: usize,
    history: Vec<(Code, Pegs)>,
    last: Option<Code>,
}

impl<S: Strategy> Agent<S> {
    fn boxed(strategy: S) -> Box<dyn Bot> {
        Box::new(Self { strategy, length: 4, history: Vec::new(), last: None })
    }
}

impl<S: Strategy> Bot for Agent<S> {
    fn answer(&mut self, message: Message<'_>, action: &mut String) {
        if let Some(length) = message.line('I').and_then(|line| line.field::<usize>(1)) {
            self.length = length.min(MAX_LENGTH);
        }
        let pegs = message.line('p').and_then(|line| line.field::<u8>(0).zip(line.field::<u8>(1)));
        self.history.extend(
            self.last.zip(pegs.map(|(black, white)| (black.min(8), black.min(8) + white.min(8)))),
        );
        let guess = *self.last.insert(self.strategy.guess(self.length, &self.history));
        action.extend(guess.pegs[..self.length].iter().map(|&colour| COLOURS[usize::from(colour)]));
    }
}
