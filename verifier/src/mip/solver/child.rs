//! Runs CBC in a forked process.
//!
//! CBC overshoots its time limit, is not thread-safe, writes to stdout and swaps signal handlers.
//! A process of its own confines all that and can be killed. It is forked without `exec`, so it
//! works from any program that links this crate.
//!
//! # Why the fork is safe while other threads run
//!
//! The child has only the forking thread, and a copy of memory as it stood. It could hang on a lock
//! that another thread held just then, or read what another was changing. It does neither:
//!
//! - It reads only the model's inputs, which the forking thread borrows and nobody can change.
//! - The C library's allocator and streams are locked around `fork`, and released in the child.
//! - CBC, its static variables and coin_cbc's lock are only ever used in children, so the parent
//!   never holds them. A program that itself calls CBC on another thread would break this.
//! - It runs nothing of the host's. So in Python it needs no GIL, and signals are blocked from
//!   before the fork, so that none of the host's handlers runs.
//! - It takes no lock of Rust's: it prints nothing, starts no thread, and ends by `_exit`. Only a
//!   panic would, to report itself, and the parent's deadline kills a child that hangs there.
#![allow(unsafe_code, reason = "fork, kill and their like are foreign calls")]

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::Halt;

const POLL: Duration = Duration::from_millis(10);

/// Killed and reaped when dropped.
struct Child(libc::pid_t);

impl Drop for Child {
    fn drop(&mut self) {
        // SAFETY: neither call touches memory, and the pid stays this child's until it is reaped.
        unsafe {
            libc::kill(self.0, libc::SIGKILL);
            while libc::waitpid(self.0, std::ptr::null_mut(), 0) < 0
                && io::Error::last_os_error().kind() == ErrorKind::Interrupted
            {}
        }
    }
}

/// Keeps all signals from this thread while it lasts, and for good from a child forked meanwhile.
struct BlockedSignals(libc::sigset_t);

impl BlockedSignals {
    fn new() -> Self {
        // SAFETY: all zeros is a valid set, and both pointers are to live ones.
        unsafe {
            let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
            Self(before)
        }
    }
}

impl Drop for BlockedSignals {
    fn drop(&mut self) {
        // SAFETY: the pointer is to a live set.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
    }
}

/// Runs `work` in a child that may allocate `memory` bytes, and returns the bytes that it gives,
/// which it sends after their count.
pub(super) fn run(
    memory: usize,
    must_stop: &dyn Fn() -> bool,
    work: impl FnOnce() -> Vec<u8>,
) -> Result<Vec<u8>, Halt> {
    if must_stop() {
        return Err(None);
    }
    let failed = |error: io::Error| Some(format!("cannot run CBC: {error}"));
    let (mut ours, mut theirs) = UnixStream::pair().map_err(failed)?;
    ours.set_read_timeout(Some(POLL)).map_err(failed)?;
    let parent = std::process::id();
    let blocked = BlockedSignals::new();
    // SAFETY: the child never returns, and the top of this file says why it needs no other thread.
    let _child = match unsafe { libc::fork() } {
        -1 => return Err(failed(io::Error::last_os_error())),
        0 => {
            isolate(theirs.as_raw_fd(), parent);
            limit_memory(memory);
            if let Ok(bytes) = catch_unwind(AssertUnwindSafe(work)) {
                _ = theirs.write_all(&[&bytes.len().to_ne_bytes()[..], &bytes].concat());
            }
            leave()
        }
        pid => Child(pid),
    };
    drop((blocked, theirs));

    let mut received = Vec::new();
    loop {
        let read = ours.read_to_end(&mut received);
        if let Some((&count, bytes)) = received.split_first_chunk()
            && usize::from_ne_bytes(count) == bytes.len()
        {
            return Ok(bytes.to_vec());
        }
        match read {
            _ if must_stop() => return Err(None),
            Ok(_) => {
                return Err(Some(
                    "CBC ended without an answer; it may have run out of memory".into(),
                ));
            }
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            Err(error) => return Err(failed(error)),
        }
    }
}

/// Cuts the child off from the caller's files, and ties its life to the parent's.
fn isolate(stream: libc::c_int, parent: u32) {
    /// Descriptors above this stay open, which does no harm but to delay their closing.
    const CLOSED_DESCRIPTORS: libc::c_int = 1024;
    // SAFETY: the calls take integers and a valid C string. The closed descriptors' owners belong
    // to the caller's code, which never runs in this process.
    unsafe {
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        if libc::getppid() as u32 != parent {
            leave();
        }
        // A crash, as when memory runs out, must not reach a fault handler of the host's.
        libc::signal(libc::SIGABRT, libc::SIG_DFL);
        let null = libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
        (0..3).filter(|&fd| fd != stream).for_each(|fd| _ = libc::dup2(null, fd));
        (3..CLOSED_DESCRIPTORS).filter(|&fd| fd != stream).for_each(|fd| _ = libc::close(fd));
    }
}

/// Makes allocations fail once they add up to `bytes`, which ends the child without a core file.
/// Linux counts what the child has inherited, and other systems have no such limit.
fn limit_memory(bytes: usize) {
    let inherited = std::fs::read_to_string("/proc/self/status").ok().and_then(|status| {
        let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmData:"))?;
        kibibytes.trim_end_matches("kB").trim().parse::<usize>().ok()
    });
    let data = inherited.map(|kibibytes| (libc::RLIMIT_DATA, (kibibytes << 10) + bytes));
    for (resource, most) in data.into_iter().chain([(libc::RLIMIT_CORE, 0)]) {
        let limit = libc::rlimit { rlim_cur: most as _, rlim_max: most as _ };
        // SAFETY: the pointer is to a live value. If a lower limit holds already, the call fails.
        unsafe { libc::setrlimit(resource, &limit) };
    }
}

fn leave() -> ! {
    // SAFETY: ends the process at once, without the exit handlers that belong to the parent.
    unsafe { libc::_exit(0) }
}
