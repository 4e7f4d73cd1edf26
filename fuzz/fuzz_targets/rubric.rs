//! Rubrics.
#![no_main]

use arena_games::Source;
use arena_league::grade::Rubric;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Rubric::parse(&Source::decode("rubric.toml", bytes), |name| Ok(name.to_owned())) {
        Ok(rubric) => {
            assert!(rubric.total().is_finite());
            rubric.most_matches();
            // A grade folder stores it, and the next run compares that with the file.
            let stored = serde_json::to_string(&rubric).expect("it has only string keys");
            assert!(serde_json::from_str::<Rubric>(&stored).is_ok_and(|again| again == rubric));
        }
        Err(problem) => hunt_arena_fuzz::require_advice(&problem),
    }
});
