//! Finding the server.

use std::{env, fmt, hash::BuildHasher, path::Path};

/// The port that `arena serve` listens on unless told otherwise.
pub const DEFAULT_PORT: u16 = 4868;

/// Where a server listens, and how to get in.
///
/// ```
/// # use arena_client::Endpoint;
/// let mut endpoint = Endpoint::new("lab", arena_client::DEFAULT_PORT);
/// endpoint.password = Some("otter".into());
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Endpoint {
    /// A host name or an address.
    pub host: String,
    /// The TCP port.
    pub port: u16,
    /// What the server was given as `--password`, if anything.
    pub password: Option<String>,
}

impl Endpoint {
    /// A server without a password.
    ///
    /// This does not connect.
    ///
    /// ```
    /// # use arena_client::Endpoint;
    /// assert_eq!(Endpoint::new("::1", 5000).to_string(), "[::1]:5000");
    /// ```
    pub fn new(host: impl Into<String>, port: u16) -> Self {
        Self { host: host.into(), port, password: None }
    }

    /// The server named by the program's arguments (`[HOST] [PORT]`, or `--host` and `--port`), else
    /// by `ARENA_HOST` and `ARENA_PORT`, else the default one on this machine. Other arguments are
    /// the agent's own, and all are when the arena launches it. The password is `ARENA_PASSWORD`.
    ///
    /// This does not connect.
    ///
    /// ```
    /// # use arena_client::Endpoint;
    /// println!("The server is at {}", Endpoint::discover());
    /// ```
    pub fn discover() -> Self {
        // `env::args` would panic on a file name that is not Unicode.
        let args = env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned());
        Self::resolve(&Vec::from_iter(args), |name| env::var(name).ok().filter(|v| !v.is_empty()))
    }

    fn resolve(args: &[String], var: impl Fn(&str) -> Option<String>) -> Self {
        let host = var("ARENA_HOST").unwrap_or_else(|| "127.0.0.1".into());
        let port = var("ARENA_PORT").and_then(|port| port.parse().ok()).unwrap_or(DEFAULT_PORT);
        // A person may have set one or two of these, but the arena sets them all.
        let launched = ["ARENA_HOST", "ARENA_PORT", "ARENA_AGENT_SEED", "ARENA_GAME"]
            .into_iter()
            .all(|name| var(name).is_some());
        let (host, port) = if launched { (&*host, port) } else { read_args(args, &host, port) };
        Self { host: host.into(), port, password: var("ARENA_PASSWORD") }
    }
}

/// Picks the host and the port out from among the agent's own arguments.
fn read_args<'a>(args: &'a [String], host: &'a str, port: u16) -> (&'a str, u16) {
    // Each is kept with how sure it is, and the surest wins.
    let (mut host, mut port) = ((0, host), (0, port));
    let mut previous = "";
    for arg in args {
        let joined = arg.split_once('=').filter(|(name, _)| ["--host", "--port"].contains(name));
        let (before, word) = joined.unwrap_or((previous, arg));
        previous = arg;
        let is_value = is_option(before);
        let number = word.parse().ok().filter(|_| only(word, "0123456789")).unwrap_or(0);
        if before == "--host" {
            offer(&mut host, 3, word);
        } else if before == "--port" {
            offer(&mut port, 3, number);
        } else if is_address(word) {
            offer(&mut host, 2, word);
        } else if number > 0 && before == host.1 {
            offer(&mut port, 2, number);
        } else if number >= 1024 && !is_value {
            offer(&mut port, 1, number);
        } else if !is_value && may_be_host(word) {
            offer(&mut host, 1, word);
        }
    }
    (host.1, port.1)
}

fn offer<T>(best: &mut (u8, T), sureness: u8, candidate: T) {
    if sureness >= best.0 {
        *best = (sureness, candidate);
    }
}

fn only(word: &str, characters: &str) -> bool {
    word.chars().all(|c| characters.contains(c))
}

fn is_option(word: &str) -> bool {
    let name = word.strip_prefix("--").or_else(|| word.strip_prefix('-'));
    name.is_some_and(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()))
        && !word.contains('=')
}

fn is_address(word: &str) -> bool {
    let is_number = |part: &str| !part.is_empty() && only(part, "0123456789");
    word == "localhost"
        || word.split('.').map(is_number).eq([true; 4])
        || word.contains("::") && only(word, "0123456789abcdef:")
}

fn may_be_host(word: &str) -> bool {
    let is_other = word.starts_with(['-', '.'])
        || only(word, "0123456789.e-")
        || word.contains(['/', '\\', '=', ',', ' '])
        || word.contains('.') && Path::new(word).exists();
    !is_other
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.host.contains(':') {
            write!(f, "[{}]:{}", self.host, self.port)
        } else {
            write!(f, "{}:{}", self.host, self.port)
        }
    }
}

/// The seed that the arena gave this agent in `ARENA_AGENT_SEED`, or else a random one.
///
/// An agent that takes all its chance from this seed plays the same match again.
///
/// Call it once and keep the result: without the variable, each call gives a new seed.
///
/// ```
/// let seed = arena_client::agent_seed();
/// let prefers_left = seed % 2 == 0;
/// ```
pub fn agent_seed() -> u64 {
    let given = env::var("ARENA_AGENT_SEED").ok().and_then(|seed| seed.parse().ok());
    given.unwrap_or_else(|| std::hash::RandomState::new().hash_one(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolve(args: &str, port_variable: Option<&str>) -> String {
        let var = |name: &str| port_variable.filter(|_| name == "ARENA_PORT").map(String::from);
        Endpoint::resolve(&Vec::from_iter(args.split_whitespace().map(String::from)), var)
            .to_string()
    }

    #[test]
    fn arguments_beat_the_environment_which_beats_the_default() {
        assert_eq!(resolve("", None), "127.0.0.1:4868");
        assert_eq!(resolve("", Some("5000")), "127.0.0.1:5000");
        assert_eq!(resolve("6000", Some("5000")), "127.0.0.1:6000");
        assert_eq!(resolve("lab", Some("5000")), "lab:5000");
        assert_eq!(resolve("--port 7 --host ::1", None), "[::1]:7");
        assert_eq!(resolve("lab.example 80", None), "lab.example:80");
        assert_eq!(resolve("--verbose ::1 80", None), "[::1]:80");
        assert_eq!(resolve("--port 70000", Some("5000")), "127.0.0.1:0");
    }
}
