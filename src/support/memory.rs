//! Whether a large allocation will fit. One that fails would abort the process.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// Less than this is taken without asking, which would cost more than a small run does.
const ALWAYS_FITS: u64 = 128 << 20;

/// Says what is lacking, if `bytes` more do not fit.
pub(crate) fn check(bytes: u64) -> Result<(), String> {
    match (bytes > ALWAYS_FITS).then(free).flatten() {
        Some(free) if free < bytes => Err(format!(
            "it needs about {} MiB more of memory, and {} MiB are free",
            bytes >> 20,
            free >> 20
        )),
        _ => Ok(()),
    }
}

/// The least that the machine, the container and `ulimit -v` leave, of those that are known.
fn free() -> Option<u64> {
    let (mut system, id) = (System::new().ok()?, sysinfo::get_current_pid().ok()?);
    system.refresh_memory();
    let memory = ProcessRefreshKind::nothing().with_memory();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, memory);
    let process = system.process(id)?;
    let machine = Some(system.available_memory() + system.free_swap()).filter(|&free| free > 0);
    // A container's own figure for what is free leaves out its cache of files, which gives way.
    let container = process
        .cgroup_limits()
        .map(|limits| limits.total_memory.saturating_sub(limits.rss) + limits.free_swap);
    let addresses = address_limit().map(|limit| limit.saturating_sub(process.virtual_memory()));
    [machine, container, addresses].into_iter().flatten().min()
}

/// Less a margin for the stacks and the allocator's arenas of the threads that are still to start.
#[cfg(unix)]
fn address_limit() -> Option<u64> {
    const MARGIN: u64 = 256 << 20;
    let limit = rustix::process::getrlimit(rustix::process::Resource::As).current?;
    Some(limit.saturating_sub(MARGIN))
}

#[cfg(not(unix))]
fn address_limit() -> Option<u64> {
    None
}
