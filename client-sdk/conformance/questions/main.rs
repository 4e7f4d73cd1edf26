//! Prints what the Rust kit makes of questions.txt. Numbers are in thousandths.

use std::borrow::Borrow;

use arena_client::described::{self, Answer, Error, FOREVER, State, Turn, parts};

fn join(terms: &[impl Borrow<str>]) -> String {
    if terms.is_empty() { "-".into() } else { terms.join(",") }
}

fn number(value: Option<f64>) -> String {
    match value {
        None => "-".into(),
        Some(FOREVER) => "forever".into(),
        Some(value) => format!("{:.0}", value * 1000.0),
    }
}

fn show_facts(time: Option<f64>, facts: &[String], lifetimes: &[f64]) {
    let left = Vec::from_iter(lifetimes.iter().map(|&left| number(Some(left))));
    println!("at {} facts {} lifetimes {}", number(time), join(facts), join(&left));
}

fn show(turn: &Turn, state: &State<'_>) {
    println!("state over {}", state.over);
    show_facts(state.time, &state.facts, &state.lifetimes);
    for role in &turn.roles {
        let (legal, percepts) = (join(&state.legal[role]), join(&state.percepts[role]));
        let score = number(state.scores.get(role).copied());
        println!("{role} legal {legal} percepts {percepts} score {score}");
    }
}

fn look_ahead(turn: &Turn, made: &str) -> Result<Answer, Error> {
    let Some(state) = turn.now()? else {
        println!("none");
        return Ok(Answer::WaitFor(FOREVER));
    };
    show(turn, &state);
    let state = state.next_after(&[(&turn.role, made)], 1.5)?;
    show(turn, &state);
    let result = state.play(7)?;
    println!("games {} mean {}", result.games, number(Some(result.scores[&turn.role])));
    Ok(Answer::Move(made.into()))
}

fn act(turn: &Turn) -> Result<Answer, Error> {
    let (made, refused) = (&turn.legal[0], turn.refused.as_deref().unwrap_or("-"));
    let (role, roles, hidden) = (&turn.role, join(&turn.roles), turn.hidden);
    println!("turn {role} of {roles} hidden {hidden} refused {refused}");
    for step in &turn.steps {
        let moves = turn.roles.iter().map(|role| step.moves.get(role).map_or("-", |made| made));
        let (moves, percepts) = (join(&Vec::from_iter(moves)), join(&step.percepts));
        println!("step {} at {} moves {moves} percepts {percepts}", step.number, number(step.time));
    }
    show_facts(turn.time, &turn.facts, &turn.lifetimes);
    let (percepts, legal) = (join(&turn.percepts), join(&turn.legal));
    println!("percepts {percepts} legal {legal} parts {}", join(&parts(made)));
    look_ahead(turn, made).or_else(|error| {
        println!("error: {error}");
        Ok(Answer::MoveAfter(made.clone(), -1.0))
    })
}

fn main() -> Result<(), Error> {
    let last = described::run("kit", act)?;
    let end = last.end.expect("the match has ended");
    println!("end {} {} percepts {}", end.rank, end.score, join(&last.percepts));
    Ok(())
}
