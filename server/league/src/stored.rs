//! Small files of JSON that a folder keeps from run to run. Each has a version.

use std::{fs, io::ErrorKind, path::Path};

use arena_games::Problem;
use serde::{Serialize, de::DeserializeOwned};

use crate::{Result, error::OnFile, folder::replace};

const VERSION: u64 = 1;

/// What the file holds, or nothing if it is not there.
pub(crate) fn load<T: DeserializeOwned + Default>(path: &Path) -> Result<T> {
    let bytes = match fs::read(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(T::default());
        }
        read => read.on("read", path)?,
    };
    let damaged = |error: serde_json::Error| {
        let fix = "restore it; if you delete it, what it records is forgotten";
        Problem::new(format!("{} is damaged: {error}", path.display()), fix)
    };
    let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
    if json["version"].as_u64().is_some_and(|version| version > VERSION) {
        let cause = format!("{} is from a later release", path.display());
        return Err(Problem::new(cause, "upgrade arena").into());
    }
    Ok(serde_json::from_value(json).map_err(damaged)?)
}

pub(crate) fn save(path: &Path, content: &impl Serialize) -> Result {
    #[derive(Serialize)]
    struct Versioned<'a, T> {
        version: u64,
        #[serde(flatten)]
        content: &'a T,
    }
    let versioned = Versioned { version: VERSION, content };
    replace(path, true, |out| Ok(serde_json::to_writer_pretty(out, &versioned)?))
}
