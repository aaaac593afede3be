//! What a solution or a graph gives to other tools: pictures, and a model for other solvers.

use std::path::Path;

use fpls_par_verifier::internal as verifier;

use crate::drawing::{Marked, Picture};
use crate::graph::{Graph, check};
use crate::model::Model;
use crate::solution::Solution;
use crate::support::error::Error;
use crate::support::output::{Output, Taken};

impl Solution {
    /// The picture that `fpls-par draw` makes.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the graph is too large for one.
    pub fn svg(&self) -> Result<String, Error> {
        Picture::Svg.check_fits(self.graph())?;
        let mut text = Vec::new();
        let written = Picture::Svg.write(&mut text, &Marked::new(self.graph(), &self.members));
        written.map_err(|error| Error::Failed(error.to_string()))?;
        Ok(String::from_utf8_lossy(&text).into())
    }

    /// Writes a `.svg`, `.dot`, `.graphml` or `.geojson` file, as its name says.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the graph does not fit the format, and [`Error::Write`] if the file
    /// cannot be written or is one that the graph was read from.
    pub fn draw(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (graph, path) = (self.graph(), Some(path.as_ref()));
        let picture = Picture::for_file(path)?;
        picture.check_fits(graph)?;
        Taken::of(&graph.files)
            .output(path)?
            .write(|out| picture.write(out, &Marked::new(graph, &self.members)))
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
    // A question with no answer is refused before anything is written.
    Model::new(graph)?;
    let (edges, label) =
        (Vec::from_iter(graph.edges()), |vertex| graph.labels.get(vertex).into_owned());
    let (sites, has_costs) = (check::sites(graph)?, graph.costs_and_roles.is_some());
    output.write(|out| {
        verifier::write_model(out, graph.variant.rules(), &edges, &sites, has_costs, &label)
    })
}
