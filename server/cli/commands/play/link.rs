//! Carrying messages to the person, and answers to the server.

use std::{
    io::{self, BufRead, BufReader, Write},
    net::TcpStream,
    sync::mpsc::{Receiver, Sender},
    thread,
};

use arena_client::{Client, Error, Message};
use arena_games::plain_text;
use arena_host::Clock;

use crate::{commands::agent::ServerFlags, failure::Result};

pub(super) enum Link {
    /// Each message gets one answer.
    InTurns(Client),
    /// Messages and answers come at any moment, so each has a thread, and a [`Client`] cannot be shared.
    OnTheWall(TcpStream),
}

impl Link {
    pub fn open(
        server: &ServerFlags,
        default_port: u16,
        name: &str,
        clock: &Clock,
    ) -> Result<Self> {
        if !clock.is_on_the_wall() {
            return Ok(Self::InTurns(server.connect(default_port, name)?));
        }
        let host = server.host.as_deref().unwrap_or("127.0.0.1");
        let port = server.port.unwrap_or(default_port);
        let password = server.password.as_ref().map(|word| format!("#W {}\0", word.as_str()));
        let connected = TcpStream::connect((host, port)).and_then(|mut stream| {
            stream.set_nodelay(true)?;
            write!(stream, "{}#N {}\0", password.unwrap_or_default(), plain_text(name))?;
            Ok(Self::OnTheWall(stream))
        });
        Ok(connected.map_err(|cause| Error::Connect(format!("{host}:{port}"), cause))?)
    }

    /// Runs until the last message. It stays connected after the person quits, so that a local match
    /// ends as interrupted.
    pub fn relay(
        self,
        messages: &Sender<Vec<u8>>,
        answers: Receiver<String>,
    ) -> std::result::Result<(), Error> {
        match self {
            Self::InTurns(mut client) => {
                while let Some(message) = client.receive()? {
                    let is_last = message.is_last();
                    let _ = messages.send(message.as_bytes().to_vec());
                    if !is_last && let Ok(answer) = answers.recv() {
                        client.answer(answer)?;
                    }
                }
                Ok(())
            }
            Self::OnTheWall(stream) => {
                let mut out = stream.try_clone().map_err(Error::Lost)?;
                let mut send = move |answer| out.write_all(format!("#T {answer}\0").as_bytes());
                // A broken connection shows when reading.
                thread::spawn(move || answers.iter().try_for_each(&mut send));
                pass_on(BufReader::new(stream), messages)
            }
        }
    }
}

fn pass_on(input: impl BufRead, messages: &Sender<Vec<u8>>) -> std::result::Result<(), Error> {
    let mut message = Vec::new();
    for line in input.split(0) {
        let line = line.map_err(Error::Lost)?;
        if let Some(reason) = line.strip_prefix(b"#X") {
            return Err(Error::Refused(plain_text(String::from_utf8_lossy(reason).trim())));
        }
        message.extend(line.iter().chain(&[0]));
        if line == b"#E" {
            let is_last = Message::new(&message).is_last();
            let _ = messages.send(std::mem::take(&mut message));
            if is_last {
                return Ok(());
            }
        }
    }
    Err(Error::Lost(io::ErrorKind::UnexpectedEof.into()))
}
