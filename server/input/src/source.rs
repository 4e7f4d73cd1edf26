//! Text that a person wrote, however their editor saved it.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file's name and its text, with every line ended by LF.
#[derive(Debug, PartialEq, Eq)]
pub struct Source {
    /// What to call the file in messages.
    pub name: String,
    /// The text.
    pub text: String,
}

impl Source {
    /// Decodes UTF-8, or UTF-16 with or without a byte-order mark.
    ///
    /// Anything else is taken as Windows-1252. That may garble another code page's letters, but
    /// never the ASCII around them, which is all that the syntax of our formats uses.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Arc<Self> {
        let (text, _, _) = Self::guess_encoding(bytes).decode(bytes);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        // A tool that adds a mark without looking leaves two.
        let text = text.trim_start_matches('\u{feff}').to_owned();
        Arc::new(Self { name: name.into(), text })
    }

    /// Whether [`decode`](Self::decode) has to guess at the letters beyond ASCII.
    pub fn is_in_a_code_page(bytes: &[u8]) -> bool {
        Encoding::for_bom(bytes).is_none() && Self::guess_encoding(bytes) == WINDOWS_1252
    }

    /// The encoding to assume if there is no byte-order mark.
    pub fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
        let zeros_from = |start| bytes.iter().skip(start).step_by(2).filter(|&&b| b == 0).count();
        let (even, odd) = (zeros_from(0), zeros_from(1));
        if even.max(odd) > bytes.len() / 8 {
            if odd > even { UTF_16LE } else { UTF_16BE }
        } else if std::str::from_utf8(bytes).is_ok() {
            UTF_8
        } else {
            WINDOWS_1252
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_code_page_is_a_guess() {
        let files: [&[u8]; 4] = [b"cafe", "café".as_bytes(), b"\xff\xfe\x2d\x4e", b"caf\xe9"];
        assert_eq!(files.map(Source::is_in_a_code_page), [false, false, false, true]);
    }

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let text = "x x ; café\nxHx\n";
        let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| -> Vec<u8> {
            format!("{mark}{text}").encode_utf16().flat_map(order).collect()
        };
        for saved in [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            b"x x ; caf\xe9\nxHx\n".to_vec(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            utf16("", u16::to_be_bytes),
        ] {
            assert_eq!(Source::decode("maze", &saved).text, text, "{saved:?}");
        }
    }
}
