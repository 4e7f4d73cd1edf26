//! Whoever sits in a seat: a socket, or an agent inside this process.

use std::{
    task::{Context, Poll, Waker},
    time::Duration,
};

use arena_client::codec::MAX_LINE;

use crate::{
    Exit, Status,
    inbox::{Inbox, LineTooLong},
    net::Connection,
};

/// An agent that runs inside this process. It still sees only messages.
pub trait Responder: Send {
    /// Appends what it would send in reply to one whole message.
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>);
}

impl<F: FnMut(&[u8], &mut Vec<u8>) + Send> Responder for F {
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>) {
        self(message, reply);
    }
}

enum Link {
    Remote(Connection),
    Local { agent: Box<dyn Responder>, message: Vec<u8>, reply: Vec<u8> },
    Closed,
}

/// An agent that is ready to take a seat.
pub struct Player {
    link: Link,
    pub(crate) inbox: Inbox,
    /// Why it cannot play at all.
    pub(crate) absent: Option<Exit>,
    /// The part of its first turn's time that it took to connect.
    pub(crate) start_up: Duration,
}

impl Player {
    fn new(link: Link, inbox: Inbox) -> Self {
        Self { link, inbox, absent: None, start_up: Duration::ZERO }
    }

    pub(crate) fn remote(connection: Connection, inbox: Inbox) -> Self {
        Self::new(Link::Remote(connection), inbox)
    }

    /// An agent that runs inside this process.
    pub fn local(name: &str, agent: impl Responder + 'static) -> Self {
        let link = Link::Local { agent: Box::new(agent), message: Vec::new(), reply: Vec::new() };
        let mut player = Self::new(link, Inbox::default());
        player.inbox.name = Some(name.to_owned());
        player
    }

    /// Sends the message that `write` appends.
    pub(crate) fn send(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        match &mut self.link {
            Link::Remote(connection) => {
                write(&mut connection.outbox);
                // What does not fit now goes out while its answer is awaited.
                let _ = connection.poll_flush(&mut Context::from_waker(Waker::noop()));
            }
            Link::Local { agent, message, reply } => {
                message.clear();
                reply.clear();
                write(message);
                agent.respond(message, reply);
                self.inbox.buffer.extend_from_slice(reply);
            }
            Link::Closed => {}
        }
    }

    /// Ready once the inbox holds an answer, and the message that it answers has gone out.
    /// Reads at most one chunk a call.
    pub(crate) fn poll_answer(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Exit>> {
        let mut has_answer = has_answer(&mut self.inbox)?;
        let Link::Remote(connection) = &mut self.link else {
            return Poll::Ready(if has_answer { Ok(()) } else { Err(self.hung_up()) });
        };
        let flushed = connection.poll_flush(cx).is_ready();
        if !has_answer && !connection.ended {
            std::task::ready!(connection.poll_read(cx, &mut self.inbox.buffer));
            has_answer = self::has_answer(&mut self.inbox)?;
            if !has_answer && !connection.ended {
                connection.acknowledge();
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
        }
        match (has_answer, flushed) {
            (true, true) => Poll::Ready(Ok(())),
            (true, false) => Poll::Pending,
            (false, _) => Poll::Ready(Err(self.hung_up())),
        }
    }

    /// Takes in whatever has really arrived by now.
    pub(crate) fn catch_up(&mut self) {
        if let (Link::Remote(connection), Ok(None)) = (&mut self.link, self.inbox.peek()) {
            connection.read_now(&mut self.inbox.buffer);
        }
    }

    /// Whether it has answered a message that it has left no room to deliver.
    pub(crate) fn is_deaf(&mut self) -> bool {
        matches!((&self.link, self.inbox.peek()), (Link::Remote(c), Ok(Some(_))) if !c.outbox.is_empty())
    }

    /// Explains a silence.
    pub(crate) fn silence(&mut self) -> String {
        if self.is_deaf() {
            return "it sends answers but does not read its messages".to_owned();
        }
        let nothing = || {
            "no answer came: it may be slow or stuck, or may not have flushed its socket".to_owned()
        };
        self.inbox.unterminated().unwrap_or_else(nothing)
    }

    fn hung_up(&self) -> Exit {
        let rest = self.inbox.unterminated().map(|rest| format!("; {rest}"));
        Exit::new(
            Status::Disconnected,
            format!("it closed the connection{}", rest.unwrap_or_default()),
        )
    }

    /// Closes in good order, within a bounded time.
    pub(crate) async fn part(&mut self) {
        if let Link::Remote(connection) = std::mem::replace(&mut self.link, Link::Closed) {
            connection.close(&mut self.inbox.buffer).await;
        }
    }
}

fn has_answer(inbox: &mut Inbox) -> Result<bool, Exit> {
    inbox.peek().map(|answer| answer.is_some()).map_err(|LineTooLong| {
        let detail = format!(
            "it sent a line of over {MAX_LINE} bytes; end each line with a NUL byte or a newline"
        );
        Exit::new(Status::OverLimit, detail)
    })
}
