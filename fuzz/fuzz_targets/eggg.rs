//! Descriptions in EGGG.
#![no_main]

use arena_games::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    arena_fuzz::try_machine("game.egg", bytes);
    // What the compiler writes must be Machĭna. Only a limit or a fault in a constant may refuse it.
    if let Ok(translation) = arena_eggg::translate(&Source::decode("game.egg", bytes))
        && let Err(problem) =
            arena_languages::load_machine(Source::decode("game.mc", translation.text.as_bytes()))
    {
        let is_of_the_language =
            ["should be here", "is missing after", "is needed", "there is no", "has no"];
        assert!(
            !is_of_the_language.iter().any(|it| problem.cause.contains(it)),
            "{problem}\n{}",
            translation.text
        );
    }
});
