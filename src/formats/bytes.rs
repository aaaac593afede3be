//! Reads a stream whole, and undoes its compression.

use std::io::{self, Read};

use crate::error::Fault;
use crate::limits;

/// The window that an xz stream may ask for. `xz -9` needs 65 MiB.
const XZ_MEMORY: u64 = 1 << 30;

pub(super) fn read(reader: impl Read) -> Result<Vec<u8>, Fault> {
    let mut bytes = read_up_to(reader, limits::INPUT_BYTES)?.ok_or_else(|| {
        Fault::new(format!("the input is over the limit of {} GiB", limits::INPUT_BYTES >> 30))
    })?;
    let limit = (bytes.len() as u64 * limits::EXPANSION)
        .clamp(limits::FREELY_EXPANDED_BYTES, limits::INPUT_BYTES);
    for _ in 0..=limits::COMPRESSION_LAYERS {
        let Some((kind, decoder)) = decoder(&bytes)? else {
            refuse_containers(&bytes)?;
            return Ok(bytes);
        };
        let expanded = read_up_to(decoder, limit).map_err(|error| match error.kind() {
            io::ErrorKind::OutOfMemory => {
                Fault::new(format!("the {kind} data does not fit in memory"))
            }
            _ => Fault::new(format!(
                "the {kind} data is cut short or damaged ({error}); fetch it again"
            )),
        })?;
        bytes = expanded.ok_or_else(|| {
            Fault::new(format!(
                "the {kind} data expands past the limit of {} MiB for an archive of its size; \
                 if it is sound, decompress it first",
                limit >> 20
            ))
        })?;
    }
    let layers = limits::COMPRESSION_LAYERS;
    Err(Fault::new(format!("the data is compressed more than the limit of {layers} times over")))
}

fn read_up_to(reader: impl Read, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

/// Each decoder reads concatenated streams, as parallel compressors write them.
fn decoder(bytes: &[u8]) -> io::Result<Option<(&'static str, Box<dyn Read + '_>)>> {
    Ok(Some(match bytes {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(bytes))),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
            ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)))
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            use liblzma::stream::{CONCATENATED, Stream};
            let stream = Stream::new_stream_decoder(XZ_MEMORY, CONCATENATED)?;
            ("xz", Box::new(liblzma::bufread::XzDecoder::new_stream(bytes, stream)))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(zstd::Decoder::with_buffer(bytes)?))
        }
        _ => return Ok(None),
    }))
}

fn refuse_containers(bytes: &[u8]) -> Result<(), Fault> {
    let holds = |part: &[u8]| memchr::memmem::find(bytes, part).is_some();
    let cause = if bytes.starts_with(b"PK\x03\x04") {
        if holds(b"xl/") || holds(b"opendocument.spreadsheet") {
            "this is a spreadsheet; save the sheet as CSV"
        } else {
            "this is a zip archive or a zipped spreadsheet; unpack it, or save the sheet as CSV"
        }
    } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        "this is an Excel spreadsheet or another Office file; save the sheet as CSV"
    } else if bytes.get(257..262) == Some(b"ustar") && bytes[..257].contains(&0) {
        "this is a tar archive; unpack it and give the graph file inside"
    } else if bytes.starts_with(b"%PDF-") {
        "this is a PDF document, not a graph file"
    } else if bytes.starts_with(b"MATLAB ") && bytes.contains(&0) {
        "this is a MATLAB file; export the matrix in Matrix Market format"
    } else {
        return Ok(());
    };
    Err(Fault::new(cause))
}
