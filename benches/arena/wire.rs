//! `arena serve` beside a bare lock-step loop, with the same trivial clients.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    path::Path,
    process::{Child, Command, Stdio},
    time::Instant,
};

use crate::{
    Options,
    measure::{arena, pinned, scratch, side_by_side, with_interval},
};

const ROUNDS: usize = 11;
/// The lobby waits 50 ms for a client that has said nothing, in case it only tests the port.
const NAME: &[u8] = b"#N name\0";

/// Plays a part in a process of its own.
pub fn act(role: &str) {
    let words: Vec<&str> = role.split(' ').collect();
    let number = |index: usize| words[index].parse::<usize>().expect("a number");
    match words[0] {
        "bare" => bare_server(number(1), number(2), words[3]),
        style => client(style, number(1) as u16),
    }
    .expect("loopback works");
}

fn role(role: &str) -> Command {
    let mut command = Command::new(std::env::current_exe().expect("this program has a path"));
    command.args(["--role", role]);
    command
}

/// Turns on the spot. With `nagle`, the two lines are two writes and Nagle's algorithm is on.
fn client(style: &str, port: u16) -> std::io::Result<()> {
    let mut stream = TcpStream::connect(("127.0.0.1", port))?;
    stream.set_nodelay(style != "nagle")?;
    if style == "named" {
        stream.write_all(NAME)?;
    }
    let writes: &[&[u8]] = if style == "nagle" { &[b"#T l\0", b"#E\0"] } else { &[b"#T l\0#E\0"] };
    let mut buffer = [0; 4096];
    while let count @ 1.. = stream.read(&mut buffer)? {
        if buffer[..count].ends_with(b"#E\0")
            && writes.iter().any(|bytes| stream.write_all(bytes).is_err())
        {
            break;
        }
    }
    Ok(())
}

fn bare_server(clients: usize, turns: usize, style: &str) -> std::io::Result<()> {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    eprintln!("listening on {}", listener.local_addr()?);
    let mut streams: Vec<TcpStream> =
        listener.incoming().take(clients).collect::<Result<_, _>>()?;
    streams.iter().try_for_each(|stream| stream.set_nodelay(true))?;
    if style == "named" {
        streams.iter_mut().try_for_each(|stream| stream.read_exact(&mut [0; NAME.len()]))?;
    }
    for _ in 0..turns {
        streams.iter_mut().try_for_each(|stream| {
            stream.write_all(b"#F   x\0#Lx\0#Rx\0#l \0#r \0#H 100\0#A 100\0#E\0")
        })?;
        streams.iter_mut().try_for_each(|stream| stream.read_exact(&mut [0; 8]))?;
    }
    Ok(())
}

fn serve_command(dir: &Path, clients: usize, turns: usize, more: &str) -> Command {
    let maze = if clients > 8 { "city" } else { "classic" };
    arena(
        dir,
        &format!(
            "serve --port 0 --json --seed 1 --clients {clients} --turns {turns} --maze {maze} --set clock.turn_ms=1000 {more}"
        ),
    )
}

/// Turns a second, from the start of the clients to the end of the server.
fn rate(mut server: Command, style: &str, clients: usize, turns: usize) -> f64 {
    let mut server =
        server.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("the server starts");
    let (mut log, mut line) =
        (BufReader::new(server.stderr.take().expect("it is piped")), String::new());
    log.read_line(&mut line).expect("it says where it listens");
    let port = line.trim().rsplit(':').next().unwrap_or_default();
    let start = Instant::now();
    let clients: Vec<Child> = (0..clients)
        .map(|_| role(&format!("{style} {port}")).spawn().expect("a client starts"))
        .collect();
    let result = server.wait_with_output().expect("the server ends");
    let seconds = start.elapsed().as_secs_f64();
    let finished = String::from_utf8_lossy(&result.stdout)
        .matches(r#""missed_turns":0,"status":"finished""#)
        .count();
    assert!(
        result.status.success() && (result.stdout.is_empty() || finished == clients.len()),
        "only {finished} finished"
    );
    clients.into_iter().for_each(|mut client| drop(client.wait()));
    turns as f64 / seconds
}

pub fn serve(_: &Options) {
    let dir = scratch();
    for (clients, style, turns, goal) in
        [(2, "plain", 30_000, 0.85), (2, "named", 30_000, 0.85), (64, "plain", 1500, 0.6)]
    {
        let server = |side| {
            if side == 0 {
                role(&format!("bare {clients} {turns} {style}"))
            } else {
                serve_command(dir.path(), clients, turns, "")
            }
        };
        let ([bare, ours], ratio) =
            pinned(|| with_interval(ROUNDS, |side| rate(server(side), style, clients, turns)));
        println!(
            "  {clients} {style} clients: {ours:.0} turns/s beside {bare:.0} for the bare loop: {ratio}, goal {goal}x"
        );
    }
}

pub fn nagle(_: &Options) {
    const TURNS: usize = 20_000;
    let dir = scratch();
    let measure = |side: usize| {
        rate(serve_command(dir.path(), 2, TURNS, ""), ["plain", "nagle"][side], 2, TURNS)
    };
    let [one, two, ratio] = pinned(|| side_by_side(ROUNDS, measure));
    println!(
        "  two writes with Nagle on: {two:.0} turns/s beside {one:.0} for one write: {ratio:.2}x (goal 0.5x)"
    );
}

pub fn replay(_: &Options) {
    const TURNS: usize = 30_000;
    let dir = scratch();
    let measure = |side: usize| {
        1.0 / rate(serve_command(dir.path(), 2, TURNS, ["", "--replay r"][side]), "plain", 2, TURNS)
    };
    let [_, _, ratio] = pinned(|| side_by_side(2 * ROUNDS - 1, measure));
    println!("  recording takes {:+.1}% (goal under 5%)", 100.0 * (ratio - 1.0));
}

pub fn load(_: &Options) {
    let turns = rate(serve_command(scratch().path(), 256, 1000, ""), "plain", 256, 1000);
    println!("  256 clients finished 1,000 turns with none missed, in {:.1} s", 1000.0 / turns);
}
