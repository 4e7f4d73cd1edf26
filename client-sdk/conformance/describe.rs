//! Prints each percept as wire-examples.txt describes it, and answers with each action in turn.

use arena_client::hunt::{self, Action, Cell, Item, Percept};

/// The examples are this function's output for the percepts that the server meant to send.
pub fn describe(p: &Percept) -> String {
    fn or_dash(value: Option<impl ToString>) -> String {
        value.map_or("-".to_owned(), |value| value.to_string())
    }
    let cells = |cells: &[Cell]| cells.iter().map(|cell| char::from(cell.to_byte())).collect();
    let initial = |name: String| name[..1].to_owned();
    let fields: [String; 18] = [
        p.id.to_string(),
        or_dash(
            p.start
                .map(|s| format!("{},{},{},{}", s.kill_points, s.death_points, s.agents, s.turns)),
        ),
        cells(&p.ahead),
        cells(&[p.left, p.right, p.ahead_left, p.ahead_right]),
        p.health.to_string(),
        p.armor.to_string(),
        or_dash(p.failed),
        or_dash(p.trap.map(|trap| initial(format!("{trap:?}")))),
        u8::from(p.confused).to_string(),
        p.kills.iter().map(|kill| format!("({},{})", kill.killer, kill.victim)).collect(),
        u8::from(p.died()).to_string(),
        or_dash(p.picked_up.map(Item::letter)),
        or_dash(p.used.map(Item::letter)),
        or_dash(p.enemy.map(|e| {
            format!("{},{},{},{}", e.id, e.health, e.armor, initial(format!("{:?}", e.facing)))
        })),
        or_dash(p.enemy_distance()),
        p.radar
            .iter()
            .map(|blip| format!("({},{},{})", blip.forward, blip.left, blip.id))
            .collect(),
        or_dash(p.map.as_ref().map(|map| {
            let row = |y| cells(&Vec::from_iter((0..map.width).map(|x| map.cell(x, y))));
            let rows: Vec<String> = (0..map.height).map(row).collect();
            format!("{},{},{},{},{}", map.width, map.height, map.x, map.y, rows.join("/"))
        })),
        or_dash(p.end.map(|end| format!("{},{}", end.rank, end.score))),
    ];
    fields.join("|")
}

fn main() -> Result<(), arena_client::Error> {
    let mut actions = Action::ALL.into_iter().cycle();
    hunt::run("kit", |percept| {
        println!("{}", describe(percept));
        actions.next().unwrap_or(Action::Wait)
    })
}
