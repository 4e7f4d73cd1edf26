//! Games in EGGG and Machĭna, beside the same games written directly.

use std::{
    process::Command,
    sync::Arc,
    time::{Duration, Instant},
};

use arena_games::{Game, Prompt, Seat, Setup, Source, Spec, settings::Settings};
use arena_rules::{Chance, LONGEST_GAME};

use crate::{
    Options,
    measure::{arena, pinned, run, scratch, side_by_side},
};

const ROUNDS: usize = 9;
const TURNS: u32 = 1000;

/// Like ours, it counts the last moves without making them. It prints its own time, without its start.
const PERFT: &str = "import chess, time
def count(board, depth):
    if depth == 1:
        return board.legal_moves.count()
    total = 0
    for move in board.legal_moves:
        board.push(move)
        total += count(board, depth - 1)
        board.pop()
    return total
start = time.perf_counter()
print(count(chess.Board(), 4), time.perf_counter() - start)";

pub fn chess(options: &Options) {
    let Some(python) = &options.python else { return println!("  skipped, for want of --python") };
    let dir = scratch();
    let measure = |side| {
        if side == 0 {
            let (seconds, counts) = run(arena(dir.path(), "game count chess --depth 4 --json"));
            assert!(counts.contains("197281"));
            return seconds;
        }
        let mut command = Command::new(python);
        command.args(["-c", PERFT]);
        run(command)
            .1
            .trim()
            .strip_prefix("197281 ")
            .and_then(|it| it.parse().ok())
            .expect("it has counted")
    };
    let [ours, theirs, ratio] = pinned(|| side_by_side(ROUNDS, measure));
    println!(
        "  counting to depth 4: {ours:.3} s beside {theirs:.3} s for python-chess: {ratio:.2}x as fast (goal 1x)"
    );
}

fn configured(game: &dyn Game, turns: u32) -> Arc<dyn Setup> {
    game.configure(Spec { turns, maze: None, settings: Settings::default().root() })
        .expect("the defaults are valid")
}

/// Turns a second, where `play` plays a whole game and gives its turns.
fn rate(mut play: impl FnMut(u64) -> u64) -> f64 {
    let (start, mut turns) = (Instant::now(), 0);
    for seed in (0..).take_while(|_| start.elapsed() < Duration::from_millis(300)) {
        turns += play(seed);
    }
    turns as f64 / start.elapsed().as_secs_f64()
}

/// Both seats pick among their legal moves. With `is_told`, each is first written its message.
fn random_match(setup: &dyn Setup, seed: u64, is_told: bool) -> u64 {
    let (mut played, mut chance) = (setup.start(2, seed).expect("it starts"), Chance::new(seed, 9));
    let (mut turns, mut message) = (0, Vec::new());
    while !played.is_over() {
        let answers = [0, 1].map(Seat::from_index).map(|seat| {
            played.must_act(seat).then_some(())?;
            if is_told {
                message.clear();
                played.write_percept(seat, Prompt::default(), &mut message);
                played.mark_told(seat);
            }
            played.moves(seat).nth(chance.below(4) as usize)
        });
        turns += u64::from(answers[0].is_some());
        played.step(&answers).expect("the rules have no fault");
    }
    turns
}

pub fn snake(_: &Options) {
    let text = include_str!("../../config/games/snake-machine.mc");
    let game =
        arena_games::describe(Source::decode("snake.mc", text.as_bytes())).expect("it loads");
    let native = configured(&*arena_games::find("snake").expect("it is built in"), TURNS);
    let (machine, start) =
        (configured(&*game, LONGEST_GAME), game.rules().map(|rules| rules.start()));
    let start = std::sync::Mutex::new(start.expect("it is described").expect("it starts"));
    let playouts = || {
        let start = start.lock().expect("nothing has panicked");
        let mut playouts = start.playouts(3);
        // The first step only lays the game out.
        rate(|seed| {
            playouts
                .run(&[&**start], 1, TURNS, &mut Chance::new(seed, 0))
                .expect("the rules have no fault")[0]
                .steps
                - 1
        })
    };
    let [native_rate, rate_of_rules, ratio] = pinned(|| {
        side_by_side(ROUNDS, |side| {
            if side == 0 { rate(|seed| random_match(&*native, seed, false)) } else { playouts() }
        })
    });
    println!(
        "  random play: {rate_of_rules:.0} turns/s in Machĭna beside {native_rate:.0} natively: {ratio:.3}x (goal 0.1x)"
    );
    let [native_rate, rate_in_match, ratio] = pinned(|| {
        side_by_side(ROUNDS, |side| {
            rate(|seed| random_match(&*[&native, &machine][side].clone(), seed, true))
        })
    });
    println!(
        "  as a match, with every message: {rate_in_match:.0} turns/s beside {native_rate:.0}: {ratio:.3}x"
    );
}
