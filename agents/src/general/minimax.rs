//! Alpha-beta search, one step deeper each time.
//!
//! The others are taken to know the agent's move and to do it the most harm. Chance is averaged. With
//! hidden information, each move's values in some states that agree with the percepts are added up.

use arena_rules::{Fault, Move, State, nth_combination};

use super::search::{Search, best_of};

/// How many states stand for a hidden one.
pub const SAMPLES: usize = 64;
const MAX_DEPTH: u32 = 200;
/// How many outcomes of chance are followed, at most.
const OUTCOMES: usize = 8;
/// An estimate of this much counts as about halfway from a draw to a win.
const HALF_WON: f64 = 10_000.0;

/// The budget has run out, or the rules have a fault.
enum Stop {
    Spent,
    Rules(Fault),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Rules(fault)
    }
}

struct Minimax<'a, 'b> {
    search: &'a mut Search<'b>,
    /// Whether any line was cut off before the game's end.
    was_cut: bool,
}

/// `roots` are the states that the game may be in, each as often as it was drawn.
pub fn choose(
    search: &mut Search<'_>,
    roots: Vec<Box<dyn State>>,
    legal: &[Move],
) -> Result<Option<Move>, Fault> {
    let mut distinct: Vec<(Box<dyn State>, f64)> = Vec::new();
    for root in roots {
        match distinct.iter_mut().find(|(known, _)| known.key() == root.key()) {
            Some((_, weight)) => *weight += 1.0,
            None => distinct.push((root, 1.0)),
        }
    }
    let mut order = legal.to_vec();
    search.chance.shuffle(&mut order);
    let mut minimax = Minimax { search, was_cut: true };
    for depth in 1..=MAX_DEPTH {
        if !std::mem::take(&mut minimax.was_cut) {
            break;
        }
        let mut values = Vec::new();
        let is_whole = match minimax.add_values(&mut distinct, &order, depth, &mut values) {
            Err(Stop::Rules(fault)) => return Err(fault),
            searched => searched.is_ok(),
        };
        // A part of the first round is better than nothing.
        if is_whole || depth == 1 {
            // The best so far goes first, where it wins ties and prunes most.
            order[..=best_of(values.into_iter()).unwrap_or(0)].rotate_right(1);
        }
        if !is_whole {
            break;
        }
    }
    Ok(order.first().copied())
}

impl Minimax<'_, '_> {
    /// Adds each move's value in each root to `sums`. If it is stopped, all the sums cover the same roots.
    fn add_values(
        &mut self,
        roots: &mut [(Box<dyn State>, f64)],
        order: &[Move],
        depth: u32,
        sums: &mut Vec<f64>,
    ) -> Result<(), Stop> {
        let is_known = roots.len() == 1;
        for (root, weight) in roots {
            let Some(legal) = self.search.legal(&mut **root)? else { continue };
            let (mut floor, mut later) = (f64::NEG_INFINITY, Vec::new());
            let values = if sums.is_empty() { &mut *sums } else { &mut later };
            for own in order {
                let value = match legal[self.search.role].contains(own) {
                    true => {
                        self.worst_reply(&**root, &legal, *own, depth, [floor, f64::INFINITY])?
                    }
                    false => 0.0,
                };
                values.push(value * *weight);
                if is_known {
                    floor = floor.max(value);
                }
            }
            sums.iter_mut().zip(later).for_each(|(sum, value)| *sum += value);
        }
        Ok(())
    }

    fn value(
        &mut self,
        state: &mut dyn State,
        depth: u32,
        [mut floor, ceiling]: [f64; 2],
    ) -> Result<f64, Stop> {
        if depth == 0 && !state.is_over()? {
            self.was_cut = true;
            return Ok(self.guess(state)?);
        }
        let Some(legal) = self.search.legal(state)? else {
            // A sooner win is better, and so is a later loss.
            let share = self.search.shares(state)?[self.search.role];
            return Ok(share + (share - 0.5) * f64::from(depth) / 1e6);
        };
        let mut best = f64::NEG_INFINITY;
        for &own in &legal[self.search.role] {
            best = best.max(self.worst_reply(state, &legal, own, depth, [floor, ceiling])?);
            floor = floor.max(best);
            if floor >= ceiling {
                break;
            }
        }
        Ok(best)
    }

    /// A game that goes on is worth about a draw. The rules' own estimate tips that, or else the scores so far.
    fn guess(&mut self, state: &mut dyn State) -> Result<f64, Fault> {
        if let Some(estimate) = state.estimate(self.search.role)? {
            return Ok(0.5 + 0.49 * estimate as f64 / (estimate.unsigned_abs() as f64 + HALF_WON));
        }
        let (shares, players) = (self.search.shares(state)?, self.search.rules.players());
        let rivals =
            players.into_iter().filter(|&role| role != self.search.role).map(|role| shares[role]);
        Ok(0.5 + (shares[self.search.role] - rivals.fold(0.0, f64::max)) / 4.0)
    }

    fn worst_reply(
        &mut self,
        state: &dyn State,
        legal: &[Vec<Move>],
        own: Move,
        depth: u32,
        [floor, mut ceiling]: [f64; 2],
    ) -> Result<f64, Stop> {
        let mut lists = legal.to_vec();
        lists[self.search.role] = vec![own];
        let chance =
            (0..lists.len()).find(|&role| self.search.is_chance(role) && lists[role].len() > 1);
        let mut outcomes = Vec::new();
        if let Some(role) = chance {
            self.search.chance.shuffle(&mut lists[role]);
            outcomes = lists[role].iter().copied().take(OUTCOMES).collect();
            lists[role].truncate(1);
        }
        let mut worst = f64::INFINITY;
        for mut joint in (0..).map_while(|number| nth_combination(&lists, number)) {
            let value = match chance {
                None => self.after(state, &joint, depth, [floor, ceiling])?,
                Some(role) => {
                    let mut sum = 0.0;
                    for &outcome in &outcomes {
                        joint[role] = Some(outcome);
                        sum +=
                            self.after(state, &joint, depth, [f64::NEG_INFINITY, f64::INFINITY])?;
                    }
                    sum / outcomes.len() as f64
                }
            };
            worst = worst.min(value);
            ceiling = ceiling.min(worst);
            if floor >= ceiling {
                break;
            }
        }
        Ok(worst)
    }

    fn after(
        &mut self,
        state: &dyn State,
        joint: &[Option<Move>],
        depth: u32,
        window: [f64; 2],
    ) -> Result<f64, Stop> {
        if self.search.is_spent() {
            return Err(Stop::Spent);
        }
        let mut next = self.search.after(state, joint)?;
        self.value(&mut *next, depth - 1, window)
    }
}
