//! The system calls that a confined job makes freely. Every other one goes to the handler.

use std::{collections::BTreeMap, io};

use libc::*;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

/// Calls that touch only the caller, its descriptors, or files that Landlock guards.
#[rustfmt::skip]
const HARMLESS: &[c_long] = &[
    SYS_read, SYS_write, SYS_readv, SYS_writev, SYS_pread64, SYS_pwrite64, SYS_preadv, SYS_pwritev,
    SYS_preadv2, SYS_pwritev2, SYS_lseek, SYS_close, SYS_close_range, SYS_dup, SYS_dup3, SYS_pipe2,
    SYS_openat, SYS_fstat, SYS_newfstatat, SYS_statx, SYS_statfs, SYS_fstatfs, SYS_faccessat,
    SYS_faccessat2, SYS_getdents64, SYS_readlinkat, SYS_getcwd, SYS_chdir, SYS_fchdir, SYS_mkdirat,
    SYS_unlinkat, SYS_renameat2, SYS_linkat, SYS_symlinkat, SYS_mknodat, SYS_ftruncate, SYS_truncate,
    SYS_fsync, SYS_fdatasync, SYS_flock, SYS_umask,
    SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_msync, SYS_mincore,
    SYS_membarrier, SYS_futex, SYS_set_robust_list, SYS_set_tid_address, SYS_rseq,
    SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigsuspend, SYS_rt_sigpending,
    SYS_rt_sigtimedwait, SYS_sigaltstack, SYS_signalfd4, SYS_restart_syscall, SYS_getitimer,
    SYS_setitimer, SYS_nanosleep, SYS_clock_nanosleep, SYS_clock_gettime, SYS_clock_getres,
    SYS_gettimeofday, SYS_times, SYS_timerfd_create, SYS_timerfd_settime, SYS_timerfd_gettime,
    SYS_ppoll, SYS_pselect6, SYS_epoll_create1, SYS_epoll_ctl, SYS_epoll_pwait, SYS_epoll_pwait2,
    SYS_eventfd2, SYS_recvfrom, SYS_recvmsg, SYS_shutdown, SYS_getsockname, SYS_getpeername,
    SYS_getsockopt, SYS_setsockopt,
    SYS_execve, SYS_execveat, SYS_exit, SYS_exit_group, SYS_wait4, SYS_waitid, SYS_getpid,
    SYS_getppid, SYS_gettid, SYS_getuid, SYS_geteuid, SYS_getgid, SYS_getegid, SYS_getresuid,
    SYS_getresgid, SYS_setresuid, SYS_setresgid, SYS_getgroups, SYS_getpgid, SYS_getsid, SYS_capget,
    SYS_getrusage, SYS_getpriority, SYS_sched_yield, SYS_sched_getaffinity, SYS_sched_getparam,
    SYS_sched_getscheduler, SYS_sched_get_priority_max, SYS_sched_get_priority_min, SYS_getcpu,
    SYS_uname, SYS_sysinfo, SYS_getrandom,
];

/// Older forms of the same, which ARM64 never had.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const HARMLESS_HERE: &[c_long] = &[
    SYS_open, SYS_creat, SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_getdents, SYS_mkdir,
    SYS_rmdir, SYS_unlink, SYS_rename, SYS_renameat, SYS_link, SYS_symlink, SYS_dup2, SYS_pipe,
    SYS_poll, SYS_select, SYS_epoll_create, SYS_epoll_wait, SYS_eventfd, SYS_alarm, SYS_pause,
    SYS_time, SYS_getpgrp, SYS_getrlimit, SYS_setrlimit, SYS_arch_prctl, SYS_fadvise64,
];
/// `renameat`, `getrlimit` and `setrlimit`, which the libc crate does not name there.
#[cfg(target_arch = "aarch64")]
const HARMLESS_HERE: &[c_long] = &[38, 163, 164];

type Test = (u8, SeccompCmpOp, u64);

fn is(argument: u8, value: impl TryInto<u64>) -> Test {
    (argument, SeccompCmpOp::Eq, value.try_into().unwrap_or(u64::MAX))
}

fn masked(argument: u8, mask: c_int, value: c_int) -> Test {
    (argument, SeccompCmpOp::MaskedEq(mask as u64), value as u64)
}

/// Calls that are harmless with some arguments: each has alternatives, whose tests must all hold.
fn conditional() -> Vec<(c_long, Vec<Vec<Test>>)> {
    const KIND: c_int = 0xf;
    let tcp = [AF_INET, AF_INET6].into_iter().flat_map(|family| {
        [0, IPPROTO_TCP]
            .map(|protocol| vec![is(0, family), masked(1, KIND, SOCK_STREAM), is(2, protocol)])
    });
    // A datagram pair could send to any address.
    let pairs =
        [SOCK_STREAM, SOCK_SEQPACKET].map(|kind| vec![is(0, AF_UNIX), masked(1, KIND, kind)]);
    // F_SETOWN would aim signals, and F_SETLEASE would stall whoever opens the file next.
    let controls = [
        F_DUPFD,
        F_DUPFD_CLOEXEC,
        F_GETFD,
        F_SETFD,
        F_GETFL,
        F_SETFL,
        F_GETLK,
        F_SETLK,
        F_SETLKW,
        F_GETPIPE_SZ,
    ];
    vec![
        (SYS_socket, tcp.collect()),
        (SYS_socketpair, pairs.into()),
        // Fast Open connects without `connect`.
        (SYS_sendto, vec![vec![masked(3, MSG_FASTOPEN, 0)]]),
        (SYS_sendmsg, vec![vec![masked(2, MSG_FASTOPEN, 0)]]),
        (SYS_clone, vec![vec![masked(0, CLONE_THREAD, CLONE_THREAD)]]),
        // An undumpable process hides its open files from the usage monitor.
        (SYS_prctl, vec![vec![(0, SeccompCmpOp::Ne, PR_SET_DUMPABLE as u64)]]),
        (SYS_prlimit64, vec![vec![is(0, 0)]]),
        (SYS_fcntl, controls.map(|command| vec![is(1, command)]).into()),
        (
            SYS_ioctl,
            [FIONBIO, FIONREAD, FIOCLEX, FIONCLEX].map(|request| vec![is(1, request)]).into(),
        ),
    ]
}

pub(super) fn program() -> io::Result<BpfProgram> {
    let build = || -> Result<BpfProgram, seccompiler::BackendError> {
        let mut rules: BTreeMap<i64, Vec<SeccompRule>> =
            HARMLESS.iter().chain(HARMLESS_HERE).map(|&call| (call, Vec::new())).collect();
        for (call, alternatives) in conditional() {
            let condition = |(argument, test, value)| {
                SeccompCondition::new(argument, SeccompCmpArgLen::Dword, test, value)
            };
            let rule = |tests: Vec<Test>| {
                SeccompRule::new(tests.into_iter().map(condition).collect::<Result<_, _>>()?)
            };
            rules.insert(call, alternatives.into_iter().map(rule).collect::<Result<_, _>>()?);
        }
        SeccompFilter::new(
            rules,
            SeccompAction::Trace(0),
            SeccompAction::Allow,
            std::env::consts::ARCH.try_into()?,
        )?
        .try_into()
    };
    let mut program = build().map_err(io::Error::other)?;
    // seccompiler has no action that notifies, so tracing stands in for it until here.
    let returns = program.iter_mut().filter(|step| u32::from(step.code) == BPF_RET | BPF_K);
    returns
        .filter(|step| step.k == SECCOMP_RET_TRACE)
        .for_each(|step| step.k = SECCOMP_RET_USER_NOTIF);
    Ok(program)
}
