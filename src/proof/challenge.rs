//! Looks for a set that is smaller than a given one, or proves that there is none.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use fpls_par_verifier::internal::{self as mip, MipError, Verdict};

use super::counting::counting;
use super::kind::ProverKind;
use super::prover::MEMORY;
use super::schedule::Proofs;
use crate::kernel::Kernel;
use crate::parallel::{self, Run};
use crate::{Error, Graph, Proof, SolveOptions, engine};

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
    let options = SolveOptions {
        initial: vec![graph.labels_of(members)],
        target: Some(members.len() - 1),
        ..options.clone()
    };
    let best = parallel::supervise(graph, &options, true, engine, &mut |_| tick())?;
    let proof = if best.size() < members.len() {
        Proof::Smaller(best.vertices().to_vec())
    } else if best.is_optimal() {
        Proof::Minimum
    } else {
        Proof::Undecided(best.lower_bound())
    };
    Ok(Finding { proof, provers: best.provers().to_vec(), warnings: best.warnings().to_vec() })
}

/// The prover alone, on the kernel, from the run's one initial set.
fn prove_without_search<'a>(run: &'a Run<'a>) {
    let kernel = Kernel::new(run.graph, &|| run.stop.is_due());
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
    let verdict = mip::prove(graph.vertex_count(), &edges, members, limits, &must_stop);
    let finding = |proof| Finding { proof, provers: Vec::new(), warnings: Vec::new() };
    match verdict {
        Ok(Verdict::Minimum) => {
            Ok(Finding { provers: vec![ProverKind::Mip], ..finding(Proof::Minimum) })
        }
        Ok(Verdict::Smaller(set)) => Ok(finding(Proof::Smaller(graph.labels_of(&set)))),
        Ok(Verdict::Undecided { lower_bound, fault }) => Ok(Finding {
            warnings: Vec::from_iter(fault.map(|why| format!("the mip prover gave up: {why}"))),
            ..finding(Proof::Undecided(lower_bound))
        }),
        Err(MipError::Unavailable) => Err(Error::ExactUnavailable),
        Err(MipError::Failed(cause)) => Err(Error::Failed(cause)),
    }
}
