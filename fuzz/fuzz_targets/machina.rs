//! Descriptions in Machĭna, as machines and as games.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| arena_fuzz::try_machine("game.mc", bytes));
