//! The columns of a shapefile. The library reads the header, and the cells are taken as the text that they are.
//! It would round them to floats, and pass over a deleted record without telling, so that the rest slip.

use std::io::Cursor;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{FieldInfo, FieldType, ReaderBuilder};

use crate::support::error::{Fault, quoted, refuse};

pub(super) struct Table<'a> {
    fields: Vec<FieldInfo>,
    encoding: &'static Encoding,
    pub records: Vec<&'a [u8]>,
}

/// By a name such as `UTF-8`, or as Esri writes it: `1252`, `ANSI 1251` or `88591`.
fn encoding(name: &str) -> Option<&'static Encoding> {
    let number = name.trim().trim_start_matches(|c: char| !c.is_ascii_digit());
    let other = match number {
        "65001" => "utf-8".into(),
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        "866" => "ibm866".into(),
        _ => number.strip_prefix("8859").map_or(format!("windows-{number}"), |part| {
            format!("iso-8859-{}", part.trim_start_matches('-'))
        }),
    };
    [name, &other].into_iter().find_map(|label| Encoding::for_label(label.as_bytes()))
}

impl<'a> Table<'a> {
    /// The encoding is that of the flag, or else of the `.cpg`.
    pub fn read(
        bytes: &'a [u8],
        flag: Option<&str>,
        page: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let header = |encoding: &'static Encoding| {
            let reader = ReaderBuilder::new()
                .with_encoding(EncodingRs::from(encoding))
                .build(Cursor::new(bytes));
            reader
                .map_err(|error| Fault::new(format!("its .dbf is cut short or damaged ({error})")))
        };
        let reader = header(WINDOWS_1252)?;
        let (start, size) = (
            usize::from(reader.header().offset_to_first_record),
            usize::from(reader.header().size_of_record),
        );
        let width: usize = reader.fields().iter().map(|field| usize::from(field.length())).sum();
        let body = bytes
            .get(start..start + size * reader.header().num_records as usize)
            .filter(|_| width < size);
        let Some(body) = body else { return refuse!("its .dbf is cut short or damaged") };
        let encoding = match flag {
            Some(name) => encoding(name)
                .ok_or_else(|| Fault::new(format!("unknown --encoding {}", quoted(name))))?,
            None if let Some(named) = page.and_then(encoding) => named,
            None if str::from_utf8(body).is_ok() => UTF_8,
            None => {
                notes.push(
                    "its .dbf is not UTF-8: read as Windows-1252 (--encoding names another)".into(),
                );
                WINDOWS_1252
            }
        };
        Ok(Self {
            fields: header(encoding)?.fields().into(),
            encoding,
            records: body.chunks(size).collect(),
        })
    }

    pub fn is_deleted(record: &[u8]) -> bool {
        record[0] == b'*'
    }

    pub fn cells(&self, record: &[u8]) -> Vec<(String, String)> {
        let mut rest = &record[1..];
        let cell = |field: &FieldInfo| {
            let bytes = rest.split_off(..usize::from(field.length())).unwrap_or_default();
            let text = self.encoding.decode_without_bom_handling(bytes).0;
            let text = text.trim_matches([' ', '\0']);
            let text = match field.field_type() {
                FieldType::Numeric | FieldType::Float => number(text),
                FieldType::Logical if ["T", "t", "Y", "y"].contains(&text) => "true".into(),
                FieldType::Logical if ["F", "f", "N", "n"].contains(&text) => "false".into(),
                FieldType::Character | FieldType::Date => text.into(),
                // The rest is unset, or of a kind that no shapefile has.
                _ => String::new(),
            };
            (field.name().into(), text)
        };
        self.fields.iter().map(cell).collect()
    }
}

/// Without the zeros that fill its cell. A cell of stars is empty.
fn number(text: &str) -> String {
    match text.parse::<f64>() {
        Ok(value) if text.contains(['.', 'e', 'E']) => value.to_string(),
        _ => text.trim_matches('*').into(),
    }
}
