//! Runs CBC in a forked process.
//!
//! CBC overshoots its time limit, is not thread-safe, writes to stdout and swaps signal handlers.
//! A process of its own confines all that and can be killed. It is forked without `exec`, so it
//! works from any program that links this crate.
#![allow(unsafe_code, reason = "fork, kill and their like are foreign calls")]

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::{Listener, MipError, Report};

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

/// Runs `work` in a child, and passes on the reports that it sends, one line each.
pub(super) fn run(
    deadline: Option<Instant>,
    listener: &mut Listener,
    work: impl FnOnce(&mut dyn FnMut(usize, Report)) -> Result<(), String>,
) -> Result<(), MipError> {
    let failed = |error: io::Error| MipError::Failed(format!("cannot run CBC: {error}"));
    let (ours, theirs) = UnixStream::pair().map_err(failed)?;
    ours.set_read_timeout(Some(POLL)).map_err(failed)?;
    let parent = std::process::id();
    // SAFETY: the child has this thread alone. It takes no lock that another thread may have held
    // but the allocator's, which the C library resets on fork, and it never returns.
    let _child = match unsafe { libc::fork() } {
        -1 => return Err(failed(io::Error::last_os_error())),
        0 => serve(theirs, parent, work),
        pid => Child(pid),
    };
    drop(theirs);

    let died =
        || MipError::Failed("CBC ended without an answer; it may have run out of memory".into());
    let mut reader = BufReader::new(ours);
    let mut line = Vec::new();
    loop {
        let report = match reader.read_until(b'\n', &mut line) {
            Ok(_) if !line.ends_with(b"\n") => return Err(died()),
            Ok(_) => {
                match String::from_utf8_lossy(&std::mem::take(&mut line)).trim_end().split_once(' ')
                {
                    Some(("end", _)) => return Ok(()),
                    Some(("error", cause)) => return Err(MipError::Failed(cause.into())),
                    message => Some(message.and_then(decode).ok_or_else(died)?),
                }
            }
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                None
            }
            Err(error) => return Err(failed(error)),
        };
        if listener(report).is_break()
            || deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            return Ok(());
        }
    }
}

fn encode(problem: usize, report: &Report) -> String {
    match report {
        Report::Bound(bound) => format!("bound {problem} {bound}\n"),
        Report::Cover(sets) => format!(
            "cover {problem}{}\n",
            String::from_iter(sets.iter().map(|set| format!(" {set}")))
        ),
    }
}

fn decode((kind, numbers): (&str, &str)) -> Option<(usize, Report)> {
    let numbers: Vec<u32> =
        numbers.split(' ').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    match (kind, &numbers[..]) {
        ("bound", &[problem, bound]) => Some((problem as usize, Report::Bound(bound as usize))),
        ("cover", [problem, sets @ ..]) => Some((*problem as usize, Report::Cover(sets.to_vec()))),
        _ => None,
    }
}

fn serve(
    mut stream: UnixStream,
    parent: u32,
    work: impl FnOnce(&mut dyn FnMut(usize, Report)) -> Result<(), String>,
) -> ! {
    isolate(stream.as_raw_fd(), parent);
    let mut send = |problem, report| {
        if stream.write_all(encode(problem, &report).as_bytes()).is_err() {
            leave();
        }
    };
    let last = match catch_unwind(AssertUnwindSafe(|| work(&mut send))) {
        Ok(Ok(())) => "end .\n".into(),
        Ok(Err(cause)) => format!("error {cause}\n"),
        Err(_) => "error the exact mode met an internal fault\n".into(),
    };
    _ = stream.write_all(last.as_bytes());
    leave()
}

/// Cuts the child off from the caller's terminal signals and files, and ties its life to the parent's.
fn isolate(stream: libc::c_int, parent: u32) {
    /// Descriptors above this stay open, which does no harm but to delay their closing.
    const CLOSED_DESCRIPTORS: libc::c_int = 1024;
    // SAFETY: the calls take integers and a valid C string. The closed descriptors' owners belong
    // to the caller's code, which never runs in this process.
    unsafe {
        let mut blocked = std::mem::zeroed();
        libc::sigemptyset(&mut blocked);
        libc::sigaddset(&mut blocked, libc::SIGINT);
        libc::sigaddset(&mut blocked, libc::SIGTERM);
        libc::sigprocmask(libc::SIG_BLOCK, &blocked, std::ptr::null_mut());
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        if libc::getppid() as u32 != parent {
            leave();
        }
        let null = libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
        (0..3).filter(|&fd| fd != stream).for_each(|fd| _ = libc::dup2(null, fd));
        (3..CLOSED_DESCRIPTORS).filter(|&fd| fd != stream).for_each(|fd| _ = libc::close(fd));
    }
}

fn leave() -> ! {
    // SAFETY: ends the process at once, without the exit handlers that belong to the parent.
    unsafe { libc::_exit(0) }
}
