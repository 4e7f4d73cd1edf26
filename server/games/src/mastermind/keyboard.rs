//! MasterMind from the keyboard.

use arena_client::Message;

use super::{
    code::{COLOURS, Code, MAX_LENGTH},
    draw,
    race::Row,
};
use crate::{Key, KeyboardAgent, KeyboardView, Seat};

#[derive(Debug, Default)]
pub(super) struct MastermindKeyboard {
    id: u16,
    length: usize,
    guesses: u32,
    rows: Vec<Row>,
    typed: String,
    sent: Option<Code>,
}

impl KeyboardAgent for MastermindKeyboard {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[("balvmp", "type a colour"), ("⌫", "take one back"), ("Enter", "guess")]
    }

    fn read(&mut self, message: Message<'_>) {
        if let Some(line) = message.line('I') {
            self.id = line.field(0).unwrap_or(1);
            (self.length, self.guesses) = (
                line.field(1).unwrap_or(4).min(MAX_LENGTH),
                line.field(2).unwrap_or(10u32).min(100),
            );
        }
        if let Some(guess) = self.sent.take() {
            let pegs = |line: arena_client::Line<'_>| {
                [0, 1].map(|index| line.field(index).unwrap_or(0).min(self.length))
            };
            self.rows.push(message.line('p').map(|line| (guess, pegs(line))));
        }
    }

    fn press(&mut self, key: Key) -> Option<String> {
        match key {
            Key::Char(letter)
                if self.typed.len() < self.length
                    && COLOURS.map(char::from).contains(&letter.to_ascii_uppercase()) =>
            {
                self.typed.push(letter.to_ascii_uppercase());
            }
            Key::Backspace => _ = self.typed.pop(),
            Key::Enter => {
                self.sent = Some(Code::parse(self.typed.as_bytes(), self.length)?);
                return Some(std::mem::take(&mut self.typed));
            }
            _ => {}
        }
        None
    }

    fn view(&self) -> KeyboardView {
        let seat = Seat::nearest(self.id);
        let mut board = draw::board(seat, &self.rows, self.length);
        let colour = |letter| COLOURS.iter().position(|&known| known == letter);
        board.draft = self.typed.bytes().filter_map(colour).collect();
        let frame = draw::frame(self.length, self.guesses, None, vec![board], Some(seat));
        KeyboardView {
            frame,
            remarks: vec![format!("Your guess: {:_<1$}", self.typed, self.length)],
            menu: None,
        }
    }
}
