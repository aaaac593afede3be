//! An Excel workbook (.xlsx), whose sheets become CSV with a line for each row.

use std::fmt::Write;
use std::io::{self, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::Archive;
use super::{Sheet, archive, compression};
use crate::support::error::{Fault, quoted, refuse};

pub(super) fn recognise(archive: &Archive) -> bool {
    archive::entries(archive).iter().any(|(_, name)| name.eq_ignore_ascii_case("xl/workbook.xml"))
}

/// The name of each visible sheet, and its text.
pub(super) fn sheets(
    mut archive: Archive,
    limit: u64,
    keeps_serials: bool,
) -> Result<Vec<Sheet>, Fault> {
    check_size(&mut archive, limit)?;
    let mut workbook = Xlsx::new(archive.into_inner()).map_err(damaged)?;
    let shown = workbook.sheets_metadata().iter().filter(|sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    });
    let (names, mut left) = (Vec::from_iter(shown.map(|sheet| sheet.name.clone())), limit);
    let sheet = |name: String| {
        let bytes = as_csv(&mut workbook, &name, left, keeps_serials);
        left = left.saturating_sub(bytes.as_ref().map_or(0, |bytes| bytes.len() as u64));
        Sheet { name: Some(name), bytes }
    };
    Some(Vec::from_iter(names.into_iter().map(sheet)))
        .filter(|sheets| !sheets.is_empty())
        .ok_or_else(|| Fault::new("the spreadsheet has no sheet"))
}

fn damaged(error: calamine::XlsxError) -> Fault {
    Fault::new(format!("the spreadsheet is damaged ({error}); save it again"))
}

fn as_csv(
    workbook: &mut Xlsx<impl Read + io::Seek>,
    name: &str,
    limit: u64,
    keeps_serials: bool,
) -> Result<Vec<u8>, Fault> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    // The mark says that this is UTF-8, whatever --encoding is meant for.
    let (mut text, mut last) = (String::from('\u{feff}'), None);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if last >= Some((row, column)) {
            return refuse!("the spreadsheet's cells are out of order");
        }
        // The reader refuses a place past Excel's limits, so these gaps are bounded.
        let (last_row, last_column) = last.replace((row, column)).unwrap_or_default();
        let commas = if row == last_row { column - last_column } else { column };
        text.extend((last_row..row).map(|_| '\n').chain((0..commas).map(|_| ',')));
        write_cell(&mut text, cell.get_value(), keeps_serials);
        if text.len() as u64 > limit {
            return Err(too_large(limit));
        }
    }
    if last.is_none() {
        return refuse!("the sheet {} is empty", quoted(name));
    }
    text.push('\n');
    Ok(text.into_bytes())
}

fn too_large(limit: u64) -> Fault {
    super::too_large("spreadsheet", limit, "save the sheet as CSV")
}

/// The sizes that an archive declares may lie, and the workbook's reader has no limit of its own.
fn check_size(archive: &mut Archive, limit: u64) -> Result<(), Fault> {
    let mut left = limit;
    for at in 0..archive.len() {
        let file = archive.by_index(at).map_err(archive::fault)?;
        if file.size() > left {
            return Err(too_large(limit));
        }
        let size = io::copy(&mut file.take(left + 1), &mut io::sink());
        let size = size.map_err(|error| compression::fault("spreadsheet", &error))?;
        left = left.checked_sub(size).ok_or_else(|| too_large(limit))?;
    }
    Ok(())
}

/// With `keeps_serials` a date is its number of days, as the releases before `--id` read it.
fn write_cell(text: &mut String, value: &DataRef, keeps_serials: bool) {
    let mut words = |words: &str| match words.chars().all(char::is_alphanumeric) {
        true => text.write_str(words),
        false => write!(text, "\"{}\"", words.replace('"', "\"\"").replace(['\r', '\n'], " ")),
    };
    // Writing to a string cannot fail.
    _ = match value {
        DataRef::String(string) | DataRef::DateTimeIso(string) | DataRef::DurationIso(string) => {
            words(string)
        }
        DataRef::SharedString(string) => words(string),
        DataRef::Error(error) => words(&error.to_string()),
        DataRef::Bool(value) => words(if *value { "TRUE" } else { "FALSE" }),
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::DateTime(date) if keeps_serials || !(0.0..3e6).contains(&date.as_f64()) => {
            write!(text, "{}", date.as_f64())
        }
        // A time of day, or a duration, has no date.
        DataRef::DateTime(time) if time.as_f64() < 1.0 || time.is_duration() => {
            let seconds = (time.as_f64() * 86_400.0).round() as u64;
            write!(text, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        DataRef::DateTime(date) => match date.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => write!(text, "{year}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                write!(text, "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
            }
        },
        DataRef::Empty => Ok(()),
    };
}
