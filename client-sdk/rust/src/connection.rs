//! The socket, which a client shares with the functions that draw and tell the time.

use std::{
    cell::RefCell,
    collections::VecDeque,
    io::{self, BufRead, BufReader, Write},
    net::TcpStream,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    time::Instant,
};

use crate::{Clock, Error, Line, Message, draw::Drawing};

thread_local! {
    /// Several agents may play in one process, each on its own thread.
    static OF_THREAD: RefCell<Weak<Mutex<Connection>>> = const { RefCell::new(Weak::new()) };
}

/// For the threads that an agent starts.
static LATEST: Mutex<Weak<Mutex<Connection>>> = Mutex::new(Weak::new());

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn make_current(connection: &Arc<Mutex<Connection>>) {
    OF_THREAD.set(Arc::downgrade(connection));
}

pub(crate) fn with_current<T>(work: impl FnOnce(&mut Connection) -> T) -> Option<T> {
    let connection = OF_THREAD.with_borrow(Weak::upgrade).or_else(|| lock(&LATEST).upgrade())?;
    Some(work(&mut lock(&connection)))
}

#[derive(Debug)]
pub(crate) struct Connection {
    pub drawing: Drawing,
    stream: BufReader<TcpStream>,
    outgoing: Vec<u8>,
    /// What came while the reply about time was awaited.
    kept: VecDeque<Result<Vec<u8>, Error>>,
    /// The last message has been read from the socket.
    over: bool,
    is_answer_due: bool,
    /// This turn's reply about time, and when it was asked for.
    told: Option<(Clock, Instant)>,
}

impl Connection {
    pub fn share(stream: TcpStream) -> Arc<Mutex<Self>> {
        let shared = Arc::new(Mutex::new(Self {
            drawing: Drawing::default(),
            stream: BufReader::new(stream),
            outgoing: Vec::new(),
            kept: VecDeque::new(),
            over: false,
            is_answer_due: false,
            told: None,
        }));
        *lock(&LATEST) = Arc::downgrade(&shared);
        shared
    }

    /// Waits for the next message or reply. Returns `false` after the last message.
    pub fn receive(&mut self, bytes: &mut Vec<u8>) -> Result<bool, Error> {
        match self.kept.pop_front() {
            Some(kept) => *bytes = kept?,
            None if self.over => return Ok(false),
            None => self.read(bytes)?,
        }
        if !bytes.starts_with(b"#A") {
            (self.is_answer_due, self.told) = (true, None);
        }
        Ok(true)
    }

    pub fn answer(&mut self, action: &str) {
        self.outgoing.clear();
        for part in [self.drawing.as_bytes(), b"#T ", action.as_bytes(), b"\0#E\0"] {
            self.outgoing.extend_from_slice(part);
        }
        self.drawing.clear();
        self.is_answer_due = false;
        // A server that has dropped this agent has also sent the last message, which `receive`
        // should still deliver. Any other failure shows there too.
        if !self.over {
            let _ = self.stream.get_mut().write_all(&self.outgoing);
        }
    }

    pub fn ask(&mut self, question: &str) {
        if !self.over {
            let _ = self.stream.get_mut().write_all(format!("#Q {question}\0").as_bytes());
        }
    }

    pub fn has_input(&mut self) -> io::Result<bool> {
        if self.over || !self.kept.is_empty() {
            return Ok(!self.kept.is_empty());
        }
        self.stream.get_ref().set_nonblocking(true)?;
        let has_input = self.stream.fill_buf().is_ok_and(|bytes| !bytes.is_empty());
        self.stream.get_ref().set_nonblocking(false)?;
        Ok(has_input)
    }

    pub fn clock(&mut self) -> Clock {
        if self.over || !self.is_answer_due {
            return Clock::STOPPED;
        }
        let (clock, then) = self.told.unwrap_or_else(|| {
            let then = Instant::now();
            (self.ask_time(), then)
        });
        self.told = Some((clock, then));
        clock.since(then)
    }

    fn ask_time(&mut self) -> Clock {
        self.ask("time");
        while !self.over {
            let mut bytes = Vec::new();
            let read = self.read(&mut bytes);
            if read.is_ok() && bytes.starts_with(b"#A") {
                return Clock::read(Message::new(&bytes));
            }
            self.over |= read.is_err();
            self.kept.push_back(read.map(|()| bytes));
        }
        Clock::STOPPED
    }

    fn read(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        bytes.clear();
        loop {
            let start = bytes.len();
            self.stream.read_until(0, bytes).map_err(Error::Lost)?;
            let Some(line) = bytes[start..].strip_suffix(b"\0") else {
                return Err(Error::Lost(io::ErrorKind::UnexpectedEof.into()));
            };
            let Some(line) = Line::parse(line) else { continue };
            match line.tag() {
                'E' => return Ok(()),
                'G' => self.over = true,
                'X' => {
                    let reason = String::from_utf8_lossy(line.body().trim_ascii());
                    return Err(Error::Refused(reason.replace(char::is_control, "")));
                }
                _ => {}
            }
        }
    }
}
