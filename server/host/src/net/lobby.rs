//! Waiting for the clients of a match.

use std::{
    collections::VecDeque,
    future::poll_fn,
    net::SocketAddr,
    str::FromStr,
    task::{Context, Poll},
    time::{Duration, Instant},
};

use bytes::BytesMut;
use tokio::{net::TcpStream, task::JoinSet, time::MissedTickBehavior};
use tracing::{info, warn};

use super::{Connection, Listener};
use crate::{SeatedAgent, inbox::Inbox};

/// How long a client has to send the password.
const PASSWORD_TIME: Duration = Duration::from_secs(5);
/// How many may owe the password at once, and how many are being turned away politely at once.
const MAX_UNSEATED: usize = 300;
/// How long a client that has said nothing must stay before the match starts with it, so that a
/// script that only tests the port does not take the last seat.
const SETTLING_TIME: Duration = Duration::from_millis(50);
const FULL: &str = "every seat is taken; wait for the next match";

/// A word that fits on a `#W` line.
#[derive(Clone, Debug)]
pub struct Password(String);

impl FromStr for Password {
    type Err = &'static str;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        let fits = (1..=256).contains(&word.len())
            && word.bytes().all(|b| b.is_ascii_graphic() && b != b';');
        fits.then(|| Self(word.to_owned()))
            .ok_or("use 1 to 256 printable ASCII characters, without spaces or semicolons")
    }
}

impl Password {
    /// The word itself.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Takes as long whichever character is wrong.
    fn matches(&self, sent: &[u8]) -> bool {
        let difference =
            self.0.bytes().zip(sent).fold(0, |sum, (ours, theirs)| sum | (ours ^ theirs));
        difference == 0 && self.0.len() == sent.len()
    }
}

/// A client that holds a seat in the lobby.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WaitingAgent {
    /// Where it connected from.
    pub peer: SocketAddr,
    /// The name that it sent.
    pub name: Option<String>,
}

struct LobbyConnection {
    connection: Connection,
    inbox: Inbox,
    peer: SocketAddr,
    arrived: Instant,
    spoke: bool,
}

impl LobbyConnection {
    /// Reads up to the first answer, a chunk a call. Returns whether the client is still there.
    fn poll_presence(&mut self, cx: &mut Context<'_>) -> bool {
        if self.inbox.peek() == Ok(None)
            && self.connection.poll_read(cx, &mut self.inbox.buffer).is_ready()
        {
            self.spoke = true;
            self.connection.acknowledge();
            cx.waker().wake_by_ref();
        }
        // One that closed after answering may be waiting to read. One over the limit is the
        // match's to report.
        self.inbox.peek() != Ok(None) || !self.connection.ended
    }
}

/// Hands out the seats of one match, and turns away everyone else.
pub struct Lobby {
    listener: Listener,
    password: Option<Password>,
    seated: Vec<LobbyConnection>,
    unproven: VecDeque<LobbyConnection>,
    leaving: JoinSet<()>,
}

impl Lobby {
    /// With a password, only clients that send it get a seat.
    pub fn new(listener: Listener, password: Option<Password>) -> Self {
        Self {
            listener,
            password,
            seated: Vec::new(),
            unproven: VecDeque::new(),
            leaving: JoinSet::new(),
        }
    }

    /// Waits until `seats` clients are there at once, and returns them in order of admission.
    pub async fn gather(
        &mut self,
        seats: usize,
        mut on_change: impl FnMut(&[WaitingAgent]),
    ) -> Vec<SeatedAgent> {
        let mut tick = tokio::time::interval(SETTLING_TIME / 2);
        tick.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut waiting_agents = Vec::new();
        let full = poll_fn(|cx| {
            while tick.poll_tick(cx).is_ready() {}
            self.free_seats(cx);
            self.check_passwords(cx, seats);
            if self.seated.len() < seats {
                self.accept_one(cx, seats);
            }
            let now = self
                .seated
                .iter()
                .map(|v| WaitingAgent { peer: v.peer, name: v.inbox.name.clone() });
            if !now.clone().eq(waiting_agents.iter().cloned()) {
                waiting_agents = now.collect();
                on_change(&waiting_agents);
            }
            let settled = |client: &LobbyConnection| {
                client.spoke || client.arrived.elapsed() >= SETTLING_TIME
            };
            if self.seated.len() == seats && self.seated.iter().all(settled) {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        });
        // The runtime's budget would starve the later seats; each call reads a bounded amount.
        tokio::task::unconstrained(full).await;
        while let Some(client) = self.unproven.pop_front() {
            self.refuse(client.connection, client.peer, FULL);
        }
        self.seated
            .drain(..)
            .map(|client| SeatedAgent::remote(client.connection, client.inbox))
            .collect()
    }

    /// Tells everyone who connects that the match has started. It runs until it is dropped.
    pub async fn turn_away_latecomers(mut self) {
        loop {
            match poll_fn(|cx| self.listener.poll_accept(cx)).await {
                Ok((stream, peer)) => self.refuse(Connection::new(stream), peer, FULL),
                Err(_) => tokio::time::sleep(SETTLING_TIME).await,
            }
        }
    }

    fn free_seats(&mut self, cx: &mut Context<'_>) {
        self.seated.retain_mut(|client| {
            let present = client.poll_presence(cx);
            if !present {
                info!("{} left before the start, so its seat is free again", client.peer);
            }
            present
        });
    }

    fn accept_one(&mut self, cx: &mut Context<'_>, seats: usize) {
        match self.listener.poll_accept(cx) {
            Poll::Ready(Ok((stream, peer))) => {
                self.admit(stream, peer, seats);
                cx.waker().wake_by_ref();
            }
            // Probably out of descriptors. The next tick tries again.
            Poll::Ready(Err(error)) => match self.unproven.pop_front() {
                Some(oldest) => drop(oldest),
                None => warn!("cannot accept a client: {error}"),
            },
            Poll::Pending => {}
        }
    }

    fn admit(&mut self, stream: TcpStream, peer: SocketAddr, seats: usize) {
        let (connection, inbox) = (Connection::new(stream), Inbox::default());
        let client =
            LobbyConnection { connection, inbox, peer, arrived: Instant::now(), spoke: false };
        if self.password.is_none() {
            return self.seat(client, seats);
        }
        if self.unproven.len() == MAX_UNSEATED {
            self.unproven.pop_front();
        }
        self.unproven.push_back(client);
    }

    fn seat(&mut self, client: LobbyConnection, seats: usize) {
        info!("{} connected ({} of {seats})", client.peer, self.seated.len() + 1);
        self.seated.push(client);
    }

    fn check_passwords(&mut self, cx: &mut Context<'_>, seats: usize) {
        for mut client in std::mem::take(&mut self.unproven) {
            let present = client.poll_presence(cx);
            let went_on = client.inbox.peek() != Ok(None);
            let sent = client.inbox.password.take();
            let refusal = match sent.zip(self.password.as_ref()) {
                _ if !present => continue,
                Some((sent, password)) if !password.matches(&sent) => "the password is wrong",
                Some(_) if self.seated.len() == seats => FULL,
                Some(_) => {
                    self.seat(client, seats);
                    continue;
                }
                None if went_on || client.arrived.elapsed() > PASSWORD_TIME => {
                    "this server needs a password: set ARENA_PASSWORD, or send the line #W PASSWORD first"
                }
                None => {
                    self.unproven.push_back(client);
                    continue;
                }
            };
            self.refuse(client.connection, client.peer, refusal);
        }
    }

    fn refuse(&mut self, mut connection: Connection, peer: SocketAddr, reason: &str) {
        while self.leaving.try_join_next().is_some() {}
        if self.leaving.len() < MAX_UNSEATED {
            warn!("turned away {peer}: {reason}");
            // A semicolon would start a comment.
            connection.outbox = format!("#X {}\0#E\0", reason.replace(';', ",")).into_bytes();
            self.leaving.spawn(async move { connection.close(&mut BytesMut::new()).await });
        }
    }
}
