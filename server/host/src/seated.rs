//! Whoever sits in a seat: a socket, perhaps with a process behind it, or an agent in this process.

use std::{
    sync::mpsc::{Receiver, TryRecvError},
    task::{Context, Poll, Waker},
    time::Duration,
};

use arena_client::{Line, codec::MAX_LINE};
use arena_games::{Fault, LookAhead, Setup};
use arena_runner::Process;

use crate::{
    Exit, Status,
    inbox::{Inbox, LineTooLong},
    net::Connection,
};

/// How long a process is given to end by itself when it has nothing to save.
pub(crate) const TIME_TO_EXIT: Duration = Duration::from_secs(1);

/// An agent that runs inside this process. It still sees only messages.
pub trait Responder: Send {
    /// Appends what it would send in reply to one whole message.
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>);

    /// What went wrong with its last reply, if anything.
    fn take_trouble(&mut self) -> Option<Trouble> {
        None
    }
}

/// What can go wrong with an agent inside this process. Only a [relayed](crate::Agent::Relayed) one can
/// be late or out.
#[derive(Debug)]
pub enum Trouble {
    /// Its search has met a fault in the rules.
    Rules(Fault),
    /// The reply stands for one that did not come in time.
    Late,
    /// It can play no further.
    Out(Exit),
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
pub struct SeatedAgent {
    link: Link,
    pub(crate) inbox: Inbox,
    pub(crate) process: Option<Box<Process>>,
    /// Why it cannot play at all.
    pub(crate) absent: Option<Exit>,
    /// The part of its first turn's time that it took to connect.
    pub(crate) start_up: Duration,
    pub(crate) is_timed: bool,
    /// Whether what it writes outlasts the match.
    pub(crate) keeps_its_files: bool,
    /// The longest that it has kept a turn waiting, after the first.
    pub(crate) slowest_answer: Option<Duration>,
    look_ahead: Option<Box<dyn LookAhead>>,
    /// Only an agent on a thread of this process has these.
    reports: Option<Receiver<Trouble>>,
    /// The answer that has come is too late to be played.
    pub(crate) is_late: bool,
    /// A fault in the rules that its search, or one of its questions, has led to.
    pub(crate) fault: Option<Fault>,
}

impl SeatedAgent {
    fn new(link: Link, inbox: Inbox) -> Self {
        Self {
            link,
            inbox,
            process: None,
            absent: None,
            start_up: Duration::ZERO,
            is_timed: true,
            keeps_its_files: false,
            slowest_answer: None,
            look_ahead: None,
            reports: None,
            is_late: false,
            fault: None,
        }
    }

    pub(crate) fn remote(connection: Connection, inbox: Inbox) -> Self {
        Self::new(Link::Remote(connection), inbox)
    }

    pub(crate) fn launched(connection: Connection, process: Process, start_up: Duration) -> Self {
        Self { start_up, ..Self::remote(connection, Inbox::default()).with_process(process) }
    }

    pub(crate) fn local(agent: Box<dyn Responder>) -> Self {
        Self::new(Link::Local { agent, message: Vec::new(), reply: Vec::new() }, Inbox::default())
    }

    pub(crate) fn relayed(connection: Connection, reports: Receiver<Trouble>) -> Self {
        Self { reports: Some(reports), ..Self::remote(connection, Inbox::default()) }
    }

    pub(crate) fn absent(exit: Exit) -> Self {
        Self { absent: Some(exit), ..Self::new(Link::Closed, Inbox::default()) }
    }

    pub(crate) fn with_process(self, process: Process) -> Self {
        Self { process: Some(Box::new(process)), ..self }
    }

    /// Gives it a name, unless it has sent one.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        self.inbox.name.get_or_insert_with(|| name.to_owned());
        self
    }

    /// Makes it keep its name, whatever it sends.
    #[must_use]
    pub fn unable_to_rename(mut self) -> Self {
        self.inbox.name_is_fixed = true;
        self
    }

    /// Frees it from the clock, as a person or a debugger needs.
    #[must_use]
    pub fn untimed(self) -> Self {
        Self { is_timed: false, ..self }
    }

    /// Lets it ask what would follow a move, if the game allows that. Call it before any clock runs.
    pub(crate) fn offer_look_ahead(&mut self, setup: &dyn Setup, seed: u32) -> Result<(), Fault> {
        if matches!(self.link, Link::Remote(_)) && !self.is_relayed() {
            self.look_ahead = setup.look_ahead(seed.into())?;
            self.inbox.takes_questions = self.look_ahead.is_some();
        }
        Ok(())
    }

    /// Drops the answer that has come, as [`Inbox::consume`] does, and the states that led to it.
    pub(crate) fn consume(&mut self, usual: Option<&[u8]>) {
        self.inbox.consume(usual);
        self.look_ahead.iter_mut().for_each(|look_ahead| look_ahead.forget());
    }

    pub(crate) fn is_relayed(&self) -> bool {
        self.reports.is_some()
    }

    /// How many bytes it has not made room for.
    pub(crate) fn unsent(&self) -> usize {
        if let Link::Remote(connection) = &self.link { connection.outbox.len() } else { 0 }
    }

    pub(crate) fn set_frozen(&mut self, frozen: bool) {
        if let Some(process) = &mut self.process {
            process.set_frozen(frozen);
        }
    }

    /// Ready once every order to freeze it has taken effect.
    pub(crate) fn poll_frozen(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.process.as_mut().map_or(Poll::Ready(()), |process| process.poll_frozen(cx))
    }

    /// The processor time that watching over it has taken so far.
    pub(crate) fn overhead(&self) -> Duration {
        self.process.as_ref().and_then(|process| process.overhead()).unwrap_or_default()
    }

    /// Sends the message that `write` appends.
    pub(crate) fn send(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        match &mut self.link {
            Link::Remote(connection) => {
                let start = connection.outbox.len();
                write(&mut connection.outbox);
                if let Some(look_ahead) = &mut self.look_ahead {
                    look_ahead.hear(&connection.outbox[start..]);
                }
                // What does not fit now goes out while its answer is awaited.
                let _ = connection.poll_flush(&mut Context::from_waker(Waker::noop()));
            }
            Link::Local { agent, message, reply } => {
                message.clear();
                reply.clear();
                write(message);
                agent.respond(message, reply);
                if let Some(Trouble::Rules(fault)) = agent.take_trouble() {
                    self.fault = Some(fault);
                }
                self.inbox.buffer.extend_from_slice(reply);
            }
            Link::Closed => {}
        }
    }

    /// Ready once the inbox holds an answer, and the message that it answers has gone out.
    /// Reads at most one chunk a call.
    pub(crate) fn poll_answer(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Exit>> {
        if let Some(process) = &mut self.process {
            process.poll_output(cx);
        }
        let polled = self.poll_link(cx);
        // A report is sent before the answer or the closing that goes with it.
        match self
            .reports
            .as_ref()
            .filter(|_| polled.is_ready())
            .and_then(|reports| reports.try_recv().ok())
        {
            Some(Trouble::Rules(fault)) => self.fault = Some(fault),
            Some(Trouble::Late) => self.is_late = true,
            Some(Trouble::Out(exit)) => return Poll::Ready(Err(exit)),
            None => {}
        }
        polled
    }

    fn poll_link(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Exit>> {
        let mut has_answer = has_answer(&mut self.inbox)?;
        let Link::Remote(connection) = &mut self.link else {
            return Poll::Ready(if has_answer { Ok(()) } else { Err(self.hung_up()) });
        };
        let flushed = connection.poll_flush(cx).is_ready();
        if let Some(look_ahead) = &mut self.look_ahead
            && let Some(question) = self.inbox.question.take_if(|_| flushed)
        {
            let text = Line::parse(&question).map(Line::body).unwrap_or_default();
            match look_ahead.reply(text, &mut connection.outbox) {
                Ok(mistake) => {
                    mistake.iter().for_each(|why| self.inbox.hint_bad_question(&question, why))
                }
                Err(fault) => self.fault = Some(fault),
            }
            // One question at a time, so that its clock and the other seats are looked at in between.
            let _ = connection.poll_flush(cx);
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        if self.inbox.question.is_some() {
            return Poll::Pending;
        }
        if !has_answer && !connection.ended {
            std::task::ready!(connection.poll_read(cx, &mut self.inbox.buffer));
            has_answer = self::has_answer(&mut self.inbox)?;
            if !has_answer && !connection.ended {
                if self.inbox.question.is_none() {
                    connection.acknowledge();
                }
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

    /// How its process failed, if it has. A child may keep the connection open after that.
    pub(crate) fn poll_failure(&mut self, cx: &mut Context<'_>) -> Option<Exit> {
        let process = self.process.as_mut()?;
        process.poll_reports(cx);
        process.failure().map(Exit::from)
    }

    /// Takes in whatever has really arrived by now.
    pub(crate) fn catch_up(&mut self) {
        if let (Link::Remote(connection), Ok(None)) = (&mut self.link, self.inbox.peek())
            && self.inbox.question.is_none()
        {
            connection.read_now(&mut self.inbox.buffer);
        }
    }

    /// Whether it has answered a message that it has left no room to deliver.
    pub(crate) fn is_deaf(&mut self) -> bool {
        matches!((&self.link, self.inbox.peek()), (Link::Remote(c), Ok(Some(_))) if !c.outbox.is_empty())
    }

    /// Explains a silence.
    pub(crate) fn silence(&mut self) -> String {
        if self.inbox.question.is_some() {
            return "it goes on asking questions (#Q), and gives no answer".to_owned();
        }
        if self.is_deaf() {
            return "it sends answers but does not read its messages".to_owned();
        }
        let nothing = || {
            "no answer came: it may be slow or stuck, or may not have flushed its socket".to_owned()
        };
        self.inbox.unterminated().map_or_else(nothing, |problem| problem.to_string())
    }

    fn hung_up(&self) -> Exit {
        let rest = self.inbox.unterminated().map(|rest| format!("; {rest}"));
        Exit::new(
            Status::Disconnected,
            format!("it closed the connection{}", rest.unwrap_or_default()),
        )
    }

    /// Ends its process, and tells a crash from the disconnection that it first looks like.
    pub(crate) async fn put_out(&mut self, exit: Exit) -> Exit {
        let Some(process) = &mut self.process else { return exit };
        if exit.status == Status::Disconnected {
            process.wait(TIME_TO_EXIT).await;
        }
        let exit = process.failure().map_or(exit, Exit::from);
        end_because(process, exit).await
    }

    /// Closes the connection in good order, and gives its process `patience` to finish.
    /// Returns whether that ended by itself.
    pub(crate) async fn close(&mut self, patience: Duration) -> bool {
        let link = std::mem::replace(&mut self.link, Link::Closed);
        let closed = async {
            if let Link::Remote(connection) = link {
                connection.close(&mut self.inbox.buffer).await;
            }
        };
        let reports = self.reports.take();
        let ended = async {
            // A thread ends within its own time limits, and may still have a player to tell.
            if let Some(reports) = reports {
                while !matches!(reports.try_recv(), Err(TryRecvError::Disconnected)) {
                    tokio::time::sleep(Duration::from_millis(2)).await;
                }
            }
            match &mut self.process {
                Some(process) => process.wait(patience).await,
                None => true,
            }
        };
        tokio::join!(closed, ended).1
    }

    /// Ends its process, if it has one, and returns that.
    pub(crate) async fn finish(&mut self) -> Option<Box<Process>> {
        let mut process = self.process.take()?;
        process.end().await;
        Some(process)
    }
}

/// Ends a process, and adds the end of its output to the reason.
pub(crate) async fn end_because(process: &mut Process, mut exit: Exit) -> Exit {
    const LINES: usize = 12;
    process.end().await;
    if !process.output.is_empty() {
        exit.detail += &format!("\nThe end of its output:\n{}", process.output.last_lines(LINES));
    }
    exit
}

fn has_answer(inbox: &mut Inbox) -> Result<bool, Exit> {
    inbox.peek().map(|answer| answer.is_some()).map_err(|LineTooLong| {
        let detail = format!(
            "it sent a line of over {MAX_LINE} bytes; end each line with a NUL byte or a newline"
        );
        Exit::new(Status::OverLimit, detail)
    })
}
