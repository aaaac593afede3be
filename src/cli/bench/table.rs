//! Prints a report.

use std::io::{self, Write};

use comfy_table::{CellAlignment, Table, presets};

use super::summary::Report;
use crate::cli::console::printable;
use crate::formats::spreadsheet;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Style {
    #[value(alias = "text")]
    Terminal,
    Csv,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

/// A CSV has no room for the remarks.
pub(super) fn write(out: &mut dyn Write, report: &Report, style: Style) -> io::Result<()> {
    let header = Vec::from_iter(report.columns.iter().map(|column| &column.title));
    let rows = report.rows.iter().map(|cells| Vec::from_iter(cells.iter().map(|cell| &cell.text)));
    let mut lines = std::iter::once(header).chain(rows);
    match style {
        Style::Latex => super::latex::write(out, report),
        Style::Csv => {
            let mut table = csv::Writer::from_writer(out);
            lines.try_for_each(|cells| {
                table.write_record(cells.iter().map(|cell| spreadsheet::guarded(cell)))
            })?;
            table.flush()
        }
        Style::Markdown => {
            for (at, cells) in lines.enumerate() {
                writeln!(
                    out,
                    "| {} |",
                    Vec::from_iter(cells.iter().map(|cell| markdown(cell))).join(" | ")
                )?;
                if at == 0 {
                    writeln!(out, "| --- |{}", " ---: |".repeat(cells.len() - 1))?;
                }
            }
            writeln!(out)?;
            report.remarks.iter().try_for_each(|remark| writeln!(out, "- {}", markdown(remark)))
        }
        Style::Terminal => {
            let mut table = Table::new();
            table.load_style(presets::NOTHING);
            table.add_rows(
                lines.map(|cells| Vec::from_iter(cells.iter().map(|cell| printable(cell)))),
            );
            table
                .column_iter_mut()
                .skip(1)
                .for_each(|column| column.set_cell_alignment(CellAlignment::Right));
            writeln!(out, "{}\n", table.trim_fmt())?;
            report.remarks.iter().try_for_each(|remark| writeln!(out, "{}", printable(remark)))
        }
    }
}

fn markdown(text: &str) -> String {
    let escaped = |c: char| "\\|<>&*`[]".contains(c).then_some('\\').into_iter().chain([c]);
    printable(text).chars().flat_map(escaped).collect()
}
