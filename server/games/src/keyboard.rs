//! Playing from the keyboard, with only the messages that an agent would get.

use arena_client::Message;

use crate::frame::Frame;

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
    /// Backspace.
    Backspace,
    /// A character.
    Char(char),
}

/// What a person is shown.
#[derive(Clone, Debug)]
pub struct KeyboardView {
    /// Pictures to put side by side, each with its caption. The first one's last card is that of
    /// the person's own agent.
    pub pictures: Vec<(&'static str, Frame)>,
    /// What just happened, in words.
    pub remarks: Vec<String>,
}

/// Turns messages into pictures, and keys into answers.
pub trait KeyboardAgent {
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
