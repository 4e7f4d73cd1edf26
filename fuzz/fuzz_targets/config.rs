//! Configuration files, read for every game.
#![no_main]

use arena_games::{GAMES, Source, settings::Settings};
use arena_host::{Clock, Network};
use arena_runner::inspect::Assignment;
use hunt_arena_fuzz::{configure, play};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::decode("config", bytes);
    for game in GAMES.iter().map(|game| &**game) {
        play(Settings::parse(&source).and_then(|settings| {
            Network::DEFAULT.read(&settings.root())?;
            Clock::TIMED.read(&settings.root(), game)?.first_turn();
            if let Some(assignment) = Assignment::read(&settings.root())? {
                // An autograder stores the table, so it must read back too.
                let table = [("assignment", assignment.settings())].into_iter().collect();
                let again = Assignment::read(&Settings::from_json(&table, "stored").root());
                assert!(again.is_ok_and(|again| again.is_some()));
            }
            let setup = configure(game, settings.root())?;
            // An unknown key is refused only now, and would hide the rest from the fuzzer.
            let _ = settings.finish();
            // A replay stores the settings, so they must read back the same.
            let stored = Settings::from_json(&setup.settings(), "stored");
            let again = configure(game, stored.root()).expect("its own settings are valid");
            assert_eq!(again.settings(), setup.settings());
            Ok(setup)
        }));
    }
});
