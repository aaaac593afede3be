//! The columns of a table of points or sites that say who needs how much cover, and who can give it.

use super::columns::{Table, yes_or_no};
use crate::formats::amounts::Amounts;
use crate::formats::numbers::{Notation, Numbers, any_number, is_missing};
use crate::formats::options::{Linking, Purpose, ReadOptions};
use crate::formats::text::decimal;
use crate::question::Graph;
use crate::support::error::{Fault, quoted};

use crate::support::lists::spread;

const HEIGHT_NAMES: &str = "height heightm antennaheight antennaheightm";

#[derive(Default)]
pub(in crate::formats) struct SitingColumns {
    pub cover: Option<usize>,
    pub candidates: Option<usize>,
    pub demand: Option<usize>,
    demands: Amounts,
    pub capacity: Option<usize>,
    capacities: Amounts,
    /// That of the antennas above the terrain.
    height: Option<usize>,
    antennas: Numbers,
    is_cover_ignored: bool,
    /// For each row that was taken, its cover if it has one, and whether it is a candidate.
    rows: Vec<(Option<u32>, bool)>,
}

fn whole(field: &str) -> Option<u32> {
    decimal(field)
        .filter(|number| *number >= 0.0 && number.fract() == 0.0)
        .map(|number| number as u32)
}

fn is_empty(field: &str) -> bool {
    ["", "NA"].contains(&field)
}

impl SitingColumns {
    /// A column `cover` that holds anything but whole numbers means something else.
    pub fn find(table: &Table, options: &ReadOptions, taken: &[usize]) -> Result<Self, Fault> {
        let named = |flag: &str, name: &Option<String>| match name
            .as_ref()
            .map(|name| table.one_by_flag(flag, name))
        {
            Some(Err(_)) if options.context.has_sites => Ok(None),
            found => found.transpose(),
        };
        let candidates = named("--candidates-in", &options.candidates_in)?;
        let (demand, capacity) =
            (named("--demand", &options.demand)?, named("--capacity", &options.capacity)?);
        let is_cover = |&at: &usize| {
            let mut fields = table.sample.fields(at).filter(|field| !is_empty(field)).peekable();
            table.names[at].is("cover")
                && !taken.contains(&at)
                && fields.peek().is_some()
                && fields.all(|field| whole(field).is_some())
        };
        let cover = (0..table.names.len())
            .find(is_cover)
            .filter(|&at| ![candidates, demand, capacity].contains(&Some(at)));
        let is_cover_ignored = cover.is_some() && options.context.ignores_siting;
        let cover = cover.filter(|_| {
            !options.context.ignores_siting && options.context.purpose != Purpose::Candidates
        });
        let is_height = |at: &usize| {
            let name = &table.names[*at];
            name.is(HEIGHT_NAMES) && !name.has("ft feet foot") && !taken.contains(at)
        };
        let height = (0..table.names.len())
            .filter(|_| options.context.linking == Linking::Terrain)
            .find(is_height);
        Ok(Self {
            cover,
            candidates,
            demand,
            capacity,
            height,
            is_cover_ignored,
            ..Self::default()
        })
    }

    /// Has its numbers start from what is known of the table's.
    pub fn expect(&mut self, notation: &Notation) {
        for own in
            [&mut self.demands.notation, &mut self.capacities.notation, &mut self.antennas.notation]
        {
            own.clone_from(notation);
        }
    }

    /// A warning for a column that may have been meant for the antennas.
    pub fn overlooked_height(&self, table: &Table, options: &ReadOptions) -> Option<String> {
        let is_lacking = options.context.linking == Linking::Terrain && self.height.is_none();
        let name = table.names.iter().find(|name| is_lacking && name.has("height antenna agl"))?;
        Some(format!(
            "the column {} is ignored; a column `height` gives an antenna's metres above the ground",
            quoted(&name.text)
        ))
    }

    pub fn jobs(&self) -> [(&'static str, Vec<usize>); 5] {
        [
            ("candidates", Vec::from_iter(self.candidates)),
            ("cover", Vec::from_iter(self.cover)),
            ("demand", Vec::from_iter(self.demand)),
            ("capacity", Vec::from_iter(self.capacity)),
            ("antenna", Vec::from_iter(self.height)),
        ]
    }

    pub fn columns(&self) -> Vec<usize> {
        self.jobs().into_iter().flat_map(|(_, columns)| columns).collect()
    }

    /// Whether a row says that its vertex needs cover.
    pub fn is_client(&self, fields: &[&str]) -> bool {
        let field = |column: Option<usize>| {
            column.and_then(|at| fields.get(at)).filter(|text| !is_empty(text))
        };
        field(self.cover).map_or(field(self.demand).is_some(), |cover| whole(cover) > Some(0))
    }

    /// Takes the next row, and tells whether its vertex may be a candidate.
    pub fn take(
        &mut self,
        label: impl Fn() -> String,
        fields: &[&str],
        line: usize,
    ) -> Result<bool, Fault> {
        for (column, amounts) in
            [(self.demand, &mut self.demands), (self.capacity, &mut self.capacities)]
        {
            if let Some(text) = column.and_then(|at| fields.get(at)).filter(|text| !is_empty(text))
            {
                amounts.push(label(), text, Some(line).filter(|&line| line > 0));
            }
        }
        let field = |at: usize| fields.get(at).copied().unwrap_or("");
        let refusal = |what: &str, found: &str| {
            Fault::at(line, format!("expected {what}, found {}", quoted(found)))
        };
        if let Some(text) = self.height.map(field) {
            let is_height =
                any_number(text).map_or(is_missing(text), |metres| (0.0..1e6).contains(&metres));
            if !(is_height && self.antennas.read(text, Some(line))) {
                return Err(refusal(
                    "the height of an antenna, as a number of metres from 0",
                    text,
                ));
            }
        }
        if self.cover.or(self.candidates).is_none() {
            return Ok(true);
        }
        let cover = self.cover.map(field).filter(|field| !is_empty(field));
        let cover = cover
            .map(|field| whole(field).ok_or_else(|| refusal("a whole number as the cover", field)))
            .transpose()?;
        let answer = |field| {
            yes_or_no(field).ok_or_else(|| refusal("yes or no under --candidates-in", field))
        };
        let is_candidate = self.candidates.map(field).map_or(Ok(true), answer)?;
        self.rows.push((cover, is_candidate));
        Ok(is_candidate)
    }

    /// `vertices` are those of the rows that were taken.
    pub fn give_to(self, graph: &mut Graph, vertices: &[u32]) -> Result<(), Fault> {
        let rows = || vertices.iter().copied().zip(&self.rows);
        graph.siting_mut().is_partly_ignored |= self.is_cover_ignored;
        if self.candidates.is_some() {
            let candidates =
                Vec::from_iter(rows().filter(|(_, row)| row.1).map(|(vertex, _)| vertex));
            graph.nominate(graph.membership(&candidates))?;
        }
        for (vertex, &(cover, _)) in rows() {
            cover.map_or(Ok(()), |cover| graph.set_need(vertex, cover))?;
        }
        if self.height.is_some() {
            let mut antennas = self.antennas.settled(&ReadOptions::default())?;
            spread(&mut antennas, vertices, graph.vertex_count(), f64::NAN);
            graph.siting_mut().antennas = antennas;
        }
        self.capacities.give_as_capacities(graph)?;
        self.demands.give_as_demands(graph)
    }
}
