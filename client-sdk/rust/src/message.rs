//! One message from the server, as lines of any game.

use std::str::FromStr;

/// The lines that the server sent in one turn, each ended by NUL.
///
/// ```
/// let message = arena_client::Message::new(b"#a 3 4\0#s\0#E\0");
/// let place = message.line('a').unwrap();
/// assert_eq!((place.field(0), place.field(1)), (Some(3), Some(4)));
/// assert!(message.line('b').is_none());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Message<'a>(&'a [u8]);

impl<'a> Message<'a> {
    /// Wraps the bytes of a whole message.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The message as it came.
    pub fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// Every tagged line, in order, without its comment.
    pub fn lines(self) -> impl Iterator<Item = Line<'a>> {
        self.0.split(|&byte| byte == 0).filter_map(Line::parse)
    }

    /// The first line with this tag.
    pub fn line(self, tag: char) -> Option<Line<'a>> {
        self.lines().find(|line| line.tag() == tag)
    }

    /// Whether the match is over, so that this message needs no answer.
    pub fn is_last(self) -> bool {
        self.line('G').is_some()
    }
}

/// A line such as `#e 2 100 80 T`: a tag and what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'a> {
    tag: u8,
    body: &'a [u8],
}

impl<'a> Line<'a> {
    /// Reads a line without its terminator. Returns `None` unless it starts with `#` and a tag.
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let end = line.iter().position(|&byte| byte == b';').unwrap_or(line.len());
        let tagged = line[..end].trim_ascii_start().strip_prefix(b"#")?;
        let (&tag, body) = tagged.trim_ascii_start().split_first()?;
        Some(Self { tag, body })
    }

    /// The character after `#`.
    pub fn tag(self) -> char {
        char::from(self.tag)
    }

    /// Everything after the tag, spaces included.
    pub fn body(self) -> &'a [u8] {
        self.body
    }

    /// The fields after the tag, up to the first that is not a `T`.
    pub fn fields<T: FromStr>(self) -> impl Iterator<Item = T> {
        self.words().map_while(|word| std::str::from_utf8(word).ok()?.parse().ok())
    }

    fn words(self) -> impl Iterator<Item = &'a [u8]> {
        self.body.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    /// The field at `index`, counting from 0 after the tag, if it is there and is a `T`.
    pub fn field<T: FromStr>(self, index: usize) -> Option<T> {
        std::str::from_utf8(self.words().nth(index)?).ok()?.parse().ok()
    }
}
