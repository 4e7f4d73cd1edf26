//! The system calls that a confined program makes freely. Every other one stops for the supervisor.

use std::{collections::BTreeMap, io};

use libc::*;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter,
    SeccompRule,
};

/// Calls that touch only the caller, its descriptors, or what the confinement guards.
#[rustfmt::skip]
const ALLOWED: &[c_long] = &[
    SYS_read, SYS_write, SYS_readv, SYS_writev, SYS_pread64, SYS_pwrite64, SYS_preadv, SYS_pwritev,
    SYS_preadv2, SYS_pwritev2, SYS_lseek, SYS_close, SYS_close_range, SYS_dup, SYS_dup3, SYS_pipe2,
    SYS_openat, SYS_fstat, SYS_newfstatat, SYS_statx, SYS_statfs, SYS_fstatfs, SYS_faccessat,
    SYS_faccessat2, SYS_getdents64, SYS_readlinkat, SYS_getcwd, SYS_chdir, SYS_fchdir, SYS_mkdirat,
    SYS_unlinkat, SYS_renameat2, SYS_linkat, SYS_symlinkat, SYS_mknodat, SYS_ftruncate, SYS_truncate,
    SYS_fsync, SYS_fdatasync, SYS_flock, SYS_umask, SYS_copy_file_range, SYS_splice, SYS_readahead,
    SYS_fchmod, SYS_fchmodat, SYS_fchown, SYS_fchownat, SYS_utimensat, SYS_getxattr, SYS_lgetxattr,
    SYS_fgetxattr, SYS_listxattr, SYS_llistxattr, SYS_flistxattr, SYS_setxattr, SYS_lsetxattr,
    SYS_fsetxattr, SYS_removexattr, SYS_lremovexattr, SYS_fremovexattr, SYS_inotify_init1,
    SYS_inotify_add_watch, SYS_inotify_rm_watch,
    SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_msync, SYS_mincore,
    SYS_mlock, SYS_munlock, SYS_mlockall, SYS_munlockall, SYS_membarrier, SYS_futex,
    SYS_set_robust_list, SYS_set_tid_address, SYS_rseq,
    SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigsuspend, SYS_rt_sigpending,
    SYS_rt_sigtimedwait, SYS_sigaltstack, SYS_signalfd4, SYS_restart_syscall, SYS_getitimer,
    SYS_setitimer, SYS_nanosleep, SYS_clock_nanosleep, SYS_clock_gettime, SYS_clock_getres,
    SYS_gettimeofday, SYS_times, SYS_timerfd_create, SYS_timerfd_settime, SYS_timerfd_gettime,
    SYS_timer_settime, SYS_timer_gettime, SYS_timer_getoverrun, SYS_timer_delete,
    SYS_ppoll, SYS_pselect6, SYS_epoll_create1, SYS_epoll_ctl, SYS_epoll_pwait, SYS_epoll_pwait2,
    SYS_eventfd2, SYS_bind, SYS_listen, SYS_connect, SYS_accept, SYS_accept4, SYS_sendto, SYS_sendmsg,
    SYS_sendmmsg, SYS_recvfrom, SYS_recvmsg, SYS_recvmmsg, SYS_shutdown, SYS_getsockname,
    SYS_getpeername, SYS_getsockopt, SYS_setsockopt,
    SYS_execve, SYS_execveat, SYS_exit, SYS_exit_group, SYS_wait4, SYS_waitid, SYS_getpid, SYS_setsid,
    SYS_getppid, SYS_gettid, SYS_getuid, SYS_geteuid, SYS_getgid, SYS_getegid, SYS_getresuid,
    SYS_getresgid, SYS_setresuid, SYS_setresgid, SYS_setuid, SYS_setgid, SYS_getgroups, SYS_getpgid,
    SYS_getsid, SYS_capget, SYS_getrusage, SYS_getpriority, SYS_sched_yield, SYS_sched_getaffinity,
    SYS_sched_getparam, SYS_sched_getscheduler, SYS_sched_get_priority_max,
    SYS_sched_get_priority_min, SYS_getcpu, SYS_uname, SYS_sysinfo, SYS_getrandom,
];

/// Older forms of the same, which ARM64 never had.
#[cfg(target_arch = "x86_64")]
#[rustfmt::skip]
const ALLOWED_HERE: &[c_long] = &[
    SYS_open, SYS_creat, SYS_stat, SYS_lstat, SYS_access, SYS_readlink, SYS_getdents, SYS_mkdir,
    SYS_rmdir, SYS_unlink, SYS_rename, SYS_renameat, SYS_link, SYS_symlink, SYS_mknod, SYS_dup2,
    SYS_pipe, SYS_poll, SYS_select, SYS_epoll_create, SYS_epoll_wait, SYS_eventfd, SYS_alarm,
    SYS_pause, SYS_time, SYS_getpgrp, SYS_getrlimit, SYS_arch_prctl, SYS_fadvise64, SYS_sendfile,
    SYS_chmod, SYS_chown, SYS_lchown, SYS_inotify_init,
];
/// `renameat`, `sendfile`, `getrlimit` and `fadvise64`, which the libc crate may not name there.
#[cfg(target_arch = "aarch64")]
const ALLOWED_HERE: &[c_long] = &[38, 71, 163, 223];

/// The commands of `fcntl` that have no name in the libc crate.
pub const F_SETSIG: c_int = 10;
const F_GETOWN_EX: c_int = 16;

/// What a new thread or process may not ask for.
pub const FORBIDDEN_CLONES: c_int = CLONE_PARENT
    | CLONE_UNTRACED
    | CLONE_NEWUSER
    | CLONE_NEWNS
    | CLONE_NEWNET
    | CLONE_NEWPID
    | CLONE_NEWIPC
    | CLONE_NEWUTS
    | CLONE_NEWCGROUP;

/// A test of the low half of one argument.
pub type Test = (u8, SeccompCmpOp, u64);

pub fn is(argument: u8, value: impl TryInto<u64>) -> Test {
    (argument, SeccompCmpOp::Eq, value.try_into().unwrap_or(u64::MAX))
}

fn is_not(argument: u8, value: c_int) -> Test {
    (argument, SeccompCmpOp::Ne, value as u64)
}

pub fn masked(argument: u8, mask: c_int, value: c_int) -> Test {
    (argument, SeccompCmpOp::MaskedEq(mask as u64), value as u64)
}

/// The arguments of `socket` for one family, type and protocol.
pub fn socket_of(family: c_int, kind: c_int, protocol: c_int) -> Vec<Test> {
    const KIND: c_int = 0xf;
    vec![is(0, family), masked(1, KIND, kind), is(2, protocol)]
}

/// What is done with one system call.
#[derive(Clone, Debug)]
pub enum Rule {
    Allow,
    Stop,
    /// It is allowed if all the tests of one of these hold, and otherwise stops.
    AllowIf(Vec<Vec<Test>>),
}

/// The rules for each call, which a kind of confinement adds to.
pub fn rules() -> BTreeMap<c_long, Rule> {
    let one_of = |argument, values: &[u64]| {
        Rule::AllowIf(values.iter().map(|&value| vec![is(argument, value)]).collect())
    };
    // F_SETOWN aims signals, and F_SETLEASE would stall whoever opens the file next.
    #[rustfmt::skip]
    let controls = [
        F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_SETLK, F_SETLKW,
        F_OFD_GETLK, F_OFD_SETLK, F_OFD_SETLKW, F_GETPIPE_SZ, F_GETOWN, F_GETOWN_EX,
    ];
    let device_controls = [FIONBIO, FIONREAD, FIOCLEX, FIONCLEX, TCGETS, TIOCGWINSZ];
    #[rustfmt::skip]
    let network_questions = [
        SIOCGIFCONF, SIOCGIFNAME, SIOCGIFINDEX, SIOCGIFFLAGS, SIOCGIFADDR, SIOCGIFNETMASK,
        SIOCGIFBRDADDR, SIOCGIFHWADDR, SIOCGIFMTU,
    ];
    #[allow(clippy::unnecessary_cast, reason = "the type depends on the C library")]
    let requests =
        [&device_controls.map(|request| request as u64)[..], &network_questions].concat();
    let thread = masked(0, CLONE_THREAD | FORBIDDEN_CLONES, CLONE_THREAD);

    let mut rules = BTreeMap::new();
    rules.extend(ALLOWED.iter().chain(ALLOWED_HERE).map(|&call| (call, Rule::Allow)));
    rules.extend([
        (SYS_clone, Rule::AllowIf(vec![vec![thread]])),
        (SYS_mmap, Rule::AllowIf(vec![vec![masked(3, MAP_SHARED, 0)]])),
        (
            SYS_prctl,
            Rule::AllowIf(vec![vec![is_not(0, PR_SET_DUMPABLE), is_not(0, PR_SET_PDEATHSIG)]]),
        ),
        (SYS_prlimit64, Rule::AllowIf(vec![vec![is(0, 0), is_not(1, RLIMIT_CPU as c_int)]])),
        (SYS_fcntl, one_of(1, &controls.map(|command| command as u64))),
        (SYS_ioctl, one_of(1, &requests)),
    ]);
    rules
}

/// One filter that lets through what is free, and stops everything else.
pub fn compile(rules: &BTreeMap<c_long, Rule>) -> io::Result<BpfProgram> {
    let build = || -> Result<BpfProgram, seccompiler::BackendError> {
        let mut free = BTreeMap::new();
        for (&call, rule) in rules {
            let alternatives = match rule {
                Rule::Allow => &[][..],
                Rule::AllowIf(alternatives) => alternatives,
                Rule::Stop => continue,
            };
            let alternatives = alternatives.iter().map(|tests| all_of(tests));
            free.insert(call, alternatives.collect::<Result<_, _>>()?);
        }
        let architecture = std::env::consts::ARCH.try_into()?;
        SeccompFilter::new(free, SeccompAction::Trace(0), SeccompAction::Allow, architecture)?
            .try_into()
    };
    build().map_err(io::Error::other)
}

fn all_of(tests: &[Test]) -> Result<SeccompRule, seccompiler::BackendError> {
    let condition = |(argument, test, value): &Test| {
        SeccompCondition::new(*argument, SeccompCmpArgLen::Dword, test.clone(), *value)
    };
    SeccompRule::new(tests.iter().map(condition).collect::<Result<_, _>>()?)
}
