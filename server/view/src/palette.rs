//! The agents' colours, the same in every view.

use arena_games::{Outline, Seat};

/// Light enough to carry black text, and all in the 256-colour cube.
const COLOURS: [[u8; 3]; 12] = [
    [0, 215, 255],
    [255, 175, 0],
    [135, 255, 95],
    [255, 95, 175],
    [175, 135, 255],
    [255, 255, 135],
    [255, 135, 95],
    [95, 215, 175],
    [135, 175, 255],
    [215, 215, 215],
    [175, 215, 0],
    [255, 175, 215],
];

/// For a role that is named after a colour. Black is a grey that shows on the dark page.
const NAMED: [(&str, [u8; 3]); 13] = [
    ("black", [135, 135, 175]),
    ("white", [255, 255, 255]),
    ("red", [255, 95, 95]),
    ("blue", [95, 175, 255]),
    ("green", [135, 255, 95]),
    ("yellow", [255, 255, 135]),
    ("orange", [255, 175, 0]),
    ("pink", [255, 175, 215]),
    ("magenta", [255, 95, 175]),
    ("purple", [175, 135, 255]),
    ("teal", [95, 215, 175]),
    ("cyan", [0, 215, 255]),
    ("brown", [175, 135, 95]),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette([[u8; 3]; 12]);

impl Palette {
    pub const USUAL: Self = Self(COLOURS);

    pub fn of(game: &Outline) -> Self {
        let named = |index: usize| {
            let role = game.roles.get(index)?;
            let name = role.strip_suffix("player").unwrap_or(role).trim_end_matches(['_', '-']);
            NAMED.iter().find(|&&(known, _)| known == name).map(|&(_, colour)| colour)
        };
        let taken: Vec<_> = (0..COLOURS.len()).filter_map(named).collect();
        let mut free = COLOURS.into_iter().filter(|colour| !taken.contains(colour));
        Self(std::array::from_fn(|index| {
            named(index).or_else(|| free.next()).unwrap_or(COLOURS[index])
        }))
    }

    pub fn colour(self, seat: Seat) -> [u8; 3] {
        self.0[seat.index() % COLOURS.len()]
    }
}
