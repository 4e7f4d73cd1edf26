//! Counting the ways that a game can begin.

use crate::{Fault, Move, State};

/// One of the ways of taking a move from each list, or `None` if there are not that many.
pub fn nth_combination(lists: &[Vec<Move>], mut number: usize) -> Option<Vec<Option<Move>>> {
    let mut joint = vec![None; lists.len()];
    for (place, list) in joint.iter_mut().zip(lists).rev() {
        (*place, number) = (Some(list[number.checked_rem(list.len())?]), number / list.len());
    }
    (number == 0).then_some(joint)
}

/// A state on the way down, with the number of its joint moves that have been followed.
struct Branching {
    state: Box<dyn State>,
    legal: Vec<Vec<Move>>,
    followed: usize,
}

/// How many sequences of joint moves there are of each length up to `depth`. A game that has ended is
/// not extended.
pub fn count_sequences(start: &dyn State, roles: usize, depth: usize) -> Result<Vec<u128>, Fault> {
    let mut counts = vec![0; depth];
    let (mut path, mut next) = (Vec::new(), (depth > 0).then(|| start.fork()));
    loop {
        let length = path.len();
        if let Some(mut state) = next.take()
            && !state.is_over()?
        {
            let mut legal = vec![Vec::new(); roles];
            for (role, moves) in legal.iter_mut().enumerate() {
                state.legal(role, moves)?;
            }
            let ways =
                legal.iter().fold(1, |ways: u128, moves| ways.saturating_mul(moves.len() as u128));
            counts[length] = ways.saturating_add(counts[length]);
            if length + 1 < depth {
                path.push(Branching { state, legal, followed: 0 });
            }
        }
        let Some(Branching { state, legal, followed }) = path.last_mut() else { return Ok(counts) };
        let Some(joint) = nth_combination(legal, *followed) else {
            path.pop();
            continue;
        };
        *followed += 1;
        let mut after = state.fork();
        after.step(&joint)?;
        next = Some(after);
    }
}
