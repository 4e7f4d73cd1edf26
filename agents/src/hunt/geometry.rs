//! Places and poses in an agent's own frame, whose origin and north are wherever it woke up.

use arena_client::hunt::{Action, Cell, Heading, Percept};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Place {
    pub x: i32,
    pub y: i32,
}

impl Place {
    /// The number of steps to another place, if there were no walls.
    pub fn distance(self, other: Self) -> i32 {
        (self.x - other.x).abs() + (self.y - other.y).abs()
    }

    pub fn step(self, heading: Heading) -> Self {
        let (dx, dy) = heading.delta();
        Self { x: self.x + dx, y: self.y + dy }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pose {
    pub place: Place,
    pub heading: Heading,
}

impl Pose {
    pub const ORIGIN: Self = Self { place: Place { x: 0, y: 0 }, heading: Heading::North };

    /// The place this many cells ahead and this many to the left.
    pub fn offset(self, forward: i32, left: i32) -> Place {
        let ((fx, fy), (lx, ly)) = (self.heading.delta(), self.heading.left().delta());
        Place {
            x: self.place.x + forward * fx + left * lx,
            y: self.place.y + forward * fy + left * ly,
        }
    }

    /// How many cells ahead, and how many to the left, a place is.
    pub fn relative(self, place: Place) -> (i32, i32) {
        let along = |(dx, dy)| (place.x - self.place.x) * dx + (place.y - self.place.y) * dy;
        (along(self.heading.delta()), along(self.heading.left().delta()))
    }

    /// The pose after an action that succeeded.
    pub fn after(self, action: Action) -> Self {
        match action {
            Action::Forward => Self { place: self.offset(1, 0), ..self },
            Action::StepLeft => Self { place: self.offset(0, 1), ..self },
            Action::StepRight => Self { place: self.offset(0, -1), ..self },
            Action::TurnLeft => Self { heading: self.heading.left(), ..self },
            Action::TurnRight => Self { heading: self.heading.right(), ..self },
            Action::Wait | Action::Shoot | Action::Use(_) => self,
        }
    }

    /// The action that starts on the way in a direction.
    pub fn head(self, direction: Heading) -> Action {
        match direction {
            _ if direction == self.heading => Action::Forward,
            _ if direction == self.heading.left() => Action::TurnLeft,
            _ => Action::TurnRight,
        }
    }

    /// Each cell of a percept, with its place if this is where it was seen from.
    pub fn view(self, percept: &Percept) -> impl Iterator<Item = (Place, Cell)> {
        let ahead = (1..).zip(&percept.ahead).map(|(forward, &cell)| (forward, 0, cell));
        let flanks = [
            (0, 1, percept.left),
            (0, -1, percept.right),
            (1, 1, percept.ahead_left),
            (1, -1, percept.ahead_right),
        ];
        flanks
            .into_iter()
            .chain(ahead)
            .map(move |(forward, left, cell)| (self.offset(forward, left), cell))
    }
}

/// Whether confusion can turn this action into another.
pub(super) fn is_motion(action: Action) -> bool {
    !matches!(action, Action::Wait | Action::Shoot | Action::Use(_))
}
