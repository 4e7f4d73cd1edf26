use std::io::{BufRead, BufReader, Write};

/// Waits in every turn of a match.
pub fn play() {
    let variable = |name| std::env::var(name).unwrap();
    let address = format!("{}:{}", variable("ARENA_HOST"), variable("ARENA_PORT"));
    let server = std::net::TcpStream::connect(address).unwrap();
    for line in BufReader::new(&server).split(0).map_while(Result::ok) {
        if line.starts_with(b"#G") {
            return;
        } else if line.starts_with(b"#E") {
            (&server).write_all(b"#T N\0").unwrap();
        }
    }
}
