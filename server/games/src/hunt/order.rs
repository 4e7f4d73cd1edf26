//! The text after `#T`.

use arena_client::hunt::{Action, Item};

use crate::Answer;

/// What an agent asked for: an index in [`Action::ALL`], or the one after them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Order(u8);

impl Order {
    pub const WAIT: Self = Self(0);
    pub const SHOOT: Self = Self(6);
    /// The orders from this one on are `U`.
    const FIRST_USE: Self = Self(7);
    /// `U` without an item's letter. It fails as using any item that one lacks does.
    const USE_NOTHING: Self = Self(Action::ALL.len() as u8);
    /// How many orders there are.
    pub const COUNT: usize = Action::ALL.len() + 1;

    pub fn from_index(index: usize) -> Self {
        Self(index.min(Self::USE_NOTHING.index()) as u8)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    pub fn action(self) -> Option<Action> {
        Action::ALL.get(self.index()).copied()
    }

    pub fn is_use(self) -> bool {
        self.0 >= Self::FIRST_USE.0
    }

    /// The index in [`Item::ALL`] of the item that it uses. It is beyond them if there is none.
    pub fn item_index(self) -> usize {
        self.0.wrapping_sub(Self::FIRST_USE.0).into()
    }

    /// Both fields are one character long, so whatever follows them is an extra field.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut letters = text.iter().filter(|b| !b.is_ascii_whitespace()).map(|&b| char::from(b));
        match letters.next()? {
            'U' => {
                let item = letters.next().and_then(Item::from_letter);
                Some(item.map_or(Self::USE_NOTHING, |item| Action::Use(item).into()))
            }
            letter => {
                Action::ALL.into_iter().find(|action| action.letter() == letter).map(Self::from)
            }
        }
    }

    pub fn spell(self, out: &mut Vec<u8>) {
        match self.action() {
            Some(Action::Use(item)) => out.extend_from_slice(&[b'U', b' ', item.letter() as u8]),
            Some(action) => out.push(action.letter() as u8),
            None => out.push(b'U'),
        }
    }
}

impl From<Action> for Order {
    fn from(action: Action) -> Self {
        let index = Action::ALL.iter().position(|&known| known == action);
        Self::from_index(index.expect("the list has every action"))
    }
}

impl From<Order> for Answer {
    fn from(order: Order) -> Self {
        Self::from_code(order.0.into())
    }
}

impl From<&Answer> for Order {
    fn from(answer: &Answer) -> Self {
        Self::from_index(answer.code() as usize)
    }
}
