//! Go's standard library, compiled once for a whole class.
//!
//! Go ships it as source, and a confined build starts with an empty cache. Compiling `net` and `fmt` anew
//! would take most of a minute for each entry. No build may write what another reads, so each gets a copy.

use std::{
    fs::{self, File},
    io,
    path::Path,
    process::{Command, Stdio},
};

use super::{Files, SizeLimits, fingerprint};

/// The same at home and at grading: nothing is downloaded, and no C compiler is needed.
pub(super) const SETTINGS: [(&str, &str); 4] = [
    ("CGO_ENABLED", "0"),
    ("GOFLAGS", "-buildvcs=false"),
    ("GOPROXY", "off"),
    ("GOTOOLCHAIN", "local"),
];

/// The packages that most agents use. They bring in most of the others.
const PACKAGES: [&str; 12] = [
    "bufio",
    "container/heap",
    "encoding/json",
    "flag",
    "fmt",
    "log",
    "math/rand",
    "net",
    "os/exec",
    "sort",
    "strings",
    "time",
];

/// Makes `cache` a build cache that has those packages. The original is kept under `builds`.
pub(super) fn fill(cache: &Path, go: &Path, builds: &Path) -> io::Result<()> {
    let release = format!("{} {:?}", go.display(), go.metadata()?.modified().ok());
    let place = builds.join(format!("go-{}", &fingerprint([&*release])[..16]));
    let (original, built) = (place.join("cache"), place.join("built"));
    fs::create_dir_all(&original)?;
    let lock = File::create(place.join("lock"))?;
    lock.lock()?;
    if !built.exists() {
        // No student's code takes part, so this need not be confined.
        let mut command = Command::new(go);
        command.arg("build").args(PACKAGES).current_dir(&place).envs(SETTINGS);
        command.env("GOCACHE", &original).env("GO111MODULE", "off").env("GOENV", "off");
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        if !command.status()?.success() {
            // The build itself will say what is wrong with Go.
            return Ok(());
        }
        File::create(built)?;
    }
    drop(lock);
    let any_size = SizeLimits { mib: u64::MAX, files: usize::MAX };
    Files::of_folder(&original, any_size).map_err(io::Error::other)?.copy_to(cache)
}
