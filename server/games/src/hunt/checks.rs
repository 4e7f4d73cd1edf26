//! Scripts for `arena check`.
//!
//! The agent stands in the middle of a square room, where every heading looks alike, and is told
//! that each step failed. So the scripts do not contradict an agent that keeps a map.

use arena_client::hunt::{
    Action, Blip, Cell, Enemy, Facing, Item, Kill, Map, Percept, Start, Trap,
};

use super::{MAX_SIDE, order::Order, wire};
use crate::{ProtocolCheck, wire::Lines};

/// From the middle of the room to its walls.
const REACH: usize = 3;

type Change = Box<dyn Fn(&mut Percept)>;

pub(super) fn all() -> Vec<ProtocolCheck> {
    let change = |apply: fn(&mut Percept)| Box::new(apply) as Change;
    let items = Item::ALL.into_iter().flat_map(|item| -> [Change; 3] {
        [
            Box::new(move |p| {
                (p.ahead[0], p.left, p.ahead_right) =
                    (Cell::Item(item), Cell::Item(item), Cell::Item(item))
            }),
            Box::new(move |p| p.picked_up = Some(item)),
            Box::new(move |p| p.used = Some(item)),
        ]
    });
    let traps = [
        change(|p| {
            (p.right, p.ahead_left) = (Cell::Trap(Trap::Teleport), Cell::Trap(Trap::Confusion))
        }),
        change(|p| p.trap = Some(Trap::Teleport)),
        change(|p| (p.trap, p.confused) = (Some(Trap::Confusion), true)),
        change(|p| (p.confused, p.failed) = (true, Some('?'))),
    ];
    let facings = [Facing::Towards, Facing::Away, Facing::Left, Facing::Right];
    let enemies =
        facings.map(|facing| Box::new(move |p: &mut Percept| meet(p, 2, facing)) as Change);
    let death = vec![
        change(|p| (p.health, p.armor) = (20, 0)),
        change(|p| p.kills = vec![Kill { killer: 1, victim: 2 }]),
        change(|p| {
            p.kills =
                [(1, 2), (2, 1), (3, 1)].map(|(killer, victim)| Kill { killer, victim }).into()
        }),
    ];
    let crowd = vec![
        change(|p| meet(p, 256, Facing::Towards)),
        change(|p| (p.kills, p.radar) = (vec![Kill { killer: 12, victim: 256 }], radar(12, 256))),
    ];
    vec![
        check(
            "items and traps",
            "read about the cell characters and #P, #U, #T and #C in PROTOCOL.txt",
            1,
            3,
            items.chain(traps).collect(),
        ),
        check(
            "enemies",
            "read four fields from #e, and accept a digit (an agent) in #F, #L, #R, #l and #r",
            1,
            3,
            enemies.into(),
        ),
        check(
            "kills and death",
            "accept several #K lines in one message, and keep playing after a death",
            1,
            3,
            death,
        ),
        check(
            "radar",
            "accept one #o line for each other agent, with numbers that may be negative",
            1,
            3,
            vec![change(|p| p.radar = radar(1, 3))],
        ),
        check(
            "a map",
            "accept #M, #a and one #m line for each row; keep the spaces in a row, which are cells",
            1,
            3,
            vec![change(|p| p.map = Some(map(2 * REACH + 1)))],
        ),
        check(
            "an ID above 9",
            "accept IDs with several digits; a cell shows such an agent as 0",
            12,
            256,
            crowd,
        ),
        check(
            "a very large message",
            "a message may be a megabyte long: keep reading until #E, into a buffer that grows",
            1,
            3,
            vec![change(|p| p.map = Some(map(MAX_SIDE)))],
        ),
    ]
}

/// A first message, one for each change, a quiet one, and the last.
fn check(
    title: &'static str,
    advice: &'static str,
    id: u16,
    agents: u16,
    changes: Vec<Change>,
) -> ProtocolCheck {
    let turns = changes.len() + 2;
    let script = move |number: usize, answer: Option<crate::Answer>, out: &mut Vec<u8>| {
        if number > turns {
            return Ok(false);
        }
        let mut percept = Percept::default();
        (percept.id, percept.health, percept.armor) = (id, 100, 100);
        percept.ahead = [vec![Cell::Empty; REACH - 1], vec![Cell::Wall]].concat();
        percept.start = (number == 0).then_some(Start {
            kill_points: 10,
            death_points: -5,
            agents,
            turns: turns as u32,
        });
        percept.failed = answer.and_then(|answer| match Order::from(&answer).action() {
            Some(Action::Wait | Action::TurnLeft | Action::TurnRight) => None,
            Some(action) => Some(action.letter()),
            None => Some('U'),
        });
        if let Some(change) = changes.get(number.wrapping_sub(1)) {
            change(&mut percept);
        }
        wire::write(&percept, None, out);
        if number == turns {
            Lines(out).tag(b'G').number(2).number(-5).end();
        }
        Ok(true)
    };
    ProtocolCheck { title, advice, script: Box::new(script) }
}

fn meet(percept: &mut Percept, id: u16, facing: Facing) {
    percept.ahead[1] = Cell::Agent(if id <= 9 { id as u8 } else { 0 });
    percept.left = Cell::Agent(3);
    percept.enemy = Some(Enemy { id, health: 76, armor: 40, facing });
}

fn radar(own: u16, agents: u16) -> Vec<Blip> {
    let others = (1..=agents).filter(|&id| id != own);
    others
        .map(|id| Blip { forward: -1 - i32::from(id / 16), left: i32::from(id % 16) - 2, id })
        .collect()
}

/// The room, in the corner of a square maze that is otherwise solid.
fn map(side: usize) -> Map {
    let inside = |n: usize| (1..2 * REACH).contains(&n);
    let cells =
        (0..side * side).map(|i| if inside(i % side) && inside(i / side) { b' ' } else { b'x' });
    Map {
        width: side as i32,
        height: side as i32,
        x: REACH as i32,
        y: REACH as i32,
        cells: cells.collect(),
    }
}
