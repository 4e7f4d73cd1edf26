//! A recorded match, finished or still growing, with a cursor that can go to any turn.

use std::{collections::BTreeMap, io::BufRead};

use arena_games::{Seat, Time, frame::News};

use super::{
    Flaw, ReplayError,
    reader::{Reader, Record},
};
use crate::{AnswerTime, Note, Play, Referee, Turn, drawing::History};

/// Beyond this many, every other checkpoint is dropped, so their memory is bounded.
const MAX_CHECKPOINTS: usize = 32;

/// A match to move about in. Position `p` is the moment after `p` turns.
pub struct Playback {
    /// Seat by seat, then turn by turn.
    plays: Vec<Play>,
    seats: usize,
    /// On the wall clock, the time of each turn.
    times: Vec<Time>,
    /// By the position that the turn starts from.
    notes: BTreeMap<usize, Vec<Note>>,
    /// For each seat, the positions whose turn has a [`Note::Sent`].
    habits: Vec<Vec<usize>>,
    news: Vec<(usize, News)>,
    /// One for each seat.
    pub(super) drawings: Vec<History>,
    /// For each seat, by position, up to its last.
    pub(super) answer_times: Vec<Vec<Option<AnswerTime>>>,
    /// The match at every `spacing`th position.
    checkpoints: Vec<Referee>,
    spacing: usize,
    head: Referee,
    pub(super) ending: Option<Ending>,
    pub(super) cursor: Referee,
    position: usize,
}

pub(super) struct Ending {
    pub interrupted: bool,
    pub notes: Vec<Note>,
}

impl Playback {
    /// Starts with a match in which no turn has been played.
    pub fn new(start: Referee) -> Self {
        let seats = start.seats().count();
        Self {
            plays: Vec::new(),
            seats,
            times: Vec::new(),
            notes: BTreeMap::new(),
            habits: vec![Vec::new(); seats],
            news: Vec::new(),
            drawings: vec![History::default(); seats],
            answer_times: vec![Vec::new(); seats],
            checkpoints: vec![start.clone()],
            spacing: 32,
            head: start.clone(),
            ending: None,
            cursor: start,
            position: 0,
        }
    }

    /// Reads as much of a replay as is good, and says what is wrong with the rest.
    pub fn load(input: impl BufRead) -> Result<(Self, Option<Flaw>), ReplayError> {
        let mut reader = Reader::open(input)?;
        let mut playback = Self::new(reader.referee.clone());
        loop {
            match reader.read() {
                Ok(Record::Turn(turn)) => playback.push(turn),
                Ok(Record::End { interrupted, notes }) => {
                    playback.finish(interrupted, notes);
                    return Ok((playback, None));
                }
                Err(ReplayError::Flawed(flaw)) => return Ok((playback, Some(flaw))),
                Err(error) => return Err(error),
            }
        }
    }

    /// Adds the next turn, which a referee has played before. The cursor stays where it is.
    pub fn push(&mut self, Turn { plays, notes, time, answer_times, drawn }: Turn) {
        let (from, played) = (self.last_position(), self.head.turns_played());
        if self.head.apply(&plays, &notes, time).is_err() {
            return;
        }
        self.times.extend(time);
        self.plays.extend(plays);
        drawn.into_iter().for_each(|(seat, change)| self.drawings[seat.index()].push(from, change));
        for (times, time) in self.answer_times.iter_mut().zip(answer_times) {
            if time.is_some() {
                times.resize(from, None);
                times.push(time);
            }
        }
        if self.head.turns_played() > played {
            self.news.extend(self.head.game().news().into_iter().map(|news| (from + 1, news)));
        }
        for note in &notes {
            match *note {
                Note::Sent(seat, _) => self.habits[seat.index()].push(from),
                Note::Left(actor, _) => {
                    self.news.push((from + 1, News::major(actor, "dropped out", None)));
                }
                _ => {}
            }
        }
        if !notes.is_empty() {
            self.notes.insert(from, notes);
        }
        if (from + 1).is_multiple_of(self.spacing) {
            self.checkpoints.push(self.head.clone());
            if self.checkpoints.len() > MAX_CHECKPOINTS {
                self.checkpoints = self.checkpoints.drain(..).step_by(2).collect();
                self.spacing *= 2;
            }
        }
    }

    /// Marks the end of the match.
    pub fn finish(&mut self, interrupted: bool, notes: Vec<Note>) {
        if interrupted {
            self.head.interrupt();
        }
        self.ending = Some(Ending { interrupted, notes });
    }

    /// Whether the end of the match has been recorded.
    pub fn is_finished(&self) -> bool {
        self.ending.is_some()
    }

    /// Where the cursor is.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The latest position so far.
    pub fn last_position(&self) -> usize {
        self.plays.len() / self.seats
    }

    /// The match at the cursor.
    pub fn now(&self) -> &Referee {
        &self.cursor
    }

    /// The match at the latest position.
    pub fn latest(&self) -> &Referee {
        &self.head
    }

    /// All the news, each with the position at which it is first seen.
    pub fn news(&self) -> &[(usize, News)] {
        &self.news
    }

    /// Moves the cursor to a position, or as near to it as the match goes.
    pub fn seek(&mut self, position: usize) {
        let position = position.min(self.last_position());
        let checkpoint = position / self.spacing;
        if !(checkpoint * self.spacing..=position).contains(&self.position) {
            self.cursor = self.checkpoints[checkpoint].clone();
            self.position = checkpoint * self.spacing;
        }
        while self.position < position {
            let notes = self.notes.get(&self.position).map_or(&[][..], Vec::as_slice);
            let plays = &self.plays[self.position * self.seats..][..self.seats];
            // The head has played this turn without a fault.
            let _ = self.cursor.apply(plays, notes, self.times.get(self.position).copied());
            self.position += 1;
        }
    }

    /// What became of a seat in the turn that starts from a position, if that has been played.
    pub(super) fn play_from(&self, position: usize, seat: Seat) -> Option<&Play> {
        self.plays.get(position * self.seats + seat.index())
    }

    /// The notes about a seat in the turn that starts from a position.
    pub(super) fn notes_from(&self, position: usize, seat: Seat) -> impl Iterator<Item = &Note> {
        self.notes.get(&position).into_iter().flatten().filter(move |note| note.seat() == seat)
    }

    /// The [`Note::Sent`] in force in the turn that starts from a position.
    pub(super) fn habit_from(&self, position: usize, seat: Seat) -> &[Option<String>] {
        let changes = &self.habits[seat.index()];
        let latest = changes[..changes.partition_point(|&change| change <= position)].last();
        latest.and_then(|&change| sent_lines(self.notes_from(change, seat))).unwrap_or_default()
    }
}

pub(super) fn sent_lines<'a>(
    mut notes: impl Iterator<Item = &'a Note>,
) -> Option<&'a [Option<String>]> {
    notes.find_map(|note| if let Note::Sent(_, lines) = note { Some(&lines[..]) } else { None })
}
