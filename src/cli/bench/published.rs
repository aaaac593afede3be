//! Other solvers' figures, to set beside ours.

use std::fs::File;
use std::path::Path;

use indexmap::IndexMap;

use super::sheet::Sheet;
use crate::formats::text;
use crate::support::error::{Error, Fault, quoted, refuse_at};

#[derive(Clone, Copy)]
pub(super) struct Figures {
    pub best: Option<f64>,
    pub mean: Option<f64>,
}

/// By instance.
pub(super) type Results = IndexMap<String, Figures>;

/// By algorithm.
pub(super) struct Published(pub IndexMap<String, Results>);

impl Published {
    /// Keeps the `wanted` algorithms in that order, or all if none is named.
    pub fn read(path: &Path, wanted: &[String]) -> Result<Self, Error> {
        let read = || {
            let mut all = parse(&text::unwrapped(File::open(path)?)?)?;
            let mut pick = |name: &String| {
                all.shift_remove_entry(name)
                    .ok_or_else(|| Fault::new(format!("it has no algorithm {}", quoted(name))))
            };
            let picked: IndexMap<_, _> = wanted.iter().map(&mut pick).collect::<Result<_, _>>()?;
            Ok(Self(if wanted.is_empty() { all } else { picked }))
        };
        read().map_err(|fault: Fault| fault.in_file(path.display()))
    }
}

fn parse(bytes: &[u8]) -> Result<IndexMap<String, IndexMap<String, Figures>>, Fault> {
    let Sheet { header, rows, .. } = Sheet::parse(bytes, None, "instance")?;
    let column = |name: &str| header.iter().position(|field| field == name);
    let (Some(instance), Some(algorithm), Some(best)) =
        (column("instance"), column("algorithm"), column("best"))
    else {
        return refuse_at!(
            1,
            "expected the columns instance, algorithm and best, and perhaps mean"
        );
    };
    let mut all: IndexMap<String, IndexMap<_, _>> = IndexMap::new();
    for (line, row) in rows {
        if row.len() != header.len() {
            return refuse_at!(line, "expected {} fields, found {}", header.len(), row.len());
        }
        let figure = |column: Option<usize>| match column.map_or("", |column| &row[column]) {
            "" | "-" | "NA" | "N/A" => Ok(None),
            field => text::decimal(field).map(Some).ok_or_else(|| {
                Fault::at(line, format!("expected a size, found {}", quoted(field)))
            }),
        };
        let figures = Figures { best: figure(Some(best))?, mean: figure(column("mean"))? };
        if all
            .entry(row[algorithm].into())
            .or_default()
            .insert(row[instance].into(), figures)
            .is_some()
        {
            return refuse_at!(
                line,
                "{} has a second row for {}",
                quoted(&row[algorithm]),
                quoted(&row[instance])
            );
        }
    }
    Ok(all)
}
