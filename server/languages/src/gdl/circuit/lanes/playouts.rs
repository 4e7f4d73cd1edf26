//! Random games, one in each lane.
//!
//! All lanes are in the same phase. A lane whose game has ended takes the next game that starts in
//! the phase of the moment.

use arena_rules::{Chance, Totals};

use super::{
    choice::Chooser,
    word::{Bits, LANES, Noise, Word, read},
};
use crate::gdl::circuit::{
    game::{Game, Phase},
    instructions::Instructions,
    literal::for_each_bit,
    single::Snapshot,
};

/// Games that have ended in one phase. They are scored together, when one of their lanes is needed.
struct Ended {
    lanes: Word,
    /// By lane, the index of the game's start.
    starts: [u32; LANES],
    slots: Vec<Word>,
}

pub struct Lanes {
    instructions: Instructions,
    slots: Vec<Word>,
    chooser: Chooser,
    /// By phase.
    ended: Vec<Ended>,
    playing: Word,
    /// By lane, the index of the game's start, and the round in which it began.
    starts: [u32; LANES],
    began: [u64; LANES],
    round: u64,
    /// No game that is being played began before this round.
    oldest: u64,
}

impl Lanes {
    pub fn new(game: &Game, instructions: Instructions) -> Self {
        let ended = |phase: &Phase| Ended {
            lanes: Word::NONE,
            starts: [0; LANES],
            slots: vec![Word::ALL; phase.scoring.slots],
        };
        Self {
            instructions,
            slots: vec![Word::ALL; game.slots()],
            chooser: Chooser::default(),
            ended: game.phases.iter().map(ended).collect(),
            playing: Word::NONE,
            starts: [0; LANES],
            began: [0; LANES],
            round: 0,
            oldest: 0,
        }
    }

    /// Adds `each` games from every start to its totals. `each` is at least 1.
    pub fn play(
        &mut self,
        game: &Game,
        starts: &[&Snapshot],
        (each, longest): (u32, u32),
        chance: &mut Chance,
        totals: &mut [Totals],
    ) {
        // By phase, each start with the games that it still has to begin.
        let mut waiting = vec![Vec::new(); game.phases.len()];
        for (index, start) in starts.iter().enumerate().rev() {
            waiting[start.phase].push((index, each));
        }
        let (mut noise, mut phase) = (Noise::new(chance), 0);
        self.instructions.run(
            #[inline(always)]
            || loop {
                if self.playing.is_empty() {
                    let Some(first) = waiting.iter().position(|it| !it.is_empty()) else { break };
                    self.slots[1..=game.facts.len()].fill(Word::NONE);
                    phase = first;
                }
                self.begin(game, &mut waiting[phase], starts);
                let going_on = self.choose_moves(&game.phases[phase], longest, &mut noise);
                self.end(game, phase, self.playing & !going_on, totals);
                let plan = &game.phases[phase].plan;
                if !going_on.is_empty() {
                    plan.step.run(&mut self.slots, self.instructions);
                    plan.advance.run_within(going_on, &mut self.slots, self.instructions);
                }
                (self.playing, phase) = (going_on, game.phase_after(phase));
                self.round += 1;
            },
        );
        for (phase, ended) in game.phases.iter().zip(&mut self.ended) {
            ended.score(game, phase, totals, self.instructions);
        }
    }

    /// Fills the free lanes, in which no fact holds.
    #[inline(always)]
    fn begin(&mut self, game: &Game, waiting: &mut Vec<(usize, u32)>, starts: &[&Snapshot]) {
        while let Some((index, left)) = waiting.last_mut() {
            let mut taken = !self.playing;
            if taken.is_empty() {
                return;
            }
            for (part, word) in taken.0.iter_mut().enumerate() {
                let mut free = *word;
                while free != 0 && *left > 0 {
                    let lane = 64 * part + free.trailing_zeros() as usize % 64;
                    (self.starts[lane], self.began[lane]) = (*index as u32, self.round);
                    (free, *left) = (free & (free - 1), *left - 1);
                }
                *word ^= free;
            }
            self.playing |= taken;
            for_each_bit(
                starts[*index].parts(game).0.iter().copied(),
                #[inline(always)]
                |fact| self.slots[1 + fact] |= taken,
            );
            if *left == 0 {
                waiting.pop();
            }
        }
    }

    /// Returns the lanes in which the game goes on.
    #[inline(always)]
    fn choose_moves(&mut self, phase: &Phase, longest: u32, noise: &mut Noise) -> Word {
        let Phase { plan, layout, .. } = phase;
        plan.status.run(&mut self.slots, self.instructions);
        let mut going_on = self.playing & !read(&self.slots, plan.terminal);
        if self.round - self.oldest >= u64::from(longest) {
            going_on &= !self.too_long(longest);
        }
        for moves in &layout.moves {
            let first = layout.first_move() + moves.start;
            going_on &= match &plan.legal[moves.clone()] {
                [] => Word::NONE,
                &[only] => read(&self.slots, only),
                legal => {
                    let Self { chooser, slots, instructions, .. } = self;
                    chooser.choose(slots, legal, first, going_on, noise, *instructions)
                }
            };
        }
        going_on
    }

    fn too_long(&mut self, longest: u32) -> Word {
        let mut lanes = Word::NONE;
        self.oldest = self.round;
        self.playing.for_each_lane(|lane| match self.round - self.began[lane] >= longest.into() {
            true => lanes.set(lane),
            false => self.oldest = self.oldest.min(self.began[lane]),
        });
        lanes
    }

    #[inline(always)]
    fn end(&mut self, game: &Game, phase: usize, lanes: Word, totals: &mut [Totals]) {
        if lanes.is_empty() {
            return;
        }
        let (ended, phase) = (&mut self.ended[phase], &game.phases[phase]);
        if !(ended.lanes & lanes).is_empty() {
            ended.score(game, phase, totals, self.instructions);
        }
        ended.lanes |= lanes;
        for (kept, &slot) in ended.slots[1..].iter_mut().zip(&phase.plan.for_scoring) {
            *kept = kept.with(self.slots[slot as usize], lanes);
        }
        lanes.for_each_lane(
            #[inline(always)]
            |lane| {
                ended.starts[lane] = self.starts[lane];
                totals[self.starts[lane] as usize].steps += self.round - self.began[lane];
            },
        );
    }
}

impl Ended {
    fn score(&mut self, game: &Game, phase: &Phase, totals: &mut [Totals], with: Instructions) {
        if self.lanes.is_empty() {
            return;
        }
        phase.scoring.code.run(&mut self.slots, with);
        for_each_score(game, phase, &self.slots, self.lanes, |lane, role, points| {
            totals[self.starts[lane] as usize].points[role] += points;
        });
        self.lanes = Word::NONE;
    }
}

/// Calls `visit` with a lane, a role and its points, if it has just one score and that is not 0.
/// `slots` are those of the phase's scoring.
#[inline(always)]
pub fn for_each_score(
    game: &Game,
    phase: &Phase,
    slots: &[Word],
    lanes: Word,
    mut visit: impl FnMut(usize, usize, i64),
) {
    for (role, range) in game.goals_of.iter().enumerate() {
        let goals = &phase.scoring.goals[range.clone()];
        let (mut one, mut several) = (Word::NONE, Word::NONE);
        for &goal in goals {
            (one, several) = (one | read(slots, goal), several | (one & read(slots, goal)));
        }
        for (&goal, score) in goals.iter().zip(&game.goals[range.clone()]) {
            if let Some(points) = score.points().filter(|&points| points != 0) {
                (read(slots, goal) & lanes & !several).for_each_lane(|it| visit(it, role, points));
            }
        }
    }
}
