//! What an agent's bytes mean, with no socket or clock.

use std::mem;

use arena_client::{Line, codec::LineCodec};
use arena_games::{GAMES, Game, Problem, Unanswered, plain_text, visible_text};
use bytes::BytesMut;
use tokio_util::codec::Decoder;

use crate::drawing::{Advice, Easel};

const MAX_NAME_CHARS: usize = 32;
/// How many of an agent's mistakes are logged.
const MAX_HINTS: usize = 3;
/// How much of what an agent sends is kept for its transcript, in one turn and in all.
const MAX_ECHO_A_TURN: usize = 8 << 10;
const MAX_ECHO: usize = 1 << 20;
const NOT_KEPT: &[u8] = b"; more was sent, and not kept\0";

/// The agent sent a line over the limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LineTooLong;

#[derive(Debug)]
pub(crate) enum Question {
    Time,
    /// The whole line.
    LookAhead(BytesMut),
}

/// Reads lines up to the next answer, and no further, so that answers sent ahead wait their turn.
#[derive(Debug, Default)]
pub(crate) struct Inbox {
    /// Bytes not yet read. Add more only while there is no answer, and this stays small.
    pub buffer: BytesMut,
    codec: LineCodec,
    answer: Option<BytesMut>,
    answered_before: bool,
    /// Whether the game takes questions. If not, only the time can be asked for.
    pub takes_questions: bool,
    /// A question that has not been replied to. No more is read meanwhile.
    pub question: Option<Question>,
    questions_asked: u64,
    has_asked_the_time: bool,
    pub easel: Easel,
    /// What has been said of its drawings. A wrong one is no fault, since it changes nothing.
    drawing_advice: Vec<Advice>,
    /// A display name that nobody has taken yet.
    pub name: Option<String>,
    pub name_is_fixed: bool,
    /// The first password sent, if nobody has taken it yet.
    pub password: Option<Vec<u8>>,
    /// Advice for the log that nobody has taken yet.
    pub hints: Vec<Problem>,
    hints_given: usize,
    /// The same for what is no fault: the first question that met a limit, and drawings that were left out.
    pub notices: Vec<Problem>,
    has_met_a_limit: bool,
    echo: Echo,
}

impl Inbox {
    /// The text after `#T` of the next answer, if a whole one has come.
    pub fn peek(&mut self) -> Result<Option<&[u8]>, LineTooLong> {
        while self.answer.is_none() && self.question.is_none() {
            match self.codec.decode(&mut self.buffer).map_err(|_| LineTooLong)? {
                Some(line) => self.read_line(line),
                None => return Ok(None),
            }
        }
        Ok(self.answer.as_deref().and_then(Line::parse).map(Line::body))
    }

    /// Drops the answer that [`peek`](Self::peek) found. `usual` is the usual spelling of its
    /// action, if that is to be played.
    pub fn consume(&mut self, usual: Option<&[u8]>) {
        if let Some(line) = self.answer.take() {
            if let count @ 1.. = mem::take(&mut self.questions_asked) {
                self.echo.add(format!("; {count} questions (#Q) are not shown").as_bytes());
            }
            let is_usual = usual.is_some() && line.strip_prefix(b"#T ") == usual;
            self.echo.add(if is_usual { b"" } else { &line });
            self.has_asked_the_time = false;
            match usual {
                Some(_) => self.notices.extend(self.easel.finish()),
                None => self.easel.discard(),
            }
        }
    }

    fn read_line(&mut self, line: BytesMut) {
        match Line::parse(&line).map(|parsed| (parsed.tag(), parsed.body().trim_ascii())) {
            Some(('T', _)) => {
                self.answered_before = true;
                self.answer = Some(line);
                return;
            }
            Some(('Q', b"time")) => {
                self.question = Some(Question::Time);
                if mem::replace(&mut self.has_asked_the_time, true) {
                    return self.questions_asked += 1;
                }
            }
            Some(('Q', _)) if self.takes_questions => {
                self.questions_asked += 1;
                self.question = Some(Question::LookAhead(line));
                return;
            }
            Some(('D', text)) => return self.read_drawing(&line, text),
            // A password must never reach a replay.
            Some(('W', word)) => {
                self.password.get_or_insert_with(|| word.to_vec());
                return;
            }
            Some(('E', _)) => {}
            Some(('N', name)) if !self.answered_before => self.read_name(name),
            Some(('N', _)) => self.hint(&line, "a name counts only before the first answer"),
            Some(('Q', _)) => self.hint(
                &line,
                "this game answers only `#Q time`. To look ahead, choose a described game with --game, or with `game` in agent.toml",
            ),
            Some(('q', _)) if self.takes_questions => {
                self.hint(&line, "letter case matters: a question starts with #Q");
            }
            Some(('d', _)) => self.hint(&line, "letter case matters: a drawing starts with #D"),
            Some(('t', _)) => self.hint(&line, "letter case matters: an answer starts with #T"),
            None if line.trim_ascii().first().is_none_or(|&first| first == b';') => {}
            _ => {
                self.hint(&line, "an answer is #T, a space and an action, then a NUL or a newline")
            }
        }
        if !line.is_empty() {
            self.echo.add(&line);
        }
    }

    fn read_drawing(&mut self, line: &[u8], text: &[u8]) {
        if !self.easel.has_draft() {
            self.echo.add(b"; its #D lines came here");
        }
        let Err(advice) = self.easel.add(text) else { return };
        if !self.drawing_advice.contains(&advice) {
            self.drawing_advice.push(advice);
            let notice = Problem::new(format!("did not draw {}", quote(line)), advice.0);
            self.echo.add(format!("; {}: {}", notice.cause, notice.fix).as_bytes());
            self.notices.push(notice);
        }
    }

    fn read_name(&mut self, name: &[u8]) {
        let name: String = plain_text(&String::from_utf8_lossy(name))
            .trim()
            .chars()
            .take(MAX_NAME_CHARS)
            .collect();
        if !name.is_empty() && !self.name_is_fixed {
            self.name = Some(name);
        }
    }

    /// Advises on the answer that [`peek`](Self::peek) found, which names no action.
    pub fn hint_invalid(&mut self, played: &dyn Game) {
        let line = self.answer.clone().unwrap_or_default();
        let advice = other_game(played, line.strip_prefix(b"#T").unwrap_or(&line));
        let usual = match (played.rules().is_some(), played.outline().is_real_time) {
            (false, _) => "it names no action, so the agent does nothing (letter case matters)",
            (true, false) => {
                "it is not one of the moves in the #L lines, so a random one is played"
            }
            (true, true) => {
                "an answer is `MOVE`, `MOVE after SECONDS` or `wait SECONDS`, so the agent waits"
            }
        };
        self.hint(&line, advice.as_deref().unwrap_or(usual));
    }

    /// Notes a question that could not be answered, and why.
    pub fn note_unanswered(&mut self, line: &[u8], Unanswered { why, is_mistake }: &Unanswered) {
        if *is_mistake {
            self.hint(line, why);
        } else if mem::replace(&mut self.has_met_a_limit, true) {
            return;
        } else {
            self.notices.push(Problem::new(format!("refused {}", quote(line)), why));
        }
        self.echo.add(line);
        self.echo.add(format!("; {why}").as_bytes());
    }

    /// Says so if it has spent its time on questions.
    pub fn only_asks(&self) -> Option<Problem> {
        let cause = format!("it asked {} questions (#Q), and gave no answer", self.questions_asked);
        let fix = "limit the depth or the time of its search";
        (self.questions_asked > 1).then(|| Problem::new(cause, fix))
    }

    fn hint(&mut self, line: &[u8], advice: &str) {
        if self.hints_given < MAX_HINTS {
            self.hints_given += 1;
            self.hints.push(Problem::new(format!("ignored {}", quote(line)), advice));
        }
    }

    /// Says what is wrong with the bytes that have come without a terminator, if there are any.
    pub fn unterminated(&self) -> Option<Problem> {
        let rest = self.buffer.trim_ascii();
        if rest.is_empty() || self.answer.is_some() || self.question.is_some() {
            return None;
        }
        let fix = if rest.windows(2).any(|pair| pair == b"\\0") {
            "that is a backslash and a zero, so send the byte with value 0, or a newline"
        } else {
            "end each line with a NUL byte or a newline"
        };
        Some(Problem::new(format!("it sent {} with no terminator", quote(rest)), fix))
    }

    /// The lines read since the last call, unless they are the same as then.
    pub fn take_sent(&mut self) -> Option<Vec<Option<String>>> {
        self.echo.take()
    }

    /// Reads every whole line that is left, and returns those not yet taken, if there are any.
    pub fn take_rest(&mut self) -> Option<Vec<Option<String>>> {
        (self.takes_questions, self.question) = (false, None);
        while matches!(self.peek(), Ok(Some(_))) || self.question.take().is_some() {
            self.consume(None);
        }
        self.echo.previous.clear();
        self.echo.take()
    }
}

pub(crate) fn quote(bytes: &[u8]) -> String {
    const SHOWN: usize = 60;
    let text = plain_text(&String::from_utf8_lossy(&bytes[..bytes.len().min(SHOWN)]));
    format!("\"{text}{}\"", if bytes.len() > SHOWN { "…" } else { "" })
}

/// A bounded copy of the lines read. Each ends in NUL, and an empty one is a usual answer.
#[derive(Debug, Default)]
struct Echo {
    current: Vec<u8>,
    previous: Vec<u8>,
    handed_out: usize,
}

impl Echo {
    fn add(&mut self, line: &[u8]) {
        let room = MAX_ECHO_A_TURN.min(MAX_ECHO.saturating_sub(self.handed_out));
        if line.is_empty() || self.current.len() + line.len() <= room {
            self.current.extend_from_slice(line);
            self.current.push(0);
        } else if !self.current.ends_with(NOT_KEPT) {
            self.current.extend_from_slice(NOT_KEPT);
        }
    }

    fn take(&mut self) -> Option<Vec<Option<String>>> {
        let changed = self.current != self.previous;
        mem::swap(&mut self.current, &mut self.previous);
        self.current.clear();
        changed.then(|| {
            self.handed_out += self.previous.len();
            let lines = self
                .previous
                .split_inclusive(|&byte| byte == 0)
                .map(|line| &line[..line.len() - 1]);
            lines
                .map(|line| {
                    (!line.is_empty()).then(|| visible_text(&String::from_utf8_lossy(line)))
                })
                .collect()
        })
    }
}

/// Advice on an answer that the game being played has refused, if it is one of another game's.
pub(crate) fn other_game(played: &dyn Game, answer: &[u8]) -> Option<String> {
    let is_it = |sample: &&str| sample.as_bytes() == answer.trim_ascii();
    let others = GAMES.iter().filter(|game| game.name() != played.name());
    let games = others.filter(|game| game.sample_answers().iter().any(is_it));
    let flags: Vec<String> = games.map(|game| format!("--game {}", game.name())).collect();
    let advice = "that is an action of another game. If the agent is written for that game, give";
    (!flags.is_empty()).then(|| format!("{advice} {}", flags.join(" or ")))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read<'a>(chunks: impl IntoIterator<Item = &'a [u8]>) -> (Vec<String>, Inbox) {
        let (mut inbox, mut answers) = (Inbox::default(), Vec::new());
        for chunk in chunks {
            inbox.buffer.extend_from_slice(chunk);
            while let Ok(Some(text)) = inbox.peek() {
                answers.push(String::from_utf8_lossy(text).trim().to_owned());
                inbox.consume(Some(b"F"));
            }
        }
        (answers, inbox)
    }

    #[test]
    fn comments_blank_lines_spacing_and_the_end_line_pass_without_a_hint() {
        let (answers, inbox) = read([&b"\0 \n; hi\r\n#TF\0#E\0 \t# T  U H ; heal\n#T\0"[..]]);
        assert_eq!(answers, ["F", "U H", ""]);
        assert!(inbox.hints.is_empty());
    }

    #[test]
    fn a_name_is_cleaned_and_counts_only_before_the_first_answer() {
        let (_, inbox) = read(["#N first\0#N \x1b[31mZoë\x07\0#N\0#T F\0#N late\0".as_bytes()]);
        assert_eq!(inbox.name.as_deref(), Some("[31mZoë"));
        let (_, inbox) = read([format!("#N {}\0", "é".repeat(99)).as_bytes()]);
        assert_eq!(inbox.name, Some("é".repeat(32)));
    }

    #[test]
    fn only_the_first_few_mistakes_get_a_hint() {
        let (_, inbox) = read([&b"#t F\0\x1b]0;x\x07F\0c\0d\0e\0"[..]]);
        assert_eq!(inbox.hints.len(), 3);
        assert!(inbox.hints[0].fix.contains("letter case"));
        assert!(inbox.hints[1].cause.starts_with("ignored \"]0;xF\""));
    }

    #[test]
    fn no_bytes_differ_from_bytes_without_a_terminator() {
        assert!(read([&b"#T F\0"[..]]).1.unterminated().is_none());
        assert!(read([&b"#T F"[..]]).1.unterminated().unwrap().fix.contains("end each line"));
        assert!(read([&br"#T F\0#E\0"[..]]).1.unterminated().unwrap().fix.contains("backslash"));
    }

    #[test]
    fn what_was_sent_is_noted_when_it_changes_and_never_holds_the_password() {
        let (_, mut inbox) = read([&b"#W secret\0#E\0#T F\0#TF\x1b\0"[..]]);
        assert_eq!(
            inbox.take_sent().unwrap(),
            [Some("#E".into()), None, Some("#TF\\u{1b}".into())]
        );
        assert_eq!(inbox.take_sent(), Some(vec![]));
        assert_eq!(inbox.take_sent(), None);
    }

    #[test]
    fn a_flood_of_junk_is_not_kept() {
        let junk = b"junk junk junk\0".repeat(500);
        let (_, inbox) = read(std::iter::repeat_n(&junk[..], 200));
        assert!(inbox.buffer.capacity() + inbox.echo.current.capacity() < 64 << 10);
    }

    proptest! {
        #[test]
        fn any_split_of_any_bytes_means_the_same(
            stream in "(#T|#N|#E|#W|[ ;FU\0\r\n]|\\PC){0,60}", size in 1..9usize,
        ) {
            let meaning = |(answers, mut inbox): (Vec<String>, Inbox)| {
                (answers, inbox.take_sent(), inbox.name, format!("{:?}", inbox.hints), inbox.password)
            };
            let bytes = stream.as_bytes();
            prop_assert_eq!(meaning(read(bytes.chunks(size))), meaning(read([bytes])));
        }
    }
}
