//! What HUNT, Snake, Wumpus and MasterMind share.

use std::{fmt::Display, mem, str::FromStr};

use crate::{Client, Endpoint, Error, Line, Message, hunt::End};

const DESCRIBED: &str = "a described game";

/// The first of these tags that a first message has names its game.
const SIGNS: [(char, &str); 6] = [
    ('O', DESCRIBED),
    ('F', "HUNT"),
    ('a', "Wumpus"),
    ('s', "Snake"),
    ('v', "Snake"),
    ('I', "MasterMind"),
];

/// Plays one match, if it is of this game.
pub(crate) fn run<A: Display>(
    game: &'static str,
    name: &str,
    mut agent: impl FnMut(Message<'_>) -> A,
) -> Result<(), Error> {
    let mut client = Client::connect(&Endpoint::discover(), name)?;
    let mut is_first = true;
    while let Some(message) = client.receive()? {
        if mem::take(&mut is_first) {
            expect(game, message)?;
        }
        let action = agent(message);
        client.answer(action)?;
    }
    Ok(())
}

fn expect(wanted: &'static str, first: Message<'_>) -> Result<(), Error> {
    match SIGNS.iter().find(|(tag, _)| first.line(*tag).is_some()) {
        Some((_, DESCRIBED)) if wanted == "HUNT" => Err(Error::NotHunt),
        Some(&(_, found)) if found != wanted => Err(Error::OtherGame { wanted, found }),
        _ => Ok(()),
    }
}

/// A line's field, or 0.
pub(crate) fn number<T: FromStr + Default>(line: Line<'_>, index: usize) -> T {
    line.field(index).unwrap_or_default()
}

pub(crate) fn pair<A: FromStr, B: FromStr>(message: Message<'_>, tag: char) -> Option<(A, B)> {
    let line = message.line(tag)?;
    line.field(0).zip(line.field(1))
}

pub(crate) fn letter(message: Message<'_>, tag: char) -> Option<char> {
    message.line(tag)?.body().trim_ascii_start().first().copied().map(char::from)
}

pub(crate) fn end(message: Message<'_>) -> Option<End> {
    pair(message, 'G').map(|(rank, score)| End { rank, score })
}
