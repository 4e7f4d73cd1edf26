//! Running an agent of this process on a thread of its own.

use std::{
    io::{self, Read, Write},
    net::{Ipv4Addr, TcpListener, TcpStream},
    sync::mpsc,
    thread,
};

use crate::{Responder, SeatedAgent, Trouble, net::Connection};

const END: &[u8] = b"\0#E\0";

/// Seats an agent at one end of a private connection.
pub(crate) fn start(mut agent: Box<dyn Responder>) -> io::Result<SeatedAgent> {
    let (ours, mut theirs) = socket_pair()?;
    let (report, reports) = mpsc::channel();
    let still_running = report.clone();
    let mut converse = move || -> io::Result<()> {
        let (mut unread, mut reply, mut chunk) = (Vec::new(), Vec::new(), vec![0; 64 << 10]);
        while let count @ 1.. = theirs.read(&mut chunk)? {
            unread.extend_from_slice(&chunk[..count]);
            while let Some(end) = unread.windows(END.len()).position(|bytes| bytes == END) {
                let message: Vec<u8> = unread.drain(..end + END.len()).collect();
                reply.clear();
                agent.respond(&message, &mut reply);
                if let Some(trouble) = agent.take_trouble() {
                    let is_out = matches!(trouble, Trouble::Out(_));
                    let _ = report.send(trouble);
                    if is_out {
                        return Ok(());
                    }
                }
                theirs.write_all(&reply)?;
            }
        }
        Ok(())
    };
    // The match sees the connection end, whatever the reason.
    thread::Builder::new().spawn(move || {
        let _ = converse();
        drop(converse);
        drop(still_running);
    })?;
    ours.set_nonblocking(true)?;
    Ok(SeatedAgent::relayed(Connection::new(tokio::net::TcpStream::from_std(ours)?), reports))
}

fn socket_pair() -> io::Result<(TcpStream, TcpStream)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let theirs = TcpStream::connect(listener.local_addr()?)?;
    theirs.set_nodelay(true)?;
    loop {
        // Another program may have connected first.
        let (ours, peer) = listener.accept()?;
        if peer == theirs.local_addr()? {
            return Ok((ours, theirs));
        }
    }
}
