//! What a student hands in: an archive, a source, a notebook or an `agent.toml`. Nothing is built or run.
#![no_main]

use std::fs;

use arena_runner::submission::{Fault, SizeLimits, Submission};

// The input is the file's name on a line, and then its bytes. The name must be one of these.
const NAMES: &str = "a.zip a.tar a.tar.gz a.jar agent.toml agent.ipynb agent.py Agent.java agent.c \
                     agent.js agent.ts main.go main.rs run.sh Makefile package.json Cargo.toml pom.xml";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let named = |name| Some((name, bytes.strip_prefix(str::as_bytes(name))?.strip_prefix(b"\n")?));
    let Some((name, content)) = NAMES.split(' ').find_map(named) else { return };
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    fs::write(folder.path().join(name), content).expect("it is writable");
    let path = if name.starts_with("a.") { folder.path().join(name) } else { folder.path().into() };
    match Submission::open(&path, SizeLimits { mib: 1, files: 50 }) {
        Ok(submission) => assert!(!submission.recipe.to_string().is_empty()),
        // That would stop a whole class.
        Err(Fault::Arena(error)) => panic!("the arena took the blame: {error}"),
        Err(_) => {}
    }
});
