//! Grading: how steady a grade is, what it costs, and the review.

use std::{collections::BTreeMap, fs, path::Path};

use arena_games::Chance;

use crate::{
    Options,
    measure::{arena, run, scratch, side_by_side, write},
};

fn sample(name: &str) -> String {
    fs::read_to_string(format!("tests/review/{name}.py")).expect("this runs in the repository")
}

fn tutorial(dir: &Path) {
    let page = include_str!("../../docs/tutorial.md");
    let code = page.split("```python\n").nth(1).and_then(|rest| rest.split("```").next());
    write(dir, "class/tutorial.py", code.expect("the tutorial has an agent"));
}

/// The default grade of each known agent, over several hidden seeds.
pub fn steadiness(_: &Options) {
    const SEEDS: usize = 12;
    let hunt = &["reflex", "learner", "explorer", "hunter"][..];
    for (game, more, agents) in [
        ("hunt", "", hunt),
        ("hunt", "--config duel", hunt),
        ("snake", "", &["greedy", "searcher"]),
        ("wumpus", "", &["walker", "reasoner"]),
        ("mastermind", "", &["genetic", "knuth"]),
    ] {
        let dir = scratch();
        let dir = dir.path();
        run(arena(dir, &format!("new c class/starter --game {game}")));
        for agent in agents.iter().chain(&["idle"]) {
            let script =
                format!("#!/bin/sh\nexec '{}' agent {agent}\n", env!("CARGO_BIN_EXE_arena"));
            write(dir, &format!("class/{agent}.sh"), &script);
        }
        if game == "hunt" {
            tutorial(dir);
        }
        let mut scores = BTreeMap::<String, Vec<f64>>::new();
        for seed in 101..101 + SEEDS {
            run(arena(
                dir,
                &format!(
                    "grade class --out o --no-sandbox --watch 0 --game {game} {more} --seed {seed}"
                ),
            ));
            let grades = fs::read_to_string(dir.join("o/grades.csv")).expect("there are grades");
            for cells in grades.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
                scores
                    .entry(cells[0].to_owned())
                    .or_default()
                    .push(cells[3].parse().expect("it is a score"));
            }
        }
        println!("  {game} {more}, {SEEDS} seeds");
        for (name, mut scores) in scores {
            scores.sort_by(f64::total_cmp);
            let mean = scores.iter().sum::<f64>() / SEEDS as f64;
            let squares = scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>();
            let (deviation, low, high) =
                ((squares / (SEEDS - 1) as f64).sqrt(), scores[0], scores[SEEDS - 1]);
            println!(
                "    {name:10} {mean:5.1}, sd {deviation:.1} (goal under 2), from {low:.1} to {high:.1}"
            );
        }
    }
}

/// The default rubric beside the first release's, which plays 100 games for each entry.
pub fn cost(_: &Options) {
    let dir = scratch();
    let dir = dir.path();
    run(arena(dir, "new python class/starter"));
    tutorial(dir);
    ["a1", "a2", "a3", "a4"]
        .iter()
        .for_each(|name| write(dir, &format!("class/{name}.py"), &sample(name)));
    write(dir, "first.toml", include_str!("../../config/rubrics/first/hunt.toml"));
    let [first, default, ratio] = side_by_side(3, |side| {
        let _ = fs::remove_dir_all(dir.join("o"));
        run(arena(
            dir,
            &format!("grade class --out o --config duel {}", ["--rubric first.toml", ""][side]),
        ))
        .0
    });
    println!(
        "  6 Python entries: {default:.1} s beside {first:.1} s: {ratio:.2}x the time (goal at most 1x)"
    );
}

/// Each entry is one of 8 agents, with 60 random lines of its own.
pub fn review(_: &Options) {
    let (dir, mut chance) = (scratch(), Chance::new(1, 0));
    let (dir, samples) = (dir.path(), ["a1", "a2", "a3", "a4", "b1", "b2", "b3", "b4"].map(sample));
    let mut operator = || ["+", "-", "*", "//", "%", "|", "^", "&"][chance.below(8) as usize];
    for index in 0..500 {
        let line = |_| {
            (0..6).fold("    x = x".to_owned(), |line, _| format!("{line} {} x", operator())) + "\n"
        };
        let own: String = (0..60).map(line).collect();
        write(
            dir,
            &format!("class/{index}.py"),
            &format!("{}\ndef unused(x):\n{own}", samples[index % 8]),
        );
    }
    write(dir, "r.toml", "[[criterion]]\nkind = 'wins'\nopponent = 'idle'\ngames = 2\npoints = 1");
    run(arena(dir, "grade class --out o --rubric r.toml --no-sandbox --watch 0"));
    let mut seconds = [(); 3].map(|()| run(arena(dir, "merge o --watch 0")).0);
    seconds.sort_by(f64::total_cmp);
    println!(
        "  500 entries: the review of sources and play, with the grades and all pages: {:.1} s",
        seconds[1]
    );
}
