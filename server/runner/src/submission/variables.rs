//! `NAME=value` before a command.

/// The name and the value, if a word sets a variable.
pub(super) fn assignment(word: &str) -> Option<(&str, &str)> {
    word.split_once('=').filter(|(name, _)| {
        name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    })
}

/// The variables that these words start with. Those that tell an agent of its match stay the arena's.
pub(super) fn leading(words: &[String]) -> Vec<(String, String)> {
    let all = words.iter().map_while(|word| assignment(word));
    let own = all.filter(|(name, _)| !name.starts_with("ARENA_"));
    own.map(|(name, value)| (name.to_owned(), value.to_owned())).collect()
}

/// Where the program is, after the variables.
pub(super) fn program_at(words: &[impl AsRef<std::ffi::OsStr>]) -> usize {
    let is_program = |word: &_| {
        let word: &std::ffi::OsStr = AsRef::as_ref(word);
        word.to_str().and_then(assignment).is_none()
    };
    words.iter().position(is_program).unwrap_or(0)
}
