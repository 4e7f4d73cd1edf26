//! What passed between the server and one agent at one position.

use arena_client::Line;
use arena_games::{Seat, visible_text};

use super::{Playback, playback::sent_lines};
use crate::{Note, Play};

/// One line of an exchange. It is safe to show: it has no control characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spoken {
    /// A line that the agent received.
    Received(String),
    /// A line that it sent.
    Sent(String),
    /// A line that its process printed.
    Printed(String),
    /// The arena's explanation.
    Remark(String),
}

impl Spoken {
    /// The mark that tells its kind in a transcript, and its text.
    pub fn parts(&self) -> (&'static str, &str) {
        match self {
            Self::Received(text) => ("<", text),
            Self::Sent(text) => (">", text),
            Self::Printed(text) => ("|", text),
            Self::Remark(text) => ("!", text),
        }
    }
}

/// The message that describes a position, and what the agent made of it.
pub type Exchange = Vec<Spoken>;

impl Playback {
    /// The exchange at the cursor. It is empty for an agent that left earlier.
    pub fn exchange(&mut self, seat: Seat) -> Exchange {
        let position = self.position();
        let mut lines = Vec::new();
        let ending = self.ending.as_ref().filter(|_| position == self.last_position());
        let (ends_here, interrupted) =
            (ending.is_some(), ending.is_some_and(|end| end.interrupted));
        // On the wall clock an agent may answer without being asked.
        if self.cursor.awaits(seat)
            || self.play_from(position, seat).is_some_and(|play| *play != Play::Absent)
        {
            self.add_turn(seat, &mut lines);
        }
        if self.left_at(position, seat) || (ends_here && self.cursor.exit(seat).is_none()) {
            self.add_parting(seat, interrupted, &mut lines);
        } else if let Some(exit) = self.cursor.exit(seat).filter(|_| position == 0) {
            add(&mut lines, Spoken::Remark, &format!("{}: {}", exit.status, exit.detail));
        }
        lines
    }

    /// All that an agent's process printed, as far as it was kept.
    pub fn printed(&self, seat: Seat) -> Exchange {
        let mut lines = Vec::new();
        add_printed(
            &mut lines,
            (0..self.last_position())
                .flat_map(|from| self.notes_from(from, seat))
                .chain(self.last_words(seat)),
        );
        lines
    }

    fn left_at(&self, position: usize, seat: Seat) -> bool {
        let is_exit = |note: &Note| matches!(note, Note::Left(..));
        position.checked_sub(1).is_some_and(|from| self.notes_from(from, seat).any(is_exit))
    }

    fn add_turn(&mut self, seat: Seat, lines: &mut Exchange) {
        let position = self.position();
        let notes: Vec<Note> = self.notes_from(position, seat).cloned().collect();
        let mut sent = self.sent_from(position, seat);
        let late = notes
            .iter()
            .find_map(|note| if let Note::Late(_, action) = note { Some(action) } else { None });
        if late.is_some() {
            let answer = sent.iter().position(|line| has_tag(line, 'T'));
            lines.extend(sent.drain(..answer.map_or(0, |index| index + 1)).map(Spoken::Sent));
            lines.push(Spoken::Remark("that answer came too late, and was not played".into()));
        }
        if late.is_some() || self.cursor.awaits(seat) && !self.cursor.is_lagging(seat) {
            let mut message = Vec::new();
            self.cursor.write_message(seat, late.map(String::as_str), &mut message);
            add_message(lines, &message);
        }
        add_printed(lines, notes.iter());
        lines.extend(sent.into_iter().map(Spoken::Sent));
        let game = self.cursor.terms().setup.game();
        let cause = match self.play_from(position, seat) {
            Some(Play::Missed) => "no answer in time",
            Some(Play::Invalid) if game.rules().is_some() => "that is not a legal move",
            Some(Play::Invalid) => "that names no action",
            _ => return,
        };
        lines.push(Spoken::Remark(format!("{cause}, so {}", game.without_an_answer())));
    }

    fn add_parting(&mut self, seat: Seat, interrupted: bool, lines: &mut Exchange) {
        if let Some(exit) = self.cursor.exit(seat) {
            add(lines, Spoken::Remark, &format!("{}: {}", exit.status, exit.detail));
        }
        let mut referee = self.cursor.clone();
        if interrupted {
            referee.interrupt();
        }
        let mut message = Vec::new();
        referee.write_last_message(seat, &mut message);
        add_message(lines, &message);
        add_printed(lines, self.last_words(seat));
        let sent = self.raw_last_sent(seat);
        lines.extend(sent.into_iter().skip_while(|line| has_tag(line, 'E')).map(Spoken::Sent));
    }

    fn last_words(&self, seat: Seat) -> impl Iterator<Item = &Note> {
        self.ending.iter().flat_map(|end| &end.notes).filter(move |note| note.seat() == seat)
    }

    /// The server reads no further than an answer, so it finds the `#E` after one only in the next
    /// turn. This puts it back with its answer.
    fn sent_from(&self, position: usize, seat: Seat) -> Vec<String> {
        let own = self.raw_sent_from(position, seat);
        let next = match self.play_from(position + 1, seat) {
            Some(_) if !self.left_at(position + 1, seat) => self.raw_sent_from(position + 1, seat),
            _ if self.play_from(position, seat).is_some() => self.raw_last_sent(seat),
            _ => Vec::new(),
        };
        let own = own.into_iter().skip_while(|line| position > 0 && has_tag(line, 'E'));
        own.chain(next.into_iter().take_while(|line| has_tag(line, 'E'))).collect()
    }

    fn raw_sent_from(&self, position: usize, seat: Seat) -> Vec<String> {
        let Some(play) = self.play_from(position, seat) else { return Vec::new() };
        let mut usual = b"#T ".to_vec();
        play.spell(&*self.cursor.terms().setup, &mut usual);
        let usual = String::from_utf8_lossy(&usual);
        self.habit_from(position, seat)
            .iter()
            .map(|line| visible_text(line.as_deref().unwrap_or(&usual)))
            .collect()
    }

    fn raw_last_sent(&self, seat: Seat) -> Vec<String> {
        sent_lines(self.last_words(seat))
            .into_iter()
            .flatten()
            .flatten()
            .map(|line| visible_text(line))
            .collect()
    }
}

fn has_tag(line: &str, tag: char) -> bool {
    Line::parse(line.as_bytes()).is_some_and(|line| line.tag() == tag)
}

fn add(lines: &mut Exchange, kind: fn(String) -> Spoken, text: &str) {
    lines.extend(text.lines().map(|line| kind(visible_text(line))));
}

fn add_message(lines: &mut Exchange, message: &[u8]) {
    add(lines, Spoken::Received, &String::from_utf8_lossy(message).replace('\0', "\n"));
}

fn add_printed<'a>(lines: &mut Exchange, notes: impl Iterator<Item = &'a Note>) {
    for note in notes {
        if let Note::Printed(_, text) = note {
            add(lines, Spoken::Printed, text);
        }
    }
}
