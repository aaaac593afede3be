//! Replaces a file atomically.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

const LINKS_FOLLOWED: usize = 40;

pub(crate) fn buffered(
    sink: &mut dyn Write,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, sink);
    content(&mut out).and_then(|()| out.flush())
}

/// `path` is a [`real_path`]. It has its old content or the whole new one at any moment.
pub(crate) fn replace(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut file = replacement(path)?;
    buffered(file.as_file_mut(), content)?;
    put_in_place(file, path)
}

/// The standard library's renaming, unlike tempfile's, also replaces a file that is open on Windows.
pub(crate) fn put_in_place(mut file: NamedTempFile, path: &Path) -> io::Result<()> {
    file.as_file().sync_all()?;
    fs::rename(file.path(), path)?;
    file.disable_cleanup(true);
    Ok(())
}

pub(crate) fn appending(path: &Path) -> io::Result<fs::File> {
    OpenOptions::new().append(true).open(path)
}

/// Where a write to `path` lands, even through a link to a file that does not exist yet.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..LINKS_FOLLOWED {
        let (folder, name) =
            path.parent().zip(path.file_name()).ok_or(io::ErrorKind::InvalidFilename)?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename => return Err(error),
            Err(_) => return Ok(folder.canonicalize()?.join(name)),
        }
    }
    Err(io::Error::other("its links form a loop"))
}

/// A new file beside `path`, with the permissions that `path` has or would get.
pub(crate) fn replacement(path: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let file = tempfile::Builder::new()
        .prefix(".fpls-par-")
        .make_in(path.parent().unwrap_or(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        file.as_file().set_permissions(old.permissions())?;
    }
    Ok(file)
}
