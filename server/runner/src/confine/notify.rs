//! The few system calls that no safe crate covers, chiefly those for seccomp notifications.
#![allow(unsafe_code)]

use std::{
    io,
    os::fd::{AsRawFd, FromRawFd, OwnedFd},
};

use rustix::io::Errno;
use seccompiler::BpfProgram;

/// A system call that is waiting for a verdict.
pub(super) struct Call {
    id: u64,
    /// The calling thread.
    pub thread: i32,
    pub number: libc::c_long,
    pub args: [u64; 6],
}

pub(super) enum Verdict {
    /// The kernel carries it out. This is safe only where no pointer's target was judged, since the
    /// caller can change its memory at any time.
    Proceed,
    /// The caller is told this, and the kernel does nothing.
    Answer(Result<(), Errno>),
}

fn checked(result: libc::c_long) -> io::Result<libc::c_long> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// Puts the calling thread under a filter, and returns the descriptor for its notifications.
pub(super) fn install(program: &BpfProgram) -> io::Result<OwnedFd> {
    let header =
        libc::sock_fprog { len: program.len() as u16, filter: program.as_ptr().cast_mut().cast() };
    // Without SPEC_ALLOW, older kernels slow the job with mitigations that protect only itself.
    let flags = libc::SECCOMP_FILTER_FLAG_NEW_LISTENER | libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW;
    // Once a call has been received, a signal must not make the job repeat it.
    let flags = flags | libc::SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
    // SAFETY: `header` points at `len` instructions with the kernel's layout, which it only reads.
    let fd = checked(unsafe {
        libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, &raw const header)
    })?;
    // SAFETY: the kernel has just made this descriptor, so nothing else owns it.
    Ok(unsafe { OwnedFd::from_raw_fd(fd as i32) })
}

/// Fails if the caller has died or been interrupted since the descriptor became readable.
pub(super) fn receive(listener: &OwnedFd) -> io::Result<Call> {
    let data = libc::seccomp_data { nr: 0, arch: 0, instruction_pointer: 0, args: [0; 6] };
    let mut notice = libc::seccomp_notif { id: 0, pid: 0, flags: 0, data };
    let request = libc::SECCOMP_IOCTL_NOTIF_RECV;
    // SAFETY: this request writes one `seccomp_notif`, and `notice` is one.
    let result = unsafe { libc::ioctl(listener.as_raw_fd(), request, &raw mut notice) };
    checked(result.into())?;
    Ok(Call {
        id: notice.id,
        thread: notice.pid as i32,
        number: notice.data.nr.into(),
        args: notice.data.args,
    })
}

/// A caller that has died meanwhile needs no verdict.
pub(super) fn reply(listener: &OwnedFd, call: &Call, verdict: &Verdict) {
    let (error, flags) = match verdict {
        Verdict::Proceed => (0, libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32),
        Verdict::Answer(result) => (result.err().map_or(0, |errno| -errno.raw_os_error()), 0),
    };
    let mut response = libc::seccomp_notif_resp { id: call.id, val: 0, error, flags };
    // SAFETY: this request reads one `seccomp_notif_resp`, and `response` is one.
    unsafe { libc::ioctl(listener.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &raw mut response) };
}

/// A process's group, or -1. rustix's wrapper cannot return the 0 of a kernel thread.
pub(super) fn group_of(pid: i32) -> i32 {
    // SAFETY: the call takes and returns plain numbers.
    unsafe { libc::getpgid(pid) }
}
