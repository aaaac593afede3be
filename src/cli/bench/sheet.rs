//! Reads a CSV with a header, also after a spreadsheet has saved it.

use csv::StringRecord;

use crate::error::Fault;

pub(super) struct Sheet {
    /// In lower case.
    pub header: StringRecord,
    /// The rows that are not blank and do not repeat the header, with their lines.
    pub rows: Vec<(usize, StringRecord)>,
}

impl Sheet {
    /// The header is the first line that has the column `key`.
    pub fn parse(text: &str, key: &str) -> Result<Self, Fault> {
        let missing = || Fault::at(1, format!("expected a header with the column {key}"));
        let header_line =
            text.lines().find(|line| line.to_lowercase().contains(key)).ok_or_else(missing)?;
        let delimiter =
            [b'\t', b';'].into_iter().find(|&mark| header_line.contains(char::from(mark)));
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter.unwrap_or(b','))
            .has_headers(false)
            .flexible(true)
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let (mut header, mut rows) = (None, Vec::new());
        for row in reader.into_records() {
            let row = row.map_err(Fault::new)?;
            if row.iter().any(|field| field.eq_ignore_ascii_case(key)) {
                header.get_or_insert_with(|| row.iter().map(str::to_lowercase).collect());
            } else if header.is_some() && row.iter().any(|field| !field.is_empty()) {
                rows.push((row.position().map_or(1, |at| at.line() as usize), row));
            }
        }
        Ok(Self { header: header.ok_or_else(missing)?, rows })
    }
}
