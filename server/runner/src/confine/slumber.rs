//! Telling when a program sleeps, and when it wakes, by its time on the processor.

use std::time::{Duration, Instant};

/// A program is asleep once none of its threads has run for this long.
const STILL: Duration = Duration::from_millis(20);
/// How often one is looked at that must not run. It can take this much from another match, once.
const GUARD: Duration = Duration::from_millis(4);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slumber {
    /// The arena has not asked.
    Ignored,
    /// It has had this processor time since then.
    Watched(Duration, Instant),
    Asleep(Duration),
    /// The same, and it is to be frozen as soon as it runs.
    Guarded(Duration),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Change {
    FellAsleep,
    Woke,
}

impl Slumber {
    pub fn guard(&mut self) {
        // If it was not known to sleep, the next look finds it awake.
        *self = Self::Guarded(if let Self::Asleep(cpu) = *self { cpu } else { Duration::MAX });
    }

    pub fn is_guarded(self) -> bool {
        matches!(self, Self::Guarded(_))
    }

    /// How soon it must be looked at again.
    pub fn due(self) -> Option<Duration> {
        match self {
            Self::Ignored | Self::Asleep(_) => None,
            Self::Watched(..) => Some(STILL / 2),
            Self::Guarded(_) => Some(GUARD),
        }
    }

    pub fn look(&mut self, cpu: Duration, now: Instant) -> Option<Change> {
        let change;
        (*self, change) = match *self {
            Self::Watched(known, _) if known != cpu => (Self::Watched(cpu, now), None),
            Self::Watched(_, since) if now >= since + STILL => {
                (Self::Asleep(cpu), Some(Change::FellAsleep))
            }
            Self::Guarded(known) if known != cpu => (Self::Ignored, Some(Change::Woke)),
            same => (same, None),
        };
        change
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nanosecond_of_work_is_being_awake() {
        let (start, ns) = (Instant::now(), Duration::from_nanos);
        let mut slumber = Slumber::Watched(ns(5), start);
        assert_eq!(slumber.look(ns(6), start + STILL), None);
        assert_eq!(slumber.look(ns(6), start + STILL + STILL / 2), None);
        assert_eq!(slumber.look(ns(6), start + 2 * STILL), Some(Change::FellAsleep));
        slumber.guard();
        assert_eq!(slumber.look(ns(6), start + 9 * STILL), None);
        assert_eq!(slumber.look(ns(7), start + 9 * STILL), Some(Change::Woke));
        slumber.guard();
        assert_eq!(slumber.look(ns(7), start + 9 * STILL), Some(Change::Woke));
    }
}
