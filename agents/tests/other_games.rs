//! The agents of Snake, Wumpus and MasterMind. `--nocapture` prints the figures in `docs/opponents.md`.

use std::collections::BTreeMap;

use arena_agents::ROSTERS;
use arena_client::Message;
use arena_games::{Prompt, Seat, Spec, agent_seed, settings::Settings};

/// Plays a match, showing `watch` each message of the first seat with its answer. Returns the scores.
fn play(
    game: &str,
    code: Option<&str>,
    names: &[&str],
    seed: u64,
    mut watch: impl FnMut(Message<'_>, &str),
) -> Vec<i64> {
    let mut settings = Settings::default();
    code.inspect(|code| settings.set_text("rules.code", code, ""));
    let setup = arena_games::find(game)
        .unwrap()
        .configure(Spec { turns: 1000, maze: None, settings: settings.root() })
        .unwrap();
    let roster = ROSTERS.iter().find(|roster| roster.game == game).unwrap();
    let make = |(seat, name): (Seat, &&str)| {
        roster
            .agents
            .iter()
            .find(|a| a.name == *name)
            .unwrap()
            .bot(agent_seed(seed, seat).into(), None)
    };
    let (seats, mut state, mut first) =
        (Seat::all(names.len()), setup.start(names.len(), seed).unwrap(), true);
    let mut bots: Vec<_> = seats.clone().zip(names).map(make).collect();
    while !state.is_over() {
        let mut answers = vec![None; names.len()];
        for seat in seats.clone().filter(|&seat| state.must_act(seat)).collect::<Vec<_>>() {
            let (mut message, mut action) = (Vec::new(), String::new());
            state.write_percept(seat, Prompt { first, refused: None }, &mut message);
            state.mark_told(seat);
            bots[seat.index()].answer(Message::new(&message), &mut action);
            answers[seat.index()] = Some(setup.parse(action.as_bytes()).unwrap());
            if seat.index() == 0 {
                watch(Message::new(&message), &action);
            }
        }
        state.step(&answers).unwrap();
        first = false;
    }
    seats.map(|seat| state.tally(seat).score).collect()
}

/// A mean, and half the width of its 95% interval.
fn estimate(samples: &[f64]) -> (f64, f64) {
    let (count, mean) = (samples.len() as f64, samples.iter().sum::<f64>() / samples.len() as f64);
    (
        mean,
        1.96 * (samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>()
            / (count - 1.0)
            / count)
            .sqrt(),
    )
}

/// The guesses taken for each of the 1,296 codes; 11 stands for a failure.
fn guesses(agent: &str) -> Vec<f64> {
    let code = |n: usize| -> String {
        [216, 36, 6, 1].map(|unit| ['B', 'A', 'L', 'V', 'M', 'P'][n / unit % 6]).iter().collect()
    };
    (0..1296)
        .map(|n| (11 - play("mastermind", Some(&code(n)), &[agent], n as u64, |_, _| ())[0]) as f64)
        .collect()
}

#[test]
fn knuth_solves_every_code_in_five_guesses_and_all_in_5801() {
    let taken = guesses("knuth");
    assert_eq!(
        (taken.iter().copied().fold(0.0, f64::max), taken.iter().sum::<f64>()),
        (5.0, 5801.0)
    );
}

#[test]
fn the_genetic_agent_is_not_far_behind() {
    let taken = guesses("genetic");
    let ((mean, margin), solved) =
        (estimate(&taken), taken.iter().filter(|&&count| count <= 10.0).count());
    println!("genetic: {mean:.2} ± {margin:.2} guesses, and {solved} of 1296 within 10");
    assert!(mean < 5.0 && solved >= 1290);
}

#[test]
fn each_stronger_agent_beats_the_weaker_from_either_seat() {
    for (game, strong, weak) in [("wumpus", "reasoner", "walker"), ("snake", "searcher", "greedy")]
    {
        let pair = |seed| {
            let ([a, b], [c, d]) = (
                play(game, None, &[strong, weak], seed, |_, _| ())[..].try_into().unwrap(),
                play(game, None, &[weak, strong], seed, |_, _| ())[..].try_into().unwrap(),
            );
            (2 + i64::signum(a - b) + i64::signum(d - c)) as f64 / 4.0
        };
        let (share, margin) = estimate(&(1_000_000..1_000_200).map(pair).collect::<Vec<_>>());
        println!("{strong} takes {:.1}% ± {:.1} from {weak}", 100.0 * share, 100.0 * margin);
        assert!(share - margin > 0.6);
    }
}

/// The proof here is by brute force, and shares no code with the agent's.
#[test]
fn the_reasoner_never_takes_a_risk_while_a_safe_room_is_unvisited() {
    let around = |(x, y): (i32, i32)| [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)];
    let cave: Vec<(i32, i32)> = (1..=10).flat_map(|x| (1..=10).map(move |y| (x, y))).collect();
    // It cannot know that the rooms just past the far edges do not exist.
    let conceivable: Vec<(i32, i32)> =
        (1..=11).flat_map(|x| (1..=11).map(move |y| (x, y))).collect();
    let (mut risks, mut found) = (0, Vec::new());
    for seed in 0..300 {
        let (mut visited, mut corner, mut last) = (BTreeMap::new(), (11, 11), String::new());
        let score = play("wumpus", None, &["reasoner"], seed, |message, action| {
            let (x, y): (i32, i32) =
                message.line('a').and_then(|line| line.field(0).zip(line.field(1))).unwrap();
            match (message.line('f'), &*std::mem::replace(&mut last, action.to_owned())) {
                (Some(_), "E") => corner.0 = 10,
                (Some(_), "N") => corner.1 = 10,
                _ => {}
            }
            visited.insert((x, y), (message.line('s').is_some(), message.line('b').is_some()));
            let is_safe = |room| {
                let no_pit = around(room)
                    .iter()
                    .any(|next| visited.get(next).is_some_and(|&(_, breeze)| !breeze));
                let fits_wumpus = visited
                    .iter()
                    .all(|(&seen, &(stench, _))| stench == around(seen).contains(&room));
                no_pit && !fits_wumpus
            };
            let to = around((x, y))["EWNS".find(action).unwrap()];
            if !visited.contains_key(&to) && !is_safe(to) {
                risks += 1;
                assert!(conceivable.contains(&to) && to.0 <= corner.0 && to.1 <= corner.1);
                assert_eq!(
                    cave.iter().find(|&&room| !visited.contains_key(&room) && is_safe(room)),
                    None,
                    "seed {seed}"
                );
            }
        });
        found.push(f64::from(score[0] == 1));
    }
    let (share, margin) = estimate(&found);
    println!(
        "alone, reasoner finds the treasure in {:.1}% ± {:.1} of the caves",
        100.0 * share,
        100.0 * margin
    );
    assert!(risks > 10 && share > 0.85);
}
