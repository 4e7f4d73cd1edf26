//! The protocol, in both directions.
#![no_main]

#[allow(dead_code, reason = "the host uses the rest")]
#[path = "../../server/host/src/inbox.rs"]
mod inbox;

use arena_client::{Message, hunt::Percept};
use arena_games::{GAMES, settings::Settings};

/// The answers that the server finds, when the bytes come in pieces of this size.
fn answers(bytes: &[u8], piece: usize) -> Vec<Vec<u8>> {
    let (mut inbox, mut answers) = (inbox::Inbox::default(), Vec::new());
    for piece in bytes.chunks(piece) {
        inbox.buffer.extend_from_slice(piece);
        loop {
            match inbox.peek() {
                Ok(Some(answer)) => answers.push(answer.to_vec()),
                Ok(None) => break,
                Err(inbox::LineTooLong) => return answers,
            }
            inbox.hint_invalid(&*GAMES[0]);
            inbox.consume(None);
        }
    }
    inbox.unterminated();
    inbox.take_rest();
    assert!(!inbox.name.is_some_and(|name| name.contains(char::is_control)));
    answers
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let found = answers(bytes, 4096);
    assert_eq!(found, answers(bytes, 3));
    Percept::default().read(Message::new(bytes));
    for game in GAMES.iter().map(|game| &**game) {
        let setup = hunt_arena_fuzz::configure(game, Settings::default().root())
            .expect("the defaults are valid");
        for answer in found.iter().filter_map(|text| setup.parse(text)) {
            let mut spelling = Vec::new();
            setup.spell(&answer, &mut spelling);
            assert_eq!(setup.parse(&spelling), Some(answer));
        }
        let mut keyboard = game.keyboard();
        keyboard.read(Message::new(bytes));
        assert!(!keyboard.view().frame.panels.is_empty());
    }
});
