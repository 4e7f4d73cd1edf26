//! Beside other arenas, which are built or installed elsewhere.

use std::process::Command;

use crate::{
    Options,
    classes::c_agent,
    measure::{arena, median, pinned, run, scratch, with_interval, write},
};

pub fn launch(options: &Options) {
    const ROUNDS: usize = 41;
    let dir = scratch();
    write(dir.path(), "idle/agent.c", &c_agent(""));
    write(dir.path(), "idle/arena.h", include_str!("../../client-sdk/c/arena.h"));
    let ours = || {
        let (seconds, result) = run(arena(dir.path(), "match idle/ idle/ --turns 400 --json"));
        assert_eq!(result.matches("finished").count(), 2);
        1e3 * seconds
    };
    ours();
    let Some((engine, bot)) = options.halite.as_ref().zip(options.halite_bot.as_ref()) else {
        let time = pinned(|| median((0..ROUNDS).map(|_| ours()).collect()));
        return println!(
            "  a launched match of 400 turns: {time:.1} ms; skipped Halite III, for want of --halite"
        );
    };
    let theirs = || {
        let mut command = Command::new(engine);
        // On a map of this size a game lasts 400 turns.
        command.args(
            "--width 32 --height 32 --seed 1 --no-replay --no-logs --results-as-json".split(' '),
        );
        command.args([bot, bot]).current_dir(dir.path());
        1e3 * run(command).0
    };
    let ([ours, theirs], ratio) =
        pinned(|| with_interval(ROUNDS, |side| if side == 0 { ours() } else { theirs() }));
    println!(
        "  a launched match of 400 turns: {ours:.1} ms beside {theirs:.1} ms for Halite III: {ratio}, goal 2x"
    );
}

pub fn python(options: &Options) {
    let Some(python) = &options.python else { return println!("  skipped, for want of --python") };
    let mut command = Command::new(python);
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/environments.py"));
    pinned(|| run(command)).1.lines().for_each(|line| println!("  {line}"));
}
