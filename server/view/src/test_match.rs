//! Scripted matches of the games that are written in Rust.

use std::time::Duration;

use arena_games::{GAMES, Seat, Source, Spec, settings::Settings};
use arena_host::{Clock, Play, Referee, SeatStart, Terms, Turn, replay::Playback};

// Indices in `GAMES`.
pub const HUNT: usize = 0;
pub const SNAKE: usize = 1;
pub const WUMPUS: usize = 2;
pub const MASTERMIND: usize = 3;

/// Each turn has an answer for each seat, and what the first seat drew, as a replay stores it.
/// That seat's answers take 42.5 ms.
pub fn played(game: usize, maze: &str, toml: &str, turns: &[(&str, &str)]) -> Playback {
    let settings = Settings::parse(&Source::decode("", toml.as_bytes())).unwrap();
    let maze = (!maze.is_empty()).then(|| Source::decode("", maze.as_bytes()));
    let spec = Spec { turns: 500, maze, settings: settings.root() };
    let setup = GAMES[game].configure(spec).unwrap();
    let names = ["ada", "bob", "cy", "di"].into_iter().take(turns[0].0.split(' ').count());
    let seats: Vec<_> = names.map(|name| SeatStart { name: name.into(), absent: None }).collect();
    let terms = Terms { setup, maze_name: None, seed: 1, clock: Clock::TIMED };
    let mut playback = Playback::new(Referee::new(&terms, &seats).unwrap());
    for (answers, drawn) in turns {
        let plays = answers.split(' ').map(|it| Play::parse(it, &*terms.setup).unwrap()).collect();
        let drawn = serde_json::from_str(drawn).map(|change| (Seat::from_index(0), change));
        let answer_times = vec![Some(Duration::from_micros(42_500).into())];
        playback.push(Turn {
            plays,
            drawn: Vec::from_iter(drawn),
            answer_times,
            ..Turn::default()
        });
    }
    assert_eq!(playback.last_position(), turns.len());
    playback
}
