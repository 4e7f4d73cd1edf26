//! Cutting an agent's byte stream into lines, for servers built on tokio-util.

use std::io;

use bytes::BytesMut;
use tokio_util::codec::Decoder;

/// The longest line that an agent may send, in bytes, without its terminator.
pub const MAX_LINE: usize = 4096;

/// Yields lines ended by NUL, LF or CRLF, without the terminator.
///
/// A line over [`MAX_LINE`] is an [`io::ErrorKind::InvalidData`] error, whether or not its end has
/// come, so the result never depends on how the stream was split.
#[derive(Clone, Debug, Default)]
pub struct LineCodec {
    /// How much of the buffer is known to hold no terminator.
    searched: usize,
}

impl Decoder for LineCodec {
    type Item = BytesMut;
    type Error = io::Error;

    fn decode(&mut self, buffer: &mut BytesMut) -> io::Result<Option<BytesMut>> {
        let found = buffer[self.searched..].iter().position(|&byte| byte == 0 || byte == b'\n');
        let end = found.map_or(buffer.len(), |offset| self.searched + offset);
        let length = end - usize::from(buffer[..end].ends_with(b"\r"));
        if length > MAX_LINE {
            return Err(io::ErrorKind::InvalidData.into());
        }
        if found.is_none() {
            self.searched = end;
            return Ok(None);
        }
        self.searched = 0;
        let mut line = buffer.split_to(end + 1);
        line.truncate(length);
        Ok(Some(line))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The lines of a stream, and whether it broke the limit.
    fn decode<'a>(chunks: impl IntoIterator<Item = &'a [u8]>) -> (Vec<Vec<u8>>, bool) {
        let (mut codec, mut buffer, mut lines) = (LineCodec::default(), BytesMut::new(), vec![]);
        for chunk in chunks {
            buffer.extend_from_slice(chunk);
            loop {
                match codec.decode(&mut buffer) {
                    Ok(Some(line)) => lines.push(line.to_vec()),
                    Ok(None) => break,
                    Err(_) => return (lines, true),
                }
            }
        }
        (lines, false)
    }

    #[test]
    fn a_line_ends_at_nul_lf_or_crlf() {
        let (lines, _) = decode([&b"a\0b\nc\r\n\0rest"[..]]);
        assert_eq!(lines, [&b"a"[..], b"b", b"c", b""]);
    }

    #[test]
    fn the_limit_does_not_count_the_terminator() {
        let full = [b'a'; MAX_LINE];
        assert_eq!(decode([&full[..], b"\r", b"\n"]), (vec![full.to_vec()], false));
        assert_eq!(decode([&full[..], b"a"]), (vec![], true));
    }

    proptest! {
        #[test]
        fn any_split_of_a_stream_parses_alike(
            pieces in prop::collection::vec(prop_oneof![
                8 => prop::collection::vec(prop::sample::select(&b"#TF \0\r\n"[..]), 0..9),
                1 => (MAX_LINE - 3..MAX_LINE + 2).prop_map(|n| vec![b'a'; n]),
            ], 0..12),
            size in prop_oneof![1..9usize, 1..6000usize],
        ) {
            let stream = pieces.concat();
            prop_assert_eq!(decode(stream.chunks(size)), decode([&stream[..]]));
        }
    }
}
