//! Checks a certificate: evidence that no valid set costs less than some bound.
//!
//! `CERTIFICATES.md` has the format, and the proof of each rule.
//! Every condition that a proof needs ends in a `Flaw::False` if it fails, mostly by way of `require`.
//! Nothing in a certificate is
//! trusted: the model is built from the graph and the costs, and the certificate only names steps.
//!
//! Costs and multipliers fit 64 bits and there are fewer than 2^32 entries, so no sum of them
//! overflows the 128 bits of an [`Amount`].

mod backbone;
mod bounds;
mod cores;
mod input;
mod layers;
mod part;
mod system;
pub mod tags;
mod tree;

use std::io::{self, BufRead};

use input::{INTERRUPTED, Input};
use system::System;

use crate::domination::Rules;
use crate::question::Question;
use crate::sites::Sites;

/// A sum of costs or multipliers.
type Amount = i128;

/// Why a certificate proves nothing.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    /// It is damaged, cut short or past a limit.
    #[error("{0}")]
    Unreadable(String),
    /// A step does not hold for this graph.
    #[error("step {step} of the certificate ({rule}) does not hold: {cause}")]
    False {
        /// Counted from 1.
        step: u64,
        /// The name of its rule.
        rule: &'static str,
        /// The condition that fails.
        cause: &'static str,
    },
}

/// A [`Refusal`] from code that does not know its step.
enum Flaw {
    False(&'static str),
    Unreadable(&'static str),
    Io(io::Error),
}

type Checked<T = ()> = Result<T, Flaw>;

fn require(condition: bool, otherwise: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(Flaw::False(otherwise)) }
}

fn limit(condition: bool, otherwise: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(Flaw::Unreadable(otherwise)) }
}

/// The bound that a decompressed certificate proves, in the unit of the costs. Edges are distinct,
/// and none is a loop.
pub fn certified_bound(
    rules: Rules,
    edges: &[(u32, u32)],
    sites: &Sites,
    certificate: &mut dyn BufRead,
) -> Result<u128, Refusal> {
    certified_bound_until(rules, edges, sites, certificate, &|| false)
}

/// As [`certified_bound`]. It asks `must_stop` at each step, and within a step before any work that
/// could be more than one pass over the model.
pub fn certified_bound_until(
    rules: Rules,
    edges: &[(u32, u32)],
    sites: &Sites,
    certificate: &mut dyn BufRead,
    must_stop: &dyn Fn() -> bool,
) -> Result<u128, Refusal> {
    let mut input = Input::new(certificate, must_stop);
    let bound = input.header().and_then(|()| {
        let mut question = Question::new(rules, edges, sites);
        let reach = question.reach_until(must_stop).ok_or(INTERRUPTED)?;
        match question.is_linked() || rules.is_independent {
            true => backbone::check(&question, &reach, &mut input),
            false => System::new(&question, reach).check(&mut input),
        }
    });
    bound.and_then(|bound| input.end().map(|()| bound)).map_err(|flaw| match flaw {
        Flaw::False(cause) => Refusal::False { step: input.steps, rule: input.rule, cause },
        Flaw::Unreadable(cause) => Refusal::Unreadable(cause.into()),
        Flaw::Io(error) => Refusal::Unreadable(error.to_string()),
    })
}
