//! Where a file is, told so that it can be found after it has moved with the solution.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::support::error::Fault;

#[serde_with::skip_serializing_none]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Place {
    pub path: Option<PathBuf>,
    /// From the solution file's folder.
    pub relative_path: Option<PathBuf>,
}

impl Place {
    /// `None` for what cannot be read again, such as a pipe.
    pub fn of(path: &Path, solution_folder: &Path) -> Option<Self> {
        let is_descriptor =
            ["/dev/stdin", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start));
        let is_lasting =
            |path: &PathBuf| !is_descriptor && path.is_file() && path.to_str().is_some();
        let path = in_real_folder(path).filter(is_lasting)?;
        Some(Self { relative_path: pathdiff::diff_paths(&path, solution_folder), path: Some(path) })
    }

    /// The file, for the solution file at `solution`. `what` and `flag` are for the message.
    pub fn find(&self, solution: &Path, what: &str, flag: &str) -> Result<PathBuf, Fault> {
        let real = solution.canonicalize().ok();
        let folder = real.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let beside = self.path.as_deref().and_then(Path::file_name).map(|name| folder.join(name));
        let moved_along = self.relative_path.as_ref().map(|path| folder.join(path));
        // Only a regular file: a pipe or a device named here could block for good.
        let found = [moved_along, self.path.clone(), beside]
            .into_iter()
            .flatten()
            .find(|path| path.is_file());
        found.ok_or_else(|| {
            Fault::new(match &self.path {
                Some(path) => format!("its {what} {path:?} is not there; give {flag}"),
                None => format!("it does not say which {what} it is for; give {flag}"),
            })
        })
    }
}

/// The absolute path. The file's own name is kept even if it is a link, as it hints at the format.
fn in_real_folder(path: &Path) -> Option<PathBuf> {
    Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
}
