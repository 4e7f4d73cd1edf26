//! One agent's socket, which never blocks the match.

use std::{
    io::{ErrorKind, Read},
    pin::{Pin, pin},
    task::{Context, Poll},
    time::{Duration, Instant},
};

use bytes::{BufMut, BytesMut};
use socket2::SockRef;
use tokio::{
    io::{AsyncReadExt, AsyncWrite, AsyncWriteExt},
    net::TcpStream,
};

/// The most that one read takes, so that one busy agent cannot keep the others waiting.
const CHUNK: usize = 4096;
/// How long a closing connection waits for the other side to close too.
const LINGER: Duration = Duration::from_secs(1);

/// How many messages go out before an answer is looked for early again, once that has failed.
const REST: u8 = 7;
/// An agent that takes longer gains nothing from that.
const QUICK: Duration = Duration::from_micros(200);

#[derive(Debug)]
pub(crate) struct Connection {
    stream: TcpStream,
    /// Messages go here, and then [`poll_flush`](Self::poll_flush) sends them.
    pub outbox: Vec<u8>,
    written: usize,
    /// At 0, the next read does not wait to hear from the runtime.
    messages_until_guess: u8,
    no_yield_before: Instant,
    chunk: Box<[u8]>,
    /// The agent will send nothing more.
    pub ended: bool,
}

impl Connection {
    pub fn new(stream: TcpStream) -> Self {
        // This fails only on a socket that is already dead, which the first read reports.
        let _ = stream.set_nodelay(true);
        Self {
            stream,
            outbox: Vec::new(),
            written: 0,
            messages_until_guess: 1,
            no_yield_before: Instant::now(),
            chunk: Box::new([0; CHUNK]),
            ended: false,
        }
    }

    /// Sends the outbox. If the agent is gone its messages are dropped, since the answers that it
    /// sent ahead still count.
    pub fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        while self.written < self.outbox.len() {
            match std::task::ready!(
                Pin::new(&mut self.stream).poll_write(cx, &self.outbox[self.written..])
            ) {
                Ok(count @ 1..) => self.written += count,
                _ => break,
            }
        }
        self.messages_until_guess =
            self.messages_until_guess.saturating_sub((self.written > 0).into());
        self.outbox.clear();
        self.written = 0;
        Poll::Ready(())
    }

    /// Adds one chunk to `buffer`, or sets [`ended`](Self::ended).
    pub fn poll_read(&mut self, cx: &mut Context<'_>, buffer: &mut BytesMut) -> Poll<()> {
        // On a shared core a quick agent has answered by the time that the write returns, and asking
        // the runtime first would cost one more system call.
        if self.messages_until_guess == 0 {
            let has_come = self.read_now(buffer) || self.read_after_yielding(buffer);
            self.messages_until_guess = if has_come { 1 } else { REST };
            if has_come {
                return Poll::Ready(());
            }
        }
        buffer.reserve(CHUNK);
        let read = std::task::ready!(pin!(self.stream.read_buf(&mut buffer.limit(CHUNK))).poll(cx));
        self.ended |= !matches!(read, Ok(1..));
        Poll::Ready(())
    }

    /// Like [`poll_read`](Self::poll_read), but asks the system rather than the runtime, whose
    /// knowledge is stale if this process has been kept off the processor.
    /// Returns whether there was anything new.
    pub fn read_now(&mut self, buffer: &mut BytesMut) -> bool {
        match (&*SockRef::from(&self.stream)).read(&mut self.chunk) {
            Ok(count @ 1..) => buffer.extend_from_slice(&self.chunk[..count]),
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                return false;
            }
            _ => self.ended = true,
        }
        true
    }

    /// Lets an agent on this core run, which is quicker than sleeping until it has.
    fn read_after_yielding(&mut self, buffer: &mut BytesMut) -> bool {
        let start = Instant::now();
        if start < self.no_yield_before {
            return false;
        }
        std::thread::yield_now();
        // A busy program may have got the core instead, and kept it for its whole share.
        let took = start.elapsed();
        if took > QUICK {
            self.no_yield_before = start + 50 * took;
        }
        self.read_now(buffer)
    }

    /// Acknowledges what has come without the usual delay.
    ///
    /// An agent that writes an answer in pieces, with Nagle's algorithm on, holds back each piece
    /// until the one before is acknowledged. That would cost 40 ms a turn.
    pub fn acknowledge(&self) {
        #[cfg(all(target_os = "linux", not(portable)))]
        let _ = SockRef::from(&self.stream).set_tcp_quickack(true);
    }

    /// Sends the outbox and closes, within a bounded time, adding up to a chunk to `buffer`.
    ///
    /// Closing with unread bytes would send a reset, which can destroy the last message before the
    /// agent reads it. So this reads until the agent closes too.
    pub async fn close(mut self, buffer: &mut BytesMut) {
        let orderly = async {
            std::future::poll_fn(|cx| self.poll_flush(cx)).await;
            let _ = self.stream.shutdown().await;
            while let Ok(count @ 1..) = self.stream.read(&mut self.chunk).await {
                if buffer.len() < CHUNK {
                    buffer.extend_from_slice(&self.chunk[..count]);
                }
            }
        };
        let _ = tokio::time::timeout(LINGER, orderly).await;
    }
}
