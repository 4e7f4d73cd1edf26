//! A match and its bookkeeping, with no socket or clock.
//!
//! Live matches and replays both run on this, so a replay gives back the very bytes that were sent.

use std::{cmp::Reverse, io::Write};

use arena_games::{Answer, Fault, Match, Prompt, Seat, Statistic, Time, plain_text};
use arena_rules::Update;

use crate::{Exit, Note, Outcome, Play, SeatStart, Standing, Status, Terms, Turn, recap::Recap};

#[derive(Clone, Debug)]
struct Record {
    name: String,
    missed_turns: u32,
    invalid_answers: u32,
    /// It has a message that it has not answered.
    lagging: bool,
    /// Its last answer named no action, and it has not been told so.
    invalid: bool,
    /// Why it is out, and after how many half turns.
    exit: Option<(Exit, u32)>,
    /// In a resumed match, what its next message must repeat.
    recap: Option<Box<Recap>>,
}

/// Applies turns to a match, writes each message, and ranks the agents.
pub struct Referee {
    terms: Terms,
    game: Box<dyn Match>,
    records: Vec<Record>,
    turns_played: u32,
    interrupted: bool,
    answers: Vec<Option<Answer>>,
}

impl Clone for Referee {
    fn clone(&self) -> Self {
        let (terms, records) = (self.terms.clone(), self.records.clone());
        Self { terms, game: self.game.fork(), records, answers: Vec::new(), ..*self }
    }
}

impl Referee {
    /// Starts a match for a number of seats that the setup admits.
    pub fn new(terms: &Terms, seats: &[SeatStart]) -> Result<Self, Fault> {
        let record = |start: &SeatStart| Record {
            name: plain_text(&start.name),
            missed_turns: 0,
            invalid_answers: 0,
            lagging: false,
            invalid: false,
            exit: None,
            recap: None,
        };
        let mut referee = Self {
            terms: terms.clone(),
            game: terms.setup.start(seats.len(), terms.seed)?,
            records: seats.iter().map(record).collect(),
            turns_played: 0,
            interrupted: false,
            answers: Vec::new(),
        };
        for (seat, start) in referee.seats().zip(seats) {
            if let Some(exit) = &start.absent {
                referee.dismiss(seat, exit, 0);
            }
        }
        Ok(referee)
    }

    /// The terms of the match.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The match itself.
    pub fn game(&self) -> &dyn Match {
        &*self.game
    }

    /// Every seat.
    pub fn seats(&self) -> impl Iterator<Item = Seat> + Clone + use<> {
        Seat::all(self.records.len())
    }

    /// An agent's display name.
    pub fn name(&self, seat: Seat) -> &str {
        &self.records[seat.index()].name
    }

    /// Why an agent is out, if it is.
    pub fn exit(&self, seat: Seat) -> Option<&Exit> {
        self.records[seat.index()].exit.as_ref().map(|(exit, _)| exit)
    }

    /// How many turns have been played.
    pub fn turns_played(&self) -> u32 {
        self.turns_played
    }

    /// Whether no more turns follow.
    pub fn is_over(&self) -> bool {
        self.interrupted || self.game.is_over() || self.records.iter().all(|r| r.exit.is_some())
    }

    /// Whether the next turn waits for this agent.
    pub fn awaits(&self, seat: Seat) -> bool {
        !self.game.is_over() && self.exit(seat).is_none() && self.game.must_act(seat)
    }

    /// Whether this agent still owes the answer to an earlier turn, and so gets no new message.
    pub fn is_lagging(&self, seat: Seat) -> bool {
        self.records[seat.index()].lagging
    }

    /// Appends the message that asks for an action. `late` names a late answer that it refuses.
    pub fn write_message(&mut self, seat: Seat, late: Option<&str>, out: &mut Vec<u8>) {
        self.write_percept(seat, self.turns_played == 0, late, out);
        out.extend_from_slice(b"#E\0");
    }

    /// Appends the last message, once the match is over or this agent is out.
    pub fn write_last_message(&mut self, seat: Seat, out: &mut Vec<u8>) {
        self.write_percept(seat, false, None, out);
        let (rank, score) = (self.rank(seat), self.game.tally(seat).score);
        write!(out, "#G {rank} {score}\0#E\0").expect("writing to memory cannot fail");
    }

    fn write_percept(&mut self, seat: Seat, first: bool, late: Option<&str>, out: &mut Vec<u8>) {
        let refused = late.or(self.records[seat.index()].invalid.then_some("?"));
        let start = out.len();
        self.game.write_percept(seat, Prompt { first, refused: refused.map(str::as_bytes) }, out);
        if let Some(recap) = self.records[seat.index()].recap.take() {
            recap.write_before(Update::read(&out.split_off(start)), out);
        }
    }

    /// Appends a message that is not due, with what a seat of a resumed match has been told so far.
    pub(crate) fn write_recap(&mut self, seat: Seat, out: &mut Vec<u8>) {
        let recap = self.records[seat.index()].recap.take().unwrap_or_default();
        let mut now = Vec::new();
        self.write_percept(seat, false, None, &mut now);
        recap.write_before(Update { steps: Vec::new(), refused: None, ..Update::read(&now) }, out);
        out.extend_from_slice(b"#E\0");
    }

    /// Plays a saved turn of a described game again, and keeps its messages for the next ones.
    pub(crate) fn repeat(&mut self, turn: &Turn) -> Result<(), Fault> {
        for seat in self.seats() {
            let is_late = |note: &Note| matches!(note, Note::Late(..)) && note.seat() == seat;
            if self.awaits(seat) && (!self.is_lagging(seat) || turn.notes.iter().any(is_late)) {
                let mut message = Vec::new();
                self.game.write_percept(seat, Prompt { first: false, refused: None }, &mut message);
                self.records[seat.index()].recap.get_or_insert_default().hear(&message);
            }
        }
        self.apply(&turn.plays, &turn.notes, turn.time)
    }

    /// Plays a turn, unless everyone left before it. `plays` has an entry for each seat, and `time` is
    /// that of a turn on the wall clock. After a fault in the rules, the match cannot go on.
    pub fn apply(
        &mut self,
        plays: &[Play],
        notes: &[Note],
        time: Option<Time>,
    ) -> Result<(), Fault> {
        self.mark_prompted_as_told();
        let half_turns = 2 * self.turns_played + 1;
        for note in notes {
            match note {
                Note::Name(seat, name) => self.records[seat.index()].name = plain_text(name),
                Note::Late(seat, _) => self.game.mark_told(*seat),
                Note::Left(seat, exit) if plays[seat.index()] != Play::Missed => {
                    self.dismiss(*seat, exit, half_turns);
                }
                Note::Left(..) | Note::Sent(..) | Note::Printed(..) => {}
            }
        }
        if self.is_over() {
            return Ok(());
        }
        self.answers.clear();
        let is_described = self.terms.setup.game().rules().is_some();
        for (record, play) in self.records.iter_mut().zip(plays) {
            match play {
                Play::Missed => {
                    (record.lagging, record.missed_turns) = (true, record.missed_turns + 1)
                }
                Play::Invalid => {
                    (record.lagging, record.invalid) = (false, true);
                    record.invalid_answers += 1;
                }
                // In a described game, a late answer is still owed after the turns of others.
                Play::Absent => record.lagging &= is_described,
                Play::Acted(_) => record.lagging = false,
            }
            self.answers.push(if let Play::Acted(answer) = play {
                Some(answer.clone())
            } else {
                None
            });
        }
        match time {
            Some(time) => self.game.step_at(&self.answers, time)?,
            None => self.game.step(&self.answers)?,
        }
        self.turns_played += 1;
        for note in notes {
            if let Note::Left(seat, exit) = note {
                self.dismiss(*seat, exit, half_turns + 1);
            }
        }
        Ok(())
    }

    /// Reads the text after `#T` against the state.
    pub fn read_answer(&self, seat: Seat, text: &[u8]) -> Play {
        let answer = self.terms.setup.parse(text).filter(|answer| self.game.allows(seat, answer));
        answer.map_or(Play::Invalid, Play::Acted)
    }

    /// Ends the match in the middle of a turn, whose messages have gone out.
    pub fn interrupt(&mut self) {
        self.mark_prompted_as_told();
        self.interrupted = true;
    }

    fn mark_prompted_as_told(&mut self) {
        for seat in self.seats() {
            if self.awaits(seat) && !self.is_lagging(seat) {
                self.game.mark_told(seat);
                self.records[seat.index()].invalid = false;
            }
        }
    }

    fn dismiss(&mut self, seat: Seat, exit: &Exit, half_turns: u32) {
        if self.exit(seat).is_none() {
            self.records[seat.index()].exit = Some((exit.clone(), half_turns));
            self.game.withdraw(seat);
        }
    }

    /// Whoever stayed longer ranks higher, and then whoever scored more.
    fn rank(&self, seat: Seat) -> usize {
        let merit = |seat: Seat| {
            let stayed = self.records[seat.index()].exit.as_ref().map_or(u32::MAX, |exit| exit.1);
            Reverse((stayed, self.game.tally(seat).score))
        };
        let own = merit(seat);
        1 + self.seats().filter(|&other| merit(other) < own).count()
    }

    /// What else the game has counted for each agent.
    pub fn statistics(&self) -> Vec<Vec<Statistic>> {
        self.seats().map(|seat| self.game.statistics(seat)).collect()
    }

    /// The standings as they are now.
    pub fn outcome(&self) -> Outcome {
        let standing = |(id, record): (Seat, &Record)| {
            let tally = self.game.tally(id);
            Standing {
                id,
                name: record.name.clone(),
                role: self.terms.setup.game().outline().roles.get(id.index()).cloned(),
                rank: self.rank(id),
                score: tally.score,
                kills: tally.kills,
                deaths: tally.deaths,
                missed_turns: record.missed_turns,
                refused_moves: match self.terms.setup.game().rules() {
                    Some(_) => record.invalid_answers + tally.refused_moves,
                    None => 0,
                },
                status: self.exit(id).map_or(Status::Finished, |exit| exit.status),
                detail: self.exit(id).map(|exit| exit.detail.clone()),
            }
        };
        Outcome {
            game: self.terms.setup.game().name().to_owned(),
            seed: self.terms.seed.to_string(),
            turns: self.turns_played,
            agents: self.seats().zip(&self.records).map(standing).collect(),
            interrupted: self.interrupted,
            cut_short: self.game.is_cut_short(),
        }
    }
}
