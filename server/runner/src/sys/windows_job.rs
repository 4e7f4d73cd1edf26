//! A job object, which is how Windows keeps track of descendants whose parents have ended.
//!
//! One that is left running holds the agent's output open, which keeps the arena from exiting.
#![allow(unsafe_code, reason = "the standard library has no job objects")]

use std::{
    ffi::c_void,
    os::windows::io::{AsHandle, BorrowedHandle, HandleOrNull, OwnedHandle},
    ptr,
    sync::OnceLock,
};

/// It is never dropped, so it closes when this process ends, however that happens.
static JOB: OnceLock<Option<OwnedHandle>> = OnceLock::new();

/// `JOBOBJECT_EXTENDED_LIMIT_INFORMATION`.
#[repr(C)]
#[derive(Default)]
struct Limits {
    times: [i64; 2],
    flags: u32,
    working_set: [usize; 2],
    processes: u32,
    affinity: usize,
    classes: [u32; 2],
    io_counts: [u64; 6],
    memory: [usize; 4],
}

/// `JOBOBJECT_BASIC_PROCESS_ID_LIST`.
#[repr(C)]
struct Members {
    total: u32,
    listed: u32,
    ids: [usize; 1024],
}

type Handle<'a> = BorrowedHandle<'a>;

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn GetCurrentProcess() -> Handle<'static>;
    safe fn OpenProcess(access: u32, inherit: i32, id: u32) -> HandleOrNull;
    safe fn AssignProcessToJobObject(job: Handle, process: Handle) -> i32;
    safe fn IsProcessInJob(process: Handle, job: Handle, answer: &mut i32) -> i32;
    safe fn TerminateProcess(process: Handle, status: u32) -> i32;
    safe fn WaitForSingleObject(object: Handle, milliseconds: u32) -> u32;
    fn CreateJobObjectW(attributes: *const c_void, name: *const u16) -> HandleOrNull;
    fn SetInformationJobObject(job: Handle, class: i32, from: &Limits, size: u32) -> i32;
    fn QueryInformationJobObject(
        job: Handle,
        class: i32,
        into: &mut Members,
        size: u32,
        written: Option<&mut u32>,
    ) -> i32;
}

/// Makes all that this process starts from now on end with it, if the system allows that.
pub fn join() {
    const EXTENDED_LIMITS: i32 = 9;
    const KILL_ON_JOB_CLOSE: u32 = 0x2000;
    JOB.get_or_init(|| {
        // SAFETY: both arguments may be null.
        let job: OwnedHandle =
            unsafe { CreateJobObjectW(ptr::null(), ptr::null()) }.try_into().ok()?;
        let limits = Limits { flags: KILL_ON_JOB_CLOSE, ..Limits::default() };
        let size = size_of::<Limits>() as u32;
        // SAFETY: `limits` has the layout of this class, and that size.
        let set =
            unsafe { SetInformationJobObject(job.as_handle(), EXTENDED_LIMITS, &limits, size) };
        (set != 0 && AssignProcessToJobObject(job.as_handle(), GetCurrentProcess()) != 0)
            .then_some(job)
    });
}

/// Ends the other processes of the job, and waits for them, since a folder that one works in cannot
/// be removed. Any that it misses end with this process. Returns whether there is a job.
pub fn end_others() -> bool {
    const PROCESS_ID_LIST: i32 = 3;
    const TERMINATE_QUERY_AND_WAIT: u32 = 0x1 | 0x400 | 0x10_0000;
    const PATIENCE_MS: u32 = 1000;
    let Some(Some(job)) = JOB.get() else { return false };
    let mut members = Members { total: 0, listed: 0, ids: [0; _] };
    let size = size_of::<Members>() as u32;
    // SAFETY: `members` has the layout of this class, and that size.
    unsafe {
        QueryInformationJobObject(job.as_handle(), PROCESS_ID_LIST, &mut members, size, None)
    };
    let end = |id: u32| {
        let process: OwnedHandle = OpenProcess(TERMINATE_QUERY_AND_WAIT, 0, id).try_into().ok()?;
        // By now the number may be a stranger's.
        let mut is_member = 0;
        IsProcessInJob(process.as_handle(), job.as_handle(), &mut is_member);
        (is_member != 0 && TerminateProcess(process.as_handle(), 1) != 0).then_some(process)
    };
    let ids = members.ids.iter().take(members.listed as usize).map(|&id| id as u32);
    let ended = Vec::from_iter(ids.filter(|&id| id != std::process::id()).filter_map(end));
    for process in ended {
        WaitForSingleObject(process.as_handle(), PATIENCE_MS);
    }
    true
}
