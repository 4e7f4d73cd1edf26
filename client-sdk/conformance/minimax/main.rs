//! Minimax with alpha-beta pruning on the Rust kit, for two roles that take turns.

use arena_client::described::{self, Answer, Error, State};

/// The value of a state, and the place of the move that reaches it.
fn search(me: &str, state: &State<'_>, mut low: f64, mut high: f64) -> Result<(f64, usize), Error> {
    if state.over {
        return Ok((state.scores[me], 0));
    }
    let (mover, moves) = state.legal.iter().max_by_key(|(_, moves)| moves.len()).expect("a role");
    let mut best = 0;
    for (place, made) in moves.iter().enumerate() {
        let (value, _) = search(me, &state.next(&[(mover, made)])?, low, high)?;
        if mover != me {
            high = high.min(value);
        } else if value > low {
            (low, best) = (value, place);
        }
        if low >= high {
            break;
        }
    }
    Ok((if mover == me { low } else { high }, best))
}

fn main() -> Result<(), Error> {
    described::run("", |turn| {
        let state = turn.now()?.expect("nothing is hidden");
        let (_, best) = search(&turn.role, &state, 0.0, 100.0)?;
        Ok(Answer::Move(state.legal[&turn.role][best].clone()))
    })?;
    Ok(())
}
