//! The files that a request may name: those of the command line, those that were uploaded, and the samples.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;
use tempfile::TempDir;

use crate::cli::input::refuse_terminal;
use crate::formats::layers_of;
use crate::formats::named::{file_and_layer, files_of, is_lasting};
use crate::support::error::{Error, Fault, invalid, quoted};
use crate::support::limits;

/// The page shows the first lines of a text file, from so many bytes.
const HEAD_BYTES: u64 = 4096;
const HEAD_LINES: usize = 5;
/// File systems take no more than 255.
const NAME_BYTES: usize = 200;

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Shelved {
    #[serde(skip)]
    pub path: PathBuf,
    pub is_sample: bool,
    bytes: u64,
    head: Vec<String>,
    /// Each with whether it has lines.
    layers: Vec<(String, bool)>,
}

pub(super) struct Shelf {
    /// It goes when the server ends. Each folder in it has a number.
    root: Option<TempDir>,
    folders: usize,
    /// Uploads lie side by side, as the parts of a shapefile must.
    uploads: PathBuf,
    uploaded_bytes: usize,
    /// By the name that a command gives them.
    pub files: IndexMap<String, Shelved>,
}

impl Shelved {
    fn at(path: PathBuf) -> io::Result<Self> {
        let (file, mut start) = (File::open(&path)?, Vec::new());
        let bytes = file.metadata()?.len();
        file.take(HEAD_BYTES).read_to_end(&mut start)?;
        let text = String::from_utf8_lossy(if start.contains(&0) { &[] } else { &start });
        let head = text
            .trim_start_matches('\u{feff}')
            .lines()
            .take(HEAD_LINES)
            .map(String::from)
            .collect();
        Ok(Self { layers: layers_of(&path), path, is_sample: false, bytes, head })
    }
}

/// Or one byte more than may be kept.
fn all_of(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limits::UPLOADED_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

/// A name that stays in its folder on any system, and that no command takes for a flag.
fn plain_name(name: &str) -> String {
    let name = name.replace(
        |c: char| {
            c.is_control() || r#"/\:"#.contains(c) || cfg!(windows) && r#"<>"|?*"#.contains(c)
        },
        "_",
    );
    let name = &name[name.ceil_char_boundary(name.len().saturating_sub(NAME_BYTES))..];
    if name.is_empty() || name.starts_with(['-', '.']) || name.trim().parse::<f64>().is_ok() {
        format!("_{name}")
    } else {
        name.into()
    }
}

impl Shelf {
    pub fn new() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let root = Some(builder.prefix("fpls-par-").tempdir()?);
        let mut shelf = Self {
            root,
            folders: 0,
            uploads: PathBuf::new(),
            uploaded_bytes: 0,
            files: IndexMap::new(),
        };
        shelf.uploads = shelf.new_folder()?;
        Ok(shelf)
    }

    pub fn new_folder(&mut self) -> io::Result<PathBuf> {
        let root = self.root.as_ref().ok_or_else(|| io::Error::other("the planner has ended"))?;
        self.folders += 1;
        let folder = root.path().join(self.folders.to_string());
        fs::create_dir(&folder).map(|()| folder)
    }

    pub fn close(&mut self) {
        self.root = None;
    }

    pub fn is_temporary(&self, path: &Path) -> bool {
        self.root.as_ref().is_some_and(|root| path.starts_with(root))
    }

    /// Takes a file of the command line, with any layer, and gives its name. What can be read only once is copied.
    pub fn give(&mut self, named: &Path) -> Result<String, Error> {
        let (path, layer) = file_and_layer(named);
        let in_file = |error: io::Error| Fault::from(error).in_file(named.display());
        let name = match path.to_str().filter(|_| is_lasting(path)) {
            Some(name) => {
                let name = if name.starts_with('-') { format!("./{name}") } else { name.into() };
                self.files.insert(name.clone(), Shelved::at(name.clone().into()).map_err(in_file)?);
                name
            }
            None if path == "-" => {
                refuse_terminal("graph", "serve")?;
                self.upload("input", &all_of(io::stdin()).map_err(in_file)?)?
            }
            None => {
                let bytes = File::open(path).and_then(all_of).map_err(in_file)?;
                self.upload(&path.file_name().unwrap_or_default().to_string_lossy(), &bytes)?
            }
        };
        Ok(layer.map_or(name.clone(), |layer| format!("{name}:{layer}")))
    }

    /// Gives the name under which it is kept. It takes the place of any file of that name.
    pub fn upload(&mut self, name: &str, bytes: &[u8]) -> Result<String, Error> {
        if self.uploaded_bytes + bytes.len() > limits::UPLOADED_BYTES {
            return invalid!(
                "{} is too much: all uploads together may have {} MiB; name large files on the command line",
                quoted(name),
                limits::UPLOADED_BYTES >> 20
            );
        }
        let name = plain_name(name);
        self.store(&name, bytes).map_err(|error| Error::Write(name.clone().into(), error))?;
        self.uploaded_bytes += bytes.len();
        Ok(name)
    }

    /// A plan may still need the file that this replaces, so that stays, and the others move on to a new folder.
    pub fn store(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        let create = |path: &Path| path.parent().map_or(Ok(()), fs::create_dir_all);
        if self.root.is_none() || self.uploads.join(name).exists() {
            let folder = self.new_folder()?;
            for (other, file) in self
                .files
                .iter_mut()
                .filter(|(other, file)| *other != name && file.path.starts_with(&self.uploads))
            {
                let path = folder.join(other);
                create(&path)?;
                fs::hard_link(&file.path, &path)
                    .or_else(|_| fs::copy(&file.path, &path).map(drop))?;
                file.path = path;
            }
            self.uploads = folder;
        }
        let path = self.uploads.join(name);
        create(&path).and_then(|()| fs::write(&path, bytes))?;
        self.files.insert(name.into(), Shelved::at(path)?);
        Ok(())
    }

    /// The name on the shelf, and the path with any layer.
    pub fn find<'a>(&self, named: &'a str) -> Option<(&'a str, PathBuf)> {
        let ends = [named.len()].into_iter().chain(named.rmatch_indices(':').map(|(at, _)| at));
        ends.map(|end| named.split_at(end)).find_map(|(name, layer)| {
            let mut path = self.files.get(name)?.path.clone();
            path.as_mut_os_string().push(layer);
            Some((name, path))
        })
    }

    /// With the other parts of any shapefile.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files.values().flat_map(|file| files_of(&file.path)).collect()
    }

    /// The text with each temporary file under its name.
    pub fn spoken(&self, text: &str) -> String {
        let Some(root) = &self.root else { return text.into() };
        let root = root.path().join("").display().to_string();
        let mut pieces = text.split(&root);
        let first = pieces.next();
        let rest = pieces.map(|piece| {
            piece.split_once(std::path::MAIN_SEPARATOR).map_or(piece, |(_, name)| name)
        });
        first.into_iter().chain(rest).collect()
    }
}

#[test]
fn a_name_stays_in_its_folder() {
    for (name, plain) in [
        ("../../a", "_.._.._a"),
        ("-o", "_-o"),
        ("", "_"),
        ("a:b\n.csv", "a_b_.csv"),
        ("12", "_12"),
    ] {
        assert_eq!(plain_name(name), plain);
    }
    assert!(plain_name(&format!("{}.csv", "é".repeat(300))).ends_with("é.csv"));
}
