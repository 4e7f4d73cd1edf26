//! Playing from the keyboard, with only the messages that an agent would get.

use arena_client::Message;

use crate::{Seat, frame::Frame};

/// A key that a game may give a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// The up arrow.
    Up,
    /// The down arrow.
    Down,
    /// The left arrow.
    Left,
    /// The right arrow.
    Right,
    /// Enter.
    Enter,
    /// Tab.
    Tab,
    /// Backspace.
    Backspace,
    /// Escape.
    Escape,
    /// A character.
    Char(char),
}

/// What a person is shown.
#[derive(Clone, Debug, Default)]
pub struct KeyboardView {
    /// What the messages have shown. Its only vitals are those of the person's own agent.
    pub frame: Frame,
    /// What just happened, in words.
    pub remarks: Vec<String>,
    /// The moves to pick from, in a game that is played that way. Every character is then typed into it.
    pub menu: Option<Menu>,
}

/// A list of moves that typing makes shorter.
#[derive(Clone, Debug, Default)]
pub struct Menu {
    /// The person's seat.
    pub seat: Option<Seat>,
    /// How many steps the person has been told of.
    pub steps: u32,
    /// What has been typed.
    pub filter: String,
    /// The moves that fit it.
    pub choices: Vec<String>,
    /// The index of the one that Enter plays.
    pub chosen: usize,
    /// The arrows and Enter work on the board, and not on this list.
    pub is_on_the_board: bool,
    /// What to show while nothing has been typed.
    pub prompt: String,
    /// The keys that matter most now, in one line.
    pub hint: &'static str,
    /// How many moves there are in all.
    pub total: usize,
    /// The moves that have been played, with the latest first.
    pub played: Vec<String>,
}

/// Turns messages into pictures, and keys into answers.
pub trait KeyboardAgent: Send {
    /// Each key, with what it does.
    fn keys(&self) -> &'static [(&'static str, &'static str)];

    /// Takes in a message.
    fn read(&mut self, message: Message<'_>);

    /// The text to send after `#T`, if this key completes an answer.
    fn press(&mut self, key: Key) -> Option<String>;

    /// What to answer when the match does not wait and no key has been pressed, if anything will do.
    fn coast(&self) -> Option<String> {
        None
    }

    /// What is known now.
    fn view(&self) -> KeyboardView;
}
