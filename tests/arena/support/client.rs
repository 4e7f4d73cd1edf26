use std::{
    io::{BufRead, BufReader, Write},
    net::{TcpStream, ToSocketAddrs},
    thread::{self, JoinHandle},
};

use super::PATIENCE;

/// A bare socket, with Nagle's algorithm on. In its text, `|` stands for NUL.
pub struct Client {
    pub stream: TcpStream,
    reader: BufReader<TcpStream>,
}

impl Client {
    pub fn connect(address: impl ToSocketAddrs) -> Self {
        Self::new(TcpStream::connect(address).unwrap())
    }

    pub fn new(stream: TcpStream) -> Self {
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        Self { reader: BufReader::new(stream.try_clone().unwrap()), stream }
    }

    pub fn send(&mut self, text: &str) -> &mut Self {
        self.stream.write_all(text.replace('|', "\0").as_bytes()).unwrap();
        self
    }

    /// The next message, or nothing after an orderly close. A reset fails the test.
    pub fn message(&mut self) -> String {
        let mut bytes = Vec::new();
        while !bytes.ends_with(b"#E\0") && self.reader.read_until(0, &mut bytes).unwrap() > 0 {}
        String::from_utf8(bytes).unwrap().replace('\0', "|")
    }

    /// The next line, or nothing after an orderly close.
    pub fn line(&mut self) -> String {
        let mut bytes = Vec::new();
        self.reader.read_until(0, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap().replace('\0', "|")
    }

    /// Sends an answer and returns the next message.
    pub fn answer(&mut self, text: &str) -> String {
        self.send(text).message()
    }

    /// Gives the same answer to every message but the last, and returns them all.
    pub fn play(mut self, answer: &str) -> Vec<String> {
        let mut messages = vec![self.message()];
        while !messages[messages.len() - 1].contains("#G ") {
            assert_ne!(messages[messages.len() - 1], "", "the server closed early");
            messages.push(self.answer(answer));
        }
        assert_eq!(self.message(), "");
        messages
    }

    /// In a described game, plays the first legal move until the last message, and returns that.
    pub fn play_legal_moves(mut self) -> String {
        let mut message = self.message();
        while let Some(line) = message.split('|').find(|line| line.starts_with("#L ")) {
            message = self.answer(&format!("#T{}|", &line[2..]));
        }
        message
    }

    pub fn play_aside(self, answer: &'static str) -> JoinHandle<Vec<String>> {
        thread::spawn(move || self.play(answer))
    }
}
