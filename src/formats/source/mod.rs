//! Reads a stream whole, and takes off its wrapping: compression, a zip archive or a workbook.

pub(super) mod archive;
pub(super) mod compression;
mod workbook;

use std::io::{self, Read};

use compression::Compression;

use crate::support::error::{Fault, refuse};
use crate::support::limits;

const SQLITE: &[u8] = b"SQLite format 3\0";

/// The bytes of a file, as far as they have been unwrapped.
pub(super) struct Unwrapped {
    /// There is at least one.
    pub sheets: Vec<Sheet>,
    /// The name that they had in an archive.
    pub name: Option<String>,
}

pub(super) struct Sheet {
    /// `None` for the whole of a file that is no workbook.
    pub name: Option<String>,
    pub bytes: Result<Vec<u8>, Fault>,
}

/// The bytes, or those of a workbook's first sheet.
pub(super) fn bytes(reader: impl Read, notes: &mut Vec<String>) -> Result<Vec<u8>, Fault> {
    read(reader, false, notes)?.sheets.swap_remove(0).bytes
}

pub(super) fn read(
    reader: impl Read,
    keeps_raw_cells: bool,
    notes: &mut Vec<String>,
) -> Result<Unwrapped, Fault> {
    let mut bytes = read_up_to(reader, limits::INPUT_BYTES)?.ok_or_else(|| {
        Fault::new(format!("the input is over the limit of {} GiB", limits::INPUT_BYTES >> 30))
    })?;
    let limit = expansion_limit(&bytes);
    let mut name = None;
    for layer in 0.. {
        if layer > limits::COMPRESSION_LAYERS {
            return refuse!(
                "the data is compressed more than the limit of {} times over",
                layer - 1
            );
        }
        bytes = if let Some(compression) = Compression::of(&bytes) {
            let decoder = compression.decoder(Box::new(&bytes[..]))?;
            expanded(compression.name(), decoder, limit)?
        } else if archive::recognise(&bytes) {
            let mut archive = archive::open(&bytes)?;
            if workbook::recognise(&archive) {
                let sheets = workbook::sheets(archive, limit, keeps_raw_cells)?;
                return Ok(Unwrapped { sheets, name });
            }
            if !archive::having(&archive, "shp").is_empty() {
                // A shapefile is several files, so its reader gets the whole archive.
                break;
            }
            archive::only_graph(&mut archive, limit, name.insert(String::new()), notes)?
        } else {
            break;
        };
    }
    match foreign(&bytes) {
        Some(cause) => Err(Fault::new(cause)),
        None => Ok(Unwrapped { sheets: vec![Sheet { name: None, bytes: Ok(bytes) }], name }),
    }
}

/// The most that some compressed bytes may expand to.
pub(super) fn expansion_limit(bytes: &[u8]) -> u64 {
    (bytes.len() as u64 * limits::EXPANSION)
        .clamp(limits::FREELY_EXPANDED_BYTES, limits::INPUT_BYTES)
}

/// Whether this is an SQLite database that has the tables of a GeoPackage, or may have lost them.
pub(super) fn is_geopackage(bytes: &[u8]) -> bool {
    bytes.starts_with(SQLITE)
        && (bytes.get(68..70) == Some(b"GP")
            || memchr::memmem::find(bytes, b"gpkg_geometry_columns").is_some())
}

fn read_up_to(reader: impl Read, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn expanded(kind: &str, decoder: impl Read, limit: u64) -> Result<Vec<u8>, Fault> {
    let bytes = read_up_to(decoder, limit).map_err(|error| compression::fault(kind, &error))?;
    bytes.ok_or_else(|| too_large(kind, limit, "decompress it first"))
}

fn too_large(kind: &str, limit: u64, advice: &str) -> Fault {
    Fault::new(format!(
        "the {kind} data expands past the limit of {} MiB for an archive of its size; if it is \
         sound, {advice}",
        limit >> 20
    ))
}

/// What binary data is, if it is something that people take for a graph file.
fn foreign(bytes: &[u8]) -> Option<String> {
    const UNPACK: &str = "unpack it and give the graph file inside";
    const EXPORT: &str = "save the graph as an edge list";
    let has_nul = || bytes.iter().take(1024).any(|&byte| byte == 0);
    let (what, advice) = match bytes {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => (
            "an old (.xls) or encrypted Excel spreadsheet, or another Office file",
            "save the sheet as .xlsx or CSV, with no password",
        ),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7-Zip archive", UNPACK),
        [b'R', b'a', b'r', b'!', 0x1a, ..] => ("a RAR archive", UNPACK),
        [0x04, 0x22, 0x4d, 0x18, ..] => ("LZ4 data", "decompress it with `lz4 -d`"),
        [0x1f, 0x9d, ..] => ("data from `compress`", "decompress it with `gzip -d`"),
        [0x93, b'N', b'U', b'M', ..] => ("a NumPy array", "save it with numpy.savetxt"),
        [0x80, 2..=5, ..] if bytes.ends_with(b".") => ("a Python pickle", EXPORT),
        [0x89, b'H', b'D', b'F', ..] => ("an HDF5 file", EXPORT),
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => ("a picture", EXPORT),
        [b'P', b'A', b'R', b'1', .., b'P', b'A', b'R', b'1'] => {
            ("a Parquet table", "save it as CSV")
        }
        _ if bytes.get(257..262) == Some(b"ustar") && has_nul() => ("a tar archive", UNPACK),
        _ if bytes.starts_with(b"%PDF-") => ("a PDF document", EXPORT),
        _ if bytes.starts_with(SQLITE) && !is_geopackage(bytes) => ("an SQLite database", EXPORT),
        _ if bytes.starts_with(b"MATLAB ") && has_nul() => {
            ("a MATLAB file", "export the matrix in Matrix Market format")
        }
        _ => return None,
    };
    Some(format!("this is {what}, which is not read; {advice}"))
}
