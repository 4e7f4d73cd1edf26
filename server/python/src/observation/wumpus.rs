//! Wumpus: what the agent senses, and what it remembers of the rooms around it.

use arena_client::Message;
use serde::{Deserialize, Serialize};

use super::{byte, window};

const REACH: i32 = 4;
const WINDOW: usize = (2 * REACH as usize + 1).pow(2);
const MOST_VISITS: u8 = 15;
/// No cave is wider or higher.
const SIDE: i32 = 64;
/// North, east, south and west.
const WAYS: [Room; 4] = [(0, 1), (1, 0), (0, -1), (-1, 0)];

const OUTSIDE: u8 = 1;
const SAFE: u8 = 2;
/// A stench adds 1 to this, and a breeze 2.
const VISITED: u8 = 3;

layout! {
    stench: 1, up to 1;
    breeze: 1, up to 1;
    glitter: 1, up to 1;
    died: 1, up to 1;
    failed: 1, up to 1;
    room: 2, up to SIDE as u8;
    safe: 4, up to 1;
    unvisited: 4, up to 1;
    visits: 4, up to MOST_VISITS;
    map: WINDOW, up to VISITED + 3;
}

type Room = (i32, i32);

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Memory {
    visits: u8,
    stench: bool,
    breeze: bool,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Encoder {
    here: Room,
    /// By x and then y, as far as the agent has been.
    rooms: Vec<Vec<Memory>>,
    rooms_visited: usize,
    /// The greatest x and y, once the agent has met those edges.
    width: Option<i32>,
    height: Option<i32>,
    glitter: bool,
    died: bool,
    failed: bool,
}

impl Encoder {
    pub fn rooms_visited(&self) -> usize {
        self.rooms_visited
    }

    pub fn read(&mut self, message: Message<'_>) {
        let has = |tag| message.line(tag).is_some();
        if has('I') {
            *self = Self::default();
        }
        (self.glitter, self.died, self.failed) = (has('g'), has('T'), has('f'));
        let coordinate = |index| Some(message.line('a')?.field::<i32>(index)?.clamp(1, SIDE));
        let Some((x, y)) = coordinate(0).zip(coordinate(1)) else { return };
        self.here = (x, y);
        match message.line('f').and_then(|line| line.field(0)) {
            Some('E') => self.width = Some(x),
            Some('N') => self.height = Some(y),
            _ => {}
        }
        // A late answer is refused in the same words, so an edge can turn out to be none.
        self.width.take_if(|width| *width < x);
        self.height.take_if(|height| *height < y);
        let room = grown(grown(&mut self.rooms, x as usize), y as usize);
        // A room that kills earns no bonus.
        self.rooms_visited += usize::from(room.visits == 0 && !self.died);
        let visits = (room.visits + 1).min(MOST_VISITS);
        *room = Memory { visits, stench: has('s'), breeze: has('b') };
    }

    fn memory(&self, (x, y): Room) -> Option<Memory> {
        let room = self.rooms.get(usize::try_from(x).ok()?)?.get(usize::try_from(y).ok()?)?;
        Some(*room).filter(|room| room.visits > 0)
    }

    fn code(&self, (x, y): Room) -> u8 {
        if !(1..=self.width.unwrap_or(SIDE)).contains(&x)
            || !(1..=self.height.unwrap_or(SIDE)).contains(&y)
        {
            return OUTSIDE;
        }
        if let Some(room) = self.memory((x, y)) {
            return VISITED + u8::from(room.stench) + 2 * u8::from(room.breeze);
        }
        let around = WAYS.map(|(east, north)| self.memory((x + east, y + north)));
        let has_no_wumpus = around.iter().flatten().any(|room| !room.stench);
        let has_no_pit = around.iter().flatten().any(|room| !room.breeze);
        if has_no_wumpus && has_no_pit { SAFE } else { 0 }
    }

    pub fn write(&self, bytes: &mut [u8]) {
        let (out, (x, y)) = (Fields::new(bytes), self.here);
        let here = self.memory(self.here).unwrap_or_default();
        (*out.stench, *out.breeze) = ([here.stench.into()], [here.breeze.into()]);
        (*out.glitter, *out.died) = ([self.glitter.into()], [self.died.into()]);
        (*out.failed, *out.room) = ([self.failed.into()], [x, y].map(|it| byte(it as usize)));
        let around = WAYS.map(|(east, north)| (x + east, y + north));
        let codes = around.map(|room| self.code(room));
        *out.safe = codes.map(|code| (code >= SAFE).into());
        *out.unvisited = codes.map(|code| matches!(code, 0 | SAFE).into());
        *out.visits = around.map(|room| self.memory(room).map_or(0, |room| room.visits));
        for (slot, (right, down)) in out.map.iter_mut().zip(window(REACH)) {
            *slot = self.code((x + right, y - down));
        }
    }
}

fn grown<T: Default>(list: &mut Vec<T>, index: usize) -> &mut T {
    list.resize_with(list.len().max(index + 1), T::default);
    &mut list[index]
}
