//! The whole state of a match. It does not know how a turn is played.

use std::collections::VecDeque;

use arena_client::hunt::{Heading, Item, Percept};

use super::{
    HuntSetup,
    agent::{Agent, Life, Presence},
    board::{Board, Spot},
    rules::Rules,
    start::FirstLife,
    turn_state::TurnState,
};
use crate::{Chance, Seat};

/// One stream for each purpose, so that a draw for one never shifts another's.
#[derive(Clone, Debug)]
pub(super) struct Streams {
    pub hits: Chance,
    pub confusion: Chance,
    pub teleports: Chance,
    pub revivals: Chance,
}

/// An item waiting to return to its cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taken {
    pub due: u32,
    pub spot: Spot,
    pub item: Item,
}

/// A match of HUNT.
#[derive(Clone, Debug)]
pub struct World {
    pub(super) rules: Rules,
    pub(super) turns: u32,
    /// The turn being played; between turns, the number played so far.
    pub(super) clock: u32,
    pub(super) board: Board,
    pub(super) agents: Vec<Agent>,
    /// In order of `due`.
    pub(super) taken: VecDeque<Taken>,
    /// The first `due` of those, or `u32::MAX`. Most turns then need not look at them.
    pub(super) next_due: u32,
    /// They are large, and most turns draw nothing.
    pub(super) chance: Box<Streams>,
    pub(super) turn: TurnState,
    /// Only here for its allocations.
    pub(super) scratch: Option<Box<Percept>>,
}

impl World {
    /// Starts a match.
    ///
    /// # Panics
    /// If the setup does not [admit](crate::Setup::admits) this many agents.
    pub fn new(setup: &HuntSetup, agents: usize, seed: u64) -> Self {
        let [mut start, hits, confusion, teleports, revivals] =
            [0, 1, 2, 3, 4].map(|stream| Chance::new(seed, stream));
        let mut board = setup.board.clone();
        // Fixed places are taken first, so that nobody is drawn onto one.
        for (seat, given) in Seat::all(agents).zip(&setup.first_lives) {
            if let Some(at) = given.at {
                board.occupy(board.spot(at), seat);
            }
        }
        let unspecified = FirstLife::default();
        let enter = |seat: Seat| {
            let given = setup.first_lives.get(seat.index()).unwrap_or(&unspecified);
            Agent::new(first_life(seat, given, &setup.rules, &mut board, &mut start))
        };
        Self {
            agents: Seat::all(agents).map(enter).collect(),
            board,
            rules: setup.rules,
            turns: setup.turns,
            clock: 0,
            taken: VecDeque::new(),
            next_due: u32::MAX,
            chance: Box::new(Streams { hits, confusion, teleports, revivals }),
            turn: TurnState::default(),
            scratch: None,
        }
    }

    pub(super) fn seats(&self) -> impl Iterator<Item = Seat> + use<> {
        Seat::all(self.agents.len())
    }

    pub(super) fn agent(&self, seat: Seat) -> &Agent {
        &self.agents[seat.index()]
    }

    pub(super) fn agent_mut(&mut self, seat: Seat) -> &mut Agent {
        &mut self.agents[seat.index()]
    }

    /// Takes an agent off the board.
    pub(super) fn remove(&mut self, seat: Seat, presence: Presence) {
        let agent = &mut self.agents[seat.index()];
        if agent.is_in_maze() {
            self.board.vacate(agent.life.spot);
        }
        agent.presence = presence;
    }
}

fn first_life(
    seat: Seat,
    given: &FirstLife,
    rules: &Rules,
    board: &mut Board,
    chance: &mut Chance,
) -> Life {
    let spot = given.at.map(|at| board.spot(at)).unwrap_or_else(|| {
        let spot = board.draw_start(chance);
        board.occupy(spot, seat);
        spot
    });
    let heading = given.heading.unwrap_or_else(|| draw_heading(chance));
    let mut life = Life::new(spot, heading, rules);
    life.health = given.health.unwrap_or(life.health);
    life.armor = given.armor.unwrap_or(life.armor);
    life.ammo = given.ammo.unwrap_or(life.ammo);
    for item in given.inventory() {
        life.inventory[item as usize] += 1;
    }
    life
}

pub(super) fn draw_heading(chance: &mut Chance) -> Heading {
    Heading::ALL[chance.below(4) as usize]
}
