//! The text after `#T`.

use arena_client::hunt::{Action, Item};

use crate::Answer;

/// What an agent asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    Do(Action),
    /// `U` without an item's letter. It fails as using any item that one lacks does.
    UseNothing,
}

impl Order {
    pub const WAIT: Self = Self::Do(Action::Wait);

    /// Both fields are one character long, so whatever follows them is an extra field.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut letters = text.iter().filter(|b| !b.is_ascii_whitespace()).map(|&b| char::from(b));
        match letters.next()? {
            'U' => {
                let item = letters.next().and_then(Item::from_letter);
                Some(item.map_or(Self::UseNothing, |item| Self::Do(Action::Use(item))))
            }
            letter => {
                Action::ALL.into_iter().find(|action| action.letter() == letter).map(Self::Do)
            }
        }
    }

    pub fn spell(self, out: &mut Vec<u8>) {
        match self {
            Self::Do(Action::Use(item)) => {
                out.extend_from_slice(&[b'U', b' ', item.letter() as u8])
            }
            Self::Do(action) => out.push(action.letter() as u8),
            Self::UseNothing => out.push(b'U'),
        }
    }
}

impl From<Order> for Answer {
    fn from(order: Order) -> Self {
        let index = Action::ALL.iter().position(|&action| Order::Do(action) == order);
        Self::from_code(index.unwrap_or(Action::ALL.len()) as u32)
    }
}

impl From<&Answer> for Order {
    fn from(answer: &Answer) -> Self {
        Action::ALL.get(answer.code() as usize).map_or(Self::UseNothing, |&action| Self::Do(action))
    }
}
