//! Records with named fields, as JSON has them. They become a table, so that their fields get their
//! jobs as any columns do.

use indexmap::IndexSet;

use super::rows::Rows;
use super::{columns, edges, points};
use crate::formats::options::{Format, ReadOptions};
use crate::formats::reading::Reading;
use crate::question::{Choices, Graph};
use crate::support::error::{Fault, refuse};

/// Records that each have keys of their own would make a table of quadratic size.
const MOST_KEYS: usize = 1000;

#[derive(Default)]
pub(in crate::formats) struct Records {
    keys: IndexSet<String>,
    /// The place of each field's key, and its text.
    rows: Vec<Vec<(usize, String)>>,
}

impl Records {
    pub fn push(
        &mut self,
        fields: impl IntoIterator<Item = (String, String)>,
    ) -> Result<(), Fault> {
        self.rows.push(
            fields.into_iter().map(|(key, text)| (self.keys.insert_full(key).0, text)).collect(),
        );
        match self.keys.len() {
            ..=MOST_KEYS => Ok(()),
            _ => refuse!("the records have more than the limit of {MOST_KEYS} properties"),
        }
    }

    /// So that a first property counts as a first column, also if only later records have it.
    pub fn put_last(&mut self, key: &str) {
        let Some((from, last)) =
            self.keys.get_index_of(key).map(|from| (from, self.keys.len() - 1))
        else {
            return;
        };
        self.keys.move_index(from, last);
        for (at, _) in self.rows.iter_mut().flatten() {
            *at = if *at == from { last } else { *at - usize::from(*at > from) };
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The comma at the end of each line shows the delimiter even where there is one column.
    pub fn text(&self) -> String {
        let line = |cells: &mut dyn Iterator<Item = (usize, &String)>| {
            let mut fields = vec![String::new(); self.keys.len()];
            cells.for_each(|(at, text)| {
                fields[at] =
                    format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n', '\0'], " "))
            });
            fields.join(",") + ",\n"
        };
        let mut table = line(&mut self.keys.iter().enumerate());
        table.extend(
            self.rows.iter().map(|row| line(&mut row.iter().map(|(at, text)| (*at, text)))),
        );
        table
    }

    fn read(
        &self,
        reading: &mut Reading,
        options: ReadOptions,
        reader: fn(&mut Reading) -> Result<Graph, Fault>,
    ) -> Result<Graph, Fault> {
        let options = ReadOptions {
            header: Some(true),
            format: Some(Format::Csv),
            ..options.with(|own| own.are_records = true)
        };
        let graph =
            Reading::new(&self.text(), &options).attempt(reader).map_err(Fault::anywhere)?;
        reading.choices = Choices { header: None, ..graph.choices.clone() };
        Ok(graph)
    }

    pub fn points(&self, reading: &mut Reading, options: ReadOptions) -> Result<Graph, Fault> {
        self.read(reading, options, points::read)
    }

    /// Any two fields might pass for ends by their content, so their names must say so.
    pub fn links(&self, reading: &mut Reading) -> Result<Graph, Fault> {
        self.read(reading, reading.options.clone(), |reading| {
            let head = Rows::new(reading).head()?;
            if reading.options.columns.is_empty() && !columns::names_ends(&head) {
                let names =
                    head.iter().take(1).flat_map(|row| &row.fields).filter(|name| !name.is_empty());
                return refuse!(
                    "no two properties name the ends of a link; they are {}; to measure distances along these lines, give them as --streets, for a table of points",
                    columns::listed(names.map(String::as_str))
                );
            }
            Ok(edges::read(reading)?.0)
        })
    }
}
