//! An agent for any described game. It plays at random, and looks ahead only to print a value.
//! To make it stronger, take the move with the best value. `cargo doc --open` says what it can ask.

use arena_client::described::{self, Answer, Error, FOREVER, Turn};

/// Random games for one value.
const GAMES: u32 = 50;

/// The mean score after a move. With hidden information, each call starts from a new guess.
fn value(turn: &Turn, made: &String) -> Result<f64, Error> {
    match turn.now()?.filter(|state| state.legal[&turn.role].contains(made)) {
        Some(state) => Ok(state.next(&[(&turn.role, made)])?.play(GAMES)?.scores[&turn.role]),
        None => Ok(0.0),
    }
}

/// Called once a turn. What you print here shows beside that turn in a replay.
fn act(turn: &Turn, below: &mut impl FnMut(usize) -> usize) -> Result<Answer, Error> {
    // That happens only in real time.
    if turn.legal.is_empty() {
        return Ok(Answer::WaitFor(FOREVER));
    }
    let made = turn.legal[below(turn.legal.len())].clone();
    match value(turn, &made) {
        Ok(expected) => println!("I expect {expected:.0} from {made}"),
        Err(Error::LookAhead(reason)) => println!("I cannot look ahead: {reason}"),
        Err(error) => return Err(error),
    }
    Ok(match turn.time {
        Some(_) => Answer::MoveAfter(made, below(100) as f64 / 100.0),
        None => Answer::Move(made),
    })
}

fn main() -> Result<(), Error> {
    let mut chance = arena_client::agent_seed();
    let mut below = |bound: usize| {
        chance = chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (chance >> 33) as usize % bound
    };
    described::run("", |turn| act(turn, &mut below))?;
    Ok(())
}
