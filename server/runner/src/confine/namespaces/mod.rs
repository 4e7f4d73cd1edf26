//! Confinement by user namespaces: the program has its own files, processes and network, and all of
//! them are real.

mod mounts;
mod root;

use std::{
    fs,
    io::{self, IoSlice, IoSliceMut},
    mem::MaybeUninit,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, TcpListener},
    os::fd::{AsFd, BorrowedFd},
    path::Path,
};

use libc::*;
use rustix::{
    net::{
        AddressFamily, RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
        SendAncillaryMessage, SendFlags, SocketType, recvmsg, sendmsg,
    },
    process::{Signal, getegid, geteuid, set_parent_process_death_signal},
    thread::UnshareFlags,
};

use super::{
    Doing,
    calls::Judge,
    filter::{self, Rule, socket_of},
    launch::Launch,
    raw,
    watch::Watch,
};
use crate::{
    Program, Usage,
    link::Control,
    program::{Disk, Workspace},
    sandbox::Policy,
    tree,
};

/// The ID of the program's user and group, and the name of its user and its machine.
const ID: u32 = 1000;
const USER: &str = "agent";
const HOST: &str = "arena";

pub fn supervise(program: &Program, policy: &Policy) -> io::Result<Usage> {
    enter().doing("make a user namespace")?;
    // Only a child is in the new namespace of processes. As its first process, that child cannot be
    // killed from inside, and everything inside dies with it.
    if raw::fork().doing("start a process")?.is_some() {
        let status = raw::wait(true).ok().flatten().map_or(1, |(_, status)| status);
        raw::exit_at_once((status != 0).into());
    }
    set_parent_process_death_signal(Some(Signal::KILL))?;
    let own_id =
        fs::read_link("/proc/self")?.to_string_lossy().parse().map_err(io::Error::other)?;
    rustix::system::sethostname(HOST.as_bytes()).doing("name its machine")?;
    open_network(policy).doing("set up its network")?;
    let root::Root { places, monitor, largest_file } =
        root::enter(program, policy).doing("set up its files")?;

    let mut command = program.command(Some(&places));
    command.envs(["USER", "LOGNAME"].map(|name| (name, USER)));
    let launch =
        Launch { command, filter: filter::compile(&rules())?, largest_file, restrict: &|| Ok(()) };
    let is_build = program.workspace == Workspace::Build;
    let disk = Disk { folder: &places.files, name: program.dir.as_ref() };
    let on_disk = if is_build { &[disk][..] } else { &[] };
    let judge = Judge::new(policy.caps, Path::new(root::SHARED_MEMORY));
    let usage = Watch { judge, guard: &mut |_, _| None, monitor, on_disk, own_id }.run(launch);
    if is_build {
        tree::make_ordinary(&places.files);
    }
    usage
}

fn enter() -> io::Result<()> {
    let (user, group) = (geteuid().as_raw(), getegid().as_raw());
    raw::unshare(
        UnshareFlags::NEWUSER
            | UnshareFlags::NEWNS
            | UnshareFlags::NEWPID
            | UnshareFlags::NEWNET
            | UnshareFlags::NEWIPC
            | UnshareFlags::NEWUTS,
    )?;
    fs::write("/proc/self/setgroups", "deny")?;
    fs::write("/proc/self/uid_map", format!("{ID} {user} 1"))?;
    fs::write("/proc/self/gid_map", format!("{ID} {group} 1"))
}

/// All that it can reach through these is its own.
fn rules() -> std::collections::BTreeMap<c_long, Rule> {
    let mut sockets = vec![
        vec![filter::is(0, AF_UNIX)],
        vec![filter::is(0, AF_NETLINK), filter::is(2, NETLINK_ROUTE)],
    ];
    for family in [AF_INET, AF_INET6] {
        for (kind, protocol) in [(SOCK_STREAM, IPPROTO_TCP), (SOCK_DGRAM, IPPROTO_UDP)] {
            sockets.extend([socket_of(family, kind, 0), socket_of(family, kind, protocol)]);
        }
    }
    let mut rules = filter::rules();
    rules.extend([SYS_socket, SYS_socketpair].map(|call| (call, Rule::AllowIf(sockets.clone()))));
    rules.extend([SYS_shmget, SYS_shmat, SYS_shmdt, SYS_shmctl].map(|call| (call, Rule::Allow)));
    rules
}

/// Switches loopback on, and hands the arena the sockets that listen on the program's port.
fn open_network(policy: &Policy) -> io::Result<()> {
    raw::raise_loopback(&rustix::net::socket(AddressFamily::INET, SocketType::DGRAM, None)?)?;
    let Some(ports) = policy.ports else { return Ok(()) };
    let bind = |address: IpAddr| TcpListener::bind((address, ports.real));
    let mut listeners = vec![bind(Ipv4Addr::LOCALHOST.into())?];
    // This machine may have no IPv6.
    listeners.extend(bind(Ipv6Addr::LOCALHOST.into()));
    let descriptors: Vec<BorrowedFd<'_>> = listeners.iter().map(AsFd::as_fd).collect();
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
    let mut message = SendAncillaryBuffer::new(&mut space);
    message.push(SendAncillaryMessage::ScmRights(&descriptors));
    sendmsg(io::stdin(), &[IoSlice::new(&[0])], &mut message, SendFlags::NOSIGNAL)?;
    Ok(())
}

/// In the arena, takes the sockets that a supervisor has sent.
pub fn receive_listeners(control: &Control) -> io::Result<Vec<TcpListener>> {
    let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
    let mut message = RecvAncillaryBuffer::new(&mut space);
    let flags = RecvFlags::CMSG_CLOEXEC | RecvFlags::DONTWAIT;
    recvmsg(control, &mut [IoSliceMut::new(&mut [0])], &mut message, flags)?;
    match message.drain().next() {
        Some(RecvAncillaryMessage::ScmRights(sockets)) => Ok(sockets.map(Into::into).collect()),
        _ => Err(io::Error::other("the sockets for its port did not arrive")),
    }
}
