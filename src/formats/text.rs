//! The one place where bytes become text, with its encodings and line ends, and what all readers of
//! text share.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::support::error::{Fault, quoted, refuse, refuse_at};

/// The whole stream as text that is not blank, with `\n` as its only line end.
pub(crate) fn read(
    reader: impl Read,
    encoding: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, Fault> {
    decoded(super::source::bytes(reader, notes)?, encoding, notes)
}

/// The whole stream without its compression or archive.
pub(crate) fn unwrapped(reader: impl Read) -> Result<Vec<u8>, Fault> {
    super::source::bytes(reader, &mut Vec::new())
}

/// As [`read`], for bytes that have no wrapping.
pub(crate) fn decoded(
    bytes: Vec<u8>,
    encoding: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, Fault> {
    let mut text = decode(bytes, encoding, notes)?;
    // DOS tools end a file with Ctrl-Z, and joined files have a byte-order mark in the middle.
    text.truncate(text.trim_end_matches('\x1a').len());
    if !text.is_ascii() && text.contains('\u{feff}') {
        text = text.trim_start_matches('\u{feff}').replace("\n\u{feff}", "\n");
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some(at) = text.find('\0') {
        return refuse_at!(line_at(&text, at), "this is binary data, not text: it has a NUL byte");
    }
    if text.trim_start().is_empty() {
        return refuse!("the file is empty");
    }
    Ok(text)
}

/// Text that was pasted with its Markdown fence loses it, and keeps the numbers of its lines.
pub(super) fn unfenced(text: String) -> String {
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    if !is_fence(&text) && !text.trim_end().ends_with("\n```") {
        return text;
    }
    text.split_inclusive('\n').map(|line| if is_fence(line) { "\n" } else { line }).collect()
}

fn decode(bytes: Vec<u8>, named: Option<&str>, notes: &mut Vec<String>) -> Result<String, Fault> {
    if let Some(text) = utf32(&bytes) {
        return text;
    }
    let known = match (Encoding::for_bom(&bytes), named) {
        (Some((marked, _)), _) => Some(marked),
        (None, Some(name)) => Some(Encoding::for_label(name.as_bytes()).ok_or_else(|| {
            Fault::new(format!(
                "unknown --encoding {}; try a name such as windows-1251",
                quoted(name)
            ))
        })?),
        (None, None) => unmarked_utf16(&bytes).or_else(|| declared_in_xml(&bytes)),
    };
    if let Some(encoding) = known {
        let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
        if damaged {
            let at = text.find('\u{fffd}').unwrap_or(0);
            let what = if text[at..].chars().count() == 1 { "cut short" } else { "damaged" };
            return refuse_at!(line_at(&text, at), "the {} text is {what}", encoding.name());
        }
        return Ok(text.into_owned());
    }
    String::from_utf8(bytes).or_else(|error| {
        let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let line = 1 + memchr::memchr_iter(b'\n', valid).count();
        if !valid.is_ascii() && !rest.contains(&0) && !valid.contains(&0) {
            let cause = match error.utf8_error().error_len() {
                None => "the UTF-8 text is cut short",
                Some(_) => {
                    "the text is UTF-8 up to here, then in another encoding; save it all as UTF-8"
                }
            };
            return Err(Fault::at(line, cause));
        }
        notes.push(format!(
            "line {line} is not UTF-8: read as Windows-1252 (--encoding names another)"
        ));
        Ok(WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned())
    })
}

/// encoding_rs follows the web's standard, which has no UTF-32.
fn utf32(bytes: &[u8]) -> Option<Result<String, Fault>> {
    let unit = match bytes.first_chunk()? {
        [0xff, 0xfe, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff] => u32::from_be_bytes,
        _ => return None,
    };
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units[1..].iter().map(|&u| char::from_u32(unit(u))).collect();
    Some(match text {
        Some(text) if rest.is_empty() => Ok(text),
        Some(_) => refuse!("the UTF-32 text is cut short"),
        None => refuse!("the UTF-32 text is damaged"),
    })
}

/// Separators and digits are ASCII, so in UTF-16 many of every second byte are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes[..bytes.len().min(1024)].as_chunks::<2>().0;
    let zeros = |side: usize| head.iter().filter(|pair| pair[side] == 0).count();
    let mostly = |side: usize| 4 * zeros(side) > head.len() && zeros(side) > 8 * zeros(1 - side);
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(side, _)| mostly(side)).map(|(_, e)| e)
}

/// A declaration is believed only where the bytes are not UTF-8, since editors that convert a
/// file leave it as it was.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let at = memchr::memmem::find(declaration, b"encoding")?;
    let name = declaration[at..].split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label(name)
        .filter(|&named| named != UTF_8 && named.is_ascii_compatible())
        .filter(|_| std::str::from_utf8(bytes).is_err())
}

/// The line, from 1, of a byte offset.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count()
}

/// Each line with its number, without blanks at its ends.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.split_terminator('\n').map(str::trim_ascii))
}

pub(crate) fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) && !starts_with_error(line) || line.starts_with("// ")
}

/// Whether text starts with what a spreadsheet shows in a cell whose formula failed.
pub(super) fn starts_with_error(text: &str) -> bool {
    const ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"];
    ERRORS.iter().any(|error| text.starts_with(error))
}

/// The lines that are neither blank nor comments.
pub(crate) fn data_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    lines(text).filter(|(_, line)| !line.is_empty() && !is_comment(line))
}

/// The comments before the first data line.
pub(super) fn leading_comments(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !line.is_empty()).take_while(|(_, line)| is_comment(line))
}

/// A finite number, with a decimal point or a decimal comma.
pub(crate) fn decimal(field: &str) -> Option<f64> {
    let value = field.parse().or_else(|_| field.replacen(',', ".", 1).parse());
    value.ok().filter(|value: &f64| value.is_finite())
}

pub(super) fn starts_with_any_case(text: &str, start: &str) -> bool {
    text.as_bytes()
        .get(..start.len())
        .is_some_and(|head| head.eq_ignore_ascii_case(start.as_bytes()))
}

/// As `2024-03-01`, `1/3/2024` or `12:30`, perhaps with more after it.
pub(super) fn is_date(field: &str) -> bool {
    let start = field.split([' ', 'T']).next().unwrap_or(field);
    let length = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit()).then_some(part.len());
    ['-', '/', '.', ':'].into_iter().any(|mark| {
        match start.split(mark).map(length).collect::<Option<Vec<_>>>().as_deref() {
            Some([1 | 2, 2] | [1 | 2, 2, 2]) => mark == ':',
            Some([4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]) => true,
            _ => false,
        }
    })
}
