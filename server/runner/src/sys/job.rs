//! A job object, which is how Windows keeps track of descendants whose parents have ended.
//!
//! One that is left running holds the agent's output open, which keeps the arena from exiting.
#![allow(unsafe_code, reason = "the standard library has no job objects")]

use std::{
    os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle},
    ptr,
    sync::OnceLock,
    time::Duration,
};

use windows_sys::Win32::{
    Foundation::{FILETIME, HANDLE},
    System::{
        JobObjects::{
            AssignProcessToJobObject, CreateJobObjectW, IsProcessInJob,
            JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOBOBJECT_BASIC_ACCOUNTING_INFORMATION,
            JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JOBOBJECTINFOCLASS,
            JobObjectBasicAccountingInformation, JobObjectBasicProcessIdList,
            JobObjectExtendedLimitInformation, QueryInformationJobObject, SetInformationJobObject,
        },
        Threading::{
            GetCurrentProcess, GetProcessTimes, OpenProcess, PROCESS_QUERY_INFORMATION,
            PROCESS_SYNCHRONIZE, PROCESS_TERMINATE, TerminateProcess, WaitForSingleObject,
        },
    },
};

use crate::Usage;

/// A supervisor's job. It is never dropped, so it closes when the supervisor ends, however that happens.
static JOB: OnceLock<Option<OwnedHandle>> = OnceLock::new();

/// `JOBOBJECT_BASIC_PROCESS_ID_LIST`, with room for its list.
#[repr(C)]
struct Members {
    total: u32,
    listed: u32,
    ids: [usize; 1024],
}

fn job() -> Option<HANDLE> {
    Some(JOB.get()?.as_ref()?.as_raw_handle())
}

/// # Safety
/// The handle must be null, or newly made and owned by nothing else.
unsafe fn own(handle: HANDLE) -> Option<OwnedHandle> {
    // SAFETY: the caller vouches for it.
    unsafe { HandleOrNull::from_raw_handle(handle) }.try_into().ok()
}

/// # Safety
/// `T` must have the layout of the class, and hold only numbers.
unsafe fn query<T>(class: JOBOBJECTINFOCLASS) -> Option<T> {
    // SAFETY: zeros are a valid `T`, and the call writes no more than its size.
    unsafe {
        let (mut answer, size): (T, _) = (std::mem::zeroed(), size_of::<T>() as u32);
        let place = (&raw mut answer).cast();
        (QueryInformationJobObject(job()?, class, place, size, ptr::null_mut()) != 0)
            .then_some(answer)
    }
}

/// Makes all that this process starts from now on end with it, if the system allows that.
pub fn join() {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
    let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
    // SAFETY: a job needs no attributes or name, and `limits` has the layout of its class.
    JOB.get_or_init(|| unsafe {
        let job = own(CreateJobObjectW(ptr::null(), ptr::null()))?;
        let handle = job.as_raw_handle();
        let is_set = SetInformationJobObject(handle, class, (&raw const limits).cast(), size) != 0;
        (is_set && AssignProcessToJobObject(handle, GetCurrentProcess()) != 0).then_some(job)
    });
}

/// Ends the other processes of the job, and waits for them, since a folder that one works in cannot
/// be removed. Any that it misses end with this process. Returns whether there is a job.
pub fn end_others() -> bool {
    const PATIENCE_MS: u32 = 1000;
    // SAFETY: `Members` has the layout of this class.
    let members = unsafe { query::<Members>(JobObjectBasicProcessIdList) };
    let Some((job, members)) = job().zip(members) else { return false };
    // SAFETY: the calls take numbers and live handles, and one writes a number to `is_member`.
    let end = |id: u32| unsafe {
        let access = PROCESS_TERMINATE | PROCESS_QUERY_INFORMATION | PROCESS_SYNCHRONIZE;
        let process = own(OpenProcess(access, 0, id))?;
        // By now the number may be a stranger's.
        let mut is_member = 0;
        IsProcessInJob(process.as_raw_handle(), job, &raw mut is_member);
        (is_member != 0 && TerminateProcess(process.as_raw_handle(), 1) != 0).then_some(process)
    };
    let ids = members.ids.iter().take(members.listed as usize).map(|&id| id as u32);
    let ended = Vec::from_iter(ids.filter(|&id| id != std::process::id()).filter_map(end));
    for process in ended {
        // SAFETY: the handle is live.
        unsafe { WaitForSingleObject(process.as_raw_handle(), PATIENCE_MS) };
    }
    true
}

/// What the other processes of the job have used. A system that keeps no account gives zeros.
pub fn usage() -> Usage {
    let mut own_times = [FILETIME::default(); 4];
    let [created, exited, kernel, user] = &mut own_times;
    // SAFETY: each type has the layout of its class, and the last call writes four times.
    let (times, limits) = unsafe {
        GetProcessTimes(GetCurrentProcess(), created, exited, kernel, user);
        (
            query::<JOBOBJECT_BASIC_ACCOUNTING_INFORMATION>(JobObjectBasicAccountingInformation),
            query::<JOBOBJECT_EXTENDED_LIMIT_INFORMATION>(JobObjectExtendedLimitInformation),
        )
    };
    // Times are in tenths of a microsecond.
    let ticks =
        |time: &FILETIME| u64::from(time.dwHighDateTime) << 32 | u64::from(time.dwLowDateTime);
    let total = times.map(|times| (times.TotalUserTime + times.TotalKernelTime) as u64);
    let others = total
        .filter(|&total| total > 0)
        .map(|total| total.saturating_sub(ticks(kernel) + ticks(user)));
    Usage {
        cpu: others.map(|ticks| Duration::from_nanos(100 * ticks)),
        peak_memory: limits
            .map(|limits| limits.PeakProcessMemoryUsed as u64)
            .filter(|&peak| peak > 0),
    }
}
