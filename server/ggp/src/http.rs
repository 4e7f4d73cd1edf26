//! One request and one reply on a connection of their own.
//!
//! The programs at the other end are older than their HTTP: some end lines with LF alone, and some
//! read a reply until the connection closes.

use std::{
    io::{self, ErrorKind, Read, Write},
    net::{TcpStream, ToSocketAddrs},
    time::{Duration, Instant},
};

/// Room for the largest description, with spaces around each bracket.
const MAX_BYTES: usize = 16 << 20;
const MAX_HEAD: usize = 64 << 10;

fn time_left(deadline: Instant) -> io::Result<Duration> {
    Some(deadline.saturating_duration_since(Instant::now()))
        .filter(|left| !left.is_zero())
        .ok_or(ErrorKind::TimedOut.into())
}

fn invalid(why: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why)
}

/// Sends a message to a player, and returns its reply.
pub fn post(address: &str, body: &str, deadline: Instant) -> io::Result<String> {
    let mut connected = Err(io::Error::new(ErrorKind::NotFound, "the host has no address"));
    for candidate in address.to_socket_addrs()? {
        connected =
            connected.or_else(|_| TcpStream::connect_timeout(&candidate, time_left(deadline)?));
    }
    let mut stream = connected?;
    stream.set_write_timeout(Some(time_left(deadline)?))?;
    let head = format!(
        "POST / HTTP/1.0\r\nHost: {address}\r\nAccept: text/delim\r\nSender: GAMESERVER\r\nReceiver: PLAYER"
    );
    write(&mut stream, &head, body)?;
    read_body(&mut stream, deadline)
}

/// Sends a player's reply.
pub fn respond(stream: &mut TcpStream, status: &str, body: &str) -> io::Result<()> {
    write(stream, &format!("HTTP/1.0 {status}"), body)
}

fn write(stream: &mut TcpStream, head: &str, body: &str) -> io::Result<()> {
    let message =
        format!("{head}\r\nContent-Type: text/acl\r\nContent-Length: {}\r\n\r\n{body}", body.len());
    stream.write_all(message.as_bytes())
}

/// Reads a request or a reply, and returns its body.
pub fn read_body(stream: &mut TcpStream, deadline: Instant) -> io::Result<String> {
    let (mut bytes, mut chunk, mut head) = (Vec::new(), vec![0; 64 << 10], None);
    loop {
        stream.set_read_timeout(Some(time_left(deadline)?))?;
        let count = match stream.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                return Err(ErrorKind::TimedOut.into());
            }
            read => read?,
        };
        bytes.extend_from_slice(&chunk[..count]);
        head = head.map_or_else(|| read_head(&bytes), |head| Ok(Some(head)))?;
        let body = match head {
            Some((start, Some(length))) if bytes.len() - start >= length => {
                &bytes[start..][..length]
            }
            Some((start, _)) if count == 0 => &bytes[start..],
            None if count == 0 => {
                return Err(invalid("the connection closed without a whole HTTP message"));
            }
            _ if bytes.len() > if head.is_some() { MAX_BYTES } else { MAX_HEAD } => {
                return Err(invalid("the message is too long"));
            }
            _ => continue,
        };
        return Ok(String::from_utf8_lossy(body).into_owned());
    }
}

/// Where the body starts, and its length if that is given. `None` means that the head has not all come.
fn read_head(bytes: &[u8]) -> io::Result<Option<(usize, Option<usize>)>> {
    let Some(first_line) = bytes.iter().position(|&byte| byte == b'\n').map(|end| end + 1) else {
        return Ok(None);
    };
    if !bytes[..first_line].windows(5).any(|word| word == b"HTTP/") {
        return Err(invalid("it does not speak HTTP"));
    }
    let mut room = [httparse::EMPTY_HEADER; 64];
    let parsed = httparse::parse_headers(&bytes[first_line..], &mut room)
        .map_err(|error| invalid(&error.to_string()))?;
    let httparse::Status::Complete((length, headers)) = parsed else { return Ok(None) };
    let given = headers.iter().find(|header| header.name.eq_ignore_ascii_case("content-length"));
    let given = given.and_then(|header| String::from_utf8_lossy(header.value).trim().parse().ok());
    // Only a reply can end by closing.
    Ok(Some((first_line + length, given.or(Some(0).filter(|_| !bytes.starts_with(b"HTTP/"))))))
}
