//! Recording a match as it goes.

use std::io::{self, BufWriter, Write};

use arena_games::Seat;
use serde::Serialize;

use super::{
    Sitting,
    format::{Chain, Header},
};
use crate::{AnswerTime, Note, Observer, Referee, SeatStart, Turn};

/// Writes a replay. It is never more than a heartbeat behind the match.
///
/// A failure to write does not stop the match; [`finish`](Self::finish) reports it.
pub struct Recorder<W: Write> {
    out: BufWriter<W>,
    line: Vec<u8>,
    spelling: Vec<u8>,
    chain: Chain,
    turns: u32,
    sitting: Option<Sitting>,
    failure: Option<io::Error>,
}

impl<W: Write> Recorder<W> {
    /// Records into `out`.
    pub fn new(out: W) -> Self {
        let out = BufWriter::with_capacity(64 << 10, out);
        Self {
            out,
            line: Vec::new(),
            spelling: Vec::new(),
            chain: Chain::default(),
            turns: 0,
            sitting: None,
            failure: None,
        }
    }

    /// Makes the replay one that can be [resumed](super::Saved).
    #[must_use]
    pub fn with_sitting(self, sitting: Sitting) -> Self {
        Self { sitting: Some(sitting), ..self }
    }

    /// Writes all that has been recorded. Fails if any write has.
    pub fn write_out(&mut self) -> io::Result<()> {
        self.flush();
        self.failure.as_ref().map_or(Ok(()), |error| Err(error.kind().into()))
    }

    /// Returns the destination, or the first error in writing to it.
    pub fn finish(self) -> io::Result<W> {
        match self.failure {
            Some(error) => Err(error),
            None => self.out.into_inner().map_err(io::IntoInnerError::into_error),
        }
    }

    fn add(&mut self, text: &[u8], value: &(impl Serialize + ?Sized)) {
        self.line.extend_from_slice(text);
        serde_json::to_writer(&mut self.line, value).expect("records have only string keys");
    }

    fn add_answer_times(&mut self, times: &[Option<AnswerTime>]) {
        if times.iter().all(Option::is_none) {
            return;
        }
        self.line.extend_from_slice(br#","ms":"#);
        for (index, time) in times.iter().enumerate() {
            self.line.push(if index == 0 { b'[' } else { b',' });
            let Some(tenths) = time.map(AnswerTime::tenths) else {
                self.line.extend_from_slice(b"null");
                continue;
            };
            self.line.extend_from_slice(itoa::Buffer::new().format(tenths / 10).as_bytes());
            if tenths % 10 > 0 {
                self.line.extend_from_slice(&[b'.', b'0' + (tenths % 10) as u8]);
            }
        }
        self.line.push(b']');
    }

    fn end_line(&mut self, referee: &Referee, notes: &[Note]) {
        if !notes.is_empty() {
            self.add(br#","notes":"#, notes);
        }
        let seal = self.chain.seal(&self.line, referee.game().digest());
        self.line.extend_from_slice(&seal);
        self.line.push(b'\n');
        if self.failure.is_none() {
            self.failure = self.out.write_all(&self.line).err();
        }
        self.line.clear();
    }

    fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.out.flush().err();
        }
    }
}

impl<W: Write + Send> Observer for Recorder<W> {
    fn begin(&mut self, referee: &Referee, seats: &[SeatStart]) {
        self.add(b"", &Header::new(referee.terms(), seats, self.sitting.clone()));
        // The seal brings its own closing brace.
        self.line.pop();
        self.end_line(referee, &[]);
        self.flush();
    }

    fn turn(&mut self, referee: &Referee, turn: &Turn) {
        self.turns += 1;
        self.line.extend_from_slice(br#"{"turn":"#);
        self.line.extend_from_slice(itoa::Buffer::new().format(self.turns).as_bytes());
        self.line.extend_from_slice(br#","play":["#);
        for (index, play) in turn.plays.iter().enumerate() {
            if index > 0 {
                self.line.push(b',');
            }
            self.spelling.clear();
            play.spell(&*referee.terms().setup, &mut self.spelling);
            add_text(&mut self.line, &self.spelling);
        }
        self.line.push(b']');
        if let Some((now, _)) = referee.game().times() {
            self.add(br#","time":"#, &turn.time.unwrap_or(now).to_string());
        }
        self.add_answer_times(&turn.answer_times);
        if !turn.drawn.is_empty() {
            self.add(br#","drew":"#, &turn.drawn);
        }
        self.end_line(referee, &turn.notes);
    }

    fn heartbeat(&mut self, _: &[Seat]) {
        self.flush();
    }

    fn end(&mut self, referee: &Referee, notes: &[Note]) {
        self.add(br#"{"result":"#, &referee.outcome());
        self.end_line(referee, notes);
        self.flush();
    }
}

/// Appends text as a JSON string.
fn add_text(line: &mut Vec<u8>, text: &[u8]) {
    if text.iter().all(u8::is_ascii_alphanumeric) {
        line.push(b'"');
        line.extend_from_slice(text);
        return line.push(b'"');
    }
    serde_json::to_writer(line, &String::from_utf8_lossy(text))
        .expect("writing to memory cannot fail");
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_move_with_a_quote_reads_back_as_it_was() {
        let (mut line, spelling) = (Vec::new(), "(say \"hi\" \\\n)");
        super::add_text(&mut line, spelling.as_bytes());
        assert_eq!(serde_json::from_slice::<String>(&line).unwrap(), spelling);
    }
}
