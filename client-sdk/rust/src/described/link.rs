//! Keeping the replies to questions apart from the messages that come between them.

use std::mem;

use super::{Answer, Error};
use crate::Client;

#[derive(Debug)]
pub(super) struct Link {
    client: Client,
    /// The messages that the agent has not seen.
    news: Vec<String>,
}

impl Link {
    pub fn new(client: Client) -> Self {
        Self { client, news: Vec::new() }
    }

    /// Waits for a message, and returns all that have come.
    pub fn take_messages(&mut self) -> Result<Vec<String>, Error> {
        while self.news.is_empty() || self.client.has_input().map_err(crate::Error::Lost)? {
            self.receive()?;
        }
        Ok(mem::take(&mut self.news))
    }

    pub fn ask(&mut self, question: &str) -> Result<String, Error> {
        self.client.ask(question);
        loop {
            let Some(reply) = self.receive()? else { continue };
            let first = reply["#A".len()..].split('\0').next().unwrap_or_default();
            return match first.trim_start().strip_prefix("error") {
                Some(reason) => Err(Error::LookAhead(reason.trim().to_owned())),
                None => Ok(reply),
            };
        }
    }

    pub fn answer(&mut self, answer: &Answer) -> Result<(), Error> {
        Ok(self.client.answer(answer)?)
    }

    /// Returns a reply, or keeps a message.
    fn receive(&mut self) -> Result<Option<String>, Error> {
        let message = self.client.receive()?.ok_or(Error::MatchOver)?;
        let text = String::from_utf8_lossy(message.as_bytes()).into_owned();
        if text.starts_with("#A") {
            return Ok(Some(text));
        }
        self.news.push(text);
        Ok(None)
    }
}
