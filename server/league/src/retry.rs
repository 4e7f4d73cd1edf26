//! Never keeping a failure of the machine as a student's result.

use std::{io, time::Duration};

use arena_runner::Interference;

use crate::error::fault_in;

const TRIES: usize = 3;
/// A scheduler that ends a job signals its processes one by one, and the arena may be the last.
const PAUSE: Duration = Duration::from_secs(1);

/// Does some work again until nothing has interfered with it.
///
/// What only might be interference is the agent's own doing if it happens again.
pub(crate) async fn undisturbed<T>(
    attempt: impl AsyncFn() -> io::Result<(T, Option<Interference>)>,
) -> io::Result<T> {
    let (mut was_in_doubt, mut tries) = (false, 0);
    loop {
        tries += 1;
        let error = match attempt().await {
            Ok((result, None)) => return Ok(result),
            Ok((result, Some(Interference::Possible))) if was_in_doubt => return Ok(result),
            Ok((_, Some(Interference::Possible))) => {
                was_in_doubt = true;
                None
            }
            Ok((_, Some(Interference::Certain(reason)))) => Some(io::Error::other(reason)),
            Err(error) => Some(error),
        };
        if let Some(error) = error.filter(|error| tries >= TRIES || fault_in(error).is_some()) {
            return Err(error);
        }
        tokio::time::sleep(PAUSE).await;
    }
}
