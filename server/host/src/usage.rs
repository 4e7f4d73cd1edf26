//! What an agent used in one match. Unlike the result, this differs from run to run.

use std::time::Duration;

use arena_games::Seat;
use serde::{Deserialize, Serialize};

/// What a launched agent used in one match. A figure that the system cannot give is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct AgentUsage {
    /// Its ID.
    pub id: Seat,
    /// The processor time of all its processes, with their start and their end.
    pub cpu_ms: Option<f64>,
    /// The longest that it kept a turn waiting, after the first.
    pub slowest_answer_ms: Option<f64>,
    /// The most memory that it was seen to hold.
    pub peak_memory_mib: Option<f64>,
}

impl AgentUsage {
    pub(crate) fn new(
        id: Seat,
        process: arena_runner::Usage,
        slowest_answer: Option<Duration>,
    ) -> Self {
        let tenths = |value: f64| (10.0 * value).round() / 10.0;
        let ms = |time: Duration| tenths(1000.0 * time.as_secs_f64());
        Self {
            id,
            cpu_ms: process.cpu.map(ms),
            slowest_answer_ms: slowest_answer.map(ms),
            peak_memory_mib: process
                .peak_memory
                .map(|bytes| tenths(bytes as f64 / f64::from(1 << 20))),
        }
    }
}
