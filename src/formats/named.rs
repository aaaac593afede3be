//! A file as the user names it, which may be `FILE:LAYER`, and the files that belong to it.

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::support::error::{Error, Fault};

/// The parts of a shapefile besides its `.shp`.
pub(super) const SHAPEFILE_PARTS: [&str; 4] = ["dbf", "prj", "shx", "cpg"];

pub(crate) struct Named {
    /// For messages. Its extension is a hint to the format.
    pub name: String,
    /// `None` for a stream.
    pub path: Option<PathBuf>,
    pub layer: Option<String>,
}

/// The file and the layer. A colon is part of the file's name if there is such a file.
pub fn file_and_layer(path: &Path) -> (&Path, Option<&str>) {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or("");
    let mut splits =
        text.rmatch_indices(':').map(|(at, _)| (Path::new(&text[..at]), Some(&text[at + 1..])));
    splits.find(|(file, _)| file.is_file()).unwrap_or((path, None))
}

/// Whether it can be read again later, as a pipe or a descriptor cannot.
pub(crate) fn is_lasting(path: &Path) -> bool {
    path.is_file()
        && !["/dev/stdin", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

/// All that is read under this name. The file itself comes first.
pub(crate) fn files_of(path: impl AsRef<Path>) -> Vec<PathBuf> {
    let named = Named::of(path.as_ref());
    let is_shapefile =
        |path: &PathBuf| path.extension().is_some_and(|own| own.eq_ignore_ascii_case("shp"));
    let parts = SHAPEFILE_PARTS.into_iter().filter(|_| named.path.iter().any(is_shapefile));
    named.path.clone().into_iter().chain(parts.filter_map(|part| named.beside(part))).collect()
}

impl Named {
    pub fn stream(name: &str) -> Self {
        Self { name: name.into(), path: None, layer: None }
    }

    fn of(path: &Path) -> Self {
        let (file, layer) = file_and_layer(path);
        Self {
            name: path.to_string_lossy().into(),
            path: Some(file.into()),
            layer: layer.map(String::from),
        }
    }

    pub fn open(path: &Path) -> Result<(File, Self), Error> {
        let file = File::open(file_and_layer(path).0);
        Ok((file.map_err(|error| Fault::from(error).in_file(path.display()))?, Self::of(path)))
    }

    /// The file of the same name with this extension, in either case.
    pub fn beside(&self, extension: &str) -> Option<PathBuf> {
        let path = self.path.as_ref()?;
        let mut both = [extension.into(), extension.to_uppercase()]
            .into_iter()
            .map(|own: String| path.with_extension(own));
        both.find(|other| other.is_file())
    }
}
