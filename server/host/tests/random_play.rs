//! What must hold for every game, checked by random play through the traits alone.

use std::collections::{BTreeSet, HashMap};

use arena_games::{
    Answer, Chance, GAMES, Game, Match, Seat, Source, Spec,
    frame::{Audience, Content, Field, Terrain},
    settings::Settings,
};
use arena_host::{
    Clock, Exit, Note, Observer, Play, Referee, SeatStart, Status, Terms, Turn,
    replay::{Recorder, verify},
};

/// For each game, settings under which random play has winners, and whether agents may share a cell.
const TRIALS: [(&str, &str, bool); 4] = [
    ("hunt", "rules = { health = 40, armor = 0 }", false),
    ("snake", "rules = { width = 4, height = 4, target_length = 4 }", false),
    ("wumpus", "rules = { width = 4, height = 3, pits = 1 }", true),
    ("mastermind", "rules = { code_length = 1, guesses = 4 }", false),
];

fn games() -> impl Iterator<Item = &'static dyn Game> {
    GAMES.iter().map(|game| &**game)
}

fn trial(game: &dyn Game) -> (&'static str, bool) {
    let (_, toml, shares) = TRIALS
        .into_iter()
        .find(|trial| trial.0 == game.name())
        .expect("add the new game to TRIALS");
    (toml, shares)
}

fn start(game: &dyn Game, agents: usize, seed: u64) -> (Referee, Vec<SeatStart>) {
    let settings = Settings::parse(&Source::decode("", trial(game).0.as_bytes())).unwrap();
    let maze = game.default_maze().map(|_| Source::decode("", b"a..M\n.x..\nR.TC"));
    let setup = game.configure(Spec { turns: 60, maze, settings: settings.root() }).unwrap();
    let seats = vec![SeatStart { name: "random".into(), absent: None }; agents];
    (
        Referee::new(&Terms { setup, maze_name: None, seed, clock: Clock::TIMED }, &seats).unwrap(),
        seats,
    )
}

/// Random answers. If agents are `unruly`, they sometimes miss a turn, say nonsense or leave.
fn random_turn(referee: &Referee, chance: &mut Chance, unruly: bool) -> Turn {
    let (setup, mut turn) = (&referee.terms().setup, Turn::default());
    for seat in referee.seats() {
        let answer = chance.pick(setup.game().sample_answers()).unwrap();
        turn.plays.push(match if unruly { chance.below(40) } else { 9 } {
            _ if !referee.awaits(seat) => Play::Absent,
            0 => {
                turn.notes.push(Note::Left(seat, Exit::new(Status::Disconnected, "")));
                Play::Absent
            }
            1..3 => Play::Missed,
            3 => Play::Invalid,
            _ => Play::Acted(setup.parse(answer.as_bytes()).unwrap()),
        });
    }
    turn
}

/// Plays to the end, showing `look` the match before and after each turn.
fn play(
    mut referee: Referee,
    script: u64,
    unruly: bool,
    mut look: impl FnMut(&mut Referee, &Turn, &Referee),
) -> Referee {
    let mut chance = Chance::new(script, 99);
    while !referee.is_over() {
        let (turn, mut before) = (random_turn(&referee, &mut chance, unruly), referee.clone());
        referee.apply(&turn.plays, &turn.notes, None).unwrap();
        look(&mut before, &turn, &referee);
    }
    referee
}

fn message(referee: &mut Referee, seat: Seat) -> String {
    let mut bytes = Vec::new();
    referee.write_message(seat, None, &mut bytes);
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_same_seed_gives_the_same_match_and_other_seeds_give_others() {
    for game in games() {
        let story = |seed| {
            let mut told = Vec::new();
            play(start(game, 3, seed).0, 1, true, |before, _, after| {
                told.extend(
                    after.seats().map(|seat| (message(before, seat), after.game().digest())),
                )
            });
            told
        };
        assert!((0..20).all(|seed| story(seed) == story(seed)), "{}", game.name());
        assert!((0..20).map(story).collect::<BTreeSet<_>>().len() > 3, "{}", game.name());
    }
}

#[test]
fn replays_verify() {
    for (game, seed) in games().flat_map(|game| (0..40).map(move |seed| (game, seed))) {
        let ((referee, seats), mut recorder) =
            (start(game, 1 + seed as usize % 4, seed), Recorder::new(Vec::new()));
        recorder.begin(&referee, &seats);
        let end = play(referee, seed, true, |_, turn, after| recorder.turn(after, turn));
        recorder.end(&end, &[]);
        assert_eq!(verify(&recorder.finish().unwrap()[..]).unwrap().outcome(), end.outcome());
    }
}

fn field(game: &dyn Match) -> Field {
    game.frame(None).field().cloned().unwrap_or_else(|| Field::empty(Terrain::open(0, 0).into()))
}

fn rows_of_guesses(game: &dyn Match, seat: Seat) -> usize {
    match &game.frame(None).panels[0].content {
        Content::Pegs(pegs) => pegs.boards[seat.index()].guesses.len(),
        _ => 0,
    }
}

/// What the game shows through an agent's eyes, with that agent's own vitals.
fn perceived(game: &dyn Match, seat: Seat) -> String {
    let frame = game.frame(Some(seat));
    let Some(Field { things, tokens, sights, .. }) = frame.field() else {
        return format!("{:?} {:?}", frame.vitals[seat.index()], frame.panels);
    };
    format!("{:?} {things:?} {tokens:?} {sights:?}", frame.vitals[seat.index()])
}

/// Matches that differ only in what an agent has not perceived must send it the same bytes.
#[test]
fn percepts_leak_nothing_hidden() {
    for game in games() {
        let (mut messages, mut repeats, seat) = (HashMap::new(), 0, Seat::from_index(0));
        // With others about, later messages may rightly tell of things out of sight, such as a killer.
        for (agents, turns, seed) in (0..1500).flat_map(|seed| [(2, 1, seed), (1, 12, seed)]) {
            let mut history = format!("{agents}");
            play(start(game, agents, seed).0, seed % 3, false, |before, turn, _| {
                if before.turns_played() < turns {
                    history += &perceived(before.game(), seat);
                    let sent = message(before, seat);
                    let earlier = messages.insert(history.clone(), sent.clone());
                    if let Some(earlier) = earlier {
                        assert_eq!(earlier, sent, "{}", game.name());
                        repeats += 1;
                    }
                    history += &format!("{:?}", turn.plays[0]);
                }
            });
        }
        assert!(repeats > 100, "{} had only {repeats} cases to compare", game.name());
    }
}

#[test]
fn no_seat_is_favoured() {
    for game in games() {
        let mut wins = [0.0f64; 3];
        for seed in 0..3000 {
            let agents = play(start(game, 3, seed).0, seed, false, |_, _, _| ()).outcome().agents;
            if let [winner] = agents.iter().filter(|agent| agent.rank == 1).collect::<Vec<_>>()[..]
            {
                wins[winner.id.index()] += 1.0;
            }
        }
        let even = wins.iter().sum::<f64>() / 3.0;
        let chi_squared: f64 = wins.iter().map(|count| (count - even).powi(2) / even).sum();
        // Chance alone passes 13.8 one time in a thousand.
        assert!(even > 100.0 && chi_squared < 13.8, "{}: {wins:?}", game.name());
    }
}

/// Shows `look` the match before and after each round of many unruly matches of every game.
fn each_round(mut look: impl FnMut(&dyn Game, &Referee, &Turn, &Referee)) {
    for game in games() {
        for seed in 0..200 {
            play(start(game, 3, seed).0, seed, true, |before, turn, after| {
                look(game, before, turn, after)
            });
        }
    }
}

/// How many cells an agent went in the last round. A teleport or a new life does not count.
fn cells_moved(before: &Field, after: &Field, game: &dyn Match, seat: Seat) -> usize {
    let head =
        |field: &Field| field.tokens.iter().find(|token| token.seat == seat).map(|token| token.at);
    let was_thrown = game.news().iter().any(|news| {
        news.verb == "was teleported" && news.actor == Some(seat)
            || news.verb == "killed" && news.target == Some(seat)
    });
    match (head(before), head(after)) {
        (Some(from), Some(to)) if !was_thrown => {
            (from.x.abs_diff(to.x) + from.y.abs_diff(to.y)) as usize
        }
        _ => 0,
    }
}

/// The referee's round must equal one step of the rules, with the answers of those who were asked.
/// That step is also given an answer for everyone else, which the rules must ignore.
#[test]
fn a_round_applies_each_answer_once_and_none_from_a_seat_that_was_not_asked() {
    let (mut chance, mut games_with_unasked) = (Chance::new(0, 0), BTreeSet::new());
    each_round(|game, before, turn, after| {
        if after.turns_played() == before.turns_played() {
            return; // Everyone left before the round.
        }
        let mut expected = before.game().fork();
        for note in &turn.notes {
            if let Note::Left(seat, _) = note {
                expected.withdraw(*seat);
            }
        }
        let answer = |seat: Seat| -> Option<Answer> {
            if !expected.must_act(seat) {
                games_with_unasked.insert(game.name().to_owned());
                let unasked = chance.pick(game.sample_answers()).unwrap();
                return before.terms().setup.parse(unasked.as_bytes());
            }
            match &turn.plays[seat.index()] {
                Play::Acted(answer) => Some(answer.clone()),
                _ => None,
            }
        };
        let answers: Vec<_> = before.seats().map(answer).collect();
        expected.step(&answers).unwrap();
        let state = |played: &dyn Match| {
            let tallies: Vec<_> = after.seats().map(|seat| played.tally(seat)).collect();
            (played.digest(), played.frame(None), played.news(), tallies)
        };
        assert!(state(&*expected) == state(after.game()), "{}: {answers:?}", game.name());
    });
    assert_eq!(games_with_unasked.len(), GAMES.len());
}

/// Counts the actions that a frame shows: a move, a shot, and a new trap or row of guesses.
#[test]
fn nobody_acts_twice_in_a_round() {
    each_round(|game, before, _, after| {
        let (old, new) = (field(before.game()), field(after.game()));
        if after.turns_played() == before.turns_played() {
            return; // The frame still shows the shots of the round before.
        }
        for seat in after.seats() {
            let moves = cells_moved(&old, &new, after.game(), seat);
            let shots = new.beams.iter().filter(|beam| beam.seat == seat).count();
            let own_things =
                new.things.iter().filter(|thing| thing.audience == Audience::Only(seat));
            let new_rows: BTreeSet<_> = own_things
                .filter(|thing| !old.things.contains(thing))
                .map(|thing| thing.at.y)
                .collect();
            let guesses =
                rows_of_guesses(after.game(), seat) - rows_of_guesses(before.game(), seat);
            let actions = moves + shots + new_rows.len() + guesses;
            let allowed = usize::from(before.awaits(seat));
            assert!(actions <= allowed, "{}: agent {seat} acted {actions} times", game.name());
        }
    });
}

#[test]
fn nobody_moves_more_than_one_cell_in_a_round() {
    each_round(|game, before, _, after| {
        let (old, new) = (field(before.game()), field(after.game()));
        for seat in after.seats() {
            assert!(cells_moved(&old, &new, after.game(), seat) <= 1, "{}", game.name());
        }
    });
}

#[test]
fn no_place_gets_two_values() {
    each_round(|game, _, _, after| {
        let field = field(after.game());
        let thing_places: BTreeSet<_> = field.things.iter().map(|thing| thing.at).collect();
        assert_eq!(thing_places.len(), field.things.len(), "{}", game.name());
        let (_, may_share) = trial(game);
        let token_places: BTreeSet<_> = field.tokens.iter().map(|token| token.at).collect();
        assert!(may_share || token_places.len() == field.tokens.len(), "{}", game.name());
    });
}
