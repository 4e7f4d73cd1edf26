//! Replays. Seals are not checked under `cfg(fuzzing)`, since anyone can seal a changed file again.
#![no_main]

use arena_host::replay::{Playback, verify};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let loaded = Playback::load(bytes);
    assert_eq!(verify(bytes).is_ok(), matches!(loaded, Ok((_, None))));
    let Ok((mut playback, _)) = loaded else { return };
    let last = playback.last_position();
    for position in [last, 0, last / 2] {
        playback.seek(position);
        assert_eq!(playback.now().game().frame(None).vitals.len(), playback.now().seats().count());
        for seat in playback.now().seats() {
            playback.exchange(seat);
            playback.answer_time(position, seat);
            let names = playback.numbers(seat).into_iter().map(|series| series.name);
            let labels = playback.drawing(seat).into_iter().flat_map(|it| it.labels.into_values());
            assert!(!names.chain(labels).any(|text| text.contains(char::is_control)));
        }
    }
});
