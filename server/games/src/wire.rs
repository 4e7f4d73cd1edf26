//! Writing the lines of a message.

/// Appends NUL-terminated lines to a buffer.
pub(crate) struct Lines<'a>(pub &'a mut Vec<u8>);

impl Lines<'_> {
    /// Starts a line with `#` and a tag.
    pub fn tag(&mut self, tag: u8) -> &mut Self {
        self.0.extend_from_slice(&[b'#', tag]);
        self
    }

    /// Adds bytes straight after what is there.
    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    /// Adds a space and a field.
    pub fn text(&mut self, field: &[u8]) -> &mut Self {
        self.raw(b" ").raw(field)
    }

    /// Adds a space and an ASCII letter.
    pub fn letter(&mut self, letter: char) -> &mut Self {
        self.text(&[letter as u8])
    }

    /// Adds a space and a number.
    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(number).as_bytes())
    }

    /// Adds the `#f` line for an answer that the host `refused`, or else for an action that `failed`.
    pub fn failure(&mut self, refused: Option<&[u8]>, failed: Option<u8>) {
        if let Some(action) = refused.or(failed.as_ref().map(std::slice::from_ref)) {
            self.tag(b'f').text(action).end();
        }
    }

    /// Ends the line.
    pub fn end(&mut self) {
        self.0.push(0);
    }
}
