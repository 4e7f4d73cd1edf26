//! HUNT.

use std::sync::LazyLock;

use arena_client::{
    Message,
    hunt::{Cell, Map, Percept},
};
use arena_games::hunt::Glance;
use serde::{Deserialize, Serialize};

use super::byte;

const BLIPS: usize = 3;
/// How far the window on the map reaches each way.
const REACH: i64 = 3;
const SIDE: usize = 2 * REACH as usize + 1;
/// The code of an agent, which is the greatest.
const AGENT: u8 = Glance::code(Cell::Agent(0));

layout! {
    ahead: Glance::AHEAD, up to AGENT;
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
    map: SIDE * SIDE, up to AGENT;
}

/// Encodes one agent's percepts, in order.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Encoder {
    inventory: [u8; 8],
}

impl Encoder {
    pub fn read(&mut self, percept: &Percept) {
        if percept.start.is_some() || percept.died() {
            self.inventory = [0; 8];
        }
        for (item, change) in [(percept.picked_up, 1), (percept.used, -1)] {
            if let Some(item) = item {
                self.inventory[item as usize] =
                    self.inventory[item as usize].saturating_add_signed(change);
            }
        }
    }

    /// A glance has nothing to [read](Self::read).
    #[inline]
    pub fn write_glance(&self, glance: &Glance, bytes: &mut [u8]) {
        self.fill_in(glance, &mut Fields::new(bytes));
    }

    #[inline]
    fn fill_in(&self, glance: &Glance, out: &mut Fields<'_>) {
        (*out.ahead, *out.sides, *out.inventory) = (glance.ahead, glance.sides, self.inventory);
        *out.health = [byte(glance.health as usize)];
        *out.armor = [glance.armor.min(100) as u8];
        (*out.failed, *out.confused) = ([glance.failed.into()], [glance.confused.into()]);
        if let Some((enemy, distance)) = glance.enemy {
            let [distance, health, armor] =
                [distance, enemy.health, enemy.armor].map(|it| byte(it as usize));
            *out.enemy = [distance, health, armor, 1 + enemy.facing as u8];
        }
    }

    pub fn write(&self, percept: &Percept, bytes: &mut [u8]) {
        let sides = [percept.left, percept.right, percept.ahead_left, percept.ahead_right];
        let mut glance = Glance {
            ahead: [0; Glance::AHEAD],
            sides: sides.map(Glance::code),
            health: percept.health,
            armor: percept.armor,
            failed: percept.failed.is_some(),
            confused: percept.confused,
            enemy: percept.enemy.map(|it| (it, percept.enemy_distance().unwrap_or(0) as u32)),
        };
        glance.ahead.iter_mut().zip(&percept.ahead).for_each(|(to, &it)| *to = Glance::code(it));
        let mut out = Fields::new(bytes);
        self.fill_in(&glance, &mut out);
        *out.trap = [percept.trap.map_or(0, |trap| 1 + trap as u8)];
        *out.killed = [byte(percept.kills.iter().filter(|kill| kill.killer == percept.id).count())];
        *out.died = [percept.died().into()];
        *out.picked_up = [percept.picked_up.map_or(0, |item| 1 + item as u8)];
        *out.used = [percept.used.map_or(0, |item| 1 + item as u8)];
        if !percept.radar.is_empty() {
            encode_radar(percept, out.radar);
        }
        if let Some(map) = &percept.map {
            encode_map(map, out.map);
        }
    }
}

/// The code for each character of a map.
static CODES: LazyLock<[u8; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| Glance::code(Cell::from_byte(byte as u8))));

/// What is off the map is wall.
fn encode_map(map: &Map, out: &mut [u8; SIDE * SIDE]) {
    let (codes, width) = (&*CODES, i64::from(map.width));
    let (left, top) = (i64::from(map.x) - REACH, i64::from(map.y) - REACH);
    let (first, end) = (left.max(0), width.min(left + SIDE as i64));
    out.fill(Glance::code(Cell::Wall));
    for (y, row) in (top..).zip(out.as_chunks_mut::<SIDE>().0) {
        if first < end && (0..map.height.into()).contains(&y) {
            let cells = map.cells.get((y * width + first) as usize..).unwrap_or_default();
            let slots = &mut row[(first - left) as usize..(end - left) as usize];
            slots.iter_mut().zip(cells).for_each(|(slot, &cell)| *slot = codes[usize::from(cell)]);
        }
    }
}

/// An encoder for messages.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Reader {
    encoder: Encoder,
    /// Of the last percept, only this matters to the next.
    id: u16,
    #[serde(skip)]
    percept: Box<Percept>,
}

impl Reader {
    pub fn read(&mut self, message: Message<'_>) {
        self.percept.id = self.id;
        self.percept.read(message);
        self.id = self.percept.id;
        self.encoder.read(&self.percept);
    }

    pub fn write(&self, bytes: &mut [u8]) {
        self.encoder.write(&self.percept, bytes);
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
