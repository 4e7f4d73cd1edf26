//! A percept as the lines of a message.

use arena_client::hunt::{Facing, Percept, Trap};

use crate::wire::Lines;

/// Appends every line but `#G` and `#E`. `refused` names an answer that was not played.
pub(super) fn write(percept: &Percept, refused: Option<&[u8]>, out: &mut Vec<u8>) {
    let out = &mut Lines(out);
    if let Some(start) = percept.start {
        out.tag(b'I').number(percept.id).number(start.kill_points).number(start.death_points);
        out.number(start.agents).number(start.turns).end();
    }
    out.tag(b'F').0.extend(percept.ahead.iter().map(|cell| cell.to_byte()));
    out.end();
    let flanks = [percept.left, percept.right, percept.ahead_left, percept.ahead_right];
    for (tag, cell) in b"LRlr".iter().zip(flanks) {
        out.raw(&[b'#', *tag, cell.to_byte(), 0]);
    }
    out.tag(b'H').number(percept.health).end();
    out.tag(b'A').number(percept.armor).end();
    write_events(percept, refused, out);
    if let Some(enemy) = percept.enemy {
        let facing = match enemy.facing {
            Facing::Towards => 'T',
            Facing::Away => 'A',
            Facing::Left => 'L',
            Facing::Right => 'R',
        };
        out.tag(b'e')
            .number(enemy.id)
            .number(enemy.health)
            .number(enemy.armor)
            .letter(facing)
            .end();
    }
    for blip in &percept.radar {
        out.tag(b'o').number(blip.forward).number(blip.left).number(blip.id).end();
    }
    if let Some(map) = &percept.map {
        out.tag(b'M').number(map.width).number(map.height).end();
        out.tag(b'a').number(map.x).number(map.y).end();
        for row in map.cells.chunks(map.width as usize) {
            out.tag(b'm').raw(row).end();
        }
    }
}

fn write_events(percept: &Percept, refused: Option<&[u8]>, out: &mut Lines<'_>) {
    out.failure(refused, percept.failed.map(|letter| letter as u8));
    if let Some(trap) = percept.trap {
        out.tag(b'T').letter(if trap == Trap::Teleport { 'T' } else { 'C' }).end();
    }
    if percept.confused {
        out.tag(b'C').end();
    }
    for kill in &percept.kills {
        out.tag(b'K').number(kill.killer).number(kill.victim).end();
    }
    if let Some(item) = percept.picked_up {
        out.tag(b'P').letter(item.letter()).end();
    }
    if let Some(item) = percept.used {
        out.tag(b'U').letter(item.letter()).end();
    }
}
