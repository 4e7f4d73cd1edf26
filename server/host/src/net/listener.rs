//! Binding a port.

use std::{
    io::{self, ErrorKind},
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener},
    task::{Context, Poll},
};

use arena_client::DEFAULT_PORT;
use arena_games::{Problem, settings::Section};
use socket2::{Domain, Socket, Type};

/// The `[network]` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network {
    /// The address to listen on.
    pub listen: IpAddr,
    /// The port; with 0, the system picks one.
    pub port: u16,
}

impl Network {
    /// The usual port on this machine only.
    pub const DEFAULT: Self = Self { listen: IpAddr::V4(Ipv4Addr::LOCALHOST), port: DEFAULT_PORT };
    /// Any free port on this machine only.
    pub const ANY_PORT: Self = Self { port: 0, ..Self::DEFAULT };

    /// Reads `[network]`, taking what it leaves out from `self`.
    pub fn read(mut self, settings: &Section<'_>) -> Result<Self, Problem> {
        let table = settings.section("network")?;
        if let Some(setting) = table.get("listen") {
            let text = setting.text()?.trim();
            let address =
                if text == "localhost" { "127.0.0.1" } else { text.trim_matches(['[', ']']) };
            self.listen = address.parse().map_err(|_| {
                let fix = "use 127.0.0.1 for this machine or 0.0.0.0 for a classroom; the port is a setting of its own";
                setting.blame(Problem::new(format!("`{text}` is not an IP address"), fix))
            })?;
        }
        self.port = table.whole("port", 0..=u16::MAX)?.unwrap_or(self.port);
        Ok(self)
    }
}

/// The port could not be bound.
#[derive(Debug, thiserror::Error)]
#[error("cannot listen on {address}: {cause}")]
pub struct BindError {
    address: SocketAddr,
    cause: io::Error,
}

impl From<BindError> for Problem {
    fn from(error: BindError) -> Self {
        let port = error.address.port();
        match error.cause.kind() {
            ErrorKind::AddrInUse => Self::new(
                format!("port {port} is already in use"),
                "stop the program that has it, perhaps another arena, or choose another with --port (0 picks a free one)",
            ),
            ErrorKind::PermissionDenied => {
                Self::new(error.to_string(), "choose a --port above 1023")
            }
            _ => Self::new(
                error.to_string(),
                "give --listen one of this machine's addresses, or 0.0.0.0 for all of them",
            ),
        }
    }
}

/// A bound port.
#[derive(Debug)]
pub struct Listener {
    address: SocketAddr,
    sockets: Vec<tokio::net::TcpListener>,
}

impl Listener {
    /// Binds the port. Where 127.0.0.1 reaches it, ::1 does too, since `localhost` may mean either.
    ///
    /// # Panics
    /// Outside a tokio runtime.
    pub fn bind(network: Network) -> Result<Self, BindError> {
        let wants_both =
            [Ipv4Addr::LOCALHOST, Ipv4Addr::UNSPECIFIED].map(IpAddr::V4).contains(&network.listen);
        // A port that the system found free for IPv4 may be taken for IPv6.
        let mut retries = if network.port == 0 { 16 } else { 0 };
        loop {
            let (socket, address) = bind_one((network.listen, network.port).into())?;
            let mut sockets = vec![socket];
            match wants_both.then(|| bind_one((Ipv6Addr::LOCALHOST, address.port()).into())) {
                Some(Ok((twin, _))) => sockets.push(twin),
                Some(Err(error)) if error.cause.kind() == ErrorKind::AddrInUse => {
                    if retries == 0 {
                        return Err(error);
                    }
                    retries -= 1;
                    continue;
                }
                // This machine has no IPv6, or none was wanted.
                Some(Err(_)) | None => {}
            }
            return Ok(Self { address, sockets });
        }
    }

    /// Takes over sockets that listen already.
    pub(crate) fn adopt(sockets: Vec<TcpListener>) -> io::Result<Self> {
        let address = sockets.first().ok_or(ErrorKind::NotConnected)?.local_addr()?;
        let adopt = |socket: TcpListener| {
            socket.set_nonblocking(true)?;
            tokio::net::TcpListener::from_std(socket)
        };
        Ok(Self { address, sockets: sockets.into_iter().map(adopt).collect::<io::Result<_>>()? })
    }

    /// The address asked for, with the port that was bound.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub(crate) fn poll_accept(
        &self,
        cx: &mut Context<'_>,
    ) -> Poll<io::Result<(tokio::net::TcpStream, SocketAddr)>> {
        self.sockets
            .iter()
            .map(|socket| socket.poll_accept(cx))
            .find(Poll::is_ready)
            .unwrap_or(Poll::Pending)
    }
}

fn bind_one(address: SocketAddr) -> Result<(tokio::net::TcpListener, SocketAddr), BindError> {
    let bind = || {
        let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
        // This lets a restart rebind at once. Windows does that anyway, and there the option would
        // let two servers share a port.
        socket.set_reuse_address(cfg!(not(windows)))?;
        socket.set_nonblocking(true)?;
        socket.bind(&address.into())?;
        socket.listen(1024)?;
        let listener = TcpListener::from(socket);
        let bound = listener.local_addr()?;
        Ok((tokio::net::TcpListener::from_std(listener)?, bound))
    };
    bind().map_err(|cause| BindError { address, cause })
}
