//! Game time on the wall clock.

use std::time::{Duration, Instant};

use arena_games::Time;

use crate::Clock;

/// Converts between the two times of one match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WallClock {
    start: Instant,
    /// The game's time at the start.
    from: Time,
    /// The length of one second of the game.
    second_ms: u64,
}

impl WallClock {
    /// Starts the game's time now, if the match is played on the wall clock.
    pub fn start(clock: &Clock, from: Time) -> Option<Self> {
        clock.is_on_the_wall().then(|| Self {
            start: Instant::now(),
            from,
            second_ms: clock.play_clock_ms,
        })
    }

    pub fn time_at(&self, instant: Instant) -> Time {
        self.from
            + Time(
                (instant.saturating_duration_since(self.start).as_nanos()
                    / u128::from(self.second_ms)) as u64,
            )
    }

    /// `None` if that never comes.
    pub fn instant_of(&self, time: Time) -> Option<Instant> {
        self.start.checked_add(Duration::from_nanos(
            time.0
                .saturating_sub(self.from.0)
                .checked_mul(self.second_ms)
                .filter(|_| time < Time::NEVER)?,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_play_clock_is_the_length_of_one_second() {
        let wall =
            WallClock::start(&Clock { play_clock_ms: 200, ..Clock::TIMED }, Time::ZERO).unwrap();
        assert_eq!(wall.time_at(wall.start + Duration::from_millis(300)), Time(1_500_000));
        assert_eq!(wall.instant_of(Time(3_000_000)), Some(wall.start + Duration::from_millis(600)));
        assert_eq!(wall.instant_of(Time::NEVER), None);
        let resumed = WallClock { from: Time(2_000_000), ..wall };
        assert_eq!(resumed.time_at(wall.start + Duration::from_millis(300)), Time(3_500_000));
        assert_eq!(resumed.instant_of(Time(3_000_000)), wall.instant_of(Time(1_000_000)));
    }
}
