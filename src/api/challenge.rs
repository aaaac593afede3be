//! Looks for a set that is smaller or cheaper than a given one, or proves that there is none.

use std::time::Instant;

use fpls_par_verifier::internal::{
    MipError, Verdict, {self as mip},
};

use super::options::SolveOptions;
use super::solve::supervised;
use crate::engine::{Method, Task};
use crate::model::Model;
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
    /// In place of `Smaller`, if the shortest reach is sought: this valid set has a shorter one.
    Nearer(Vec<String>),
    /// In place of `Undecided`, if the shortest reach is sought: no set within the budget has a shorter one than this.
    UndecidedReach(Amount),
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
        ProverKind::Mip if graph.spec.shortest_reach => {
            return second_opinion_on_reach(graph, members, options, tick);
        }
        ProverKind::Mip => return second_opinion(graph, members, options, tick),
        ProverKind::Auto => Task::Exact,
        _ if graph.spec.shortest_reach => Task::Exact,
        _ => Task::Prove,
    };
    let given = Solution::of(graph, &graph.labels_of(members))?;
    let options = SolveOptions {
        initial: vec![given.vertices().to_vec()],
        target_cost: graph.objective().just_better(given.score().values()[0]),
        without: [&options.without[..], &[Method::Shortening.name().into()]].concat(),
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
        Objective::Reach => Proof::Nearer(graph.labels_of(members)),
    }
}

pub(super) fn undecided(graph: &Graph, bound: Amount) -> Proof {
    match graph.objective() {
        Objective::Size => Proof::Undecided(bound.whole()),
        Objective::Cost => Proof::UndecidedCost(bound),
        Objective::Covered => Proof::UndecidedCover(bound),
        Objective::Reach => Proof::UndecidedReach(bound),
    }
}

impl Proof {
    /// For a set of this value: the bound that it proves, or else a better set.
    pub(crate) fn bound(self, value: Amount) -> Result<Amount, Vec<String>> {
        match self {
            Self::Minimum => Ok(value),
            Self::Undecided(size) => Ok(Amount::from(size as u64)),
            Self::UndecidedCost(bound)
            | Self::UndecidedCover(bound)
            | Self::UndecidedReach(bound) => Ok(bound),
            Self::Smaller(set) | Self::Cheaper(set) | Self::CoversMore(set) | Self::Nearer(set) => {
                Err(set)
            }
        }
    }
}

/// Has that MIP lower the cost of a cover at the next shorter reach, until it fits the budget or is the least.
fn second_opinion_on_reach(
    graph: &Graph,
    members: &[u32],
    options: &SolveOptions,
    tick: &(dyn Fn() + Sync),
) -> Result<Finding, Error> {
    let finding = |proof| Finding { proof, provers: Vec::new(), warnings: Vec::new() };
    let reach = graph.reached(members).and_then(|own| own.reach).unwrap_or_default();
    let Some(shorter) = (reach.millionths() as u64).checked_sub(1) else {
        return Ok(finding(Proof::Minimum));
    };
    let (ordinary, budget) = (graph.at_reach(shorter)?, graph.spec.budget.unwrap_or_default());
    let mut cover = match Model::new(&ordinary) {
        Err(Error::NoAnswer(..) | Error::Infeasible(..) | Error::Unreachable(_)) => {
            return Ok(finding(Proof::Minimum));
        }
        model => model?.completed(members.iter().copied()),
    };
    let options = SolveOptions { started: Some(options.start()), ..options.clone() };
    while let cost = check::cost(&ordinary, &cover)?
        && cost > budget
    {
        let found = second_opinion(&ordinary, &cover, &options, tick)?;
        cover = match found.proof.clone().bound(cost) {
            Ok(bound) if bound > budget => return Ok(Finding { proof: Proof::Minimum, ..found }),
            Ok(_) => {
                return Ok(Finding { proof: Proof::UndecidedReach(Amount::default()), ..found });
            }
            Err(labels) => check::checked_vertices(&ordinary, &labels)?,
        };
    }
    Ok(finding(better(graph, &cover)))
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
