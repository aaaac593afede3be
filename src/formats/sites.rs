//! Reads the tables of sites into a graph. They share the flags that name their columns.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::layer::Wanted;
use super::named::Named;
use super::options::ReadOptions;
use super::reading::Reading;
use super::source::Sheet;
use super::table::sites::Strangers;
use super::{gis, sheets, source, table};
use crate::question::{Choices, Graph};
use crate::support::error::{Error, Fault, quoted};

#[derive(Clone)]
pub(crate) struct SitesTable {
    pub path: PathBuf,
    /// Only `cost`, `demand`, `capacity`, `id`, `sheet`, `candidates_in` and `encoding` count. Once the table is read,
    /// they are what was chosen in it.
    pub reading: ReadOptions,
    /// Whether a solution names it. That solution's graph has its clients already.
    pub is_stored: bool,
}

impl SitesTable {
    /// Of several, each takes the flags that it has a use for.
    pub fn all(paths: &[PathBuf], flags: &ReadOptions) -> Vec<Self> {
        let reading = flags.with(|own| own.has_sites = paths.len() > 1);
        paths
            .iter()
            .map(|path| Self { path: path.clone(), reading: reading.clone(), is_stored: false })
            .collect()
    }
}

impl Graph {
    /// Takes costs and roles from a table with a column of labels, and any of `cost`, `role` and `cover`.
    /// What was skipped or assumed is added to [`Graph::notes`].
    ///
    /// # Errors
    /// [`Error::Read`] with the line at fault. The graph is then as it was.
    pub fn read_sites(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.read_sites_with(
            &mut SitesTable::all(&[path.as_ref().into()], &ReadOptions::default()),
            false,
        )
    }

    /// With `skips_gone`, a label that the graph lacks is noted and is no fault.
    pub(crate) fn read_sites_with(
        &mut self,
        tables: &mut [SitesTable],
        skips_gone: bool,
    ) -> Result<(), Error> {
        let wanted = Vec::from_iter(tables.iter().map(|table| table.reading.clone()));
        for table in tables.iter_mut() {
            let (file, named) = Named::open(&table.path)?;
            self.read_table(file, &named, table, skips_gone)
                .map_err(|fault| fault.in_file(table.path.display()))?;
        }
        for (table, ReadOptions { cost, demand, capacity, candidates_in, .. }) in
            tables.iter().zip(wanted)
        {
            let unmet = [
                ("--cost", cost.filter(|_| !self.has_costs())),
                ("--demand", demand.filter(|_| !self.has_demands())),
                ("--capacity", capacity.filter(|_| !self.has_own_capacities())),
                ("--candidates-in", candidates_in.filter(|_| !self.has_candidates())),
            ];
            if let Some((flag, name)) =
                unmet.into_iter().find_map(|(flag, name)| Some((flag, name?)))
            {
                let cause = format!(
                    "no vertex has a {} for {flag}, in the sites or in the graph",
                    quoted(&name)
                );
                return Err(Fault::new(cause).in_file(table.path.display()));
            }
        }
        self.price_additions().map_err(Fault::invalid)
    }

    fn read_table(
        &mut self,
        file: File,
        named: &Named,
        table: &mut SitesTable,
        skips_gone: bool,
    ) -> Result<(), Fault> {
        let (SitesTable { path, reading: options, is_stored }, mut notes) = (table, Vec::new());
        let takes_unreachable = self.siting.skips_unreachable || self.spec.is_partial();
        let strangers = Strangers {
            are_gone: skips_gone,
            // In a repair of a network with no candidates, a vertex that no link names has failed.
            may_be_clients: takes_unreachable
                && !*is_stored
                && (!skips_gone || self.has_candidates()),
        };
        let mut source = source::read(file, options.context.takes_first_id, &mut notes)?;
        let (encoding, mut is_of_gis, mut layer_notes) =
            (options.encoding.as_deref(), false, Vec::new());
        if let Some(binary) = gis::Binary::in_source(&source) {
            let layer = binary.layer(
                source.sheets.swap_remove(0).bytes?,
                named,
                Wanted::Places,
                encoding,
            )?;
            // The mark says that this is UTF-8, whatever --encoding is meant for.
            let bytes = Ok(format!("\u{feff}{}", layer.table(&mut notes)).into());
            (source.sheets, is_of_gis) = (vec![Sheet { name: None, bytes }], true);
        }
        let (mut graph, sheet) = sheets::read(source.sheets, options, &mut notes, |text| {
            let layer = gis::of_text(text, named.layer.as_deref(), Wanted::Places).transpose()?;
            let columns = layer.map(|layer| layer.table(&mut layer_notes));
            is_of_gis |= columns.is_some();
            gis::without_layers(named.layer.as_deref().filter(|_| !is_of_gis))?;
            let text = columns.as_deref().unwrap_or(text);
            let mut graph = self.clone();
            (graph.notes, graph.cautions) = (Vec::new(), Vec::new());
            let read = |reading: &mut Reading| {
                table::sites::read(reading, &mut graph, strangers).map(|()| graph)
            };
            Ok((Reading::new(text, options).attempt(read)?, true))
        })?;
        graph.notes.splice(0..0, notes.into_iter().chain(layer_notes));
        self.choices.is_of_gis |= is_of_gis;
        graph.siting_mut().is_stated |= is_of_gis;
        self.take_remarks(graph.drain_remarks(), path);
        let Choices { cost, id, demand, capacity, candidates_in, .. } =
            std::mem::take(&mut graph.choices);
        *options = ReadOptions {
            cost,
            id,
            sheet,
            demand,
            capacity,
            candidates_in,
            ..options.with(|own| own.has_sites = false)
        };
        (graph.notes, graph.cautions) =
            (std::mem::take(&mut self.notes), std::mem::take(&mut self.cautions));
        (graph.choices, graph.files) =
            (std::mem::take(&mut self.choices), std::mem::take(&mut self.files));
        *self = graph;
        Ok(())
    }
}
