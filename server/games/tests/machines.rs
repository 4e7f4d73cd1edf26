//! The games in Machĭna against the native ones, and what their seats can be told.

use std::sync::Arc;

use arena_games::{Match, Prompt, Seat, Setup, Source, Spec, frame::Pos, settings::Settings};
use arena_rules::{Chance, State, Term};
use proptest::prelude::*;
use serde_json::{Value, json};

fn configured(game: &dyn arena_games::Game, turns: u32, rules: &Value) -> Arc<dyn Setup> {
    let settings = Settings::from_json(&json!({ "rules": rules }), "settings");
    game.configure(Spec { turns, maze: None, settings: settings.root() }).unwrap()
}

fn described(file: &str, text: &str, rules: &Value) -> Arc<dyn Setup> {
    configured(
        &*arena_games::describe(Source::decode(file, text.as_bytes())).unwrap(),
        10_000,
        rules,
    )
}

fn example(file: &str, rules: &Value) -> Arc<dyn Setup> {
    described(file, &std::fs::read_to_string(format!("../../config/games/{file}")).unwrap(), rules)
}

fn start(setup: &dyn Setup) -> Box<dyn State> {
    setup.game().rules().unwrap().start().unwrap()
}

fn told(played: &mut dyn Match, seat: Seat) -> String {
    let mut out = Vec::new();
    played.write_percept(seat, Prompt::default(), &mut out);
    played.mark_told(seat);
    String::from_utf8(out).unwrap()
}

fn lines<'a>(message: &'a str, tag: &'a str) -> impl Iterator<Item = Vec<i32>> + 'a {
    let fields = message.split('\0').filter_map(move |line| line.strip_prefix(tag));
    fields.map(|fields| fields.split_whitespace().map(|field| field.parse().unwrap()).collect())
}

/// The seats' moves, and then that of chance.
#[track_caller]
fn step(state: &mut dyn State, moves: &[String]) {
    let find = |(role, made): (usize, &String)| {
        Some(
            state
                .find_move(role, &Term::parse(made).unwrap())
                .unwrap()
                .unwrap_or_else(|| panic!("{made}")),
        )
    };
    let joint: Vec<_> = moves.iter().enumerate().map(find).collect();
    state.step(&joint).unwrap();
}

#[track_caller]
fn draw(state: &mut dyn State, seats: usize, what: &str) {
    step(state, &[vec!["noop".to_owned(); seats], vec![format!("(draw {what})")]].concat());
}

fn named(terms: Vec<Term>, names: &[&str]) -> String {
    terms.iter().filter(|it| names.contains(&&*it.name)).map(Term::to_string).collect()
}

const WAYS: [&str; 4] = ["north", "east", "south", "west"];

/// Plays a turn of the native game, and gives the same moves for the machine.
fn turn(
    setup: &dyn Setup,
    native: &mut dyn Match,
    seats: usize,
    verb: &str,
    chance: &mut Chance,
) -> Vec<String> {
    let ways: Vec<_> =
        Seat::all(seats).map(|seat| chance.pick(&WAYS).filter(|_| native.must_act(seat))).collect();
    let answers: Vec<_> =
        ways.iter().map(|way| setup.parse(way.as_ref()?[..1].to_uppercase().as_bytes())).collect();
    native.step(&answers).unwrap();
    ways.iter()
        .map(|way| way.map_or("noop".to_owned(), |way| format!("({verb} {way})")))
        .chain(["noop".to_owned()])
        .collect()
}

/// Whether chance can bring the machine to these facts, with the snakes moving in this order.
fn reach(
    mut state: Box<dyn State>,
    order: &[Seat],
    seats: usize,
    wanted: &str,
) -> Option<Box<dyn State>> {
    let draws: Vec<Term> =
        state.legal_terms(seats).unwrap().into_iter().filter(|it| !it.is_noop()).collect();
    if draws.is_empty() {
        return (named(state.facts(), &["snake", "vitamin"]) == wanted).then_some(state);
    }
    let is_order = &*draws[0].args[0].name == "seat";
    let next = order.first().map(|seat| format!("(draw seat player{seat})"));
    draws.iter().filter(|it| !is_order || Some(it.to_string()) == next).find_map(|made| {
        let mut state = state.fork();
        step(&mut *state, &[vec!["noop".to_owned(); seats], vec![made.to_string()]].concat());
        reach(state, &order[usize::from(is_order)..], seats, wanted)
    })
}

#[test]
fn snake_has_the_native_outcome() {
    let mut wins = 0;
    for seed in 0..60 {
        let (seats, mut rules) = (
            1 + seed as usize % 3,
            json!({ "width": 3, "height": 2 + seed % 2, "target_length": 4 }),
        );
        let setup = configured(&*arena_games::find("snake").unwrap(), 80, &rules);
        (rules["players"], rules["most_turns"]) = (seats.into(), 80.into());
        let (mut native, mut state) =
            (setup.start(seats, seed).unwrap(), start(&*example("snake-machine.mc", &rules)));
        let facts = |native: &mut dyn Match| {
            let message = told(native, Seat::from_index(0));
            let cells = |fields: &[i32]| {
                fields
                    .chunks(2)
                    .map(|at| format!(" (cell {} {})", at[0], at[1]))
                    .collect::<String>()
            };
            let snakes = lines(&message, "#s")
                .map(|fields| format!("(snake player{}{})", fields[0], cells(&fields[1..])));
            snakes
                .chain(lines(&message, "#v").map(|at| format!("(vitamin {} {})", at[0], at[1])))
                .collect::<String>()
        };
        state = reach(state, &[], seats, &facts(&mut *native)).unwrap();
        let (mut orders, mut chance) = (Chance::new(seed, 1), Chance::new(seed, 9));
        while !native.is_over() {
            let mut order: Vec<Seat> = Seat::all(seats).collect();
            orders.shuffle(&mut order);
            step(&mut *state, &turn(&*setup, &mut *native, seats, "steer", &mut chance));
            state = reach(state, &order, seats, &facts(&mut *native))
                .unwrap_or_else(|| panic!("seed {seed}"));
            assert_eq!(state.is_over().unwrap(), native.is_over());
        }
        for seat in Seat::all(seats) {
            assert_eq!(
                state.goal(seat.index()).unwrap().points(),
                Some(25 * native.tally(seat).score)
            );
            wins += u32::from(native.tally(seat).score == 4);
        }
    }
    assert!(wins >= 5, "{wins}");
}

#[test]
fn wumpus_has_the_native_outcome() {
    let mut scores = std::collections::BTreeSet::new();
    for seed in 0..100 {
        let (seats, mut rules) =
            (1 + seed as usize % 3, json!({ "width": 5, "height": 4, "pits": 2 }));
        let setup = configured(&*arena_games::find("wumpus").unwrap(), 30, &rules);
        (rules["players"], rules["most_turns"]) = (seats.into(), 30.into());
        let (mut native, mut state) =
            (setup.start(seats, seed).unwrap(), start(&*example("wumpus-machine.mc", &rules)));
        let things = native.frame(None).field().unwrap().things.clone();
        // The Wumpus, the treasure and the pits. A view counts from 0 at the top left.
        for Pos { x, y } in [0, 2, 1]
            .into_iter()
            .flat_map(|kind| things.iter().filter(move |it| it.kind == kind))
            .map(|it| it.at)
        {
            draw(&mut *state, seats, &format!("room {} {}", x + 1, 4 - y));
        }
        let mut chance = Chance::new(seed, 9);
        while !native.is_over() {
            step(&mut *state, &turn(&*setup, &mut *native, seats, "go", &mut chance));
            assert_eq!(state.is_over().unwrap(), native.is_over());
            for seat in Seat::all(seats) {
                let message = told(&mut *native, seat);
                let senses = [("#b", "breeze"), ("#g", "glitter"), ("#s", "stench")]
                    .into_iter()
                    .filter(|(tag, _)| message.contains(tag));
                let at = lines(&message, "#a").map(|at| format!("(at {} {})", at[0], at[1]));
                assert_eq!(
                    named(state.percepts(seat.index()), &["at", "breeze", "glitter", "stench"]),
                    at.chain(senses.map(|it| it.1.to_owned())).collect::<String>()
                );
                assert_eq!(
                    state.goal(seat.index()).unwrap().points(),
                    Some(50 + 50 * native.tally(seat).score)
                );
                scores.insert(native.tally(seat).score);
            }
        }
    }
    assert_eq!(scores.len(), 3);
}

#[test]
fn mastermind_has_the_native_outcome() {
    let (machine, mut chance) = (example("mastermind-machine.mc", &json!({})), Chance::new(1, 0));
    let mut code = || {
        (0..4).map(|_| chance.pick(&['b', 'a', 'l', 'v', 'm', 'p']).unwrap()).collect::<String>()
    };
    for game in 0..24 {
        let secret = code();
        let setup = configured(
            &*arena_games::find("mastermind").unwrap(),
            1000,
            &json!({ "code": secret.to_uppercase() }),
        );
        let (mut native, mut state) = (setup.start(2, 0).unwrap(), start(&*machine));
        secret.chars().for_each(|peg| draw(&mut *state, 2, &format!("peg {peg}")));
        for number in 1..=10 {
            let guesses = [0, 1].map(|seat| {
                Some(if number == 1 + game % (11 + seat) { secret.clone() } else { code() })
                    .filter(|_| native.must_act(Seat::from_index(seat)))
            });
            if native.is_over() {
                break;
            }
            native
                .step(&guesses.clone().map(|it| setup.parse(it?.to_uppercase().as_bytes())))
                .unwrap();
            let spelled = guesses.map(|guess| {
                guess.map(|it| it.chars().map(|peg| format!(" {peg}")).collect::<String>())
            });
            step(
                &mut *state,
                &[&spelled[0], &spelled[1], &None].map(|it| {
                    it.as_ref().map_or("noop".to_owned(), |pegs| format!("(guess{pegs})"))
                }),
            );
            for (seat, guess) in
                Seat::all(2).zip(spelled).filter_map(|(seat, guess)| Some((seat, guess?)))
            {
                let pegs = lines(&told(&mut *native, seat), "#p").next().unwrap();
                assert!(
                    named(state.percepts(seat.index()), &["tried"])
                        .ends_with(&format!("(tried {number} {} {}{guess})", pegs[0], pegs[1]))
                );
            }
        }
        assert!(state.is_over().unwrap() && native.is_over());
        Seat::all(2).for_each(|seat| {
            assert_eq!(
                state.goal(seat.index()).unwrap().points(),
                Some(10 * native.tally(seat).score)
            )
        });
    }
}

/// What is private decides how much is drawn, which updates are made, and how often the other seat moves.
const PRIVATE_RULES: [&str; 5] = [
    "if secret mod 2 = 0 then choose k in 1 .. 3 do notes := notes + [k] end end",
    "for n in 1 .. secret mod 4 do choose k in 1 .. 2 do secret := secret + k end end",
    "while size(notes) < secret mod 7 do notes := notes + [choose k in 1 .. 9 do k end] end",
    "whispers := secret mod 3",
    "box.inside := secret",
];

fn messages(rules: &[usize], secret: u32, moves: &[u8], seed: u64) -> Vec<String> {
    let rules: Vec<&str> = rules.iter().map(|&index| PRIVATE_RULES[index]).collect();
    let text = format!(
        "module M seats: watcher, other
        type Box is (public label : Int; inside : Int);
        external first : Int := 0;
        dynamic secret := first; notes : list of Int; whispers := 0; public box := Box(1, 0); said : list of Int; isDue := false;
        derived public mine := if self = watcher then said else notes end; score := 50;
        action
          public say(n in 1 .. 3) when self = watcher and whispers = 0 := said := said + [n], isDue := true end
          public whisper(n in 1 .. 2) when self = other and whispers > 0 := whispers := whispers - 1, secret := secret + n end
        transition if isDue then seq {}; isDue := false end end, if size(said) = {} then stop end",
        rules.join("; "),
        moves.len()
    );
    let setup = described("test.mc", &text, &json!({ "first": secret }));
    let (mut played, watcher, mut moves, mut messages) =
        (setup.start(2, seed).unwrap(), Seat::from_index(0), moves.iter(), Vec::new());
    while !played.is_over() {
        let answer = played.must_act(watcher).then(|| {
            messages.push(told(&mut *played, watcher));
            setup.parse(format!("(say {})", moves.next().unwrap()).as_bytes()).unwrap()
        });
        played.step(&[answer, None]).unwrap();
    }
    messages.push(told(&mut *played, watcher));
    messages
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(64))]

    #[test]
    fn no_byte_of_a_message_changes_with_what_is_private(
        rules in prop::collection::vec(0..PRIVATE_RULES.len(), 1..5),
        moves in prop::collection::vec(1..=3_u8, 1..6),
        worlds in prop::array::uniform2((0..100_u32, any::<u64>())),
    ) {
        let [first, second] = worlds.map(|(secret, seed)| messages(&rules, secret, &moves, seed));
        prop_assert!(first.concat().contains("#P (mine"));
        prop_assert_eq!(first, second);
    }

    #[test]
    fn no_percept_of_poker_changes_with_the_others_card(
        cards in Just(vec![11, 12, 13]).prop_shuffle(),
        bets in prop::sample::select(vec![&["pass", "bet", "fold"][..], &["bet", "fold"], &["pass", "bet"]]),
        seat in 0..2_usize,
    ) {
        let setup = example("kuhn-poker.egg", &json!({}));
        let [first, second] = [1, 2].map(|other| {
            let (mut state, mut seen) = (start(&*setup), Vec::new());
            for to in 0..2 {
                draw(&mut *state, 2, &format!("card {}", cards[if to == seat { 0 } else { other }]));
                seen.push(state.percepts(seat));
            }
            for (number, bet) in bets.iter().enumerate() {
                step(&mut *state, &[0, 1, 2].map(|role| if role == number % 2 { *bet } else { "noop" }.to_owned()));
                seen.push(state.percepts(seat));
            }
            seen
        });
        prop_assert_eq!(first, second);
    }
}
