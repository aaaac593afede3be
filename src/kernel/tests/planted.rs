//! Small questions that are made to contain the pattern of some rule, with roles, costs and
//! candidates on it and around it.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::model::{Kind, Model, Role};
use crate::question::problem::Problem;
use crate::testing::Sample;
use crate::testing::aimed::{Aimed, Goal, Site};

/// Brute force tries every subset of them.
const MOST_VERTICES: u32 = 11;

/// What may stand beside a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Feature {
    Required,
    Forbidden,
    /// Given to the compiled model, as a cube or a test of membership does.
    LateRequired,
    LateForbidden,
    Free,
    UnevenCosts,
    NonClient,
    Candidates,
    SkippedClient,
    TwoHops,
}

use Feature::*;

pub(super) const FEATURES: [Feature; 10] = [
    Required,
    Forbidden,
    LateRequired,
    LateForbidden,
    Free,
    UnevenCosts,
    NonClient,
    Candidates,
    SkippedClient,
    TwoHops,
];

pub(super) struct Planted {
    pub features: Vec<Feature>,
    /// What is asked, for brute force.
    pub question: Aimed,
    /// `None` if it was refused.
    pub model: Option<Model>,
}

/// Cycles and paths have chains and folds, two cycles that meet have a cut point, and the rest have
/// twins and sets within others.
fn pattern(rng: &mut impl Rng) -> Sample {
    let size = rng.random_range(3..=5);
    let pairs = |count: u32| (0..count).flat_map(|b| (0..b).map(move |a| (a, b)));
    let ring = |count: u32| Sample::cycle(count).edges.into_iter();
    match rng.random_range(0..12) {
        0 => Sample::cycle(rng.random_range(4..=7)),
        1..5 => Sample::cycle(rng.random_range(8..=9)),
        5 => Sample::path(rng.random_range(3..=9)),
        6 => Sample::new(size + 4, ring(size + 4).chain([(0, rng.random_range(2..=4))])),
        7 => Sample::new(size + 4, ring(5).chain(ring(size).map(|(a, b)| (a + 4, b + 4)))),
        8 => Sample::new(size + 2, (2..size + 2).flat_map(|twin| [(0, twin), (1, twin)])),
        9 => Sample::new(size + 2, ring(size + 1).chain((0..=size).map(|rim| (rim, size + 1)))),
        10 => Sample::new(size, pairs(size)),
        _ => Sample::new(8, ring(8).chain([(1, 6), (2, 5)])),
    }
}

/// The pattern, then satellites that are each linked to one or two earlier vertices. Also gives the
/// size of the pattern.
fn links(pattern: Sample, rng: &mut impl Rng, most: u32) -> (Vec<u32>, usize) {
    let Sample { count, mut edges } = pattern;
    let all = (count + rng.random_range(0..=4)).min(most);
    for satellite in count..all {
        edges.push((rng.random_range(0..count), satellite));
        edges.extend(rng.random_bool(0.3).then(|| (rng.random_range(0..satellite), satellite)));
    }
    let mut links = vec![0; all as usize];
    for (a, b) in edges {
        links[a as usize] |= 1 << b;
        links[b as usize] |= 1 << a;
    }
    (links, count as usize)
}

fn goal(kind: Kind, rng: &mut impl Rng) -> (Problem, Goal) {
    use Problem::*;
    let mut one_of = |problems: &[Problem]| *problems.choose(rng).unwrap();
    match kind {
        Kind::Cover => (one_of(&[Plain, Total]), Goal::Cover),
        Kind::Spanning => (WeaklyConnected, Goal::Cover),
        Kind::Linked => (one_of(&[Connected, Connected, Connected, WeaklyConnected]), Goal::Cover),
        Kind::Exclusive => (Independent, Goal::Cover),
        Kind::Backup => (
            one_of(&[Plain, Plain, Plain, Total, WeaklyConnected, Connected]),
            if rng.random_bool(0.2) { Goal::Survive } else { Goal::Cover },
        ),
        Kind::Share => (Plain, Goal::Share(rng.random_range(30..100))),
        Kind::Budget => (Plain, Goal::Budget(rng.random_range(1..7))),
        Kind::Capacity | Kind::ServedShare | Kind::ServedBudget | Kind::Backhaul | Kind::Tree => {
            unreachable!("these have no rules")
        }
    }
}

/// A question that is meant to be of this kind. Its features may make it another.
pub(super) fn planted(kind: Kind, rng: &mut impl Rng) -> Planted {
    let mut features = Vec::from_iter(
        FEATURES
            .into_iter()
            .filter(|&it| rng.random_bool(if it == UnevenCosts { 0.5 } else { 0.17 })),
    );
    let (problem, goal) = goal(kind, rng);
    let skips = features.contains(&SkippedClient);
    // A late role skips no client, and the parts of the other kinds take none.
    let takes_late_roles = !skips && goal == Goal::Cover && kind != Kind::Backup;
    features.retain(|feature| match feature {
        LateRequired | LateForbidden => takes_late_roles,
        TwoHops => goal != Goal::Survive && !skips,
        _ => true,
    });
    let has = |feature| features.contains(&feature);

    // Two hops leave a cut element only in the middle of three vertices that may not be chosen.
    let gap = if has(TwoHops) && has(Forbidden) && rng.random_bool(0.3) { 3..6 } else { 0..0 };
    let pattern = if gap.is_empty() { pattern(rng) } else { Sample::path(9) };
    let (mut links, pattern_size) = links(pattern, rng, MOST_VERTICES - 2 * u32::from(skips));
    let mut site = |_| Site {
        need: if kind == Kind::Backup { rng.random_range(1..=2) } else { 1 },
        cost: if has(UnevenCosts) { *[1, 2, 2, 2, 2, 3, 9].choose(rng).unwrap() } else { 1 },
        demand: rng.random_range(1..4),
        is_required: false,
        is_forbidden: false,
    };
    let mut sites = Vec::from_iter((0..links.len()).map(&mut site));
    let mut non_candidates = Vec::new();
    for vertex in (0..sites.len()).filter(|_| has(Candidates)) {
        if rng.random_bool(0.65) { sites[vertex].need = 0 } else { non_candidates.push(vertex) }
    }

    // No vertex gets two features. Half of the time the satellites get theirs first.
    let mut unused = Vec::from_iter((0..sites.len()).filter(|at| !non_candidates.contains(at)));
    unused.shuffle(rng);
    if rng.random() {
        unused.sort_by_key(|&vertex| vertex >= pattern_size);
    }
    unused.retain(|vertex| !gap.contains(vertex));
    gap.for_each(|vertex| sites[vertex].is_forbidden = true);
    let (mut late, mut placed) = (vec![None; sites.len()], Vec::new());
    for feature in [Forbidden, LateForbidden, Required, LateRequired, Free, NonClient] {
        let count = if has(feature) { rng.random_range(1..=3) } else { 0 };
        for vertex in unused.split_off(unused.len().saturating_sub(count)) {
            match feature {
                Required => sites[vertex].is_required = true,
                Forbidden => sites[vertex].is_forbidden = true,
                LateRequired => late[vertex] = Some(Role::Required),
                LateForbidden => late[vertex] = Some(Role::Forbidden),
                Free => sites[vertex].cost = 0,
                _ => sites[vertex].need = 0,
            }
            placed.push(feature);
        }
    }
    if skips {
        // A tail of two forbidden vertices, the last of which is beyond one hop.
        let (root, first) = (rng.random_range(0..pattern_size), links.len());
        links[root] |= 1 << first;
        links.extend([1 << root | 2 << first, 1 << first]);
        let forbidden = Site { need: 1, is_required: false, is_forbidden: true, ..sites[root] };
        sites.extend([forbidden; 2]);
        non_candidates.extend([first, first + 1].into_iter().filter(|_| has(Candidates)));
    }

    let hops = 1 + u32::from(has(TwoHops));
    let mut question = Aimed { sites, links, problem, hops, skips, goal, capacities: Vec::new() };
    let mut graph = question.graph();
    if has(Candidates) {
        let is_candidate = (0..question.sites.len()).map(|at| !non_candidates.contains(&at));
        if graph.nominate(is_candidate.collect()).is_err() {
            return planted(kind, rng);
        }
    }
    let mut model = Model::new(&graph).ok();
    if late.iter().any(Option::is_some) {
        model = model.and_then(|model| model.with_roles(late.clone(), &|| false).ok());
    }
    for (vertex, site) in question.sites.iter_mut().enumerate() {
        let late = late.get(vertex).copied().flatten();
        site.is_required |= late == Some(Role::Required);
        site.is_forbidden |= late == Some(Role::Forbidden) || non_candidates.contains(&vertex);
    }
    features.retain(|it| {
        matches!(it, UnevenCosts | Candidates | SkippedClient | TwoHops) || placed.contains(it)
    });
    Planted { features, question, model }
}
