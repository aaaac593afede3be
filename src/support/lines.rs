//! An output for results that come one by one, and must be kept if the process is killed.
//!
//! A file only ever has whole lines, from one run, even on a full disk.

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::path::Path;
use std::time::Duration;

use same_file::Handle;
use tempfile::NamedTempFile;

use super::files::{appending, put_in_place, replacement};
use super::output::Output;

const BUFFERED_BYTES: usize = 1 << 13;

/// Between two tries for a file that another run is writing.
const POLL: Duration = Duration::from_millis(20);

pub(crate) struct Lines<'a> {
    output: &'a Output,
    sink: Sink,
    waiting: Vec<u8>,
    /// The lines that have reached the sink.
    written: u64,
}

enum Sink {
    Stream(Box<dyn Write + Send>),
    /// It is locked.
    File(File),
    /// The locked file has so many lines that are worth keeping, until the new ones outnumber them.
    Beside {
        held: File,
        count: u64,
        new: NamedTempFile,
    },
}

fn line_ends(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}

/// Waits while another run has it, unless `gives_up` says so.
fn locked(path: &Path, gives_up: &dyn Fn() -> bool) -> io::Result<File> {
    loop {
        let file =
            OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
        // A file system without locks still serves one run at a time.
        if !matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            // The run that had it may have put another file in its place.
            if Handle::from_file(file.try_clone()?)? == Handle::from_path(path)? {
                return Ok(file);
            }
        } else if gives_up() {
            return Err(io::Error::other("another run is writing it"));
        }
        std::thread::sleep(POLL);
    }
}

/// How many whole lines the file has, and their bytes. It has none unless the first `is_kept`.
fn kept_lines(file: &File, is_kept: &dyn Fn(&[u8]) -> bool) -> io::Result<(u64, u64)> {
    let (mut reader, mut line, mut kept) = (BufReader::new(file), Vec::new(), (0, 0));
    while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
        if kept.0 == 0 && !is_kept(&line) {
            break;
        }
        kept = (kept.0 + 1, kept.1 + line.len() as u64);
        line.clear();
    }
    Ok(kept)
}

type LineTest<'a> = &'a dyn Fn(&[u8]) -> bool;

impl<'a> Lines<'a> {
    /// What a file holds is dropped, unless its first line `is_kept`. It then stays until the new lines
    /// are more.
    pub fn open(
        output: &'a Output,
        is_kept: Option<LineTest>,
        gives_up: &dyn Fn() -> bool,
    ) -> io::Result<Self> {
        let sink = match output {
            Output::Stdout => Sink::Stream(Box::new(io::stdout())),
            Output::Stream(path) => Sink::Stream(Box::new(appending(path)?)),
            Output::File(path) => {
                let mut held = locked(path, gives_up)?;
                let (count, bytes) = is_kept.map_or(Ok((0, 0)), |test| kept_lines(&held, test))?;
                held.set_len(bytes)?;
                held.rewind()?;
                match count {
                    0 => Sink::File(held),
                    _ => Sink::Beside { held, count, new: replacement(path)? },
                }
            }
        };
        Ok(Self { output, sink, waiting: Vec::new(), written: 0 })
    }

    /// How many lines the output has, without those that wait for [`Self::flush`].
    pub fn count(&self) -> u64 {
        match self.sink {
            Sink::Beside { count, .. } => count,
            _ => self.written,
        }
    }

    /// The line has no line end.
    pub fn push(&mut self, line: &str) -> io::Result<()> {
        self.waiting.extend_from_slice(line.as_bytes());
        self.waiting.push(b'\n');
        if self.waiting.len() < BUFFERED_BYTES { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let file = match &mut self.sink {
            Sink::Stream(stream) => {
                let waiting = std::mem::take(&mut self.waiting);
                stream.write_all(&waiting).and_then(|()| stream.flush())?;
                self.written += line_ends(&waiting);
                return Ok(());
            }
            Sink::File(file) => file,
            Sink::Beside { new, .. } => new.as_file_mut(),
        };
        let (start, outcome) = (file.stream_position()?, file.write_all(&self.waiting));
        if outcome.is_err() {
            let arrived = &self.waiting[..(file.stream_position()? - start) as usize];
            self.waiting.truncate(memchr::memrchr(b'\n', arrived).map_or(0, |end| end + 1));
            let end = file.seek(io::SeekFrom::Start(start + self.waiting.len() as u64))?;
            file.set_len(end)?;
        }
        self.written += line_ends(&self.waiting);
        self.waiting.clear();
        outcome.and(self.overtake())
    }

    /// Once the new lines are more, they take the place of those that were kept.
    fn overtake(&mut self) -> io::Result<()> {
        let Sink::Beside { count, new, .. } = &self.sink else { return Ok(()) };
        if self.written <= *count {
            return Ok(());
        }
        let file = new.as_file().try_clone()?;
        _ = file.try_lock();
        // The earlier file stays locked until it is replaced.
        let Sink::Beside { held: _held, new, .. } =
            std::mem::replace(&mut self.sink, Sink::File(file))
        else {
            return Ok(());
        };
        put_in_place(new, self.output.name())
    }
}
