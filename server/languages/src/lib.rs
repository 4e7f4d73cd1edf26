//! The languages that a game can be described in, each behind [`arena_rules::Rules`].
//!
//! Nothing here opens a socket or a file or reads a clock.

pub mod gdl;

use std::sync::Arc;

use arena_input::{Problem, Source};
use arena_rules::Rules;

/// How the names of descriptions end.
pub const EXTENSIONS: [&str; 3] = ["kif", "gdl", "hrf"];

/// The size of the largest description.
pub const MAX_BYTES: usize = 4 << 20;

/// Reads and checks a description.
pub fn load(source: Arc<Source>) -> Result<Arc<dyn Rules>, Problem> {
    let rules = load_draft(source)?;
    rules.unfinished().map_or(Ok(rules), Err)
}

/// Like [`load`], but the game may be [unfinished](Rules::unfinished).
pub fn load_draft(source: Arc<Source>) -> Result<Arc<dyn Rules>, Problem> {
    if source.text.len() > MAX_BYTES {
        return Err(Problem::new(
            format!("{} is larger than {} MiB", source.name, MAX_BYTES >> 20),
            "write long tables of facts as rules",
        ));
    }
    Ok(Arc::new(gdl::Gdl::read(source)?))
}
