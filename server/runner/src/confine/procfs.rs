//! Reading what the kernel says of a process.

use std::fs;

use super::raw::Tid;

/// One of a thread's files, which is empty if the thread is gone.
pub fn read(tid: Tid, name: &str) -> String {
    String::from_utf8_lossy(&fs::read(format!("/proc/{tid}/{name}")).unwrap_or_default())
        .into_owned()
}

/// The first word after `key:` at the start of a line. The kernel escapes the line ends in a name.
pub fn word<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines()
        .find_map(|line| line.strip_prefix(key)?.strip_prefix(':')?.split_whitespace().next())
}

pub fn number(text: &str, key: &str) -> Option<u64> {
    word(text, key)?.parse().ok()
}

/// The letter for a thread's state, such as `S` for asleep or `Z` for ended.
pub fn state(tid: Tid) -> Option<char> {
    word(&read(tid, "status"), "State")?.chars().next()
}

/// The ID of a process's group, as this process knows it.
pub fn group(pid: Tid) -> Option<Tid> {
    // The name, in brackets, may hold any bytes. The state, the parent and the group follow it.
    read(pid, "stat").rsplit(')').next()?.split_whitespace().nth(2)?.parse().ok()
}

/// For each shared mapping with no file behind it: its inode, and how far into that it reaches.
pub fn shared_mappings(tid: Tid) -> Vec<(u64, u64)> {
    let hex = |digits: &str| u64::from_str_radix(digits, 16).ok();
    let mapping = |line: &str| {
        let fields: Vec<&str> = line.split_whitespace().collect();
        let [range, _, offset, _, inode, "/dev/zero", "(deleted)"] = fields[..] else {
            return None;
        };
        let (start, end) = range.split_once('-')?;
        Some((inode.parse().ok()?, hex(offset)? + hex(end)? - hex(start)?))
    };
    read(tid, "maps")
        .lines()
        .filter(|line| line.ends_with("(deleted)"))
        .filter_map(mapping)
        .collect()
}
