//! A course site's export, and a list of groups.
#![no_main]

use arena_league::gradebook::{Gradebook, Groups, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let problems = [
        Groups::parse("groups.csv", bytes).err(),
        Gradebook::parse("export.csv", bytes, Options::default()).map(|book| book.roster()).err(),
    ];
    problems.iter().flatten().for_each(hunt_arena_fuzz::require_advice);
});
