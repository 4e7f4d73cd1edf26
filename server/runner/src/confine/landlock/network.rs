//! Letting a program connect to its seat and to its own sockets, and to nothing else.

use std::{
    collections::HashSet,
    ffi::OsStr,
    fs,
    net::{IpAddr, Ipv4Addr, Ipv6Addr},
    os::unix::{ffi::OsStrExt, fs::MetadataExt},
    path::{Path, PathBuf},
};

use libc::*;
use rustix::io::Errno;

use super::{Paths, metadata};
use crate::{
    confine::{
        calls::{Action, Call, Verdict},
        tracer::Tracer,
    },
    sandbox::Ports,
};

/// Ports are shared with the whole machine, so one program must not take them all.
const MAX_PORTS: usize = 256;

pub struct Network {
    /// Its seat, until it has connected. After that the port may become someone else's.
    seat: Option<Ports>,
    /// The inodes of the sockets that it has bound, and how many of them have a port.
    bound: HashSet<u64>,
    ports_taken: usize,
}

/// The bytes of a `sockaddr`.
struct Address(Vec<u8>);

impl Address {
    fn family(&self) -> c_int {
        self.0.first_chunk().map_or(AF_UNSPEC, |bytes| u16::from_ne_bytes(*bytes).into())
    }

    fn port(&self) -> u16 {
        u16::from_be_bytes([self.0[2], self.0[3]])
    }

    /// Fails unless it is an address of this machine's loopback. "Any address" is changed to that.
    fn keep_to_loopback(&mut self) -> Result<(), Errno> {
        let is_v4 = self.family() == AF_INET;
        let bytes = self.0.get_mut(if is_v4 { 4..8 } else { 8..24 }).ok_or(Errno::INVAL)?;
        let ip = match <[u8; 4]>::try_from(&*bytes) {
            Ok(four) => IpAddr::from(four),
            Err(_) => IpAddr::from(<[u8; 16]>::try_from(&*bytes).map_err(|_| Errno::INVAL)?),
        };
        let ip = ip.to_canonical();
        if ip.is_unspecified() && is_v4 {
            bytes.copy_from_slice(&Ipv4Addr::LOCALHOST.octets());
        } else if ip.is_unspecified() {
            bytes.copy_from_slice(&Ipv4Addr::LOCALHOST.to_ipv6_mapped().octets());
        } else if ip != Ipv4Addr::LOCALHOST && ip != Ipv6Addr::LOCALHOST {
            return Err(Errno::ACCESS);
        }
        Ok(())
    }

    /// Makes the name of a Unix socket private. Returns its path, unless it is in no folder.
    fn make_private(&mut self, paths: &Paths) -> Option<PathBuf> {
        let name = self.0.split_off(2);
        if name.first().is_none_or(|&first| first == 0) {
            self.0.extend(format!("\0arena-{}", std::process::id()).bytes().chain(name));
            return None;
        }
        let path = Path::new(OsStr::from_bytes(name.split(|&byte| byte == 0).next()?));
        let path = paths.private(path).unwrap_or_else(|| path.to_owned());
        self.0.extend(path.as_os_str().as_bytes());
        Some(path)
    }
}

impl Network {
    pub fn new(seat: Option<Ports>) -> Self {
        Self { seat, bound: HashSet::new(), ports_taken: 0 }
    }

    /// Judges `bind`, `listen` or `connect`. The program's other threads must be stopped.
    pub fn judge(
        &mut self,
        call: &mut Call,
        tracer: &mut Tracer,
        paths: &Paths,
        writable: &[PathBuf],
    ) -> Verdict {
        let socket = fs::metadata(format!("/proc/{}/fd/{}", call.tid, call.int(0)))
            .map_err(|_| Errno::BADF)?
            .ino();
        if call.number == SYS_listen {
            // The kernel would bind any other to every address of the machine.
            self.bound.get(&socket).ok_or(Errno::ACCESS)?;
            call.run_alone(tracer);
            return Ok(Action::Started);
        }
        let length = usize::try_from(call.int(2)).ok().filter(|length| (2..=128).contains(length));
        let mut address = Address(call.bytes(1, length.ok_or(Errno::INVAL)?)?);
        let (is_bind, mut is_seat) = (call.number == SYS_bind, false);
        match address.family() {
            // Landlock itself decides where a socket can be made.
            AF_UNIX => {
                if let Some(path) = address.make_private(paths).filter(|_| !is_bind) {
                    let found = metadata::find(call.tid, AT_FDCWD, &path, true)?;
                    metadata::require_own(&found, writable).map_err(|_| Errno::ACCESS)?;
                }
            }
            AF_INET | AF_INET6 if is_bind => {
                address.keep_to_loopback()?;
                self.ports_taken += 1;
                if self.ports_taken > MAX_PORTS {
                    return Err(Errno::ADDRNOTAVAIL);
                }
            }
            AF_INET | AF_INET6 => {
                address.keep_to_loopback()?;
                is_seat = self.route(&mut address)?;
            }
            _ => return Err(Errno::AFNOSUPPORT),
        }
        call.point_at(1, &address.0)?;
        call.set_argument(2, address.0.len() as u64);
        let result = call.run_alone(tracer);
        if is_bind && result == Some(0) {
            self.bound.insert(socket);
        }
        if is_seat && result.is_none_or(|result| result == 0 || result == -i64::from(EINPROGRESS)) {
            self.seat = None;
        }
        Ok(Action::Started)
    }

    /// Fails unless the port is its seat or its own. Returns whether it is its seat.
    fn route(&self, address: &mut Address) -> Result<bool, Errno> {
        let port = address.port();
        if self.seat.is_some_and(|seat| seat.real == port) {
            return Ok(true);
        }
        if self.listens_on(port) {
            return Ok(false);
        }
        let seat = self.seat.filter(|seat| seat.usual == port).ok_or(Errno::CONNREFUSED)?;
        address.0[2..4].copy_from_slice(&seat.real.to_be_bytes());
        Ok(true)
    }

    /// Whether the program listens on a port, and nobody else does.
    fn listens_on(&self, port: u16) -> bool {
        const LISTENING: &str = "0A";
        if self.ports_taken == 0 {
            return false;
        }
        let tables = ["tcp", "tcp6"]
            .map(|name| fs::read_to_string(format!("/proc/net/{name}")).unwrap_or_default());
        let (suffix, mut is_own) = (format!(":{port:04X}"), Vec::new());
        for line in tables.iter().flat_map(|table| table.lines()) {
            let fields: Vec<&str> = line.split_whitespace().collect();
            if let [_, local, _, LISTENING, _, _, _, _, _, inode, ..] = fields[..]
                && local.ends_with(&suffix)
            {
                is_own.push(inode.parse().is_ok_and(|inode| self.bound.contains(&inode)));
            }
        }
        !is_own.is_empty() && !is_own.contains(&false)
    }
}
