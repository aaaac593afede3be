//! Looks for a set that is smaller or cheaper than a given one, or proves that there is none.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use fpls_par_verifier::internal::{self as mip, MipError, Verdict};

use super::counting::counting;
use super::kind::ProverKind;
use super::prover::MEMORY;
use super::schedule::Proofs;
use crate::error::Error;
use crate::graph::Graph;
use crate::graph::amount::Amount;
use crate::graph::pricing::Pricing;
use crate::kernel::Kernel;
use crate::options::SolveOptions;
use crate::parallel::{self, Run};
use crate::verify::Proof;
use crate::{engine, verify};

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
    let engine = match options.prover {
        ProverKind::Mip => return second_opinion(graph, members, options, tick),
        ProverKind::Auto => engine::exact,
        _ => prove_without_search,
    };
    let cost = verify::cost(graph, members)?;
    let options = SolveOptions {
        initial: vec![graph.labels_of(members)],
        target_cost: cost.millionths().checked_sub(1).map(Amount::from_millionths),
        ..options.clone()
    };
    let best = parallel::supervise(graph, &options, true, engine, &mut |_| tick())?;
    let proof = if best.cost() < cost {
        better(graph, &best.members)
    } else if best.is_optimal() {
        Proof::Minimum
    } else {
        undecided(graph, best.cost_bound())
    };
    Ok(Finding { proof, provers: best.provers().to_vec(), warnings: best.warnings().to_vec() })
}

fn better(graph: &Graph, members: &[u32]) -> Proof {
    match graph.terms {
        Some(_) => Proof::Cheaper(graph.labels_of(members)),
        None => Proof::Smaller(graph.labels_of(members)),
    }
}

fn undecided(graph: &Graph, bound: Amount) -> Proof {
    match graph.terms {
        Some(_) => Proof::UndecidedCost(bound),
        None => Proof::Undecided(bound.whole()),
    }
}

/// The prover alone, on the kernel, from the run's first initial set.
fn prove_without_search<'a>(run: &'a Run<'a>) {
    let kernel = Kernel::new(run.graph, &run.pricing, &|| run.stop.is_due());
    let covers = kernel.project(run.graph, &run.initial[0]);
    let bounds = kernel.parts.iter().map(|part| counting(&part.system));
    let starts = covers.into_iter().zip(bounds).collect();
    let mut proofs = Proofs::new(run, &run.board.install(kernel, starts).parts, run.options.prover);
    proofs.finish();
}

/// The verifier's own MIP on the unreduced graph, which shares nothing with the solver.
fn second_opinion(
    graph: &Graph,
    members: &[u32],
    options: &SolveOptions,
    tick: &(dyn Fn() + Sync),
) -> Result<Finding, Error> {
    let deadline = options.time_limit.and_then(|limit| options.start().checked_add(limit));
    let must_stop = || {
        tick();
        options.interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed))
            || deadline.is_some_and(|deadline| Instant::now() >= deadline)
    };
    let limits = mip::Limits { processes: options.checked_threads()?, memory: MEMORY };
    let edges = Vec::from_iter(graph.edges());
    // The limit on the digits of the costs holds here too.
    Pricing::new(graph)?;
    let verdict = mip::prove(&edges, &verify::sites(graph)?, members, limits, &must_stop);
    let finding = |proof| Finding { proof, provers: Vec::new(), warnings: Vec::new() };
    match verdict {
        Ok(Verdict::Minimum) => {
            Ok(Finding { provers: vec![ProverKind::Mip], ..finding(Proof::Minimum) })
        }
        Ok(Verdict::Cheaper(set)) => Ok(finding(better(graph, &set))),
        Ok(Verdict::Undecided { lower_bound, fault }) => Ok(Finding {
            warnings: Vec::from_iter(fault.map(|why| format!("the mip prover gave up: {why}"))),
            ..finding(undecided(graph, Amount::from_millionths(lower_bound)))
        }),
        Err(MipError::Unavailable) => Err(Error::ExactUnavailable),
        Err(MipError::Failed(cause)) => Err(Error::Failed(cause)),
    }
}
