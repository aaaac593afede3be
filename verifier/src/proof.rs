//! Proves a set cheapest on the graph as given, with no reductions.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::backbone::Backbones;
use crate::domination::Rules;
use crate::mip::{self, Client, Limits, MipError, Program};
use crate::question::Question;
use crate::sites::{Limit, Sites, common_divisor};
use crate::stated::Stated;

/// What became of an attempt to prove a set cheapest. Under a budget, its cost here is the demand that
/// it misses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// No cheaper set exists.
    Minimum,
    /// This valid set is cheaper.
    Cheaper(Vec<u32>),
    /// Stopped with this much proved.
    Undecided {
        /// No valid set costs less than this.
        lower_bound: u128,
        /// What went wrong with CBC, if that is why it stopped.
        fault: Option<String>,
    },
}

/// Looks for a valid set cheaper than `set`, which must be valid itself. Edges are distinct, and
/// none is a loop.
///
/// A forbidden vertex has no set in the model. A required one is paid for in any case, so its set
/// is free. The other costs are divided by their greatest common divisor.
pub fn prove(
    rules: Rules,
    edges: &[(u32, u32)],
    sites: &Sites,
    set: &[u32],
    limits: Limits,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<Verdict, MipError> {
    if sites.has_backup()
        || sites.limit.is_some()
        || !sites.capacities.is_empty()
        || sites.backhaul.is_some()
        || rules.is_independent
    {
        return prove_stated(Question::new(rules, edges, sites), set, limits, must_stop);
    }
    let (vertex_count, fixed, charges) = (sites.costs.len(), sites.fixed(), sites.charges());
    let open_charge = |&vertex: &u32| match fixed[vertex as usize] {
        None => charges[vertex as usize],
        Some(_) => 0,
    };
    let mut is_member = vec![false; vertex_count];
    set.iter().for_each(|&vertex| is_member[vertex as usize] = true);
    let mut question = Question::new(rules, edges, sites);
    let (reach, mut components) = (question.reach(), question.components());
    components.sort_by_key(Vec::len);
    let (mut local, mut fault) = (vec![0; vertex_count], None);
    let backbones = question.is_linked().then(|| Backbones::new(&question, &reach));
    let mut lower_bound = sites.cost_of(&sites.required);
    for component in &components {
        let allowed =
            component.iter().copied().filter(|&vertex| fixed[vertex as usize] != Some(false));
        let allowed = Vec::from_iter(allowed);
        let unit = allowed.iter().map(open_charge).fold(0, common_divisor).max(1);
        let costs = Vec::from_iter(allowed.iter().map(|vertex| open_charge(vertex) / unit));
        let own = allowed.iter().zip(&costs).filter(|&(&vertex, _)| is_member[vertex as usize]);
        let clients =
            Vec::from_iter(component.iter().filter(|&&vertex| question.is_client[vertex as usize]));
        let attempt = Attempt {
            cost: own.map(|(_, cost)| cost).sum(),
            bound: AtomicU64::new(
                costs.iter().copied().min().filter(|_| !clients.is_empty()).unwrap_or(0),
            ),
            cost_of: &|cover| cover.iter().map(|&set| costs[set as usize]).sum(),
            cheaper: OnceLock::new(),
            must_stop,
        };
        let has_elements =
            !clients.is_empty() || backbones.is_some() && question.needs_members(component);
        if !has_elements && attempt.cost > 0 {
            attempt.offer(Vec::new());
        }
        if !attempt.must_stop() {
            clients.iter().zip(0..).for_each(|(&&vertex, at)| local[vertex as usize] = at);
            let set_of = |&vertex: &u32| {
                let covered = question.clients_of(vertex, &reach[vertex as usize]);
                covered.into_iter().map(|other| local[other as usize]).collect()
            };
            let problem = match backbones.as_ref().map(|backbones| backbones.of(component)) {
                Some((model, _)) => {
                    Program::new(model.element_count, model.sets, costs.clone(), false)
                        .linked(Some(model.links))
                }
                None => Program::new(
                    clients.len(),
                    allowed.iter().map(set_of).collect(),
                    costs.clone(),
                    rules.must_connect,
                ),
            };
            match mip::minimise(&problem, limits, &attempt) {
                Err(MipError::Failed(cause)) => fault = Some(cause),
                ended => ended?,
            }
        }
        if let Some(sets) = attempt.cheaper.get() {
            for &vertex in component {
                is_member[vertex as usize] = fixed[vertex as usize] == Some(true);
            }
            sets.iter().for_each(|&set| is_member[allowed[set as usize] as usize] = true);
            let cheaper = Vec::from_iter(
                (0..vertex_count as u32).filter(|&vertex| is_member[vertex as usize]),
            );
            let is_sound = Question::new(rules, edges, sites).accepts(&cheaper)
                && sites.cost_of(&cheaper) < sites.cost_of(set);
            return match is_sound {
                true => Ok(Verdict::Cheaper(cheaper)),
                false => {
                    Err(MipError::Failed("CBC gave a set that is invalid or no cheaper".into()))
                }
            };
        }
        lower_bound += u128::from(unit) * u128::from(attempt.bound.into_inner());
    }
    Ok(if lower_bound == sites.cost_of(set) {
        Verdict::Minimum
    } else {
        Verdict::Undecided { lower_bound, fault }
    })
}

/// The whole question at once, as a limit couples its components.
fn prove_stated(
    mut question: Question,
    set: &[u32],
    limits: Limits,
    must_stop: &(dyn Fn() -> bool + Sync),
) -> Result<Verdict, MipError> {
    let (rules, edges, sites, reach) =
        (question.rules, question.edges, question.sites, question.reach());
    let stated = Stated::new(&question, &reach);
    let ((costs, unit, rows), is_budget) =
        (stated.programme(), matches!(sites.limit, Some(Limit::Budget(_))));
    let paid = if is_budget { 0 } else { sites.charge_of(&sites.required) };
    let cost_of = |set: &[u32]| {
        let missed = || sites.demand() - Question::new(rules, edges, sites).covered(set);
        ((if is_budget { missed() } else { sites.cost_of(set) } - paid) / u128::from(unit)) as u64
    };
    let attempt = Attempt {
        cost: cost_of(set),
        bound: 0.into(),
        cost_of: &cost_of,
        cheaper: OnceLock::new(),
        must_stop,
    };
    let broken = |is_member: &[bool]| stated.broken_rows(is_member);
    let program = Program::of_rows(costs, reach.len(), rows, &broken)
        .with_fractions(stated.fractional_rows());
    let fault = match (!attempt.must_stop()).then(|| mip::minimise(&program, limits, &attempt)) {
        Some(Err(MipError::Failed(cause))) => Some(cause),
        ended => ended.transpose().map(|_| None)?,
    };
    match (attempt.cheaper.into_inner(), attempt.bound.into_inner()) {
        (Some(better), _)
            if Question::new(rules, edges, sites).accepts(&better)
                && cost_of(&better) < attempt.cost =>
        {
            Ok(Verdict::Cheaper(better))
        }
        (Some(_), _) => Err(MipError::Failed("CBC gave a set that is invalid or no better".into())),
        (None, bound) if bound >= attempt.cost => Ok(Verdict::Minimum),
        (None, bound) => Ok(Verdict::Undecided {
            lower_bound: paid + u128::from(unit) * u128::from(bound),
            fault,
        }),
    }
}

/// The proof for one component. It ends at the first cheaper cover.
struct Attempt<'a> {
    cost: u64,
    bound: AtomicU64,
    cost_of: &'a (dyn Fn(&[u32]) -> u64 + Sync),
    cheaper: OnceLock<Vec<u32>>,
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Client for Attempt<'_> {
    fn incumbent(&self) -> u64 {
        self.cheaper.get().map_or(self.cost, |cover| (self.cost_of)(cover))
    }

    fn offer(&self, cover: Vec<u32>) {
        _ = self.cheaper.set(cover);
    }

    fn raise_bound(&self, bound: u64) {
        self.bound.fetch_max(bound, Ordering::Relaxed);
    }

    fn must_stop(&self) -> bool {
        self.cheaper.get().is_some()
            || self.bound.load(Ordering::Relaxed) >= self.cost
            || (self.must_stop)()
    }
}
