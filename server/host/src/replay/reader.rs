//! Reading a replay, which always means playing it again and checking every line.

use std::io::{self, BufRead, BufReader, Read};

use arena_games::Time;
use flate2::bufread::GzDecoder;

use super::format::{Body, Chain, Header, MAGIC, SEAL_LENGTH, VERSION};
use crate::{Note, Outcome, Play, Referee, Turn};

/// Far above what a match of 256 agents writes.
const MAX_LINE: u64 = 64 << 20;

/// Why a replay is good only up to a point.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    /// The first line is not as it was recorded.
    #[error("departs from its recording at turn 0, in the settings: {0}")]
    Header(String),
    /// A later line is not as it was recorded.
    #[error("departs from its recording at turn {turn}: {reason}")]
    Departs {
        /// The first turn that cannot be trusted.
        turn: u32,
        /// What is wrong with its line.
        reason: &'static str,
    },
    /// The last line is not as it was recorded.
    #[error("departs from its recording in the result, after turn {0}")]
    Result(u32),
    /// The file stops early, as when the server was killed.
    #[error("is unfinished: it is good up to turn {0}, and stops there without a result")]
    Unfinished(u32),
}

/// Why a file is not a whole, good replay.
#[derive(Debug, thiserror::Error)]
pub enum ReplayError {
    /// It could not be read.
    #[error("cannot be read: {0}")]
    Io(#[from] io::Error),
    /// It is some other kind of file.
    #[error("is not a replay")]
    NotAReplay,
    /// A later release wrote it.
    #[error("has format version {0}, and this release reads up to version {VERSION}")]
    TooNew(u32),
    /// It is a replay, but changed, damaged or cut short.
    #[error(transparent)]
    Flawed(#[from] Flaw),
}

/// Plays a replay to its end in constant memory, and returns the ended match if every check holds.
pub fn verify(input: impl BufRead) -> Result<Referee, ReplayError> {
    let mut reader = Reader::open(input)?;
    while let Record::Turn(_) = reader.read()? {}
    Ok(reader.referee)
}

/// Whether a file starts as a replay does, whatever state it is in.
pub fn is_replay(input: impl BufRead) -> bool {
    !matches!(Reader::open(input), Err(ReplayError::NotAReplay | ReplayError::Io(_)))
}

pub(super) enum Record {
    Turn(Turn),
    End { interrupted: bool, notes: Vec<Note> },
}

pub(super) struct Reader<'a> {
    lines: Lines<'a>,
    pub header: Header,
    /// The match after the last line read.
    pub referee: Referee,
    turns: u32,
}

impl<'a> Reader<'a> {
    pub fn open(mut input: impl BufRead + 'a) -> Result<Self, ReplayError> {
        let is_gzip = input.fill_buf()?.starts_with(&[0x1f, 0x8b]);
        let input: Box<dyn BufRead> =
            if is_gzip { Box::new(BufReader::new(GzDecoder::new(input))) } else { Box::new(input) };
        let mut lines = Lines { input, line: Vec::new(), chain: Chain::default() };
        let whole = lines.advance()?;
        let version = lines.line.strip_prefix(MAGIC.as_bytes()).ok_or(ReplayError::NotAReplay)?;
        let digits = version.iter().take_while(|byte| byte.is_ascii_digit()).take(9);
        let version = digits.fold(0, |number, digit| number * 10 + u32::from(digit - b'0'));
        if version > VERSION {
            return Err(ReplayError::TooNew(version));
        }
        let header: Header = serde_json::from_slice(&lines.line).map_err(|_| match whole {
            true => Flaw::Header("the line is damaged".into()),
            false => Flaw::Unfinished(0),
        })?;
        let terms = header.terms().map_err(|problem| Flaw::Header(problem.cause))?;
        let referee =
            Referee::new(&terms, &header.agents).map_err(|fault| Flaw::Header(fault.cause))?;
        if !lines.check(&referee) {
            return Err(Flaw::Header("they are not the ones recorded".into()).into());
        }
        Ok(Self { lines, header, referee, turns: 0 })
    }

    pub fn read(&mut self) -> Result<Record, ReplayError> {
        let whole = self.lines.advance()?;
        let body: Body = serde_json::from_slice(&self.lines.line).map_err(|_| match whole {
            true => self.departs("the line is damaged"),
            false => Flaw::Unfinished(self.turns),
        })?;
        let seats = self.referee.seats().count();
        let mut named = body.notes.iter().map(Note::seat).chain(body.drew.iter().map(|it| it.0));
        if named.any(|seat| seat.index() >= seats) {
            return Err(self.departs("a note is about an agent that does not exist").into());
        }
        if let Some(result) = body.result {
            return self.read_end(&result, body.notes);
        }
        let setup = &*self.referee.terms().setup;
        let plays: Option<Vec<Play>> =
            body.play.iter().map(|text| Play::parse(text, setup)).collect();
        let plays = plays.filter(|plays| plays.len() == seats && !self.referee.is_over());
        let plays = plays.ok_or_else(|| self.departs("its actions do not fit this match"))?;
        // In simulated time, the times follow from the answers.
        let time = body
            .time
            .as_deref()
            .and_then(Time::parse)
            .filter(|_| self.referee.terms().clock.is_on_the_wall());
        if self.referee.apply(&plays, &body.notes, time).is_err()
            || !self.lines.check(&self.referee)
        {
            return Err(self
                .departs("the actions, or the state after them, are not the ones recorded")
                .into());
        }
        self.turns += 1;
        Ok(Record::Turn(Turn {
            plays,
            notes: body.notes,
            time,
            answer_times: body.ms,
            drawn: body.drew,
        }))
    }

    fn read_end(&mut self, result: &Outcome, notes: Vec<Note>) -> Result<Record, ReplayError> {
        if result.interrupted {
            self.referee.interrupt();
        }
        if !self.referee.is_over() {
            return Err(self.departs("turns are missing").into());
        }
        let intact = self.lines.check(&self.referee) && *result == self.referee.outcome();
        self.lines.advance()?;
        if !intact || !self.lines.line.is_empty() {
            return Err(Flaw::Result(self.turns).into());
        }
        Ok(Record::End { interrupted: result.interrupted, notes })
    }

    fn departs(&self, reason: &'static str) -> Flaw {
        if self.referee.is_over() {
            Flaw::Result(self.turns)
        } else {
            Flaw::Departs { turn: self.turns + 1, reason }
        }
    }
}

struct Lines<'a> {
    input: Box<dyn BufRead + 'a>,
    line: Vec<u8>,
    chain: Chain,
}

impl Lines<'_> {
    /// Reads the next line, however it was ended in transit. Returns whether it had an end.
    fn advance(&mut self) -> io::Result<bool> {
        self.line.clear();
        self.input.by_ref().take(MAX_LINE).read_until(b'\n', &mut self.line)?;
        let whole = self.line.ends_with(b"\n");
        self.line.truncate(self.line.trim_ascii_end().len());
        if self.line.starts_with("\u{feff}".as_bytes()) {
            self.line.drain(..3);
        }
        Ok(whole)
    }

    fn check(&mut self, referee: &Referee) -> bool {
        let (unsealed, seal) = self.line.split_at(self.line.len().saturating_sub(SEAL_LENGTH));
        seal == self.chain.seal(unsealed, referee.game().digest()) || cfg!(fuzzing)
    }
}
