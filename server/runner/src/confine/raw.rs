//! The system calls that no safe crate covers, chiefly those for tracing. The usual wrappers cannot
//! pass on real-time signals, which the C library's threads use.
#![allow(unsafe_code)]

use std::{
    io,
    mem::{MaybeUninit, size_of},
    os::fd::{AsRawFd, FromRawFd, OwnedFd},
    time::Duration,
};

use libc::{c_int, c_long, c_void};
use rustix::thread::UnshareFlags;

/// The ID of a thread. A process has that of its first thread.
pub type Tid = i32;

fn checked(result: c_long) -> io::Result<c_long> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// # Safety
/// If the request takes `data` as a pointer, it must point at what the request reads or writes.
unsafe fn ptrace(request: impl Into<c_long>, tid: Tid, address: u64, data: u64) -> io::Result<()> {
    // SAFETY: the caller vouches for `data`, and `address` is never in this process.
    checked(unsafe {
        libc::syscall(libc::SYS_ptrace, request.into(), c_long::from(tid), address, data)
    })
    .map(drop)
}

/// Makes a request that takes only numbers. It fails only if the thread has just been killed.
fn order(request: impl Into<c_long>, tid: Tid, data: c_int) {
    // SAFETY: every caller's request takes `data` as a number.
    let _ = unsafe { ptrace(request, tid, 0, data as u64) };
}

/// Traces a process and all that it starts. They die if this process does.
pub fn seize(pid: Tid) -> io::Result<()> {
    let options = libc::PTRACE_O_EXITKILL
        | libc::PTRACE_O_TRACESYSGOOD
        | libc::PTRACE_O_TRACESECCOMP
        | libc::PTRACE_O_TRACECLONE
        | libc::PTRACE_O_TRACEFORK
        | libc::PTRACE_O_TRACEVFORK
        | libc::PTRACE_O_TRACEVFORKDONE
        | libc::PTRACE_O_TRACEEXEC
        | libc::PTRACE_O_TRACEEXIT;
    // SAFETY: this request takes `data` as a number.
    unsafe { ptrace(libc::PTRACE_SEIZE, pid, 0, options as u64) }
}

pub fn interrupt(tid: Tid) {
    order(libc::PTRACE_INTERRUPT, tid, 0);
}

/// Lets a thread go on, with a signal unless that is 0.
pub fn resume(tid: Tid, signal: c_int) {
    order(libc::PTRACE_CONT, tid, signal);
}

/// Lets a thread go on, and stops it again when its system call returns.
pub fn finish_call(tid: Tid) {
    order(libc::PTRACE_SYSCALL, tid, 0);
}

/// Leaves a thread stopped, as a signal has asked, until another signal continues it.
pub fn listen(tid: Tid) {
    order(libc::PTRACE_LISTEN, tid, 0);
}

/// The thread that a stop for a fork or an exec is about.
pub fn event_thread(tid: Tid) -> Option<Tid> {
    let mut message = 0u64;
    // SAFETY: this request writes one word, and `message` is one.
    unsafe { ptrace(libc::PTRACE_GETEVENTMSG, tid, 0, &raw mut message as u64) }.ok()?;
    Some(message as Tid)
}

/// Whether the signal that a thread has stopped for came from `kill`.
pub fn signal_is_from_a_process(tid: Tid) -> bool {
    let mut info = MaybeUninit::<libc::siginfo_t>::zeroed();
    // SAFETY: this request writes one `siginfo_t`, which is valid whatever its bytes.
    unsafe {
        ptrace(libc::PTRACE_GETSIGINFO, tid, 0, info.as_mut_ptr() as u64).is_ok()
            && info.assume_init().si_code == libc::SI_USER
    }
}

/// The eight bytes at an address of a stopped thread.
pub fn peek(tid: Tid, address: u64) -> io::Result<[u8; 8]> {
    let mut word = [0; 8];
    // SAFETY: this request writes one word, and `word` has room for one.
    unsafe { ptrace(libc::PTRACE_PEEKDATA, tid, address, word.as_mut_ptr() as u64) }?;
    Ok(word)
}

/// Fills `bytes` from an address of a stopped thread, in one call. Some containers forbid that.
pub fn read_memory(tid: Tid, address: u64, bytes: &mut [u8]) -> io::Result<()> {
    let local = libc::iovec { iov_base: bytes.as_mut_ptr().cast(), iov_len: bytes.len() };
    let remote = libc::iovec { iov_base: address as *mut c_void, iov_len: bytes.len() };
    // SAFETY: `local` describes `bytes`, and `remote` is only read, in the other process.
    let count = unsafe { libc::process_vm_readv(tid, &local, 1, &remote, 1, 0) };
    let is_whole = checked(count as c_long)? == bytes.len() as c_long;
    if is_whole { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}

pub fn poke(tid: Tid, address: u64, word: [u8; 8]) -> io::Result<()> {
    // SAFETY: this request takes `data` as a number.
    unsafe { ptrace(libc::PTRACE_POKEDATA, tid, address, u64::from_ne_bytes(word)) }
}

const GENERAL_REGISTERS: u64 = libc::NT_PRSTATUS as u64;

/// Reads or writes a set of registers, which any bytes are valid for.
fn transfer<T: Copy>(
    request: impl Into<c_long>,
    tid: Tid,
    set: u64,
    value: &mut T,
) -> io::Result<()> {
    let mut place = libc::iovec {
        iov_base: std::ptr::from_mut(value).cast::<c_void>(),
        iov_len: size_of::<T>(),
    };
    // SAFETY: these requests touch no more than `place` describes, and that is `value`.
    unsafe { ptrace(request, tid, set, &raw mut place as u64) }
}

/// The registers of a thread that has stopped at a system call.
#[derive(Clone, Copy)]
pub struct Registers(libc::user_regs_struct);

impl Registers {
    pub fn read(tid: Tid) -> io::Result<Self> {
        // SAFETY: the struct holds only numbers.
        let mut registers = unsafe { MaybeUninit::zeroed().assume_init() };
        transfer(libc::PTRACE_GETREGSET, tid, GENERAL_REGISTERS, &mut registers)?;
        Ok(Self(registers))
    }

    pub fn write(mut self, tid: Tid) -> io::Result<()> {
        transfer(libc::PTRACE_SETREGSET, tid, GENERAL_REGISTERS, &mut self.0)
    }

    pub fn arguments(mut self) -> [u64; 6] {
        std::array::from_fn(|index| *self.argument(index))
    }
}

#[cfg(target_arch = "x86_64")]
impl Registers {
    pub fn number(&self) -> c_long {
        self.0.orig_rax as c_long
    }

    /// Makes it another system call, or with -1, none.
    pub fn set_number(&mut self, _tid: Tid, number: c_long) -> io::Result<()> {
        self.0.orig_rax = number as u64;
        Ok(())
    }

    pub fn argument(&mut self, index: usize) -> &mut u64 {
        let libc::user_regs_struct { rdi, rsi, rdx, r10, r8, r9, .. } = &mut self.0;
        [rdi, rsi, rdx, r10, r8, r9].into_iter().nth(index).expect("a call has six arguments")
    }

    pub fn result(&mut self) -> &mut u64 {
        &mut self.0.rax
    }

    pub fn stack(&self) -> u64 {
        self.0.rsp
    }
}

#[cfg(target_arch = "aarch64")]
impl Registers {
    pub fn number(&self) -> c_long {
        self.0.regs[8] as c_long
    }

    /// Makes it another system call, or with -1, none.
    pub fn set_number(&mut self, tid: Tid, number: c_long) -> io::Result<()> {
        const NT_ARM_SYSTEM_CALL: u64 = 0x404;
        transfer(libc::PTRACE_SETREGSET, tid, NT_ARM_SYSTEM_CALL, &mut (number as c_int))
    }

    pub fn argument(&mut self, index: usize) -> &mut u64 {
        &mut self.0.regs[index]
    }

    pub fn result(&mut self) -> &mut u64 {
        &mut self.0.regs[0]
    }

    pub fn stack(&self) -> u64 {
        self.0.sp
    }
}

/// The next thread that has stopped or ended, with its status. It fails when none is left.
pub fn wait(block: bool) -> io::Result<Option<(Tid, c_int)>> {
    let (mut status, flags) = (0, libc::__WALL | if block { 0 } else { libc::WNOHANG });
    // SAFETY: the call writes one number, and `status` is one.
    let tid = checked(unsafe { libc::waitpid(-1, &raw mut status, flags) }.into())?;
    Ok((tid > 0).then_some((tid as Tid, status)))
}

/// Returns the child's ID in the parent, and `None` in the child. A supervisor that confines has only
/// one thread, so its child can go on as it would.
pub fn fork() -> io::Result<Option<Tid>> {
    // SAFETY: with no other thread, no lock can be held that the child would wait for.
    let child = checked(unsafe { libc::fork() }.into())?;
    Ok((child > 0).then_some(child as Tid))
}

/// Ends a forked child without running what its parent has still to run.
pub fn exit_at_once(status: c_int) -> ! {
    // SAFETY: the call takes a number.
    unsafe { libc::_exit(status) }
}

pub fn unshare(namespaces: UnshareFlags) -> io::Result<()> {
    assert!(!namespaces.contains(UnshareFlags::FILES));
    // SAFETY: only unsharing the descriptor table could break what other code relies on.
    Ok(unsafe { rustix::thread::unshare_unsafe(namespaces) }?)
}

fn signal_set(signals: &[c_int]) -> libc::sigset_t {
    // SAFETY: zeros are the empty set, and the call changes only the set that it is given.
    unsafe {
        let mut set = MaybeUninit::zeroed().assume_init();
        signals.iter().for_each(|&signal| _ = libc::sigaddset(&raw mut set, signal));
        set
    }
}

/// Blocks these signals and no others.
pub fn block_only(signals: &[c_int]) {
    // SAFETY: the call reads one set, and is asked for none back.
    unsafe { libc::sigprocmask(libc::SIG_SETMASK, &signal_set(signals), std::ptr::null_mut()) };
}

/// A descriptor that becomes readable when a traced thread stops or ends.
pub fn child_signals() -> io::Result<OwnedFd> {
    block_only(&[libc::SIGCHLD]);
    let flags = libc::SFD_CLOEXEC | libc::SFD_NONBLOCK;
    // SAFETY: the call reads one set.
    let fd = checked(unsafe { libc::signalfd(-1, &signal_set(&[libc::SIGCHLD]), flags) }.into())?;
    // SAFETY: the kernel has just made this descriptor, so nothing else owns it.
    Ok(unsafe { OwnedFd::from_raw_fd(fd as c_int) })
}

/// The processor time of all the threads of a process.
pub fn cpu_time(pid: Tid) -> Option<Duration> {
    // This is how the kernel names the clock of a process, and `clock_getcpuclockid` does no more.
    let (clock, mut time) = (!pid << 3 | 2, libc::timespec { tv_sec: 0, tv_nsec: 0 });
    // SAFETY: the call writes one `timespec`, and `time` is one.
    checked(unsafe { libc::clock_gettime(clock, &raw mut time) }.into()).ok()?;
    Some(Duration::new(time.tv_sec as u64, time.tv_nsec as u32))
}

/// Switches on the loopback interface of the network that a socket is in.
pub fn raise_loopback(socket: &OwnedFd) -> io::Result<()> {
    // SAFETY: the struct holds only numbers and a pointer that this request does not use.
    let mut request: libc::ifreq = unsafe { MaybeUninit::zeroed().assume_init() };
    request.ifr_name[..2].copy_from_slice(&b"lo".map(|letter| letter as libc::c_char));
    request.ifr_ifru.ifru_flags = libc::IFF_UP as libc::c_short;
    // SAFETY: this request reads one `ifreq`, and `request` is one.
    let result =
        unsafe { libc::ioctl(socket.as_raw_fd(), libc::SIOCSIFFLAGS as _, &raw const request) };
    checked(result.into()).map(drop)
}

/// Puts the calling thread under a filter.
pub fn install_filter(program: &seccompiler::BpfProgram) -> io::Result<()> {
    let header =
        libc::sock_fprog { len: program.len() as u16, filter: program.as_ptr().cast_mut().cast() };
    // Without SPEC_ALLOW, older kernels slow the program with mitigations that protect only itself.
    let (mode, flags) = (libc::SECCOMP_SET_MODE_FILTER, libc::SECCOMP_FILTER_FLAG_SPEC_ALLOW);
    // SAFETY: `header` points at `len` instructions with the kernel's layout, which it only reads.
    checked(unsafe { libc::syscall(libc::SYS_seccomp, mode, flags, &raw const header) }).map(drop)
}
