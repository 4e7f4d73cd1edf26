//! Lines through cells, from box-drawing characters.

use std::collections::HashMap;

use arena_games::frame::{Heading, Pos};

/// The sides through which a line leaves a cell, as one bit for each heading.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Joint(usize);

/// A character for each [`Joint`].
#[derive(Clone, Copy)]
pub(super) struct Pen([char; 16]);

impl Pen {
    pub const THIN: Self =
        Self(['∘', '╵', '╶', '╰', '╷', '│', '╭', '├', '╴', '╯', '─', '┴', '╮', '┤', '┬', '┼']);
    pub const THICK: Self =
        Self(['•', '╹', '╺', '┗', '╻', '┃', '┏', '┣', '╸', '┛', '━', '┻', '┓', '┫', '┳', '╋']);

    pub fn middle(self, joint: Joint) -> char {
        self.0[joint.0]
    }

    /// What leads from the middle of a cell to one side, if the line goes that way.
    pub fn arm(self, joint: Joint, side: Heading) -> Option<char> {
        let straight = if side.delta().0 == 0 { 0b0101 } else { 0b1010 };
        (joint.0 & 1 << side as usize != 0).then_some(self.0[straight])
    }
}

/// Every cell on a line through these. Between two that are no neighbours it goes by stairs.
pub(super) fn joints(cells: impl IntoIterator<Item = Pos>) -> HashMap<Pos, Joint> {
    let (mut joints, mut last) = (HashMap::<Pos, Joint>::new(), None);
    for to in cells {
        let from = last.replace(to).unwrap_or(to);
        joints.entry(to).or_default();
        let (across, down) = ((to.x - from.x).abs(), (to.y - from.y).abs());
        let mut at = from;
        while at != to {
            let (gone_across, gone_down) = ((at.x - from.x).abs(), (at.y - from.y).abs());
            let heading = match (2 * gone_across + 1) * down < (2 * gone_down + 1) * across {
                true if to.x > at.x => Heading::East,
                true => Heading::West,
                false if to.y > at.y => Heading::South,
                false => Heading::North,
            };
            joints.entry(at).or_default().0 |= 1 << heading as usize;
            at = at.towards(heading, 1);
            joints.entry(at).or_default().0 |= 1 << ((heading as usize + 2) % 4);
        }
    }
    joints
}
