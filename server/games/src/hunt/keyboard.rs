//! HUNT from the keyboard.

use std::sync::Arc;

use arena_client::{
    Message,
    hunt::{Action, Cell, Enemy, Facing, Heading, Item, Map, Percept, Trap},
};

use super::{
    draw::{LEGEND, carried, thing},
    rules::FULL_ARMOR,
};
use crate::{
    Key, KeyboardAgent, KeyboardView, Seat,
    frame::{Content, Field, Frame, Gauge, Panel, Pos, Sight, Terrain, Token, Vitals},
};

/// The least that is drawn around the agent, which keeps the picture steady.
const AHEAD: i32 = 14;
const AROUND: i32 = 4;
/// The most that is drawn for the sake of the radar.
const FAR: i32 = 64;

#[derive(Debug, Default)]
pub(super) struct HuntKeyboard {
    percept: Percept,
    full_health: u32,
    /// Counted, as an agent would have to.
    inventory: [u32; 8],
    shots: u32,
}

impl KeyboardAgent for HuntKeyboard {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("↑ w", "step forward"),
            ("← →", "turn"),
            ("a d", "step left, right"),
            ("space", "shoot"),
            ("↓ s", "wait"),
            ("1-8", "use an item"),
        ]
    }

    fn read(&mut self, message: Message<'_>) {
        let percept = &mut self.percept;
        percept.read(message);
        self.full_health = self.full_health.max(percept.health);
        if percept.died() {
            (self.inventory, self.shots) = Default::default();
        }
        if let Some(item) = percept.picked_up {
            self.inventory[item as usize] += 1;
        }
        if let Some(item) = percept.used {
            self.inventory[item as usize] = self.inventory[item as usize].saturating_sub(1);
        }
    }

    fn press(&mut self, key: Key) -> Option<String> {
        let action = match key {
            Key::Up | Key::Char('w') => Action::Forward,
            Key::Left => Action::TurnLeft,
            Key::Right => Action::TurnRight,
            Key::Char('a') => Action::StepLeft,
            Key::Char('d') => Action::StepRight,
            Key::Char(' ') => Action::Shoot,
            Key::Down | Key::Char('s') => Action::Wait,
            Key::Char(digit @ '1'..='8') => Action::Use(Item::ALL[digit as usize - '1' as usize]),
            _ => return None,
        };
        self.shots += u32::from(action == Action::Shoot);
        Some(action.to_string())
    }

    fn coast(&self) -> Option<String> {
        Some(Action::Wait.to_string())
    }

    fn view(&self) -> KeyboardView {
        let mut frame = Frame::of_field("ahead is up", self.draw_view(), vec![self.vitals()]);
        let map = self.percept.map.as_ref().map(|map| Content::Field(self.draw_map(map)));
        frame.panels.extend(map.map(|map| Panel::new("map, north up", map)));
        KeyboardView { frame, remarks: self.remarks(), menu: None }
    }
}

impl HuntKeyboard {
    fn draw_view(&self) -> Field {
        let percept = &self.percept;
        let blips =
            percept.radar.iter().filter(|blip| blip.forward.abs().max(blip.left.abs()) <= FAR);
        let reach = |least: i32, along: fn(i32, i32) -> i32| {
            blips.clone().map(|b| along(b.forward, b.left)).fold(least, i32::max)
        };
        let here = Pos {
            x: reach(AROUND, |_, left| left.abs()),
            y: reach(AHEAD, |f, _| f).max(percept.ahead.len() as i32),
        };
        let (width, height) = (2 * here.x + 1, here.y + 1 + reach(AROUND, |forward, _| -forward));
        let at = |forward: i32, left: i32| Pos { x: here.x - left, y: here.y - forward };

        let flanks = [
            (0, 1, percept.left),
            (0, -1, percept.right),
            (1, 1, percept.ahead_left),
            (1, -1, percept.ahead_right),
        ];
        let ahead = (1..).zip(&percept.ahead).map(|(forward, &cell)| (forward, 0, cell));
        let seen: Vec<(Pos, Cell)> =
            flanks.into_iter().chain(ahead).map(|(f, l, cell)| (at(f, l), cell)).collect();
        let mut terrain = Terrain::open(width, height);
        for &(pos, cell) in &seen {
            terrain.walls[(pos.y * width + pos.x) as usize] = cell == Cell::Wall;
        }
        let mut field = Self::field(
            terrain,
            seen.iter().copied(),
            Token { seat: Seat::nearest(percept.id), at: here, heading: Some(Heading::North) },
        );
        for &(pos, cell) in &seen {
            if let Cell::Agent(digit) = cell {
                // An ID from 10 up shows as 0, which is how agent 10 is drawn.
                field.tokens.push(Token {
                    seat: Seat::nearest(if digit == 0 { 10 } else { digit.into() }),
                    at: pos,
                    heading: None,
                });
            }
        }
        field.tokens.extend(blips.map(|blip| Token {
            seat: Seat::nearest(blip.id),
            at: at(blip.forward, blip.left),
            heading: None,
        }));
        if let Some((enemy, distance)) = percept.enemy.zip(percept.enemy_distance()) {
            field.tokens.push(Token {
                seat: Seat::nearest(enemy.id),
                at: at(distance as i32, 0),
                heading: Some(heading(enemy)),
            });
        }
        field
    }

    fn draw_map(&self, map: &Map) -> Field {
        let side = |length: i32| length.clamp(1, super::MAX_SIDE as i32);
        let mut terrain =
            Terrain { width: side(map.width), height: side(map.height), walls: Vec::new() };
        let cells = || terrain.positions().map(|at| (at, map.cell(at.x, at.y)));
        let (walls, cells) = (cells().map(|(_, cell)| cell == Cell::Wall).collect(), cells());
        terrain.walls = walls;
        Self::field(
            terrain,
            cells,
            Token {
                seat: Seat::nearest(self.percept.id),
                at: Pos { x: map.x, y: map.y },
                heading: None,
            },
        )
    }

    fn field(
        terrain: Terrain,
        known: impl Iterator<Item = (Pos, Cell)>,
        own_token: Token,
    ) -> Field {
        let mut field = Field::empty(Arc::new(terrain));
        let mut sight = Sight { cells: vec![own_token.at], whole_board: false, all_tokens: true };
        for (at, cell) in known {
            sight.cells.push(at);
            field.things.extend(thing(at, cell, Some(own_token.seat)));
        }
        field.tokens.push(own_token);
        field.known_to(own_token.seat, sight)
    }

    fn vitals(&self) -> Vitals {
        let gauges = vec![
            Gauge {
                name: "health",
                symbol: '♥',
                value: self.percept.health,
                full: Some(self.full_health),
            },
            Gauge {
                name: "armor", symbol: '◊', value: self.percept.armor, full: Some(FULL_ARMOR)
            },
        ];
        let badges = vec![format!("shots fired: {}", self.shots)];
        Vitals { gauges, badges, items: carried(self.inventory) }
    }

    fn remarks(&self) -> Vec<String> {
        let percept = &self.percept;
        let name = |item: Item| LEGEND[item as usize].name;
        let failure = percept.failed.map(|letter| match letter {
            'S' => "You missed, or have no rounds.",
            'U' => "You could not use that.",
            _ => "That move failed.",
        });
        let trap = percept.trap.map(|trap| {
            if trap == Trap::Teleport { "A teleport trap!" } else { "A confusion trap!" }
        });
        let fixed = [failure, trap, percept.confused.then_some("You are confused.")];
        let kills = percept.kills.iter().map(|kill| match kill.victim == percept.id {
            true => format!("Agent {} killed you.", kill.killer),
            false => format!("You killed agent {}.", kill.victim),
        });
        let others = [
            percept.picked_up.map(|item| format!("Got {}: key {}.", name(item), item as usize + 1)),
            percept.used.map(|item| format!("Used {}.", name(item))),
            percept.enemy.map(|enemy| {
                format!("Agent {} ahead: ♥{} ◊{}", enemy.id, enemy.health, enemy.armor)
            }),
        ];
        fixed
            .into_iter()
            .flatten()
            .map(str::to_owned)
            .chain(kills)
            .chain(others.into_iter().flatten())
            .collect()
    }
}

fn heading(enemy: Enemy) -> Heading {
    match enemy.facing {
        Facing::Away => Heading::North,
        Facing::Right => Heading::East,
        Facing::Towards => Heading::South,
        Facing::Left => Heading::West,
    }
}
