//! All that is known of earlier releases. It turns their files into today's spec and today's options for reading.

use std::path::Path;

use super::keeper::held;
use crate::formats::{Format, ReadOptions};
use crate::question::problem::{Problem, Variant};
use crate::question::{Graph, Spec};
use crate::support::error::{Fault, refuse};

/// Of solution files and bench results. A run writes the lowest that can hold its question, so that as many releases
/// as can be read it, and the others refuse it.
pub(crate) const PLAIN: u64 = 1;
pub(crate) const COSTS: u64 = 2;
pub(crate) const PROBLEM: u64 = 3;
/// For all else: clients and candidates, measured links, a coordinate system, backup, a limit, independence, a target
/// to decide, or all optima. It states the whole question.
pub(crate) const WHOLE: u64 = 4;
/// For the shortest reach. A solution file also has it for capacities, a backhaul, a limit with backup, streets, a terrain, polygons,
/// added candidates, and the files of a GIS.
pub(crate) const PLANS: u64 = 5;

pub(crate) fn lowest(has_costs: bool, variant: Variant, states_question: bool) -> u64 {
    match variant.unusual() {
        _ if states_question => WHOLE,
        Some(_) => PROBLEM,
        None if has_costs => COSTS,
        None => PLAIN,
    }
}

/// The same for bench results.
pub(crate) fn lowest_for_results(
    has_costs: bool,
    spec: Spec,
    variant: Variant,
    states_question: bool,
) -> u64 {
    if spec.shortest_reach { PLANS } else { lowest(has_costs, variant, states_question) }
}

/// That of a solution file's text. Another solver's file has no version, and may be for any problem.
pub(super) fn spec(version: Option<u64>, text: &str) -> Result<Spec, Fault> {
    let variant = |text| match serde_json::from_str::<Variant>(text) {
        Ok(Variant { hops: 0, .. }) => refuse!("its hops must be at least 1"),
        Ok(variant) => Ok(Spec::default().of_variant(variant)),
        Err(error) => refuse!("its problem or its hops are not known: {error}"),
    };
    match version {
        None => Ok(Spec::default()),
        Some(PLAIN | COSTS) => Ok(Spec::default().of_variant(Variant::default())),
        Some(PROBLEM) => variant(text),
        Some(WHOLE | PLANS) => variant(text).and_then(|_| {
            serde_json::from_str(text).map_err(|error| {
                Fault::new(format!(
                    "its cover, budget, share, capacity, depth or price is damaged: {error}"
                ))
            })
        }),
        Some(version) => refuse!(
            "it has format version {version}, but this fpls-par knows only {PLAIN} to {PLANS}; upgrade it"
        ),
    }
}

/// How its graph was read. The releases before `--id` stored neither an `id` nor a `sheet`, and need their own rules
/// for tables. For other files those make no difference.
pub(super) fn reading(version: Option<u64>, stored: Option<&ReadOptions>) -> ReadOptions {
    let has_no_choice = stored.is_some_and(|stored| stored.id.is_none() && stored.sheet.is_none());
    let ignores_siting = version.is_some_and(|version| version < WHOLE);
    let ignores_roots = version.is_some_and(|version| version < PLANS);
    let stored = stored.cloned().unwrap_or_default();
    let stored = stored
        .with(|own| (own.ignores_siting, own.ignores_roots) = (ignores_siting, ignores_roots));
    before_id(stored, has_no_choice && version < Some(WHOLE))
}

pub(super) fn before_id(options: ReadOptions, is_so: bool) -> ReadOptions {
    options.with(|own| (own.takes_first_id, own.has_worded_roles) = (is_so, is_so))
}

/// A run that goes on from a solution of some points must call them as that solution does.
pub(crate) fn follow_labels(path: &Path, options: &mut ReadOptions) {
    if options.are_points()
        && options.id.is_none()
        && let Some(stored) =
            held(path).map(|claim| claim.graph.options()).filter(ReadOptions::are_points)
    {
        options.context.earlier_id = stored.id.or(options.context.earlier_id.take());
        options.context.takes_first_id |= stored.context.takes_first_id;
    }
}

/// The ways in which a release may have read a doubtful file without asking: naively, as an edge list, or with its first
/// columns for ends or coordinates.
pub(super) fn other_readings(options: &ReadOptions) -> impl Iterator<Item = ReadOptions> {
    let formats = [Format::Edges, Format::Sized].into_iter().filter(|_| options.format.is_none());
    let places =
        ["1,2", "2,3", "1,2,3", "2,3,4"].into_iter().filter(|_| options.columns.is_empty());
    let places = places.map(|columns| columns.split(',').map(String::from).collect());
    std::iter::once(options.with(|own| own.is_naive = true))
        .chain(formats.map(|format| ReadOptions { format: Some(format), ..options.clone() }))
        .chain(places.map(|columns| ReadOptions { columns, ..options.clone() }))
        .chain([ReadOptions { header: Some(false), ..options.clone() }])
}

/// Whether the graph passes a test as it is or, as 0.1.0 had it, with the links between candidates that its problem
/// does not use. Those are only found if the file `may_have_them`.
pub(super) fn passes(graph: &Graph, may_have_them: bool, test: impl Fn(&Graph) -> bool) -> bool {
    test(graph) || may_have_them && graph.with_all_links().is_some_and(|linked| test(&linked))
}

pub(crate) const MISREAD: &str = "the solution is for its file as fpls-par 0.1.0 read it, and today's reading differs; solve it again";

pub(crate) const WITHDRAWN: &str = "fpls-par 0.1.0 could prove a false bound for the connected problem, so \
    the stored set is kept, and the stored bound is dropped; exact proves it anew";

/// Whether a bound that this version of the program wrote is not to be trusted. In 0.1.0 the chain rule overlooked
/// forbidden neighbours. A run on a cluster forbids vertices itself, so a file does not show whether it is affected.
pub(crate) fn is_withdrawn(program: &str, problem: Problem) -> bool {
    program == "0.1.0" && problem == Problem::Connected
}
