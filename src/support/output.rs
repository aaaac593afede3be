//! Where results go, from every front. A file is checked before the work starts, and replaced atomically.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::support::error::Error;
use crate::support::files::{appending, buffered, real_path, replace, replacement};

pub(crate) enum Output {
    Stdout,
    /// A device or a pipe, which can be written only once.
    Stream(PathBuf),
    /// A regular file, by its real path.
    File(PathBuf),
}

/// The files that a run reads or writes, none of which another output may replace. It gets all inputs
/// when it is made, so no output can be let through before an input is known. It keeps no file open.
#[derive(Default)]
pub(crate) struct Taken {
    inputs: Vec<PathBuf>,
    /// Solutions to go on from, which only the new solution may replace.
    starts: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

/// `-` is standard input, which may be redirected from a file. Nothing but a regular file is opened,
/// as a pipe could block for good.
fn is_among(path: &Path, files: &[PathBuf]) -> bool {
    let handle = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let of_input = |path: &PathBuf| if path == "-" { Handle::stdin().ok() } else { handle(path) };
    handle(path).is_some_and(|own| files.iter().filter_map(of_input).any(|other| other == own))
}

impl Taken {
    pub fn of(inputs: &[PathBuf]) -> Self {
        Self::with_starts(inputs, &[])
    }

    pub fn with_starts(inputs: &[PathBuf], starts: &[PathBuf]) -> Self {
        Self { inputs: inputs.into(), starts: starts.into(), outputs: Vec::new() }
    }

    /// The output for the solution, and whether it replaces one that the run goes on from.
    pub fn solution_output(&mut self, path: Option<&Path>) -> Result<(Output, bool), Error> {
        let starts = std::mem::take(&mut self.starts);
        let output = self.output(path);
        self.starts = starts;
        output.map(|output| {
            let is_start = matches!(&output, Output::File(path) if is_among(path, &self.starts));
            (output, is_start)
        })
    }

    /// No path, or `-`, is standard output.
    pub fn output(&mut self, path: Option<&Path>) -> Result<Output, Error> {
        let Some(path) =
            path.filter(|&path| path != Path::new("-") && path != Path::new("/dev/stdout"))
        else {
            return Ok(Output::Stdout);
        };
        self.reserve(path)?;
        writable(path).map_err(|error| cannot_write(path, &error))
    }

    pub fn optional(&mut self, path: &Option<PathBuf>) -> Result<Option<Output>, Error> {
        path.as_deref().map(|path| self.output(Some(path))).transpose()
    }

    /// Refuses a file that is taken. Whether it can be written is left to the code that opens it.
    pub fn reserve(&mut self, path: &Path) -> Result<(), Error> {
        let real = real_path(path).ok().filter(|_| !is_stream(path));
        let cause = match &real {
            _ if is_among(path, &self.inputs) || is_among(path, &self.starts) => {
                "it is an input of this run"
            }
            Some(real) if self.outputs.contains(real) || is_among(real, &self.outputs) => {
                "another output of this run goes there"
            }
            _ => {
                self.outputs.extend(real);
                return Ok(());
            }
        };
        Err(cannot_write(path, &io::Error::other(cause)))
    }
}

fn is_stream(path: &Path) -> bool {
    let is_descriptor =
        ["/dev/fd", "/dev/stderr", "/proc"].iter().any(|start| path.starts_with(start));
    path.exists() && (is_descriptor || !path.is_file())
}

fn writable(path: &Path) -> io::Result<Output> {
    if path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(io::Error::other("it is a folder"));
    }
    if is_stream(path) {
        return Ok(Output::Stream(path.into()));
    }
    let real = real_path(path)?;
    if real.exists() {
        appending(&real)?;
    }
    replacement(&real)?;
    Ok(Output::File(real))
}

impl Output {
    /// The folder that the output lands in, as far as can be told.
    pub fn folder(&self) -> PathBuf {
        let file = match self {
            Self::File(path) => Some(path.clone()),
            _ => fs::canonicalize("/dev/stdout").ok().filter(|path| path.is_file()),
        };
        file.and_then(|file| Some(file.parent()?.into()))
            .or_else(|| fs::canonicalize(".").ok())
            .unwrap_or_default()
    }

    /// A warning, if the name promises a well-known format that is not the `fitting` one.
    pub fn misnamed(&self, fitting: &str, format: &str) -> Option<String> {
        const PROMISING: &str = "xlsx xls ods csv tsv parquet json geojson gpkg shp kml mps lp svg png pdf graphml dot gz xz zst bz2 zip";
        let extension = self
            .name()
            .extension()
            .map(|text| text.to_string_lossy().to_lowercase())
            .unwrap_or_default();
        let is_misnamed =
            PROMISING.split(' ').any(|known| known == extension) && fitting != extension;
        is_misnamed.then(|| {
            format!(
                "{} is written as {format}, though its name says .{extension}",
                self.name().display()
            )
        })
    }

    /// Keeps other runs from replacing a file of this folder while one weighs what the file holds
    /// against its own result. A file system without locks still serves one run at a time.
    pub fn lock(&self) -> Option<fs::File> {
        let Self::File(path) = self else { return None };
        fs::File::open(path.parent()?).ok().filter(|folder| folder.lock().is_ok())
    }

    /// For messages.
    pub fn name(&self) -> &Path {
        match self {
            Self::Stdout => Path::new("standard output"),
            Self::Stream(path) | Self::File(path) => path,
        }
    }

    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let result = match self {
            Self::File(path) => replace(path, content),
            Self::Stream(path) => appending(path).and_then(|mut sink| buffered(&mut sink, content)),
            Self::Stdout => buffered(&mut io::stdout(), content),
        };
        result.map_err(|error| cannot_write(self.name(), &error))
    }
}

pub(crate) fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::Write(path.into(), io::Error::new(error.kind(), error.to_string()))
}
