//! Saves a solution with its graph, and loads one.

use std::path::Path;

use super::write::write_json;
use super::{Claim, Origin, versions};
use crate::question::Graph;
use crate::question::problem::Variant;
use crate::solution::Solution;
use crate::support::error::{Error, Fault};
use crate::support::output::Taken;

impl Solution {
    /// Writes the command's solution file, with the graph in it. An earlier file stays whole if that
    /// fails.
    ///
    /// ```
    /// use fpls_par::{Graph, Solution, SolveOptions};
    ///
    /// let (folder, path) = (tempfile::tempdir()?, Graph::from_edges([("a", "b"), ("b", "c")])?);
    /// fpls_par::exact(&path, &SolveOptions::default())?.save(folder.path().join("sol.json"))?;
    /// let solution = Solution::load(folder.path().join("sol.json"))?;
    /// assert_eq!(solution.cluster_heads()[0], ("a".into(), "b".into()));
    /// solution.draw(folder.path().join("net.svg"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Write`] if the file cannot be written, or is one that the graph was read from.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let origin = Origin::embedded(&self.graph)?;
        Taken::of(&self.graph.files)
            .output(Some(path.as_ref()))?
            .write(|out| write_json(out, self, &origin, true))
    }

    /// Reads a solution file, finds its graph, and verifies it. The bounds and any count are those
    /// that the file states. They cannot be checked, and are dropped if the solution itself refutes them.
    ///
    /// # Errors
    /// [`Error::Read`] if the file or its graph cannot be read or has changed, and
    /// [`Error::Rejected`] if the solution is not valid.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::of_claim(Claim::open(path.as_ref())?, path.as_ref())
    }

    fn of_claim(mut claim: Claim, path: &Path) -> Result<Self, Error> {
        let bounds = claim.bounds();
        let origin = Origin { graph: std::mem::take(&mut claim.graph), terms: claim.terms.take() };
        let mut graph = origin.find(path)?;
        graph.set_spec(claim.spec.of_variant(claim.spec.variant(Default::default())))?;
        claim.graph = origin.graph;
        if !claim.has_siting_of(&graph) {
            return Err(Fault::new(
                "its clients, candidates or distances have changed since it was made",
            )
            .in_file(path.display()));
        }
        let (labels, _) =
            claim.set_in_any(&graph, None).map_err(|fault| fault.in_file(path.display()))?;
        let mut solution = Self::of(&graph, &labels)?;
        solution.tighten_covered_bound(claim.covered_bound);
        solution.raise_reach_bound(claim.reach_bound);
        let bounds =
            bounds.filter(|&(size, cost)| size <= solution.size() && cost <= solution.cost);
        let (lower_bound, cost_bound) = bounds.unwrap_or_default();
        Ok(Self {
            lower_bound,
            cost_bound,
            run: claim.run,
            warnings: claim.warnings,
            count: claim.count,
            states_question: claim.graph.version >= Some(versions::WHOLE),
            ..solution
        })
    }

    /// For Python's pickles: the text of the solution file.
    #[doc(hidden)]
    pub fn packed(&self) -> Result<Vec<u8>, Error> {
        let mut text = Vec::new();
        let written = write_json(&mut text, self, &Origin::embedded(&self.graph)?, true);
        written.map(|()| text).map_err(|error| Error::Failed(error.to_string()))
    }

    #[doc(hidden)]
    pub fn unpacked(text: &[u8]) -> Result<Self, Error> {
        let name = Path::new("a pickled solution");
        Self::of_claim(Claim::read(text).map_err(|fault| fault.in_file(name.display()))?, name)
    }
}

impl Graph {
    /// For Python's pickles: the graph with its costs, roles and notes.
    #[doc(hidden)]
    pub fn packed(&self) -> Result<String, Error> {
        let origin = Origin::embedded(self)?;
        let whole = (origin, &self.notes, &self.cautions, self.has_costs(), self.variant());
        serde_json::to_string(&whole).map_err(|error| Error::Failed(error.to_string()))
    }

    #[doc(hidden)]
    pub fn unpacked(text: &str) -> Result<Self, Error> {
        let (origin, notes, cautions, has_costs, variant): (Origin, _, _, bool, Variant) =
            serde_json::from_str(text).map_err(|error| Error::Invalid(error.to_string()))?;
        let mut graph = origin.find(Path::new("a pickled graph"))?;
        (graph.notes, graph.cautions) = (notes, cautions);
        (graph.usual_problem, graph.spec.hops) =
            (variant.problem, Some(variant.hops).filter(|&hops| hops > 1));
        // Costs of 1 were written out, and would now stand in the way of others.
        graph
            .costs_and_roles
            .iter_mut()
            .filter(|_| !has_costs)
            .for_each(|given| given.forget_costs());
        Ok(graph)
    }

    /// The labels that a solution in any format lists, for a graph that may have changed since.
    #[doc(hidden)]
    pub fn listed_in(&self, path: &Path) -> Result<Vec<String>, Error> {
        Claim::open(path)?.earlier_set(self).map_err(|fault| fault.in_file(path.display()))
    }
}
