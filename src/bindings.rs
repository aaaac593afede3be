//! What the Python package needs beyond the API. It may change in any release. Records go as JSON, in which an
//! amount keeps every digit.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;

use crate::api::algorithm::Algorithm;
use crate::api::certificate::verify_certificate_until;
use crate::api::challenge::Proof;
pub use crate::api::cluster::{Caller, Cube, Ending, Report, Spread};
pub use crate::api::job::Files;
use crate::api::options::SolveOptions;
use crate::api::verify::prove_under;
pub use crate::cli::spelling::with_keywords;
pub use crate::engine::has_paid;
use crate::engine::{Method, SEARCHES};
pub use crate::formats::frames::{
    Listing, Points, ends, graph_of_links, graph_of_points, margins, names_ends, place, points,
};
pub use crate::formats::named::file_and_layer;
use crate::formats::{self, Components, ReadOptions, SitesTable};
pub use crate::formats::{StreetsInMemory, read_backhaul, read_positions, wkt_point};
use crate::graph::crs::Crs;
use crate::ground::links::Pace;
use crate::question::amount::Amount;
use crate::question::{Graph, Objective, Spec};
use crate::solution::Solution;
use crate::solution::file::Claim;
use crate::support::error::{Error, Fault};
pub use crate::support::time::duration;

/// Whether points in this coordinate system can be converted.
pub fn converts(crs: &str) -> bool {
    Crs::trusted(crs).is_ok()
}

/// Says that `cost`, `id`, `sheet` and `candidates_in` may be meant for a table of sites.
pub fn expect_sites(options: &mut ReadOptions, has_sites: bool) {
    options.context.has_sites = has_sites;
}

/// Gives the options any streets that are in memory, and the threads and the interrupt of a run for finding the links.
pub fn prepare_links(
    options: &mut ReadOptions,
    streets: Option<StreetsInMemory>,
    run: SolveOptions,
) {
    options.context.streets = streets.map(Arc::new);
    options.context.pace = Pace { threads: run.threads, interrupt: run.interrupt };
}

/// Reads tables of sites. `options` are those that the graph was read with.
pub fn read_sites(
    graph: &mut Graph,
    paths: &[PathBuf],
    options: &ReadOptions,
    is_repair: bool,
) -> Result<(), Error> {
    let mut tables = SitesTable::all(paths, &options.for_sites(graph));
    graph.read_sites_with(&mut tables, is_repair)
}

/// The graph as 0.1.0 read it, if that linked more candidates to each other.
pub fn with_all_links(graph: &Graph) -> Option<Graph> {
    graph.with_all_links()
}

/// Takes the edges of another graph, with any costs that they have, as the backhaul.
pub fn take_backhaul(graph: &mut Graph, links: &Graph) -> Result<(), Error> {
    graph.take_backhaul_from(links).map_err(Fault::invalid)
}

/// As `ReadOptions::components` does for a file.
pub fn kept_components(graph: Graph, components: Components) -> Result<Graph, Error> {
    formats::kept_components(graph, components).map_err(Fault::invalid)
}

/// Each edge once, as places in [`Graph::labels`].
pub fn edges(graph: &Graph) -> Vec<(u32, u32)> {
    graph.edges().collect()
}

/// The keyword of each option of the spec, and whether it is a switch.
pub fn spec_keywords() -> Vec<(String, bool)> {
    let declaration = Spec::declaration();
    declaration
        .get_arguments()
        .map(|arg| (arg.get_id().to_string(), !arg.get_action().takes_values()))
        .collect()
}

/// Gives the graph the spec of these flags, over its own and then that of the file that a run resumes.
pub fn pose(graph: &mut Graph, flags: &[String], resumed: Option<&PathBuf>) -> Result<(), Error> {
    graph.set_spec(Spec::of_flags(flags)?.over(graph.spec))?;
    graph.resume(resumed)
}

/// Its whole spec, by keyword.
pub fn spec(graph: &Graph) -> String {
    serde_json::to_string(&graph.aim().of_variant(graph.variant())).unwrap_or_default()
}

/// As [`crate::verify`], once the question is found to be one that is offered.
pub fn verify(graph: &Graph, labels: &[String]) -> Result<(), Error> {
    graph.check_verifiable()?;
    Ok(crate::api::verify::verify(graph, labels)?)
}

/// Gives the driver its files, and refuses the paper's parameters for another algorithm.
pub fn completed(options: SolveOptions, files: Files) -> Result<SolveOptions, Error> {
    let fpls = options.fpls.clone().if_used(options.algorithm == Algorithm::Fpls)?;
    Ok(SolveOptions { files, fpls, ..options })
}

/// A solution that a run goes on from, or repairs.
pub enum Earlier {
    /// In memory.
    Solution(Arc<Solution>),
    /// In a file.
    File(PathBuf),
}

impl Earlier {
    /// As [`SolveOptions::go_on_from`], for its bounds alone.
    pub fn bequeath(self, options: &mut SolveOptions, graph: &Graph) -> Result<(), Error> {
        options.inherited.extend(match self {
            Self::Solution(solution) => solution.bounds_for(graph),
            Self::File(path) => Claim::open(options.files.starts.push_mut(path))?.bounds_for(graph),
        });
        Ok(())
    }

    /// After [`Graph::keep`], says which clients it skipped.
    pub fn note_skipped(self, graph: &mut Graph) -> Result<(), Error> {
        graph.note_skipped_before(match self {
            Self::Solution(solution) => solution.uncovered().to_vec(),
            Self::File(path) => Claim::open(&path)?.uncovered,
        });
        Ok(())
    }
}

/// The size and the cost with their bounds, and then any cover and any reach with theirs.
pub type Standing = (usize, usize, Amount, Amount, [Option<Amount>; 4]);

/// The fields of `fpls_par.Progress`, in order.
pub fn progress(
    (size, lower_bound, cost, cost_bound, [covered, bound, reach, least]): Standing,
    time: Duration,
) -> String {
    json!([size, lower_bound, cost, cost_bound, time.as_secs_f64(), covered, bound, reach, least])
        .to_string()
}

/// The fields of `fpls_par.Solution` that are sets of labels, its other fields, and its run.
pub fn figures(of: &Solution) -> String {
    let sets = json!({"vertices": of.vertices(), "added": of.added(), "dropped": of.dropped(), "uncovered": of.uncovered()});
    let (problem, hops) = of.graph().problem();
    let others = json!({
        "lower_bound": of.lower_bound(), "cost": of.cost(), "cost_bound": of.cost_bound(), "optimal": of.is_optimal(),
        "covered": of.covered(), "covered_bound": of.covered_bound(), "demand": of.demand(),
        "reach": of.reach(), "reach_bound": of.reach_bound(), "mean_distance": of.mean_distance(), "loads": of.loads(),
        "backhaul": of.backhaul(), "backhaul_cost": of.backhaul_cost(),
        "seconds": of.time().as_secs_f64(), "seconds_to_best": of.time_to_best().as_secs_f64(),
        "stop_reason": of.stop_reason(), "bound_inherited": of.is_bound_inherited(), "warnings": of.warnings(),
        "count": of.count(), "count_is_complete": of.is_count_complete(),
        "problem": problem.to_string(), "hops": hops, "question": of.question(),
    });
    serde_json::to_string(&(sets, others, &of.run)).unwrap_or_default()
}

/// The fields of `fpls_par.Proof`, from the certificate of the options if they have one, and otherwise from their prover.
pub fn prove(graph: &Graph, labels: &[String], mut options: SolveOptions) -> Result<String, Error> {
    let proof = match options.certificate.take() {
        Some(path) => verify_certificate_until(graph, labels, &path, &|| options.is_interrupted())?,
        None => prove_under(graph, labels, &options)?,
    };
    let (is_minimum, objective) = (proof == Proof::Minimum, graph.objective());
    let found = proof.bound(Solution::of(graph, labels)?.score().values()[0]);
    let (bound, better) = (found.as_ref().ok().copied(), found.err());
    let cost_bound = bound
        .filter(|_| matches!(objective, Objective::Size | Objective::Cost))
        .unwrap_or_default();
    let fields = json!({
        "minimum": (is_minimum || better.is_some()).then_some(is_minimum), "better": better,
        "lower_bound": graph.costs_and_roles.is_none().then(|| cost_bound.whole()),
        "cost_bound": cost_bound, "covered_bound": bound.filter(|_| objective == Objective::Covered),
        "reach_bound": bound.filter(|_| objective == Objective::Reach),
    });
    Ok(fields.to_string())
}

/// The names of the searches, the bounds, the provers, those that branch, and those that may take a cube alone.
pub fn methods() -> [Vec<&'static str>; 5] {
    let is_such: [fn(Method) -> bool; 5] = [
        |method| SEARCHES.contains(&method),
        |method| method.counts_as().is_some(),
        Method::can_finish,
        Method::branches,
        |method| matches!(method, Method::Branch | Method::Simplex),
    ];
    is_such
        .map(|is_such| Method::all().filter(|&method| is_such(method)).map(Method::name).collect())
}
