//! The table of methods. `docs/extending.md` says how to add a row.

#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

use super::scheduler::{LEAST_SHARE, Shares};
use crate::model::Kind::{
    self, Backhaul, Backup, Budget, Capacity, Cover, Exclusive, Linked, ServedBudget, ServedShare,
    Share, Spanning, Tree,
};
use crate::proof::cliques::Cliques;
use crate::proof::decomposition::Decomposition;
use crate::proof::lagrangian::Multipliers;
use crate::proof::regions::Regions;
use crate::proof::relax_and_cut::RelaxAndCut;
use crate::proof::shared::instance::Instance;
use crate::proof::shared::prover::Prover;
use crate::proof::sweep::Sweep;
use crate::proof::{ProverKind, cliques, regions, relax_and_cut};

/// In the order in which they get their first turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Loosening,
    Recombination,
    Reductions,
    Greedy,
    Counting,
    Cores,
    Beliefs,
    Swapping,
    Annealing,
    Weighting,
    Districts,
    Fpls,
    Mwcds,
    Ma,
    Grasp,
    GraspImpls,
    Lagrangian,
    Ascent,
    RelaxAndCut,
    Regions,
    Cliques,
    Branch,
    Simplex,
    Sweep,
    Decomposition,
    Maxsat,
    Mip,
    Shortening,
}

pub(super) struct Row {
    method: Method,
    /// For `--stats` and `--without`.
    name: &'static str,
    /// The kinds for which it is proved sound.
    supports: fn(Kind) -> bool,
    /// Whether it raises bounds that a certificate cannot hold.
    lacks_evidence: bool,
    pub shares: Shares,
    /// The name under which `run.provers` lists a part that it closes.
    counts_as: Option<ProverKind>,
    pub entry: Option<Entry>,
}

/// `None` if the prover does not suit the instance, or this build lacks it.
type Start = fn(&Instance, &Multipliers) -> Option<Box<dyn Prover>>;

/// How a method joins the provers of a part.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub start: Start,
    /// Whether it can be expected to close a narrow gap, and not just to narrow a wide one.
    pub can_finish: bool,
    /// Whether its time falls with each vertex that is settled, so that it gains from a split into cubes.
    pub branches: bool,
    pub memory_share: f64,
}

fn all_kinds(kind: Kind) -> bool {
    match kind {
        Cover | Spanning | Linked | Exclusive | Backup | Share | Budget => true,
        Capacity | ServedShare | ServedBudget | Backhaul | Tree => true,
    }
}

/// For a method that takes each element to need just one set.
fn once_and_whole(kind: Kind) -> bool {
    match kind {
        Cover | Spanning | Linked | Exclusive => true,
        Backup | Share | Budget | Capacity | ServedShare | ServedBudget | Backhaul | Tree => false,
    }
}

/// For one that also needs a cover with one more set to be a cover, as the merge penalty does.
fn monotone(kind: Kind) -> bool {
    match kind {
        Cover | Spanning => true,
        Linked | Exclusive | Backup | Share | Budget | Capacity | ServedShare | ServedBudget
        | Backhaul | Tree => false,
    }
}

/// Its swaps know no rivals, and with evictions annealing lost to weighting on every graph.
fn without_rivals(kind: Kind) -> bool {
    match kind {
        Cover | Spanning | Linked | Backup | Share | Budget => true,
        Capacity | ServedShare | ServedBudget | Backhaul | Tree => true,
        Exclusive => false,
    }
}

/// For a method that seeks to hold every element. The annealing of a backhaul has weights of its own.
fn whole(kind: Kind) -> bool {
    match kind {
        Cover | Spanning | Linked | Exclusive | Backup | Capacity => true,
        Share | Budget | ServedShare | ServedBudget | Backhaul | Tree => false,
    }
}

/// For one that takes an element to be served once it is held, and knows no backhaul.
fn without_service(kind: Kind) -> bool {
    match kind {
        Cover | Spanning | Linked | Exclusive | Backup | Share | Budget => true,
        Capacity | ServedShare | ServedBudget | Backhaul | Tree => false,
    }
}

/// A method that has no rival.
const fn row(method: Method, name: &'static str, supports: fn(Kind) -> bool) -> Row {
    let shares = Shares::fixed(1.0);
    Row { method, name, supports, lacks_evidence: false, shares, counts_as: None, entry: None }
}

/// A search of the FPLS paper, which runs only if `--algorithm` names it.
const fn of_the_paper(method: Method, name: &'static str) -> Row {
    row(method, name, |kind| kind == Spanning)
}

impl Row {
    const fn sharing(self, opening: f64, resting: f64, full: f64) -> Self {
        Self { shares: Shares { opening, resting, full }, ..self }
    }

    /// `share` is its time while it trails, against 1 for the leader.
    const fn proving(self, counts_as: ProverKind, share: f64, entry: Entry) -> Self {
        Self { counts_as: Some(counts_as), entry: Some(entry), ..self.sharing(share, share, 1.0) }
    }

    const fn without_evidence(self) -> Self {
        Self { lacks_evidence: true, ..self }
    }
}

const fn finishing(memory_share: f64, start: Start) -> Entry {
    Entry { start, can_finish: true, branches: false, memory_share }
}

const fn branching(memory_share: f64, start: Start) -> Entry {
    Entry { branches: true, ..finishing(memory_share, start) }
}

const fn bounding(memory_share: f64, start: Start) -> Entry {
    Entry { can_finish: false, ..finishing(memory_share, start) }
}

const RELAX_AND_CUT: Entry = bounding(0.7, |instance, multipliers| {
    relax_and_cut::apply_to(instance).then(|| Box::new(RelaxAndCut::new(multipliers.clone())) as _)
});
const REGIONS: Entry = bounding(0.4, |instance, multipliers| {
    regions::apply_to(instance).then(|| Box::new(Regions::new(instance, multipliers.clone())) as _)
});
const CLIQUES: Entry = branching(0.0, |instance, _| {
    cliques::apply_to(instance).then(|| Box::new(Cliques::new(instance)) as _)
});
const BRANCH: Entry = branching(0.1, |_, _| ProverKind::Branch.start());
const SIMPLEX: Entry = branching(0.5, |_, _| ProverKind::Simplex.start());
const SWEEP: Entry =
    finishing(0.65, |_, multipliers| Some(Box::new(Sweep::guided(multipliers.clone(), None))));
const DECOMPOSITION: Entry = finishing(0.65, |instance, _| match instance.system.kind() {
    Exclusive => Some(Box::new(Decomposition::new(false))),
    Linked => Some(Box::new(Decomposition::if_narrow())),
    // The sweep, which may drop ties, does its work sooner.
    Cover | Spanning | Backup | Share | Budget | Capacity | ServedShare | ServedBudget
    | Backhaul | Tree => None,
});
const MAXSAT: Entry = finishing(0.25, |_, _| ProverKind::Maxsat.start());
const MIP: Entry = branching(0.3, |_, _| ProverKind::Mip.start());

/// Cores, beliefs and swapping each take their share of what is left of a generation. Annealing and
/// weighting are rivals for the rest.
static TABLE: [Row; 28] = [
    // It works on the graph before the run. A plan within capacities is also one without them.
    row(Method::Loosening, "loosening", |kind| kind == Capacity),
    // With nothing to connect, a crossover finds most of the gain, and the search the rest as soon.
    row(Method::Recombination, "recombination", |kind| kind == Spanning || kind == Linked),
    row(Method::Reductions, "reductions", without_service),
    row(Method::Greedy, "greedy", all_kinds),
    row(Method::Counting, "counting", all_kinds),
    // The rest of a cover must be a plain cover too.
    row(Method::Cores, "cores", |kind| kind == Cover).sharing(0.9, 0.6, 0.9),
    row(Method::Beliefs, "beliefs", monotone).sharing(0.8, LEAST_SHARE, 0.8),
    row(Method::Swapping, "swapping", monotone).sharing(1.0, 0.25, 1.0),
    row(Method::Annealing, "annealing", without_rivals).sharing(1.0, 0.05, 1.0),
    row(Method::Weighting, "weighting", whole).sharing(0.25, 0.05, 0.67),
    row(Method::Districts, "districts", |kind| without_rivals(kind) && without_service(kind)),
    of_the_paper(Method::Fpls, "fpls"),
    of_the_paper(Method::Mwcds, "mwcds"),
    of_the_paper(Method::Ma, "ma"),
    of_the_paper(Method::Grasp, "grasp"),
    of_the_paper(Method::GraspImpls, "grasp-impls"),
    Row {
        counts_as: Some(ProverKind::Branch),
        ..row(Method::Lagrangian, "lagrangian", all_kinds).sharing(1.0, 0.15, 1.0)
    },
    Row {
        counts_as: Some(ProverKind::Branch),
        ..row(Method::Ascent, "ascent", |kind| kind == Backhaul || kind == Tree).without_evidence()
    },
    row(Method::RelaxAndCut, "relax-and-cut", monotone)
        .proving(ProverKind::Branch, 0.2, RELAX_AND_CUT)
        .without_evidence(),
    row(Method::Regions, "regions", monotone).proving(ProverKind::Sweep, 0.3, REGIONS),
    row(Method::Cliques, "cliques", monotone)
        .proving(ProverKind::Branch, 0.5, CLIQUES)
        .without_evidence(),
    row(Method::Branch, "branch", once_and_whole).proving(ProverKind::Branch, 0.2, BRANCH),
    row(Method::Simplex, "simplex", all_kinds)
        .proving(ProverKind::Simplex, 0.25, SIMPLEX)
        .without_evidence(),
    row(Method::Sweep, "sweep", monotone).proving(ProverKind::Sweep, 0.2, SWEEP),
    row(Method::Decomposition, "decomposition", once_and_whole)
        .proving(ProverKind::Decomposition, 0.3, DECOMPOSITION)
        .without_evidence(),
    row(Method::Maxsat, "maxsat", once_and_whole).proving(ProverKind::Maxsat, 0.3, MAXSAT),
    row(Method::Mip, "mip", all_kinds).proving(ProverKind::Mip, 0.1, MIP).without_evidence(),
    // It works on the graph once the run is over, and the verifier judges its swaps.
    row(Method::Shortening, "shortening", all_kinds),
];

impl Method {
    pub(super) const COUNT: usize = TABLE.len();

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|row| row.method)
    }

    pub(super) fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|method| method.name() == name)
    }

    /// The one that `--prover` runs alone.
    pub fn of_prover(prover: ProverKind) -> Option<Self> {
        Self::named(&prover.to_string())
    }

    pub fn supports(self, kind: Kind) -> bool {
        (self.row().supports)(kind)
    }

    pub fn lacks_evidence(self) -> bool {
        self.row().lacks_evidence
    }

    pub fn can_finish(self) -> bool {
        self.row().entry.is_some_and(|entry| entry.can_finish)
    }

    pub fn branches(self) -> bool {
        self.row().entry.is_some_and(|entry| entry.branches)
    }

    /// `None` unless it raises the bound.
    pub fn counts_as(self) -> Option<ProverKind> {
        self.row().counts_as
    }
}

#[test]
fn each_method_has_its_own_row_and_name_and_every_kind_has_a_search_and_a_prover() {
    for (at, method) in Method::all().enumerate() {
        assert_eq!((method as usize, Method::named(method.name())), (at, Some(method)));
    }
    for kind in Kind::ALL {
        let supporting = || Method::all().filter(move |method| method.supports(kind));
        assert!(supporting().any(|method| method == Method::Greedy));
        assert!(supporting().any(Method::can_finish));
    }
}
