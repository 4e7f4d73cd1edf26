//! One seat's side of a replay, for comparing how agents play.

use std::io::BufRead;

use arena_games::Seat;

use super::{
    ReplayError,
    reader::{Reader, Record},
};
use crate::Play;

/// A message, and what the agent did about it.
#[derive(Clone, Debug)]
pub struct Move {
    /// The bytes that were sent.
    pub message: Vec<u8>,
    /// The action, as its game spells it.
    pub action: String,
}

/// A seat's first moves, up to `most` or the first turn that it missed.
pub fn moves(input: impl BufRead, seat: Seat, most: usize) -> Result<Vec<Move>, ReplayError> {
    let (mut reader, mut moves) = (Reader::open(input)?, Vec::new());
    while moves.len() < most && seat.index() < reader.referee.seats().count() {
        let (mut message, mut action) = (Vec::new(), Vec::new());
        if reader.referee.awaits(seat) {
            reader.referee.write_message(seat, None, &mut message);
        }
        let Record::Turn(turn) = reader.read()? else { break };
        match &turn.plays[seat.index()] {
            Play::Absent => {}
            Play::Missed => break,
            play => {
                play.spell(&*reader.referee.terms().setup, &mut action);
                moves.push(Move { message, action: String::from_utf8_lossy(&action).into_owned() });
            }
        }
    }
    Ok(moves)
}
