//! What an agent is told in one message. PROTOCOL.txt has the lines.

use std::{fmt, io::Write};

use crate::{Term, Time};

/// What only the first message says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Introduction {
    /// The agent's ID, the number of agents, and the most turns.
    pub numbers: [u32; 3],
    /// The agent's role.
    pub role: Term,
    /// Every role.
    pub roles: Vec<Term>,
    /// Whether it will be told only its own moves and its percepts.
    pub is_hidden: bool,
}

/// What one role learns of one step.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    /// How many steps it has been told of, with this one. Percepts of the start have 0.
    pub number: u32,
    /// In real time, when it was.
    pub time: Option<Time>,
    /// Each role that it knows to have moved, with the move.
    pub moves: Vec<(Term, Term)>,
    /// What it was shown.
    pub percepts: Vec<Term>,
}

/// One message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Update {
    /// Only in the first.
    pub introduction: Option<Introduction>,
    /// The steps since the message before.
    pub steps: Vec<Step>,
    /// In real time, the time now.
    pub time: Option<Time>,
    /// The state, unless it is hidden. In real time each fact has its lifetime.
    pub facts: Vec<(Term, Option<Time>)>,
    /// The agent's legal moves.
    pub legal: Vec<Term>,
    /// An answer that was not played, or `?`.
    pub refused: Option<Term>,
}

/// Appends a line with a tag and fields.
pub fn write_line(out: &mut Vec<u8>, tag: char, fields: &[&dyn fmt::Display]) {
    let written = write!(out, "#{tag}")
        .and_then(|()| fields.iter().try_for_each(|field| write!(out, " {field}")));
    written.expect("writing to memory cannot fail");
    out.push(0);
}

/// Appends a line with one field, and a time if there is one.
pub fn write_timed(out: &mut Vec<u8>, tag: char, field: &dyn fmt::Display, time: Option<Time>) {
    match time {
        Some(time) => write_line(out, tag, &[field, &time]),
        None => write_line(out, tag, &[field]),
    }
}

impl Update {
    /// Appends its lines, without `#G` and `#E`.
    pub fn write(&self, out: &mut Vec<u8>) {
        if let Some(Introduction { numbers: [id, agents, turns], role, roles, is_hidden }) =
            &self.introduction
        {
            write_line(out, 'I', &[id, agents, turns]);
            write_line(out, 'R', &[role]);
            roles.iter().for_each(|role| write_line(out, 'O', &[role]));
            if *is_hidden {
                write_line(out, 'H', &[]);
            }
        }
        self.refused.iter().for_each(|answer| write_line(out, 'f', &[answer]));
        for step in &self.steps {
            write_timed(out, 't', &step.number, step.time);
            step.moves.iter().for_each(|(role, made)| write_line(out, 'M', &[role, made]));
            step.percepts.iter().for_each(|percept| write_line(out, 'P', &[percept]));
        }
        self.time.iter().for_each(|time| write_line(out, 'C', &[time]));
        self.facts.iter().for_each(|(fact, lifetime)| write_timed(out, 'S', fact, *lifetime));
        self.legal.iter().for_each(|legal| write_line(out, 'L', &[legal]));
    }

    /// Reads a message, and passes over the lines that it does not know.
    pub fn read(message: &[u8]) -> Self {
        let mut update = Self::default();
        for line in String::from_utf8_lossy(message).split('\0') {
            let Some((tag, fields)) = line.split_at_checked(2) else { continue };
            update.read_line(tag, Term::parse_all(fields).unwrap_or_default().into_iter());
        }
        update
    }

    fn read_line(&mut self, tag: &str, mut fields: impl Iterator<Item = Term>) -> Option<()> {
        let time = |field: Option<Term>| Time::parse(&field?.name);
        let number = |field: Option<Term>| field?.name.parse::<u32>().ok();
        match tag {
            "#I" => {
                let numbers =
                    [number(fields.next())?, number(fields.next())?, number(fields.next())?];
                let (role, roles) = (Term::symbol("?"), Vec::new());
                self.introduction = Some(Introduction { numbers, role, roles, is_hidden: false });
            }
            "#R" => self.introduction.as_mut()?.role = fields.next()?,
            "#O" => self.introduction.as_mut()?.roles.push(fields.next()?),
            "#H" => self.introduction.as_mut()?.is_hidden = true,
            "#f" => self.refused = fields.next(),
            "#t" => self.steps.push(Step {
                number: number(fields.next())?,
                time: time(fields.next()),
                ..Step::default()
            }),
            "#M" => self.steps.last_mut()?.moves.push((fields.next()?, fields.next()?)),
            "#P" => self.steps.last_mut()?.percepts.push(fields.next()?),
            "#C" => self.time = time(fields.next()),
            "#S" => self.facts.push((fields.next()?, time(fields.next()))),
            "#L" => self.legal.push(fields.next()?),
            _ => {}
        }
        Some(())
    }
}

impl Step {
    /// The move that a role is known to have made.
    pub fn move_of(&self, role: &Term) -> Option<&Term> {
        self.moves.iter().find(|(mover, _)| mover == role).map(|(_, made)| made)
    }
}
