//! The rows that keep a cover connected or tied, its rivals apart, or its sets within their capacities. They are too many to list, so each is added once it is broken.

use super::relaxation::{Relaxation, WHOLE};
use crate::model::{Kind, Programme, Row, SetSystem};
use crate::proof::shared::cuts::Cuts;
use crate::proof::shared::instance::Instance;
use crate::support::union_find::UnionFind;

/// Rows are sought against the sets whose value is above each of these.
const THRESHOLDS: [f64; 3] = [0.5, 0.25, WHOLE];
const LEAST_BROKEN: f64 = 0.05;
/// The same for the cuts of a backhaul.
const LEAST_CUT: f64 = 0.02;
/// One round adds about so many entries of those.
pub(super) const BACKHAUL_ROOM: usize = 6000;
/// Where links cost nothing a node is solved far sooner than all flows are, so it tries only some.
const FLOWS_PER_NODE: usize = 15;
/// The flows of one round, times the entries and links of the system. This keeps a turn short.
const MOST_FLOW_WORK: usize = 100_000_000;

/// The root seeks short groups at each of these shares of the capacities, and a node at the first.
const CAPACITY_SHARES: [f64; 3] = [1.0, 0.93, 0.8];
/// A node takes a row on capacities if it is broken by this much for each unit of its length. The tree keeps all its rows.
const LEAST_DEPTH: f64 = 0.03;

pub(super) fn are_needed(system: &SetSystem) -> bool {
    has_relations(system) || has_capacities(system)
}

fn has_capacities(system: &SetSystem) -> bool {
    system.serving().is_some_and(|serving| !serving.capacities.is_empty())
}

fn has_relations(system: &SetSystem) -> bool {
    system.connects_elements()
        || system.links().is_some()
        || system.network().is_some()
        || system.backhaul().is_some()
        || system.rivals().is_some()
}

/// The system's programme, and the cuts that are nearly always wanted.
pub(super) fn first_programme(instance: &Instance) -> Programme {
    let system = &*instance.system;
    let mut programme = system.programme(&instance.costs);
    if system.connects_elements() {
        Cuts::new(system).first(system, |cut| {
            programme.rows.extend((cut.inside.len() > 1).then(|| Row::clause(cut.sets, &[])))
        });
        programme.rows.push(partition(system, &[]));
    }
    programme
}

/// Rows that the values break, in the programme's columns. If the values are whole, there is none just if
/// they are a cover, or have one among them.
pub(super) fn broken_rows(
    system: &SetSystem,
    relaxation: &Relaxation,
    values: &[f64],
    must_stop: &dyn Fn() -> bool,
) -> Vec<Row> {
    if !are_needed(system) {
        return Vec::new();
    }
    let values = relaxation.named_values(values, usize::MAX);
    let mut rows = match system.kind() {
        Kind::Tree => backhaul_cuts(system, &values, usize::MAX, must_stop),
        Kind::Backhaul => backhaul_cuts(system, &values, FLOWS_PER_NODE, must_stop),
        Kind::Cover
        | Kind::Spanning
        | Kind::Linked
        | Kind::Exclusive
        | Kind::Backup
        | Kind::Share
        | Kind::Budget
        | Kind::Capacity
        | Kind::ServedShare
        | Kind::ServedBudget => Vec::new(),
    };
    if has_relations(system) && (rows.is_empty() || system.kind() != Kind::Tree) {
        rows.extend(broken_relations(system, &values[..system.set_count()]));
    }
    if has_capacities(system) {
        let is_deep = |row: &Row| -row.slack(&values) > LEAST_DEPTH * row.length();
        rows.extend(system.supply_cuts(&values, CAPACITY_SHARES[0]).into_iter().filter(is_deep));
        if rows.is_empty() && values.iter().all(|value| !(WHOLE..1.0 - WHOLE).contains(value)) {
            rows = system.broken_rows(&Vec::from_iter(values.iter().map(|&value| value > 0.5)));
            rows.retain(|row| row.slack(&values) < -0.5);
        }
    }
    rows
}

/// Those rows and more, of which the root selects the deepest.
pub(super) fn root_cuts(
    system: &SetSystem,
    relaxation: &Relaxation,
    values: &[f64],
    must_stop: &dyn Fn() -> bool,
) -> Vec<Row> {
    let (mut rows, has_flows) =
        (broken_rows(system, relaxation, values, must_stop), system.kind() == Kind::Backhaul);
    let values = relaxation
        .named_values(values, if has_capacities(system) || has_flows { usize::MAX } else { 0 });
    rows.extend(CAPACITY_SHARES.into_iter().flat_map(|share| system.supply_cuts(&values, share)));
    if has_flows {
        rows.extend(backhaul_cuts(system, &values, usize::MAX, must_stop));
    }
    rows
}

fn backhaul_cuts(
    system: &SetSystem,
    values: &[f64],
    most_flows: usize,
    must_stop: &dyn Fn() -> bool,
) -> Vec<Row> {
    let most_flows = most_flows.min(1 + MOST_FLOW_WORK / system.entries_and_links());
    system
        .backhaul()
        .map_or(Vec::new(), |own| own.cuts(system, values, (LEAST_CUT, most_flows), must_stop))
}

fn broken_relations(system: &SetSystem, values: &[f64]) -> Vec<Row> {
    let (mut rows, mut last) =
        (indexmap::IndexSet::<_, foldhash::fast::RandomState>::default(), Vec::new());
    for threshold in THRESHOLDS {
        let is_chosen = Vec::from_iter(values.iter().map(|&value| value > threshold));
        if is_chosen != last {
            rows.extend(
                broken_by(system, &is_chosen)
                    .into_iter()
                    .filter(|row| row.slack(values) < -LEAST_BROKEN),
            );
            last = is_chosen;
        }
    }
    rows.into_iter().collect()
}

fn broken_by(system: &SetSystem, is_chosen: &[bool]) -> Vec<Row> {
    match system.kind() {
        Kind::Spanning | Kind::Linked => {
            let mut chosen =
                Vec::from_iter((0..is_chosen.len() as u32).filter(|&set| is_chosen[set as usize]));
            let cuts = Cuts::new(system).broken(system, &mut chosen);
            let whole =
                (system.connects_elements() && cuts.len() > 1).then(|| partition(system, &chosen));
            cuts.into_iter().map(|cut| Row::clause(cut.sets, &[])).chain(whole).collect()
        }
        Kind::Cover
        | Kind::Exclusive
        | Kind::Backup
        | Kind::Share
        | Kind::Budget
        | Kind::Capacity
        | Kind::ServedShare
        | Kind::ServedBudget
        | Kind::Backhaul
        | Kind::Tree => system.broken_relations(is_chosen),
    }
}

/// **Partition.** The k components that some sets leave need k - 1 merges, and a set that meets j of
/// them makes at most j - 1.
fn partition(system: &SetSystem, chosen: &[u32]) -> Row {
    let mut components = UnionFind::new(system.element_count());
    chosen.iter().for_each(|&set| _ = components.union_all(&system.elements[set]));
    let (component, mut last) = (components.numbered(), vec![u32::MAX; components.count()]);
    let merges = |(set, elements): (u32, &[u32])| {
        let is_new = |&&element: &&u32| {
            std::mem::replace(&mut last[component[element as usize] as usize], set) != set
        };
        (set, elements.iter().filter(is_new).count() as i64 - 1)
    };
    let terms = (0..).zip(system.elements.iter()).map(merges).filter(|&(_, merges)| merges > 0);
    Row { terms: terms.collect(), least: components.count() as i64 - 1 }
}
