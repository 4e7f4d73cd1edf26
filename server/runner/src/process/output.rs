//! What an agent prints, within bounds.

use arena_input::visible_text;

/// How much is kept from the start, how much from the end, and how much goes into one turn's note.
const MAX_KEPT: usize = 1 << 20;
const TAIL: usize = 4 << 10;
const MAX_A_TURN: usize = 32 << 10;

/// The beginning and the end of a process's standard output and error, as one stream.
#[derive(Clone, Debug, Default)]
pub struct Output {
    head: Vec<u8>,
    tail: Vec<u8>,
    total: u64,
    /// How much of `head` has been put into notes.
    noted: usize,
}

impl Output {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.total += bytes.len() as u64;
        let (kept, rest) = bytes.split_at(bytes.len().min(MAX_KEPT - TAIL - self.head.len()));
        self.head.extend_from_slice(kept);
        self.tail.extend_from_slice(&rest[rest.len().saturating_sub(TAIL)..]);
        self.tail.drain(..self.tail.len().saturating_sub(TAIL));
    }

    /// Whether nothing was printed.
    pub fn is_empty(&self) -> bool {
        self.total == 0
    }

    /// What has been printed and kept since the last call.
    pub fn take_new(&mut self) -> Option<String> {
        let new = self.head.get(self.noted..).filter(|new| !new.is_empty())?;
        self.noted = self.head.len();
        let mut text = String::from_utf8_lossy(&new[..new.len().min(MAX_A_TURN)]).into_owned();
        if !self.tail.is_empty() {
            text += "\n[the limit on output is reached; no more is kept]\n";
        } else if new.len() > MAX_A_TURN {
            text += "\n[more was printed in this turn]\n";
        }
        Some(text)
    }

    /// All that is kept, safe to show.
    pub fn text(&self) -> String {
        let dropped = self.total - (self.head.len() + self.tail.len()) as u64;
        let gap = if dropped > 0 {
            format!("\n[{dropped} bytes were dropped here]\n")
        } else {
            String::new()
        };
        let bytes = [&self.head, gap.as_bytes(), &self.tail].concat();
        String::from_utf8_lossy(&bytes).lines().map(|line| visible_text(line) + "\n").collect()
    }

    /// The first lines, safe to show.
    pub fn first_lines(&self, count: usize) -> String {
        let start = String::from_utf8_lossy(&self.head[..self.head.len().min(TAIL)]);
        start.trim().lines().take(count).map(visible_text).collect::<Vec<_>>().join("\n")
    }

    /// The last lines, safe to show.
    pub fn last_lines(&self, count: usize) -> String {
        let from_head = &self.head[self.head.len().saturating_sub(TAIL - self.tail.len())..];
        let end = [from_head, &self.tail].concat();
        let end = String::from_utf8_lossy(&end);
        let lines: Vec<&str> = end.trim().lines().collect();
        lines[lines.len().saturating_sub(count)..]
            .iter()
            .map(|line| visible_text(line))
            .collect::<Vec<_>>()
            .join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_keeps_its_beginning_and_its_end() {
        let mut output = Output::default();
        output.add(b"first\n");
        assert_eq!(output.take_new().as_deref(), Some("first\n"));
        (0..3000).for_each(|_| output.add(&b"flood\n".repeat(200)));
        output.add(b"last \x1b words\n");
        assert!(output.take_new().unwrap().ends_with("no more is kept]\n"));
        assert_eq!(output.take_new(), None);
        assert_eq!(output.last_lines(2), "flood\nlast \\u{1b} words");
        let text = output.text();
        assert!(text.starts_with("first\n") && text.contains("[2551443 bytes were dropped here]"));
    }
}
