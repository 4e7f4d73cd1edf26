//! An agent for any described game. It tries each move, plays random games from there, and takes
//! the move with the best mean score. `cargo doc --open` says what a turn and a state hold.

use std::time::{Duration, Instant};

use arena_client::described::{self, Answer, Error, FOREVER, Turn};

/// Random games after each try.
const GAMES: u32 = 50;
const THINKING: Duration = Duration::from_millis(100);
/// In real time, it moves at each multiple of this.
const BEAT: f64 = 0.25;

/// The mean score after a move. With hidden information, each try starts from a new guess.
fn value(turn: &Turn, made: &String, delay: Option<f64>) -> Result<f64, Error> {
    let (tries, mut total) = (if turn.hidden { 5 } else { 1 }, 0.0);
    for _ in 0..tries {
        let Some(mut state) = turn.now()? else { continue };
        if let Some(delay) = delay.filter(|_| !state.over) {
            state = state.next_after(&[], delay)?;
        }
        if state.legal[&turn.role].contains(made) {
            total += state.next(&[(&turn.role, made)])?.play(GAMES)?.scores[&turn.role];
        }
    }
    Ok(total / f64::from(tries))
}

/// Called once a turn. What you print here shows beside that turn in a replay.
fn act(turn: &Turn, random: usize) -> Result<Answer, Error> {
    // That happens only in real time.
    if turn.legal.is_empty() {
        return Ok(Answer::WaitFor(FOREVER));
    }
    let delay = turn.time.map(|time| BEAT - time % BEAT);
    let stop = Instant::now() + THINKING;
    let mut moves = turn.legal.clone();
    moves.rotate_left(random % turn.legal.len());
    let (mut best, mut best_value) = (&moves[0], 0.0);
    for made in &moves {
        match value(turn, made, delay) {
            Ok(found) if found > best_value => (best, best_value) = (made, found),
            Ok(_) => {}
            Err(Error::LookAhead(reason)) => {
                println!("I cannot look ahead: {reason}");
                break;
            }
            Err(error) => return Err(error),
        }
        if Instant::now() > stop {
            break;
        }
    }
    println!("I expect {best_value:.0} from {best}");
    Ok(match delay {
        Some(delay) => Answer::MoveAfter(best.clone(), delay),
        None => Answer::Move(best.clone()),
    })
}

fn main() -> Result<(), Error> {
    let mut chance = arena_client::agent_seed();
    described::run("", |turn| {
        chance = chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        act(turn, (chance >> 33) as usize)
    })?;
    Ok(())
}
