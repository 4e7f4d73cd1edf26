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
    ///
    /// This is useful for testing an agent without a server.
    ///
    /// ```
    /// # use arena_client::Message;
    /// assert!(Message::new(b"#H 92\0#E\0").line('H').is_some());
    /// ```
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// The message as it came.
    ///
    /// ```
    /// # use arena_client::Message;
    /// assert_eq!(Message::new(b"#E\0").as_bytes(), b"#E\0");
    /// ```
    pub fn as_bytes(self) -> &'a [u8] {
        self.0
    }

    /// Every tagged line, in order, without its comment.
    ///
    /// ```
    /// # use arena_client::Message;
    /// let message = Message::new(b"#H 92\0; a comment\0#E\0");
    /// let tags: String = message.lines().map(|line| line.tag()).collect();
    /// assert_eq!(tags, "HE");
    /// ```
    pub fn lines(self) -> impl Iterator<Item = Line<'a>> {
        self.0.split(|&byte| byte == 0).filter_map(Line::parse)
    }

    /// The first line with this tag.
    ///
    /// ```
    /// # use arena_client::Message;
    /// let message = Message::new(b"#H 92\0#E\0");
    /// assert_eq!(message.line('H').and_then(|line| line.field(0)), Some(92));
    /// assert_eq!(message.line('h'), None);
    /// ```
    pub fn line(self, tag: char) -> Option<Line<'a>> {
        self.lines().find(|line| line.tag() == tag)
    }

    /// Whether the match is over, so that this message needs no answer.
    ///
    /// ```
    /// # use arena_client::Message;
    /// assert!(Message::new(b"#G 1 10\0#E\0").is_last());
    /// ```
    pub fn is_last(self) -> bool {
        // Most messages have no such letter, which is quicker to see than their lines.
        self.0.contains(&b'G') && self.line('G').is_some()
    }
}

/// A line such as `#e 2 100 80 T`: a tag and what follows it.
///
/// ```
/// # use arena_client::Line;
/// let line = Line::parse(b"#e 2 100 80 T").unwrap();
/// assert_eq!((line.tag(), line.field(1), line.field(3)), ('e', Some(100), Some('T')));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line<'a> {
    tag: u8,
    body: &'a [u8],
}

impl<'a> Line<'a> {
    /// Reads a line without its terminator. Returns `None` unless it starts with `#` and a tag.
    ///
    /// ```
    /// # use arena_client::Line;
    /// assert_eq!(Line::parse(b"#C; confused"), Line::parse(b"#C"));
    /// assert_eq!(Line::parse(b"hello"), None);
    /// ```
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let end = line.iter().position(|&byte| byte == b';').unwrap_or(line.len());
        let tagged = line[..end].trim_ascii_start().strip_prefix(b"#")?;
        let (&tag, body) = tagged.trim_ascii_start().split_first()?;
        Some(Self { tag, body })
    }

    /// The character after `#`.
    ///
    /// ```
    /// # use arena_client::Line;
    /// assert_eq!(Line::parse(b"#Lx").unwrap().tag(), 'L');
    /// ```
    pub fn tag(self) -> char {
        char::from(self.tag)
    }

    /// Everything after the tag, spaces included.
    ///
    /// Use it for lines of cells, where a space is an empty cell.
    ///
    /// ```
    /// # use arena_client::Line;
    /// assert_eq!(Line::parse(b"#F  x").unwrap().body(), b"  x");
    /// ```
    pub fn body(self) -> &'a [u8] {
        self.body
    }

    /// The fields after the tag, up to the first that cannot be parsed as a `T`.
    ///
    /// ```
    /// # use arena_client::Line;
    /// let numbers: Vec<u32> = Line::parse(b"#e 2 100 80 T").unwrap().fields().collect();
    /// assert_eq!(numbers, [2, 100, 80]);
    /// ```
    pub fn fields<T: FromStr>(self) -> impl Iterator<Item = T> {
        self.words().map_while(|word| std::str::from_utf8(word).ok()?.parse().ok())
    }

    fn words(self) -> impl Iterator<Item = &'a [u8]> {
        self.body.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    /// The field at `index`, counting from 0 after the tag, if it is there and parses as a `T`.
    ///
    /// ```
    /// # use arena_client::Line;
    /// let line = Line::parse(b"#o 2 -3 1").unwrap();
    /// assert_eq!(line.field::<i32>(1), Some(-3));
    /// assert_eq!(line.field::<u32>(1), None);
    /// ```
    pub fn field<T: FromStr>(self, index: usize) -> Option<T> {
        std::str::from_utf8(self.words().nth(index)?).ok()?.parse().ok()
    }
}
