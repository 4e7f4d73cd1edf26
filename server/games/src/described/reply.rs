//! What an agent answers.

use std::fmt;

use arena_rules::{Term, Time};

/// A move, or in real time a move with a delay, or only a wait.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reply {
    pub made: Option<Term>,
    pub delay: Time,
}

impl Reply {
    pub fn at_once(made: Term) -> Self {
        Self { made: Some(made), delay: Time::ZERO }
    }

    /// Reads `MOVE`, or in real time also `MOVE after DELAY` and `wait DELAY`.
    pub fn parse(text: &[u8], is_real_time: bool) -> Option<Self> {
        let terms = Term::parse_all(std::str::from_utf8(text).ok()?)?;
        if !is_real_time {
            // `mark 1 2` is not the move `mark` with extra fields.
            return <[Term; 1]>::try_from(terms).ok().map(|[made]| Self::at_once(made));
        }
        let is = |term: &Term, word: &str| *term == Term::symbol(word);
        let (made, delay) = match &terms[..] {
            [made] => return Some(Self::at_once(made.with_plain_times())),
            [word, delay] if is(word, "wait") => (None, delay),
            [made, word, delay] if is(word, "after") => (Some(made.with_plain_times()), delay),
            _ => return None,
        };
        Some(Self {
            made,
            delay: Time::parse_rounding(&delay.name).filter(|_| delay.args.is_empty())?,
        })
    }
}

impl fmt::Display for Reply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.made {
            None => write!(f, "wait {}", self.delay),
            Some(made) if self.delay > Time::ZERO => write!(f, "{made} after {}", self.delay),
            // In a replay these stand for no move, and the brackets change nothing.
            Some(made) if made.args.is_empty() && ["-", ".", "?"].contains(&&*made.name) => {
                write!(f, "({made})")
            }
            Some(made) => made.fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_answer_has_one_spelling_that_reads_back() {
        for (sent, spelled) in [
            (" ( BID 1.50 ) after 0.30000000000000004", Some("(bid 1.5) after 0.3")),
            ("go after 1e-05", Some("go after 0.00001")),
            ("go after 0", Some("go")),
            ("wait inf", Some("wait infinity")),
            ("wait", Some("wait")),
            ("-", Some("(-)")),
            ("go after -1", None),
            ("go after nan", None),
            ("mark 1 2", None),
        ] {
            let reply = Reply::parse(sent.as_bytes(), true);
            assert_eq!(reply.as_ref().map(Reply::to_string).as_deref(), spelled);
            assert_eq!(Reply::parse(spelled.unwrap_or_default().as_bytes(), true), reply);
        }
        assert_eq!(Reply::parse(b"go after 1", false), None);
    }
}
