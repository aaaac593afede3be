//! Chooses the sheet of a workbook. Any other file is its own only sheet.

use super::options::ReadOptions;
use super::source::Sheet;
use super::text;
use crate::support::error::{Fault, quoted, refuse};

/// What a sheet gave, and whether its header says that it is meant for the job.
pub(super) type Fitted<T> = (T, bool);

/// Takes the sheet that `--sheet` names. Otherwise it takes the first if that is meant for the job,
/// as releases that read no other did, and else the only one that is meant for it or fits it.
/// Also gives the sheet's name.
pub(super) fn read<T>(
    mut sheets: Vec<Sheet>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
    mut read: impl FnMut(&str) -> Result<Fitted<T>, Fault>,
) -> Result<(T, Option<String>), Fault> {
    let names = Vec::from_iter(sheets.iter().filter_map(|sheet| sheet.name.as_deref().map(quoted)))
        .join(", ");
    let count = sheets.len();
    if let Some(wanted) = &options.sheet {
        let is_wanted = |sheet: &Sheet| {
            sheet.name.as_ref().is_some_and(|name| name.to_lowercase() == wanted.to_lowercase())
        };
        match sheets.iter().any(is_wanted) {
            true => sheets.retain(is_wanted),
            false if options.context.has_sites => {}
            false if names.is_empty() => {
                return refuse!("this is no workbook, so it has no sheet for --sheet");
            }
            false => {
                return refuse!(
                    "--sheet {} is not among the sheets, which are {names}",
                    quoted(wanted)
                );
            }
        }
    }
    let (mut fits, mut first_fault, mut does_first_fit) = (Vec::new(), None, false);
    for (at, Sheet { name, bytes }) in sheets.into_iter().enumerate() {
        let mut own_notes = Vec::new();
        let text = bytes
            .and_then(|bytes| text::decoded(bytes, options.encoding.as_deref(), &mut own_notes));
        match text.and_then(|text| read(&text::unfenced(text))) {
            Ok((found, is_meant)) => {
                fits.push((found, is_meant, name, own_notes));
                does_first_fit |= at == 0;
                if at == 0 && is_meant {
                    break;
                }
            }
            Err(fault) if at == 0 && count > 1 => {
                let name = quoted(&name.unwrap_or_default());
                first_fault = Some(fault.advising(&format!(
                    "that is in the sheet {name}, and --sheet names one of {names}"
                )));
            }
            Err(fault) => _ = first_fault.get_or_insert(fault),
        }
    }
    // A sheet that names no job may be anything, so it does not stand in for one that is at fault.
    if fits.iter().any(|(_, is_meant, ..)| *is_meant) || !does_first_fit {
        fits.retain(|(_, is_meant, ..)| *is_meant);
    } else {
        fits.truncate(1);
    }
    if let [(_, _, Some(one), _), (_, _, Some(other), _), ..] = &fits[..] {
        return refuse!(
            "several of the sheets {names} fit; give --sheet {} or --sheet {}",
            quoted(one),
            quoted(other)
        );
    }
    let (found, _, name, own_notes) =
        fits.pop().ok_or_else(|| first_fault.unwrap_or_else(|| Fault::new("no sheet fits")))?;
    notes.extend(name.as_deref().map(quoted).map(|name| match count {
        1 => format!("read the sheet {name} of a spreadsheet"),
        _ => format!("read the sheet {name} of {names}; --sheet names another"),
    }));
    notes.extend(own_notes);
    Ok((found, name))
}
