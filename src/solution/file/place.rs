//! Where a file is, told so that it can be found after it has moved with the solution.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::formats::named::{file_and_layer, is_lasting};
use crate::support::error::Fault;

#[serde_with::skip_serializing_none]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Place {
    pub path: Option<PathBuf>,
    /// From the solution file's folder.
    pub relative_path: Option<PathBuf>,
    pub layer: Option<String>,
}

impl Place {
    /// `None` for what cannot be read again, such as a pipe.
    pub fn of(path: &Path, solution_folder: &Path) -> Option<Self> {
        let (path, layer) = file_and_layer(path);
        let path =
            in_real_folder(path).filter(|real| is_lasting(path) && real.to_str().is_some())?;
        Some(Self {
            relative_path: pathdiff::diff_paths(&path, solution_folder),
            path: Some(path),
            layer: layer.map(String::from),
        })
    }

    pub fn with_layer(&self, mut path: PathBuf) -> PathBuf {
        self.layer.iter().for_each(|layer| path.as_mut_os_string().push(format!(":{layer}")));
        path
    }

    /// As [`Self::find`]. If the file is not there, reading it says so. A pipe could block for good.
    pub fn find_or_missing(&self, solution: &Path) -> PathBuf {
        let missing = self.path.clone().filter(|path| !path.exists());
        self.find(solution, "", "").ok().or(missing).unwrap_or_default()
    }

    /// The file with any layer, for the solution file at `solution`. `what` and `flag` are for the message.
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
        found.map(|path| self.with_layer(path)).ok_or_else(|| {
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
