//! What a solution or a graph gives to other tools: pictures, and a model for other solvers.

use std::path::Path;

use fpls_par_verifier::internal as verifier;

use crate::drawing::{Marked, Picture, Rival};
use crate::model::Model;
use crate::question::distances::millionths;
use crate::question::{Graph, check};
use crate::solution::Solution;
use crate::solution::file::write_links;
use crate::support::error::{Error, invalid};
use crate::support::limits;
use crate::support::output::{Output, Taken};

impl Solution {
    /// The picture that `fpls-par draw` makes.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the graph is too large for one.
    pub fn svg(&self) -> Result<String, Error> {
        self.text_of(Picture::Svg)
    }

    /// The report: a page with the answer, a map and a table, which needs no other file and no network.
    ///
    /// # Errors
    /// [`Error::Failed`] if it cannot be put together.
    pub fn html(&self) -> Result<String, Error> {
        self.text_of(Picture::Html)
    }

    /// Writes an `.html`, `.svg`, `.dot`, `.graphml`, `.geojson` or `.kml` file, as its name says.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the graph does not fit the format, and [`Error::Write`] if the file
    /// cannot be written or is one that the graph was read from.
    pub fn draw(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.draw_with(path.as_ref(), false, None)
    }

    /// As [`Self::draw`], with a mark on each of its [`failures`](crate::failures).
    ///
    /// # Errors
    /// As those two.
    pub fn draw_failures(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.draw_with(path.as_ref(), true, None)
    }

    /// Writes an `.html` report that shows what this plan adds to the other and drops from it, and who loses or gains
    /// cover. Vertices are matched by label.
    ///
    /// # Errors
    /// As [`Self::draw`].
    pub fn draw_against(&self, path: impl AsRef<Path>, other: &Self) -> Result<(), Error> {
        self.draw_with(path.as_ref(), false, Some(other))
    }

    #[doc(hidden)]
    pub fn draw_with(
        &self,
        path: &Path,
        failures: bool,
        other: Option<&Self>,
    ) -> Result<(), Error> {
        let picture = Picture::for_file(Some(path))?;
        other.iter().try_for_each(|_| picture.check_compares())?;
        picture.check_fits(self.graph_at_reach())?;
        let rival = other.map(|other| Rival::of(&other.marked()));
        let marked = self.marked().against(rival.as_ref());
        let marked = if failures { marked.with_failures()? } else { marked };
        let read = Vec::from_iter(
            [self].into_iter().chain(other).flat_map(|own| own.graph().files.clone()),
        );
        Taken::of(&read).output(Some(path))?.write(|out| picture.write(out, &marked))
    }

    pub(crate) fn marked(&self) -> Marked<'_> {
        Marked::new(self.graph(), self.graph_at_reach(), &self.members)
            .with_standing(Some(self.score().values()))
    }

    fn text_of(&self, picture: Picture) -> Result<String, Error> {
        picture.check_fits(self.graph())?;
        let mut text = Vec::new();
        picture
            .write(&mut text, &self.marked())
            .map_err(|error| Error::Failed(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into())
    }
}

impl Graph {
    /// Writes the links that its question uses, as a CSV of `candidate,client,distance` and any other measure.
    ///
    /// # Errors
    /// [`Error::Write`] if the file cannot be written, or is one that the graph was read from.
    pub fn write_links(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Taken::of(&self.files).output(Some(path.as_ref()))?.write(|out| write_links(out, self))
    }
}

/// Writes a complete model of the graph's problem in the LP format, for CPLEX, Gurobi or HiGHS.
///
/// # Errors
/// As [`solve`](crate::solve) for a graph that has no answer, and [`Error::Write`] if the file cannot
/// be written or is one that the graph was read from.
pub fn write_model(graph: &Graph, path: impl AsRef<Path>) -> Result<(), Error> {
    write_model_to(graph, &Taken::of(&graph.files).output(Some(path.as_ref()))?)
}

pub(crate) fn write_model_to(graph: &Graph, output: &Output) -> Result<(), Error> {
    let ordinary = graph
        .spec
        .shortest_reach
        .then(|| graph.check_question().and_then(|()| graph.at_reach(u64::MAX)));
    let (ordinary, budget) =
        (ordinary.transpose()?, graph.spec.budget.filter(|_| graph.spec.shortest_reach));
    let graph = ordinary.as_ref().unwrap_or(graph);
    let length = |head: u32, client: u32| {
        let at =
            graph.arcs().span(head).start + graph.arcs()[head].partition_point(|&own| own < client);
        graph.siting.measure.as_ref().map_or(0, |measure| millionths(measure.values[at]))
    };
    let shortest =
        budget.map(|budget| verifier::Shortest { budget: budget.millionths(), length: &length });
    // A question with no answer is refused before anything is written.
    Model::new(graph)?;
    let has_flows =
        graph.spec.survive && (graph.variant().must_connect() || graph.variant().is_backbone());
    let links = graph.siting.backhaul.as_ref().map_or(graph.edge_count(), |own| own.ends.len());
    if has_flows && graph.vertex_count() as u64 * links as u64 > limits::FLOWS {
        return invalid!(
            "a model for --survive has a flow for each vertex, so the vertices times the edges may be at most {}",
            limits::FLOWS
        );
    }
    if graph.spec.depth.is_some_and(|depth| {
        u64::from(depth).min(graph.vertex_count() as u64) * links as u64 > limits::FLOWS
    }) {
        return invalid!(
            "a model for --depth has each link once for each depth, so the two multiplied may be at most {}",
            limits::FLOWS
        );
    }
    let (edges, label) =
        (Vec::from_iter(graph.edges()), |vertex| graph.labels.get(vertex).into_owned());
    let (sites, has_costs) = (check::sites(graph)?, graph.costs_and_roles.is_some());
    output.write(|out| {
        verifier::write_model(
            out,
            graph.variant().rules(),
            &edges,
            &sites,
            (has_costs, shortest),
            &label,
        )
    })
}
