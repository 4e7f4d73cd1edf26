//! Game time.

use std::{fmt, ops};

const PER_SECOND: u64 = 1_000_000;
/// Times are below this many seconds, so that sums of them stay exact.
const MOST_SECONDS: u64 = 1_000_000_000;

/// A moment or a stretch of game time, in microseconds.
///
/// ```
/// use arena_rules::Time;
///
/// assert_eq!(Time::parse("1.50"), Some(Time(1_500_000)));
/// assert_eq!(Time(2_000_000).to_string(), "2");
/// assert_eq!(Time::NEVER - Time(5), Time::parse("infinity").unwrap());
/// assert_eq!(Time::parse("0.0000001"), None);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub u64);

impl Time {
    /// No time at all.
    pub const ZERO: Self = Self(0);
    /// It is written `infinity`.
    pub const NEVER: Self = Self(u64::MAX);

    /// Reads `infinity`, or seconds as a decimal that is a whole number of microseconds.
    pub fn parse(text: &str) -> Option<Self> {
        if text == "infinity" {
            return Some(Self::NEVER);
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
        let fraction = fraction.trim_end_matches('0');
        if digits.peek().is_none() || !digits.all(|d| d.is_ascii_digit()) || fraction.len() > 6 {
            return None;
        }
        let seconds: u64 = if whole.is_empty() { 0 } else { whole.parse().ok()? };
        let micros: u64 = format!("{fraction:0<6}").parse().ok()?;
        (seconds < MOST_SECONDS).then(|| Self(seconds * PER_SECOND + micros))
    }

    /// Like [`parse`](Self::parse), but takes any number from 0 that a program may print.
    pub fn parse_rounding(text: &str) -> Option<Self> {
        Self::parse(text).or_else(|| {
            let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0)?;
            let is_exact = seconds < MOST_SECONDS as f64;
            Some(if is_exact { Self((seconds * 1e6).round() as u64) } else { Self::NEVER })
        })
    }
}

impl ops::Add for Time {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl ops::Sub for Time {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        if self == Self::NEVER { self } else { Self(self.0.saturating_sub(other.0)) }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.0 / PER_SECOND, self.0 % PER_SECOND) {
            _ if *self == Self::NEVER => f.write_str("infinity"),
            (seconds, 0) => write!(f, "{seconds}"),
            (seconds, micros) => {
                write!(f, "{seconds}.{}", format!("{micros:06}").trim_end_matches('0'))
            }
        }
    }
}
