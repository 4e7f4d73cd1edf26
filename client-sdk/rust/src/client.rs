//! A blocking connection to a server.

use std::{
    fmt::{self, Write as _},
    io::{self, Write},
    net::TcpStream,
    sync::{Arc, Mutex},
};

use crate::{
    Endpoint, Message,
    connection::{self, Connection, lock},
};

/// Why an agent could not play its match to the end.
///
/// It prints as a sentence, so `main` can simply return it.
///
/// ```
/// use arena_client::Error;
///
/// let error = Error::Refused("the match is full".into());
/// assert_eq!(error.to_string(), "the server refused this agent: the match is full");
/// ```
#[non_exhaustive]
pub enum Error {
    /// Nothing answered at this address.
    Connect(String, io::Error),
    /// The server refused the agent, for this reason.
    Refused(String),
    /// The connection ended before the last message.
    Lost(io::Error),
    /// An agent for HUNT was seated in a described game.
    NotHunt,
    /// An agent was seated in some other game that is not its own.
    OtherGame {
        /// The agent's game.
        wanted: &'static str,
        /// The match's game.
        found: &'static str,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Connect(address, cause) => write!(
                f,
                "cannot connect to {address}: {cause}. \
                 Start `arena serve --clients N` first, or check the host and port"
            ),
            Self::Refused(reason) => write!(f, "the server refused this agent: {reason}"),
            Self::Lost(cause) => write!(f, "the connection ended before the match did: {cause}"),
            Self::NotHunt => Self::OtherGame { wanted: "HUNT", found: "a described game" }.fmt(f),
            Self::OtherGame { wanted, found } => write!(
                f,
                "this agent is for {wanted}, but this match is {found}: add `--game {}` to the \
                 command, or start another agent with `arena new rust DIR --game GAME`",
                wanted.to_lowercase()
            ),
        }
    }
}

// `main` prints the error that it returns with `Debug`, and a student should get the sentence.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A seat in a match of any game: [`receive`](Self::receive) a message, [`answer`](Self::answer)
/// it, and repeat.
///
/// ```no_run
/// use arena_client::{Client, Endpoint};
///
/// let mut client = Client::connect(&Endpoint::discover(), "north")?;
/// while client.receive()?.is_some() {
///     client.answer("N")?;
/// }
/// # Ok::<(), arena_client::Error>(())
/// ```
#[derive(Debug)]
pub struct Client {
    connection: Arc<Mutex<Connection>>,
    incoming: Vec<u8>,
    action: String,
}

impl Client {
    /// Connects, and asks to be shown as `name`. With an empty name, the arena picks one.
    ///
    /// Fails with [`Error::Connect`] if no server answers. A wrong password or a full match is
    /// reported later, by [`receive`](Self::receive).
    ///
    /// ```no_run
    /// # use arena_client::{Client, Endpoint};
    /// let client = Client::connect(&Endpoint::new("127.0.0.1", 4868), "scout")?;
    /// # Ok::<(), arena_client::Error>(())
    /// ```
    pub fn connect(endpoint: &Endpoint, name: &str) -> Result<Self, Error> {
        let failed = |cause| Error::Connect(endpoint.to_string(), cause);
        let mut stream = TcpStream::connect((&*endpoint.host, endpoint.port)).map_err(failed)?;
        stream.set_nodelay(true).map_err(failed)?;
        let password = endpoint.password.as_ref().map(|word| format!("#W {word}\0"));
        let name = (!name.is_empty()).then(|| format!("#N {name}\0"));
        let greeting: String = password.into_iter().chain(name).collect();
        stream.write_all(greeting.as_bytes()).map_err(failed)?;
        Ok(Self {
            connection: Connection::share(stream),
            incoming: Vec::new(),
            action: String::new(),
        })
    }

    /// Waits for the next whole message. Returns `None` once the last one has been returned.
    ///
    /// Fails with [`Error::Refused`] if the server gives this agent no seat, and with
    /// [`Error::Lost`] if the connection ends before the last message.
    ///
    /// ```no_run
    /// # use arena_client::{Client, Endpoint};
    /// # let mut client = Client::connect(&Endpoint::discover(), "")?;
    /// while let Some(message) = client.receive()? {
    ///     println!("{} lines", message.lines().count());
    ///     client.answer("N")?;
    /// }
    /// # Ok::<(), arena_client::Error>(())
    /// ```
    pub fn receive(&mut self) -> Result<Option<Message<'_>>, Error> {
        connection::make_current(&self.connection);
        let has_come = lock(&self.connection).receive(&mut self.incoming)?;
        Ok(has_come.then(|| Message::new(&self.incoming)))
    }

    /// Answers the message just received with `#T action`, and sends what has been
    /// [drawn](crate::draw). Does nothing after the last message.
    ///
    /// Call it once for each message. A broken connection is reported by the next
    /// [`receive`](Self::receive).
    ///
    /// ```no_run
    /// # use arena_client::{Client, Endpoint};
    /// # let mut client = Client::connect(&Endpoint::discover(), "")?;
    /// client.receive()?;
    /// client.answer(arena_client::hunt::Action::Forward)?; // or text, such as "F"
    /// # Ok::<(), arena_client::Error>(())
    /// ```
    pub fn answer(&mut self, action: impl fmt::Display) -> Result<(), Error> {
        // The arena files what an agent printed under the turn that it answers next.
        let _ = io::stdout().flush();
        self.action.clear();
        write!(self.action, "{action}").map_err(|error| Error::Lost(io::Error::other(error)))?;
        lock(&self.connection).answer(&self.action);
        Ok(())
    }

    /// Sends `#Q question`. A broken connection is reported by the next [`receive`](Self::receive).
    pub(crate) fn ask(&mut self, question: &str) {
        lock(&self.connection).ask(question);
    }

    /// Whether another message has begun to arrive. It does not wait.
    pub(crate) fn has_input(&mut self) -> io::Result<bool> {
        lock(&self.connection).has_input()
    }
}
