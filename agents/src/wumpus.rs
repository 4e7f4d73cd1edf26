//! Agents for Wumpus.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use arena_client::{Message, hunt::Heading};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::{Bot, Bundled, Constant, Make, Roster, compass_letter};

pub(crate) const ROSTER: Roster = Roster {
    game: "wumpus",
    agents: &[
        Bundled {
            name: "walker",
            about: "walks at random",
            make: Make::FromSeed(|seed| Box::new(Walker(ChaCha8Rng::seed_from_u64(seed)))),
        },
        Bundled {
            name: "idle",
            about: "stays at the entrance",
            make: Make::FromSeed(|_| Box::new(Constant('S'))),
        },
        Bundled {
            name: "reasoner",
            about: "finds safe rooms by logic, or takes the smallest risk",
            make: Make::FromSeed(|seed| Box::new(Reasoner::new(seed))),
        },
    ],
    first_rival: "walker",
    demo: &["reasoner", "walker", "reasoner", "walker"],
};

struct Walker(ChaCha8Rng);

impl Bot for Walker {
    fn answer(&mut self, _: Message<'_>, action: &mut String) {
        action.push(compass_letter(Heading::ALL[self.0.random_range(0..4)]));
    }
}

type Room = (i32, i32);

/// What it assumes, since it is not told how many pits there are.
const PIT_ODDS: f64 = 0.04;
/// The most suspect rooms whose every combination is weighed.
const MOST_SUSPECTS: usize = 14;

/// North adds 1 to y.
fn beside((x, y): Room, heading: Heading) -> Room {
    (x + heading.delta().0, y - heading.delta().1)
}

#[derive(Clone, Copy, Debug)]
struct Senses {
    stench: bool,
    breeze: bool,
}

struct Reasoner {
    chance: ChaCha8Rng,
    here: Room,
    last: Option<Heading>,
    visited: BTreeMap<Room, Senses>,
    /// The greatest x and y, once it has met those edges.
    corner: Room,
}

impl Reasoner {
    fn new(seed: u64) -> Self {
        Self {
            chance: ChaCha8Rng::seed_from_u64(seed),
            here: (1, 1),
            last: None,
            visited: BTreeMap::new(),
            corner: (i32::MAX, i32::MAX),
        }
    }

    fn observe(&mut self, message: Message<'_>) {
        let coordinate = |index| {
            message.line('a').and_then(|line| line.field::<u16>(index)).map_or(1, i32::from)
        };
        let before = std::mem::replace(&mut self.here, (coordinate(0), coordinate(1)));
        // A late answer stays put too, so a false edge is forgotten again when no room is left.
        match self.last.filter(|_| before == self.here) {
            Some(Heading::East) => self.corner.0 = self.here.0,
            Some(Heading::North) => self.corner.1 = self.here.1,
            _ => {}
        }
        self.visited.insert(
            self.here,
            Senses { stench: message.line('s').is_some(), breeze: message.line('b').is_some() },
        );
    }

    fn neighbours(&self, room: Room) -> impl Iterator<Item = Room> {
        let exists =
            |&(x, y): &Room| (1..=self.corner.0).contains(&x) && (1..=self.corner.1).contains(&y);
        Heading::ALL.into_iter().map(move |heading| beside(room, heading)).filter(exists)
    }

    /// The unvisited rooms that could be the source of what is `sensed`: those beside a room where it
    /// was, and beside none where it was not.
    fn suspects(&self, sensed: fn(&Senses) -> bool) -> BTreeSet<Room> {
        let near = self
            .visited
            .iter()
            .filter(|(_, senses)| sensed(senses))
            .flat_map(|(&room, _)| self.neighbours(room));
        near.filter(|&room| {
            !self.visited.contains_key(&room)
                && self.neighbours(room).all(|next| self.visited.get(&next).is_none_or(sensed))
        })
        .collect()
    }

    /// There is only one Wumpus, so it is beside every stench.
    fn lairs(&self) -> Vec<Room> {
        let stenches =
            || self.visited.iter().filter(|(_, senses)| senses.stench).map(|(&room, _)| room);
        self.suspects(|senses| senses.stench)
            .into_iter()
            .filter(|&room| {
                stenches().all(|stench| self.neighbours(stench).any(|next| next == room))
            })
            .collect()
    }

    /// The probability of a pit in each suspect room, from every placing that explains every breeze.
    fn pit_odds(&self, suspects: &[Room]) -> Vec<f64> {
        if suspects.len() > MOST_SUSPECTS {
            return suspects
                .iter()
                .map(|&room| {
                    self.neighbours(room).filter(|next| self.visited.contains_key(next)).count()
                        as f64
                        / 4.0
                })
                .collect();
        }
        let mask = |room: Room| {
            self.neighbours(room)
                .filter_map(|next| suspects.iter().position(|&s| s == next))
                .map(|index| 1u32 << index)
                .sum::<u32>()
        };
        let breezes: Vec<u32> = self
            .visited
            .iter()
            .filter(|(_, senses)| senses.breeze)
            .map(|(&room, _)| mask(room))
            .filter(|&mask| mask != 0)
            .collect();
        let placings = (0..1u32 << suspects.len())
            .filter(|pits| breezes.iter().all(|breeze| breeze & pits != 0));
        let weighted: Vec<(u32, f64)> = placings
            .map(|pits| {
                (pits, (0..pits.count_ones()).map(|_| PIT_ODDS / (1.0 - PIT_ODDS)).product())
            })
            .collect();
        let weight = |wanted: u32| {
            weighted
                .iter()
                .filter(|(pits, _)| pits & wanted == wanted)
                .map(|(_, weight)| weight)
                .sum::<f64>()
        };
        (0..suspects.len()).map(|index| weight(1 << index) / weight(0)).collect()
    }

    /// Each unvisited room that can be walked to, the nearest first, with the first step there.
    fn frontier(&mut self) -> Vec<(Room, Heading)> {
        let mut headings = Heading::ALL;
        headings.shuffle(&mut self.chance);
        let (mut queue, mut seen, mut found) =
            (VecDeque::from([(self.here, None)]), BTreeSet::from([self.here]), Vec::new());
        while let Some((room, first)) = queue.pop_front() {
            for heading in headings {
                let (next, first) = (beside(room, heading), first.unwrap_or(heading));
                if self.neighbours(room).any(|room| room == next) && seen.insert(next) {
                    if self.visited.contains_key(&next) {
                        queue.push_back((next, Some(first)))
                    } else {
                        found.push((next, first))
                    }
                }
            }
        }
        found
    }

    fn choose(&mut self) -> Option<Heading> {
        let (frontier, lairs) = (self.frontier(), self.lairs());
        let suspects = Vec::from_iter(self.suspects(|senses| senses.breeze));
        if let Some(&(_, step)) =
            frontier.iter().find(|(room, _)| !lairs.contains(room) && !suspects.contains(room))
        {
            return Some(step);
        }
        let odds = self.pit_odds(&suspects);
        let risk = |room: &Room| {
            let pit = suspects
                .iter()
                .position(|suspect| suspect == room)
                .map_or(0.0, |index| odds[index]);
            pit + (1.0 - pit) * if lairs.contains(room) { 1.0 / lairs.len() as f64 } else { 0.0 }
        };
        frontier.into_iter().min_by(|a, b| risk(&a.0).total_cmp(&risk(&b.0))).map(|(_, step)| step)
    }
}

impl Bot for Reasoner {
    fn answer(&mut self, message: Message<'_>, action: &mut String) {
        self.observe(message);
        self.last = self.choose().or_else(|| {
            self.corner = (i32::MAX, i32::MAX);
            self.choose()
        });
        action.push(compass_letter(self.last.unwrap_or(Heading::South)));
    }
}
