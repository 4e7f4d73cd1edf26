//! When something was handed in, or was due.

use std::fmt;

use serde::{Deserialize, Serialize};
use time::{Date, Month};

const DAY: i64 = 24 * 60;

/// A time on a clock, to the minute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Moment {
    /// Minutes since the start of the Julian days.
    clock: i64,
    /// How many minutes that clock is ahead of UTC, if that is known.
    offset: Option<i64>,
}

impl Moment {
    pub(crate) fn new([year, month, day, hour, minute]: [u32; 5]) -> Option<Self> {
        let month = Month::try_from(u8::try_from(month).ok()?).ok()?;
        let date = Date::from_calendar_date(year.try_into().ok()?, month, day.try_into().ok()?);
        let start = i64::from(date.ok()?.to_julian_day()) * DAY;
        (year >= 1970 && hour < 24 && minute < 60)
            .then(|| Self { clock: start + i64::from(60 * hour + minute), offset: None })
    }

    /// Reads `2026-11-02 23:59`, which may go on with seconds, and then with `Z` or `-05:00`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (start, rest) = text.trim().split_at_checked(16)?;
        let numbers = start.split(['-', ' ', 'T', ':']).map(|part| part.parse().ok());
        let moment = Self::new(numbers.collect::<Option<Vec<u32>>>()?.try_into().ok()?)?;
        let zone = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':' || c == '.');
        let offset = match zone.trim() {
            "" => None,
            "Z" | "UTC" => Some(0),
            zone => {
                let digits = zone.strip_prefix(['+', '-'])?.replace(':', "");
                let number = digits.parse::<u16>().ok().filter(|&n| digits.len() == 4 && n < 2400);
                let minutes = number.map(|n| i64::from(n / 100 * 60 + n % 100))?;
                Some(if zone.starts_with('-') { -minutes } else { minutes })
            }
        };
        Some(Self { offset, ..moment })
    }

    /// How many minutes this is after the deadline. A time with no zone is on the deadline's clock.
    /// There is no answer if only the deadline has none.
    pub(crate) fn minutes_after(self, deadline: Self) -> Option<i64> {
        let shift = match self.offset {
            Some(offset) => offset - deadline.offset?,
            None => 0,
        };
        Some(self.clock - shift - deadline.clock)
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let date = Date::from_julian_day((self.clock / DAY) as i32).map_err(|_| fmt::Error)?;
        let ((year, month, day), minute) = (date.to_calendar_date(), self.clock % DAY);
        write!(f, "{year}-{:02}-{day:02} {:02}:{:02}", month as u8, minute / 60, minute % 60)?;
        self.offset.map_or(Ok(()), |offset| {
            let (sign, size) = (if offset < 0 { '-' } else { '+' }, offset.abs());
            write!(f, " {sign}{:02}:{:02}", size / 60, size % 60)
        })
    }
}

impl From<Moment> for String {
    fn from(moment: Moment) -> Self {
        moment.to_string()
    }
}

impl TryFrom<String> for Moment {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        Self::parse(&text).ok_or("it is not a date and a time")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_compared_across_months_and_zones() {
        let after = |a, b| Moment::parse(a).unwrap().minutes_after(Moment::parse(b).unwrap());
        assert_eq!(after("2028-03-01 00:01", "2028-02-28T23:59:59"), Some(24 * 60 + 2));
        assert_eq!(after("2026-11-03 04:59:30.5 Z", "2026-11-02 23:59 -05:00"), Some(0));
        assert_eq!(after("2026-11-02 23:58", "2026-11-02 23:59+0530"), Some(-1));
        assert_eq!(after("2026-11-03 04:59 Z", "2026-11-02 23:59"), None);
        for text in ["2026-11-02", "2026-02-30 10:00", "02/11/2026 10:00", "2026-11-02 11:59 PM"] {
            assert_eq!(Moment::parse(text), None, "{text}");
        }
        let text = "2026-01-02 03:04 -03:30";
        assert_eq!(Moment::parse(text).unwrap().to_string(), text);
    }
}
