use std::fmt;

use super::Item;

/// What an agent does in one turn. It displays as the text after `#T`.
///
/// ```
/// # use arena_client::hunt::{Action, Item};
/// assert_eq!(Action::Forward.to_string(), "F");
/// assert_eq!(Action::Use(Item::FirstAid).to_string(), "U H");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    /// `N`: do nothing.
    Wait,
    /// `F`: step forward.
    Forward,
    /// `l`: turn 90° to the left.
    TurnLeft,
    /// `r`: turn 90° to the right.
    TurnRight,
    /// `L`: step to the left without turning.
    StepLeft,
    /// `R`: step to the right without turning.
    StepRight,
    /// `S`: shoot straight ahead.
    Shoot,
    /// `U x`: use an item from the inventory.
    Use(Item),
}

impl Action {
    /// Every action, in an order that will not change.
    ///
    /// ```
    /// # use arena_client::hunt::Action;
    /// assert_eq!(Action::ALL[1], Action::Forward);
    /// ```
    pub const ALL: [Self; 15] = [
        Self::Wait,
        Self::Forward,
        Self::TurnLeft,
        Self::TurnRight,
        Self::StepLeft,
        Self::StepRight,
        Self::Shoot,
        Self::Use(Item::FirstAid),
        Self::Use(Item::ArmorRepair),
        Self::Use(Item::Ammo),
        Self::Use(Item::Acuity),
        Self::Use(Item::Map),
        Self::Use(Item::Radar),
        Self::Use(Item::TeleportTrap),
        Self::Use(Item::ConfusionTrap),
    ];

    /// The action's letter, as [`Percept::failed`](super::Percept::failed) gives it.
    ///
    /// ```
    /// # use arena_client::hunt::{Action, Item};
    /// assert_eq!(Action::TurnLeft.letter(), 'l');
    /// assert_eq!(Action::Use(Item::Map).letter(), 'U');
    /// ```
    pub const fn letter(self) -> char {
        match self {
            Self::Wait => 'N',
            Self::Forward => 'F',
            Self::TurnLeft => 'l',
            Self::TurnRight => 'r',
            Self::StepLeft => 'L',
            Self::StepRight => 'R',
            Self::Shoot => 'S',
            Self::Use(_) => 'U',
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Use(item) => write!(f, "U {}", item.letter()),
            _ => write!(f, "{}", self.letter()),
        }
    }
}
