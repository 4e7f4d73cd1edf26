//! Plays the part of games.txt that PART names.

use std::{collections::BTreeMap, fmt::Display, thread, time::Duration};

use arena_client::{
    Client, Endpoint,
    described::{self, Answer},
    draw::{self, Colour},
    hunt::{self, Action, End},
    mastermind,
    snake::{self, Direction},
    wumpus::{self, Danger},
};

fn pairs<A: Display, B: Display>(items: impl IntoIterator<Item = (A, B)>) -> String {
    let texts = Vec::from_iter(items.into_iter().map(|(a, b)| format!("{a},{b}")));
    if texts.is_empty() { "-".into() } else { texts.join("/") }
}

fn result(end: Option<End>) -> String {
    pairs(end.map(|end| (end.rank, end.score)))
}

fn print_snake(p: &snake::Percept) {
    let head = p.body().first();
    let beside =
        head.into_iter().flat_map(|&head| Direction::ALL.map(|way| snake::step(head, way)));
    print!("{} {} {} {} {} {}", p.id, p.width, p.height, p.target_length, p.agents, p.turns);
    print!(" vitamin {} snakes", pairs(p.vitamin));
    p.snakes.iter().for_each(|(id, cells)| print!(" {id}:{}", pairs(cells.clone())));
    print!(" body {} free {}", pairs(p.body().to_vec()), pairs(beside.filter(|&it| p.is_free(it))));
    println!(" failed {} end {}", p.failed.unwrap_or('-'), result(p.end));
}

fn print_wumpus(p: &wumpus::Percept) {
    let [stench, breeze, glitter] = [p.stench, p.breeze, p.glitter].map(u8::from);
    let killed = p.killed_by.map_or('-', |danger| if danger == Danger::Pit { 'P' } else { 'W' });
    print!("{} {} {} room {}", p.id, p.agents, p.turns, pairs([p.room]));
    print!(" beside {}", pairs(Direction::ALL.map(|way| wumpus::step(p.room, way))));
    print!(" senses {stench}{breeze}{glitter} failed {}", p.failed.unwrap_or('-'));
    println!(" killed {killed} end {}", result(p.end));
}

fn print_mastermind(p: &mastermind::Percept) {
    let pegs = pairs(p.pegs.map(|pegs| (pegs.black, pegs.white)));
    print!("{} {} {} {} pegs {pegs}", p.id, p.length, p.guesses, p.agents);
    println!(" failed {} end {}", p.failed.unwrap_or('-'), result(p.end));
}

fn drawing(turn: u32) {
    use Colour::{Blue, Green, Grey, Orange, Purple, Red, White, Yellow};
    let row = |length| (0..length).map(|x| (x, 0));
    match turn {
        0 => {
            let cells = [(5, 0), (-3, 1)];
            draw::at(3, -4, 1, 0, false);
            draw::at(0, 0, 0, -1, true);
            draw::mark(cells, Blue);
            draw::path(cells, Green);
            for colour in [Red, Orange, Yellow, Green, Blue, Purple, White, Grey] {
                draw::mark(&cells[..1], colour);
            }
            draw::label(4, -1, "ammo");
            draw::heat(row(8).zip([3.0, -0.25, 0.1, f64::NAN, -f64::INFINITY, -0.0, 1e-7, 1e300]));
            draw::number("a third", 1.0 / 3.0);
            draw::number("big", 123_456_789_012.0);
        }
        1 => {
            for text in ["a;b\r\n#T\0S", &"名".repeat(5000), &"😀".repeat(33), "", " \n"] {
                draw::label(0, 0, text);
            }
            draw::number(&";".repeat(40), 1);
            draw::number("nothing", f64::NAN);
            draw::number("too much", f64::INFINITY);
            draw::mark(row(0), Red);
        }
        2 => {
            let far = (0..81).map(|x| ((i32::MIN + x, i32::MIN), -1.234_567_890_123_456_8e-300));
            draw::mark(row(80), Red);
            draw::path(row(161), Red);
            draw::mark([(i32::MIN, i32::MAX); 81], Red);
            draw::heat(&far.collect::<BTreeMap<_, _>>());
        }
        4 => {}
        _ => (0..33000).for_each(|_| draw::label(0, 0, "eighteen letters..")),
    }
}

fn tell_time(what: impl Display) {
    let whole = |seconds: f64| seconds.ceil().to_string().replace("inf", "infinity");
    // Another thread asks first.
    let before =
        thread::spawn(arena_client::time_left).join().unwrap() + arena_client::clock().bank;
    thread::sleep(Duration::from_millis(2));
    let now = arena_client::clock();
    let change = if now.left + now.bank < before { "falling" } else { "still" };
    let [left, limit, bank] = [now.left / 100.0, now.limit, now.bank / 100.0].map(whole);
    println!("{what}: {left} {limit} {bank} {change}");
}

fn main() -> Result<(), described::Error> {
    let mut turns = 0..;
    let mut next_direction = || {
        let turn = turns.next().unwrap();
        draw::number("turn", turn);
        Direction::ALL[turn as usize % 4]
    };
    draw::label(0, 0, "unconnected");
    match &*std::env::var("PART").unwrap() {
        "snake" => snake::run("", |percept| {
            print_snake(percept);
            next_direction()
        })?,
        "wumpus" => wumpus::run("", |percept| {
            print_wumpus(percept);
            next_direction()
        })?,
        "mastermind" => mastermind::run("", |percept| {
            print_mastermind(percept);
            next_direction();
            mastermind::Colour::ALL.to_vec()
        })?,
        "drawing" => hunt::run("", |_| {
            drawing(turns.next().unwrap());
            Action::Wait
        })?,
        "time" => {
            tell_time("unconnected");
            let mut client = Client::connect(&Endpoint::discover(), "")?;
            while let Some(message) = client.receive()? {
                next_direction();
                tell_time(message.lines().count() - 1);
                client.answer("a")?;
            }
            drop(client);
            tell_time("unconnected");
        }
        _ => {
            let last = described::run("", |turn| {
                next_direction();
                tell_time(turn.steps.len());
                Ok(Answer::Move("a".into()))
            })?;
            println!("end {}", result(last.end));
        }
    }
    Ok(())
}
