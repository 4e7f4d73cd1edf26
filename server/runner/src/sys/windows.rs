//! Windows. It has no process groups to freeze, so an agent's background work is never paused.

use std::{
    fs, io,
    os::windows::process::CommandExt,
    path::Path,
    process::{Command, ExitStatus, Stdio},
};

use tokio::process::ChildStderr;

use super::job;
pub use super::job::usage as usage_of_children;

/// Windows has no low limit on open sockets.
pub fn raise_file_limit() {}

/// Starts a process group, which Ctrl-C at the console does not reach.
pub fn detach(command: &mut Command) {
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

pub fn kill_group(leader: u32) {
    if job::end_others() {
        return;
    }
    // Without a job, only the descendants of a live parent can be found.
    let mut taskkill = Command::new("taskkill");
    let _ = taskkill
        .args(["/T", "/F", "/PID", &leader.to_string()])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
}

pub fn freeze_group(_leader: u32, _frozen: bool) {}

/// Only the runtime can read a pipe without blocking, so some output may be filed a turn late.
pub fn read_now(_pipe: &ChildStderr, _chunk: &mut [u8]) -> usize {
    0
}

/// How a process ended, as in "it …".
pub fn describe_exit(status: ExitStatus) -> String {
    // A crash is a status that Windows itself writes in hexadecimal.
    let code = status.code().unwrap_or(-1);
    let meaning = match code.cast_unsigned() {
        0xc000_0005 => "a bad memory access",
        0xc000_0094 => "a division by zero",
        0xc000_00fd => "a stack overflow",
        0xc000_0135 => "a DLL that it needs was not found",
        0xc000_0409 => "an abort or a failed assertion",
        _ => return format!("exited with status {code}"),
    };
    format!("exited with status {code:#x} ({meaning})")
}

pub fn is_executable(path: &Path) -> bool {
    path.is_file()
        && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exe"))
}

pub fn make_executable(_file: &fs::File) -> io::Result<()> {
    Ok(())
}

pub fn unlock_folder(_path: &Path) -> io::Result<()> {
    Ok(())
}

/// This machine's name on its network.
pub fn machine_name() -> String {
    std::env::var("COMPUTERNAME").unwrap_or_default()
}
