//! The zip that Gradescope runs.

use std::{
    io::{self, Write},
    path::Path,
};

use arena_games::Problem;
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{Result, folder::replace};

/// The C library of Ubuntu 22.04, which Gradescope runs, is 2.35.
const NEWEST_GLIBC: u32 = 35;

/// Writes an autograder. `files` go into the zip beside the program, and `arguments` follow
/// `arena grade`, which runs in the folder that has them.
pub fn write(
    path: &Path,
    program: &[u8],
    files: &[(String, Vec<u8>)],
    arguments: &[String],
) -> Result {
    check_program(program)?;
    let arguments = shlex::try_join(arguments.iter().map(String::as_str))
        .map_err(|error| Problem::new(error.to_string(), "remove it"))?;
    let run = include_str!("run_autograder.sh").replace("\"${ARGUMENTS[@]}\"", &arguments);
    let programs = [
        ("setup.sh", include_bytes!("setup.sh").as_slice()),
        ("run_autograder", run.as_bytes()),
        ("arena", program),
    ];
    replace(&std::path::absolute(path).unwrap_or_else(|_| path.into()), false, |out| {
        let mut zip = ZipWriter::new(out);
        let plain = files.iter().map(|(name, content)| (name.as_str(), content.as_slice(), 0o644));
        // Two opponents may share a file.
        let mut seen = std::collections::HashSet::new();
        let plain = plain.filter(|(name, ..)| seen.insert(*name));
        for (name, content, mode) in
            programs.into_iter().map(|(name, content)| (name, content, 0o755)).chain(plain)
        {
            zip.start_file(
                name,
                SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(3)),
            )?;
            zip.write_all(content)?;
        }
        zip.finish().map(drop).map_err(io::Error::from)
    })
}

/// Refuses a program that would not start there.
fn check_program(program: &[u8]) -> std::result::Result<(), Problem> {
    const X86_64: &[u8] = &[62, 0];
    let fix =
        "build arena on Ubuntu 22.04 or Debian 12, on x86-64, and name that file with --program";
    if !program.starts_with(b"\x7fELF") || program.get(18..20) != Some(X86_64) {
        return Err(Problem::new("Gradescope needs a program for Linux on x86-64", fix));
    }
    // The names of the versions that it needs are strings of their own.
    let minor = |string: &[u8]| {
        std::str::from_utf8(string.strip_prefix(b"GLIBC_2.")?).ok()?.parse::<u32>().ok()
    };
    match program.split(|&byte| byte == 0).filter_map(minor).max() {
        Some(needed) if needed > NEWEST_GLIBC => Err(Problem::new(
            format!("this program needs glibc 2.{needed}, and Gradescope has 2.{NEWEST_GLIBC}"),
            fix,
        )),
        _ => Ok(()),
    }
}
