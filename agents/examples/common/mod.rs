//! Duels on generated mazes, played in-process.

use std::{ops::Range, thread};

use arena_agents::hunt::Agent;
use arena_client::hunt::Percept;
use arena_games::{
    Match, Seat, Source, Spec, agent_seed,
    hunt::{Blueprint, HuntSetup, World, generate},
    settings::Settings,
};

/// The default rules, in the default size of maze that this seed generates.
pub fn venue(seed: u64, turns: u32) -> HuntSetup {
    venue_of(&Blueprint::default(), seed, turns)
}

pub fn venue_of(blueprint: &Blueprint, seed: u64, turns: u32) -> HuntSetup {
    let maze = generate(blueprint, seed).expect("the size is valid").rows().join("\n");
    let settings = Settings::default();
    let spec = Spec {
        turns,
        maze: Some(Source::decode("generated", maze.as_bytes())),
        settings: settings.root(),
    };
    HuntSetup::new(spec).expect("the defaults are valid")
}

/// Makes an agent from its seed.
pub type Maker<'a> = &'a (dyn Fn(u64) -> Box<dyn Agent> + Sync);

/// The first seat's score less the second's.
#[allow(dead_code, reason = "training does not use it")]
pub fn duel(venue: &HuntSetup, seed: u64, makers: [Maker<'_>; 2]) -> i64 {
    let [first, second] = scores(venue, seed, makers);
    first - second
}

pub fn scores(venue: &HuntSetup, seed: u64, makers: [Maker<'_>; 2]) -> [i64; 2] {
    let (seats, mut world) = ([0, 1].map(Seat::from_index), World::new(venue, 2, seed));
    let mut seated =
        seats.map(|seat| (makers[seat.index()](agent_seed(seed, seat).into()), Percept::default()));
    let mut first = true;
    while !world.is_over() {
        let actions = seats.map(|seat| {
            let (agent, percept) = &mut seated[seat.index()];
            world.perceive(seat, first, percept);
            world.mark_told(seat);
            agent.act(percept)
        });
        world.play(&actions);
        first = false;
    }
    seats.map(|seat| world.tally(seat).score)
}

/// Maps a range on every core, and keeps the order.
pub fn in_parallel<T: Send>(range: Range<u64>, work: impl Fn(u64) -> T + Sync) -> Vec<T> {
    let all: Vec<u64> = range.collect();
    let share = all.len().div_ceil(thread::available_parallelism().map_or(1, usize::from));
    thread::scope(|scope| {
        let workers: Vec<_> = all
            .chunks(share)
            .map(|part| scope.spawn(|| part.iter().map(|&n| work(n)).collect::<Vec<T>>()))
            .collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("no agent panics")).collect()
    })
}
