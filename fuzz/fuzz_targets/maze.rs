//! Maze files.
#![no_main]

use arena_games::{
    Game, Source, Spec,
    hunt::{Hunt, Maze},
    settings::Settings,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode("maze", bytes);
    if let Ok(maze) = Maze::parse(&source) {
        // A replay stores the rows, so they must give the same maze.
        let again = Maze::parse(&Source::decode("rows", maze.rows().join("\n").as_bytes()));
        assert_eq!(again.expect("its own rows are a maze").rows(), maze.rows());
        assert!(maze.unreachable().len() <= maze.floor_count());
    }
    let settings = Settings::default();
    hunt_arena_fuzz::play(Hunt.configure(Spec {
        turns: 20,
        maze: Some(source),
        settings: settings.root(),
    }));
});
