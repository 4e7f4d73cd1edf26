//! Finding the server.

use std::{env, fmt, hash::BuildHasher};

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

    /// The server named by the program's arguments (`[HOST] [PORT]`), else by `ARENA_HOST` and
    /// `ARENA_PORT`, else the default one on this machine. The password is `ARENA_PASSWORD`.
    ///
    /// This does not connect.
    ///
    /// ```
    /// # use arena_client::Endpoint;
    /// println!("The server is at {}", Endpoint::discover());
    /// ```
    pub fn discover() -> Self {
        Self::resolve(env::args().skip(1), |name| env::var(name).ok().filter(|v| !v.is_empty()))
    }

    fn resolve(args: impl Iterator<Item = String>, var: impl Fn(&str) -> Option<String>) -> Self {
        let mut endpoint = Self {
            host: var("ARENA_HOST").unwrap_or_else(|| "127.0.0.1".into()),
            port: var("ARENA_PORT").and_then(|port| port.parse().ok()).unwrap_or(DEFAULT_PORT),
            password: var("ARENA_PASSWORD"),
        };
        // Skipping the flags makes `--host H --port P` work as well.
        for arg in args.filter(|arg| !arg.starts_with('-')) {
            match arg.parse() {
                Ok(port) => endpoint.port = port,
                Err(_) => endpoint.host = arg,
            }
        }
        endpoint
    }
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
        Endpoint::resolve(args.split_whitespace().map(String::from), var).to_string()
    }

    #[test]
    fn arguments_beat_the_environment_which_beats_the_default() {
        assert_eq!(resolve("", None), "127.0.0.1:4868");
        assert_eq!(resolve("", Some("5000")), "127.0.0.1:5000");
        assert_eq!(resolve("6000", Some("5000")), "127.0.0.1:6000");
        assert_eq!(resolve("lab", Some("5000")), "lab:5000");
        assert_eq!(resolve("--port 7 --host ::1", None), "[::1]:7");
    }
}
