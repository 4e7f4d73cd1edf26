//! One game at a time. A step costs only as much as it changes.

mod machine;
mod network;

use arena_rules::{Chance, Goal, Totals};
use machine::Machine;
pub use network::Network;

use super::{game::Game, instructions::Instructions, literal::for_each_bit};

/// All that a state is.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub phase: usize,
    /// A bit for each fact, and from the next word on a bit for each percept.
    pub bits: Box<[u64]>,
}

impl Snapshot {
    /// The words of the facts, and those of the percepts.
    #[inline(always)]
    pub fn parts(&self, game: &Game) -> (&[u64], &[u64]) {
        self.bits.split_at(game.facts.len().div_ceil(64))
    }
}

/// The working memory for any state of a game. It is quickest when states follow each other.
pub struct Player {
    /// By phase.
    machines: Vec<Machine>,
    moves: Vec<usize>,
    instructions: Instructions,
}

impl Player {
    pub fn new(game: &Game, instructions: Instructions) -> Self {
        let machines = game.phases.iter().map(|phase| Machine::new(phase, instructions)).collect();
        Self { machines, moves: Vec::new(), instructions }
    }

    /// About how many nanoseconds its steps have taken, counted from the changes that they made.
    pub fn cost(&self) -> u64 {
        self.machines.iter().map(|machine| 3 * machine.changes + 15 * machine.rounds).sum()
    }

    /// The most passes that a loop has taken.
    pub fn passes(&self) -> usize {
        self.machines.iter().map(|machine| machine.passes).max().unwrap_or(0)
    }

    #[inline(always)]
    fn load(&mut self, game: &Game, state: &Snapshot) -> &mut Machine {
        let machine = &mut self.machines[state.phase];
        machine.load(&game.phases[state.phase].network, state.parts(game).0);
        machine
    }

    #[inline(always)]
    pub fn is_over(&mut self, game: &Game, state: &Snapshot) -> bool {
        self.load(game, state).holds(game.phases[state.phase].network.terminal)
    }

    /// Calls `visit` with the number in the phase of each legal move of a role.
    pub fn legal(
        &mut self,
        game: &Game,
        state: &Snapshot,
        role: usize,
        mut visit: impl FnMut(usize),
    ) {
        let phase = &game.phases[state.phase];
        let words = self.load(game, state).outputs(&phase.network, &phase.network.legal[role]);
        for_each_bit(words, |place| visit(phase.layout.moves[role].start + place));
    }

    pub fn goal(&mut self, game: &Game, state: &Snapshot, role: usize) -> Goal {
        self.load(game, state).score(&game.phases[state.phase]);
        self.scored_goal(game, state.phase, role)
    }

    fn scored_goal(&self, game: &Game, phase: usize, role: usize) -> Goal {
        let goals = &game.phases[phase].scoring.goals;
        let mut held =
            game.goals_of[role].clone().filter(|&at| self.machines[phase].has_goal(goals[at]));
        match (held.next(), held.next()) {
            (None, _) => Goal::Missing,
            (Some(only), None) => game.goals[only],
            _ => Goal::Several,
        }
    }

    /// `moves` are numbers in the phase.
    pub fn step(&mut self, game: &Game, state: &mut Snapshot, moves: impl Iterator<Item = usize>) {
        self.load(game, state);
        self.moves.clear();
        self.moves.extend(moves);
        self.advance(game, state);
    }

    #[inline(always)]
    fn advance(&mut self, game: &Game, state: &mut Snapshot) {
        let (machine, network) =
            (&mut self.machines[state.phase], &game.phases[state.phase].network);
        machine.make(network, &self.moves);
        let words = network.next.start..network.sees.end;
        for (old, new) in state.bits.iter_mut().zip(machine.outputs(network, &words)) {
            *old = new;
        }
        state.phase = game.phase_after(state.phase);
    }

    /// Plays on at random, with the same draws as [`arena_rules::OneByOne`].
    pub fn play(
        &mut self,
        game: &Game,
        state: &mut Snapshot,
        longest: u32,
        chance: &mut Chance,
        totals: &mut Totals,
    ) {
        self.instructions.run(
            #[inline(always)]
            || {
                let mut steps = 0;
                while !self.is_over(game, state)
                    && steps < longest
                    && self.draw(game, state, chance)
                {
                    self.advance(game, state);
                    steps += 1;
                }
                totals.steps += u64::from(steps);
            },
        );
        if !totals.points.is_empty() {
            self.machines[state.phase].score(&game.phases[state.phase]);
        }
        for (role, points) in totals.points.iter_mut().enumerate() {
            *points += self.scored_goal(game, state.phase, role).points().unwrap_or(0);
        }
    }

    /// Draws a move for each role, if each has one.
    #[inline(always)]
    fn draw(&mut self, game: &Game, state: &Snapshot, chance: &mut Chance) -> bool {
        let (machine, phase) = (&self.machines[state.phase], &game.phases[state.phase]);
        self.moves.clear();
        for (words, moves) in phase.network.legal.iter().zip(&phase.layout.moves) {
            let mut count = 0;
            for word in machine.outputs(&phase.network, words) {
                count += word.count_ones();
            }
            let mut rank = match count {
                0 => return false,
                // The circuit takes the only move of a phase to be made.
                1 if moves.len() == 1 => continue,
                1 => 0,
                _ => chance.below(count),
            };
            for (index, word) in machine.outputs(&phase.network, words).enumerate() {
                if rank < word.count_ones() {
                    self.moves.push(moves.start + 64 * index + place_of_bit(word, rank));
                    break;
                }
                rank -= word.count_ones();
            }
        }
        true
    }
}

/// The place of the set bit that has `rank` set bits below it.
#[inline(always)]
fn place_of_bit(word: u64, rank: u32) -> usize {
    let mut place = 0;
    for width in [32, 16, 8, 4, 2, 1] {
        let below = (word & ((1 << (place + width)) - 1)).count_ones();
        place += width * (below.wrapping_sub(rank + 1) >> 31);
    }
    place as usize
}
