//! The protocol, in both directions, and the lists of GGP's.
#![no_main]

#[allow(dead_code, unused_imports, reason = "the host uses the rest")]
#[path = "../../server/host/src/drawing/mod.rs"]
mod drawing;
#[allow(dead_code, reason = "the host uses the rest")]
#[path = "../../server/host/src/inbox.rs"]
mod inbox;
#[path = "../../server/ggp/src/lists.rs"]
mod lists;

use arena_client::{Message, hunt::Percept};
use arena_games::{GAMES, settings::Settings};

/// The answers that the server finds, each with its drawing, when the bytes come in pieces of this size.
fn answers(bytes: &[u8], piece: usize) -> Vec<(Vec<u8>, drawing::Drawing)> {
    let (mut inbox, mut answers) = (inbox::Inbox::default(), Vec::new());
    let mut history = drawing::History::default();
    for piece in bytes.chunks(piece) {
        inbox.buffer.extend_from_slice(piece);
        loop {
            let answer = match inbox.peek().map(|answer| answer.map(<[u8]>::to_vec)) {
                Ok(Some(answer)) => answer,
                Ok(None) if inbox.question.take().is_some() => continue,
                Ok(None) => break,
                Err(inbox::LineTooLong) => return answers,
            };
            inbox.hint_invalid(&*GAMES[0]);
            inbox.consume(Some(b"F"));
            if let Some(change) = inbox.easel.take_change() {
                let stored = serde_json::to_string(&change).expect("it has only string keys");
                let read = serde_json::from_str(&stored).expect("a replay must open again");
                history.push(answers.len(), read);
            }
            answers.push((answer, history.at(answers.len())));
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
    arena_rules::Update::read(bytes);
    if let Some(terms) = lists::terms(&String::from_utf8_lossy(bytes)) {
        assert_eq!(lists::terms(&lists::write(&terms)), Some(terms));
    }
    for game in GAMES.iter().map(|game| &**game) {
        let setup = hunt_arena_fuzz::configure(game, Settings::default().root())
            .expect("the defaults are valid");
        for answer in found.iter().filter_map(|(text, _)| setup.parse(text)) {
            let mut spelling = Vec::new();
            setup.spell(&answer, &mut spelling);
            assert_eq!(setup.parse(&spelling), Some(answer));
        }
        let mut keyboard = game.keyboard();
        keyboard.read(Message::new(bytes));
        assert!(!keyboard.view().frame.panels.is_empty());
    }
});
