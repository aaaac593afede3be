//! A zip archive that holds one graph, beside files that are plainly none.

use std::io::Cursor;

use zip::ZipArchive;
use zip::result::ZipError;

use crate::support::error::{Fault, quoted, refuse};

pub(in crate::formats) type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// Names that start so are about the graph.
const NOTICES: &str = "readme read_me license licence copying citation citing changelog meta.";

/// Documents, pictures, programs, and what the Network Data Repository says of each vertex.
const SIDE_ENDINGS: &str = "html htm md rst pdf bib png jpg svg py r m ini db \
    nodes node_labels node_attrs link_labels link_attrs graph_idx graph_labels";

/// The icons and models of a KMZ, and what describes a raster.
const MAP_SIDE_ENDINGS: &str = "gif jpeg bmp ico dae xsl tfw prj ovr xml num";

const NAMES_SHOWN: usize = 5;

pub(in crate::formats) fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub(in crate::formats) fn open(bytes: &[u8]) -> Result<Archive<'_>, Fault> {
    ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
        // The directory comes last, and ends in a record of 22 bytes or more.
        match memchr::memmem::rfind(bytes, b"PK\x05\x06").filter(|at| at + 22 <= bytes.len()) {
            Some(_) => fault(error),
            None => Fault::new("the zip archive is cut short; fetch it again"),
        }
    })
}

pub(super) fn fault(error: ZipError) -> Fault {
    Fault::new(match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            format!("the zip archive cannot be opened here ({error}); unpack it first")
        }
        _ => format!("the zip archive is damaged ({error}); fetch it again"),
    })
}

/// The place and name of each entry.
pub(super) fn entries(archive: &Archive) -> Vec<(usize, String)> {
    let name = |at| Some((at, archive.name_for_index(at)?.ok()?.into_owned()));
    (0..archive.len()).filter_map(name).collect()
}

fn may_be_graph(path: &str) -> bool {
    let path = path.to_lowercase();
    let name = path.rsplit(['/', '\\']).next().unwrap_or("");
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
    !(name.is_empty()
        || name.starts_with('.')
        || path.starts_with("__macosx/")
        || NOTICES.split(' ').any(|notice| name.starts_with(notice))
        || SIDE_ENDINGS.split(' ').any(|side| side == ending))
}

/// The place and name of each file that has this extension, but for hidden ones.
pub(in crate::formats) fn having(archive: &Archive, extension: &str) -> Vec<(usize, String)> {
    let has_it = |name: &str| {
        name.rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension))
    };
    entries(archive).into_iter().filter(|(_, name)| has_it(name) && may_be_graph(name)).collect()
}

pub(in crate::formats) fn extracted(
    archive: &mut Archive,
    at: usize,
    limit: u64,
) -> Result<Vec<u8>, Fault> {
    let file = archive.by_index(at).map_err(fault)?;
    if file.size() > limit {
        return Err(super::too_large("zip", limit, "unpack it first"));
    }
    super::expanded("zip", file, limit)
}

/// The bytes of the one file that may be a graph, whose name is left in `name`.
pub(super) fn only_graph(
    archive: &mut Archive,
    limit: u64,
    name: &mut String,
    notes: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    let mut files = entries(archive);
    let has = |wanted: &str| files.iter().any(|(_, name)| name == wanted);
    if has("mimetype") && has("content.xml") || has("xl/workbook.bin") {
        return refuse!(
            "this is an OpenDocument or binary Excel spreadsheet, which is not read; save \
                     the sheet as .xlsx or CSV"
        );
    }
    if has("[Content_Types].xml") {
        return refuse!("this is an Office document, not a graph file");
    }
    files.retain(|(_, name)| may_be_graph(name));
    if ["kml", "tif", "tiff", "hgt"].iter().any(|extension| !having(archive, extension).is_empty())
    {
        let beside = Vec::from_iter(
            MAP_SIDE_ENDINGS.split(' ').flat_map(|extension| having(archive, extension)),
        );
        files.retain(|file| !beside.contains(file));
    }
    let [(at, only)] = &files[..] else { return Err(not_one(&files)) };
    notes.push(format!("read {} from the zip archive", quoted(only)));
    name.clone_from(only);
    extracted(archive, *at, limit)
}

fn not_one(files: &[(usize, String)]) -> Fault {
    if files.is_empty() {
        return Fault::new("the zip archive holds no graph file");
    }
    let shown = Vec::from_iter(files.iter().take(NAMES_SHOWN).map(|(_, name)| quoted(name)));
    let more = if files.len() > NAMES_SHOWN { " and more" } else { "" };
    Fault::new(format!(
        "the zip archive holds {} files that may be the graph: {}{more}; unpack it and give one",
        files.len(),
        shown.join(", ")
    ))
}
