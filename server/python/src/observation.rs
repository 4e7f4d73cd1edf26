//! A percept as bytes. It is made from nothing but what the messages have said.

use arena_client::hunt::{Cell, Percept};

const AHEAD: usize = 12;
const BLIPS: usize = 3;
/// How far the window on the map reaches each way.
const REACH: i32 = 3;
const WINDOW: usize = (2 * REACH as usize + 1).pow(2);
/// The code of an agent, which is the greatest.
const AGENT: u8 = 13;

macro_rules! layout {
    ($($name:ident: $length:expr, up to $most:expr;)+) => {
        /// Each field's name, length and greatest value, in order.
        pub const FIELDS: &[(&str, usize, u8)] = &[$((stringify!($name), $length, $most)),+];
        pub const SIZE: usize = 0 $(+ $length)+;

        struct Fields<'a> { $($name: &'a mut [u8; $length]),+ }

        impl<'a> Fields<'a> {
            fn new(bytes: &'a mut [u8; SIZE]) -> Self {
                let rest = &mut bytes[..];
                $(let ($name, rest) = rest.split_first_chunk_mut().expect("the fields fill the observation");)+
                debug_assert!(rest.is_empty());
                Self { $($name),+ }
            }
        }
    };
}

layout! {
    ahead: AHEAD, up to AGENT;
    sides: 4, up to AGENT;
    health: 1, up to 255;
    armor: 1, up to 100;
    failed: 1, up to 1;
    trap: 1, up to 2;
    confused: 1, up to 1;
    killed: 1, up to 255;
    died: 1, up to 1;
    picked_up: 1, up to 8;
    used: 1, up to 8;
    inventory: 8, up to 255;
    enemy: 4, up to 255;
    radar: 3 * BLIPS, up to 255;
    map: WINDOW, up to AGENT;
}

/// 0 is kept for a cell that is not seen.
fn code(cell: Cell) -> u8 {
    // Most cells are one of these two, in an order that the processor cannot predict.
    if matches!(cell, Cell::Empty | Cell::Wall) {
        1 + u8::from(cell == Cell::Wall)
    } else {
        rare_code(cell)
    }
}

#[cold]
#[inline(never)]
fn rare_code(cell: Cell) -> u8 {
    match cell {
        Cell::Item(item) => 3 + item as u8,
        Cell::Trap(trap) => 11 + trap as u8,
        _ => AGENT,
    }
}

/// Encodes one agent's percepts, in order.
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    inventory: [u8; 8],
}

impl Encoder {
    pub fn encode(&mut self, percept: &Percept, bytes: &mut [u8; SIZE]) {
        *bytes = [0; SIZE];
        let (out, byte) = (Fields::new(bytes), |value: usize| value.min(255) as u8);
        out.ahead.iter_mut().zip(&percept.ahead).for_each(|(slot, &cell)| *slot = code(cell));
        *out.sides =
            [percept.left, percept.right, percept.ahead_left, percept.ahead_right].map(code);
        (*out.health, *out.armor) =
            ([byte(percept.health as usize)], [percept.armor.min(100) as u8]);
        (*out.failed, *out.confused) =
            ([percept.failed.is_some().into()], [percept.confused.into()]);
        *out.trap = [percept.trap.map_or(0, |trap| 1 + trap as u8)];
        *out.killed = [byte(percept.kills.iter().filter(|kill| kill.killer == percept.id).count())];
        *out.died = [percept.died().into()];
        if percept.start.is_some() || percept.died() {
            self.inventory = [0; 8];
        }
        for (item, slot, change) in
            [(percept.picked_up, out.picked_up, 1), (percept.used, out.used, -1)]
        {
            if let Some(item) = item {
                *slot = [1 + item as u8];
                self.inventory[item as usize] =
                    self.inventory[item as usize].saturating_add_signed(change);
            }
        }
        *out.inventory = self.inventory;
        if let Some(enemy) = percept.enemy {
            let distance = percept.enemy_distance().unwrap_or(0);
            *out.enemy = [
                byte(distance),
                byte(enemy.health as usize),
                byte(enemy.armor as usize),
                1 + enemy.facing as u8,
            ];
        }
        if !percept.radar.is_empty() {
            encode_radar(percept, out.radar);
        }
        if let Some(map) = &percept.map {
            let window = (-REACH..=REACH)
                .flat_map(|dy| (-REACH..=REACH).map(move |dx| map.cell(map.x + dx, map.y + dy)));
            out.map.iter_mut().zip(window).for_each(|(slot, cell)| *slot = code(cell));
        }
    }
}

/// The nearest first, and among equals the lowest ID.
fn encode_radar(percept: &Percept, out: &mut [u8; 3 * BLIPS]) {
    let centred = |offset: i32| (128 + offset).clamp(0, 255) as u8;
    let mut previous = None;
    for slot in out.as_chunks_mut::<3>().0 {
        let blips = percept
            .radar
            .iter()
            .map(|blip| (Some((blip.forward.abs() + blip.left.abs(), blip.id)), blip));
        let Some((order, blip)) =
            blips.filter(|(order, _)| *order > previous).min_by_key(|(order, _)| *order)
        else {
            return;
        };
        (*slot, previous) = ([1, centred(blip.forward), centred(blip.left)], order);
    }
}
