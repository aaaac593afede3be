//! Looks for a set that is smaller or cheaper than a given one, or proves that there is none.

use std::time::Instant;

use fpls_par_verifier::internal::{
    MipError, Verdict, {self as mip},
};

use super::options::SolveOptions;
use super::solve::supervised;
use crate::engine::Task;
use crate::proof::{MEMORY, ProverKind};
use crate::question::amount::Amount;
use crate::question::{Graph, Objective, check};
use crate::solution::Solution;
use crate::support::error::Error;

/// The outcome of [`prove`](crate::prove) or of [`verify_certificate`](crate::verify_certificate), for a
/// valid set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// No smaller set exists or, if the graph has costs or roles, no cheaper one. Under a budget, none
    /// covers more.
    Minimum,
    /// This valid set is smaller.
    Smaller(Vec<String>),
    /// The time ran out, the prover gave up, or a certificate proves no more. No valid set is
    /// smaller than the number given.
    Undecided(usize),
    /// In place of `Smaller`, if the graph has costs or roles: this valid set is cheaper.
    Cheaper(Vec<String>),
    /// In place of `Undecided`, if the graph has costs or roles: no valid set costs less.
    UndecidedCost(Amount),
    /// In place of `Smaller`, under a budget: this valid set covers more demand.
    CoversMore(Vec<String>),
    /// In place of `Undecided`, under a budget: no valid set covers more.
    UndecidedCover(Amount),
}

pub(crate) struct Finding {
    pub proof: Proof,
    /// Those that closed a part.
    pub provers: Vec<ProverKind>,
    pub warnings: Vec<String>,
}

/// `members` is a valid set. `tick` is called several times a second.
pub(crate) fn challenge(
    graph: &Graph,
    members: &[u32],
    options: &SolveOptions,
    tick: &(dyn Fn() + Sync),
) -> Result<Finding, Error> {
    options.prover.check_available()?;
    let task = match options.prover {
        ProverKind::Mip => return second_opinion(graph, members, options, tick),
        ProverKind::Auto => Task::Exact,
        _ => Task::Prove,
    };
    let given = Solution::of(graph, &graph.labels_of(members))?;
    let options = SolveOptions {
        initial: vec![given.vertices().to_vec()],
        target_cost: graph.objective().just_better(given.score().values()[0]),
        ..options.clone()
    };
    let best = supervised(graph, &options, task, &mut |_| tick())?;
    let proof = if best.is_better_than(&given) {
        better(graph, &best.members)
    } else if best.is_optimal() {
        Proof::Minimum
    } else {
        undecided(graph, best.score().values()[1])
    };
    Ok(Finding { proof, provers: best.provers().to_vec(), warnings: best.warnings().to_vec() })
}

fn better(graph: &Graph, members: &[u32]) -> Proof {
    match graph.objective() {
        Objective::Size => Proof::Smaller(graph.labels_of(members)),
        Objective::Cost => Proof::Cheaper(graph.labels_of(members)),
        Objective::Covered => Proof::CoversMore(graph.labels_of(members)),
    }
}

pub(super) fn undecided(graph: &Graph, bound: Amount) -> Proof {
    match graph.objective() {
        Objective::Size => Proof::Undecided(bound.whole()),
        Objective::Cost => Proof::UndecidedCost(bound),
        Objective::Covered => Proof::UndecidedCover(bound),
    }
}

impl Proof {
    /// For a set of this value: the bound that it proves, or else a better set.
    pub(crate) fn bound(self, value: Amount) -> Result<Amount, Vec<String>> {
        match self {
            Self::Minimum => Ok(value),
            Self::Undecided(size) => Ok(Amount::from(size as u64)),
            Self::UndecidedCost(bound) | Self::UndecidedCover(bound) => Ok(bound),
            Self::Smaller(set) | Self::Cheaper(set) | Self::CoversMore(set) => Err(set),
        }
    }
}

/// The verifier's own MIP on the unreduced graph, which owes nothing to the kernel.
fn second_opinion(
    graph: &Graph,
    members: &[u32],
    options: &SolveOptions,
    tick: &(dyn Fn() + Sync),
) -> Result<Finding, Error> {
    let deadline = options.time_limit.and_then(|limit| options.start().checked_add(limit));
    let must_stop = || {
        tick();
        options.is_interrupted() || deadline.is_some_and(|deadline| Instant::now() >= deadline)
    };
    let limits = mip::Limits { processes: options.checked_threads()?, memory: MEMORY };
    let edges = Vec::from_iter(graph.edges());
    // The limit on the digits of the costs holds here too.
    options.model(graph)?;
    let sites = check::sites(graph)?;
    let verdict = mip::prove(graph.variant().rules(), &edges, &sites, members, limits, &must_stop);
    let finding = |proof| Finding { proof, provers: Vec::new(), warnings: Vec::new() };
    match verdict {
        Ok(Verdict::Minimum) => {
            Ok(Finding { provers: vec![ProverKind::Mip], ..finding(Proof::Minimum) })
        }
        Ok(Verdict::Cheaper(set)) => Ok(finding(better(graph, &set))),
        Ok(Verdict::Undecided { lower_bound, fault }) => {
            let [loss, demand] = [lower_bound, sites.demand()].map(Amount::from_millionths);
            let warnings =
                Vec::from_iter(fault.map(|why| format!("the mip prover gave up: {why}")));
            Ok(Finding {
                warnings,
                ..finding(undecided(graph, graph.objective().loss(loss, demand)))
            })
        }
        Err(MipError::Unavailable) => Err(Error::ExactUnavailable),
        Err(MipError::Failed(cause)) => Err(Error::Failed(cause)),
    }
}
