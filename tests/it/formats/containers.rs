//! Zip archives and workbooks, and the limits of all that unpacks or nests.

use std::io::{Cursor, Write};

use super::read;

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn workbook_of(sheet_data: &str) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id='r' Type='{KINDS}/{kind}' Target='{target}'/></Relationships>"
        )
    };
    let book = format!(
        "<workbook xmlns:r='{KINDS}'><sheets><sheet name='Links' sheetId='1' r:id='r'/></sheets></workbook>"
    );
    zipped(&[
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", book.as_bytes()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml").as_bytes()),
        (
            "xl/worksheets/sheet1.xml",
            format!("<worksheet><sheetData>{sheet_data}</sheetData></worksheet>").as_bytes(),
        ),
    ])
}

/// Rows of cells that commas split. The table starts at B3, and a number is stored as `7.0`.
pub fn workbook(rows: &[String]) -> Vec<u8> {
    let row = |(row, number): (&String, u32)| {
        let cell = |(text, column): (&str, char)| match text.parse::<u32>() {
            Ok(value) => format!("<c r='{column}{number}'><v>{value}.0</v></c>"),
            Err(_) => format!("<c r='{column}{number}' t='inlineStr'><is><t>{text}</t></is></c>"),
        };
        format!(
            "<row r='{number}'>{}</row>",
            String::from_iter(row.split(',').zip('B'..).map(cell))
        )
    };
    workbook_of(&String::from_iter(rows.iter().zip(3..).map(row)))
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    let message = read(bytes).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn a_zip_gives_its_one_graph_and_names_several() {
    let (graph, junk) = (&b"1 2\n2 3\n"[..], &b"\0\x05"[..]);
    let beside = [
        ("README.txt", junk),
        ("__MACOSX/._a.edges", junk),
        ("a.node_labels", junk),
        ("a.edges", graph),
    ];
    assert_eq!(read(zipped(&beside)).unwrap().edge_count(), 2);
    assert_refused(zipped(&[("a.edges", graph), ("b.edges", graph)]), r#""a.edges", "b.edges""#);
    assert_refused(zipped(&[("readme.md", graph)]), "no graph file");
}

#[test]
fn only_an_archive_that_is_cut_short_is_called_so() {
    let text = String::from_iter((1..300).map(|v| format!("{v} {}\n", v * v % 307)));
    let archives = super::compressed(text.as_bytes()).into_iter().take(3);
    for mut archive in archives.chain([zipped(&[("a.txt", text.as_bytes())])]) {
        let middle = archive.len() / 2;
        assert_refused(&archive[..middle], "cut short");
        archive[middle] ^= 0x10;
        assert_refused(archive, "damaged");
    }
}

#[test]
fn an_error_in_a_sheet_names_its_row() {
    assert_refused(workbook(&["from,to".into(), "1,2".into(), "3".into()]), "line 5");
}

#[test]
fn each_limit_of_the_newer_formats_is_named() {
    let nested = (0..5).fold(b"1 2\n".to_vec(), |inner, _| zipped(&[("a.zip", &inner)]));
    assert_refused(nested, "limit of 3");
    assert_refused(format!("{{\"nodes\": {}", "[".repeat(200)), "limit of 100");
    assert_refused(format!("<gexf>{}", "<a>".repeat(200)), "limit of 100");
    assert_refused("*Vertices 150000000\n*Edges\n", "limit");
    assert_refused(":~~~~~~~~\n", "limit");
    assert_refused("%%MatrixMarket matrix array real general\n90000000 90000000\n1\n", "limit");
    assert_refused(workbook_of("<row r='2000000'><c r='A2000000'><v>1</v></c></row>"), "overflow");
    assert_refused(workbook_of("<row r='1'><c r='ZZZZZZ1'><v>1</v></c></row>"), "overflow");
    // An entry that declares 4 GiB is refused before any of it is unpacked.
    let mut bomb = zipped(&[("a.txt", b"1 2\n")]);
    let directory = bomb.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bomb[directory + 24..][..4].copy_from_slice(&0xffff_fff0u32.to_le_bytes());
    assert_refused(bomb, "limit of 256 MiB");
}
