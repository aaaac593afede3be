//! All cheapest sets: their number, their list, and which vertices they have.

use std::ops::ControlFlow;

use super::options::SolveOptions;
use super::solve::with_files;
use crate::engine::{self, Membership, Method, Optima, Run, Settings, Task, Visitor};
use crate::kernel::Kernel;
use crate::proof::ProverKind;
use crate::question::conflicts::{self, Feature};
use crate::question::costs_and_roles::Role;
use crate::question::{Graph, check};
use crate::solution::{Count, RunRecord, Solution};
use crate::support::error::Error;
use crate::support::threads;

/// As [`exact`](crate::exact), and then shows each cheapest set to `visit` as it is found, until that says
/// stop. Each has passed the verifier, none comes twice, and the memory does not grow with their number.
///
/// The solution has their [`count`](Solution::count) as far as it is known. With
/// [`SolveOptions::count`], counting goes on after `visit` has said stop.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let path = fpls_par::Graph::from_edges([("a", "b"), ("b", "c"), ("c", "d")])?;
/// let mut all = Vec::new();
/// let solution = fpls_par::all_optima(&path, &Default::default(), |vertices| {
///     all.push(vertices.concat());
///     ControlFlow::Continue(())
/// })?;
/// all.sort();
/// assert_eq!(all, ["ac", "bc", "bd"]);
/// assert_eq!((solution.count(), solution.is_count_complete()), (Some("3"), true));
/// # Ok::<(), fpls_par::Error>(())
/// ```
///
/// # Errors
/// As [`exact`](crate::exact), and [`Error::Invalid`] with a target, backup cover, a budget or a share.
pub fn all_optima(
    graph: &Graph,
    options: &SolveOptions,
    mut visit: impl FnMut(&[String]) -> ControlFlow<()> + Send,
) -> Result<Solution, Error> {
    let mut labelled = |members: &[u32]| visit(&graph.labels_of(members));
    let mut survey = Survey { visit: Some(&mut labelled), ..Survey::default() };
    with_files(graph, options, Task::Exact, &mut survey, &mut |_| {})
}

/// The label of each vertex, and whether it is in all cheapest sets, in some or in none. That needs no list
/// of them.
///
/// ```
/// use fpls_par::Membership;
///
/// let star = fpls_par::Graph::from_edges([("hub", "a"), ("hub", "b")])?;
/// let found = fpls_par::membership(&star, &Default::default())?;
/// assert!(found.contains(&("hub".into(), Membership::All)) && found.contains(&("a".into(), Membership::None)));
/// # Ok::<(), fpls_par::Error>(())
/// ```
///
/// # Errors
/// As [`all_optima`].
pub fn membership(
    graph: &Graph,
    options: &SolveOptions,
) -> Result<Vec<(String, Membership)>, Error> {
    let mut survey = Survey { membership: Some(Vec::new()), ..Survey::default() };
    with_files(graph, options, Task::Exact, &mut survey, &mut |_| {})?;
    Ok(graph.labels().into_iter().zip(survey.membership.unwrap_or_default()).collect())
}

/// What is asked of the optima besides [`SolveOptions::count`].
#[derive(Default)]
pub(crate) struct Survey<'a> {
    pub visit: Option<Visitor<'a>>,
    /// It gets an entry for each vertex.
    pub membership: Option<Vec<Membership>>,
}

impl Survey<'_> {
    pub fn is_asked(&self, options: &SolveOptions) -> bool {
        options.count || self.visit.is_some() || self.membership.is_some()
    }

    /// Refuses what is not offered before any work, and gives the proof and the survey one clock and one model.
    pub fn prepare(graph: &Graph, options: &mut SolveOptions) -> Result<(), Error> {
        graph.check_takes(Feature::Count)?;
        if options.target.is_some() || options.target_cost.is_some() {
            conflicts::check(&[Feature::Count], &[Feature::Target])?;
        }
        options.started = Some(options.start());
        options.model = Some(options.model(graph)?);
        Ok(())
    }

    /// On a pool of its own.
    pub fn carry_out(
        &mut self,
        graph: &Graph,
        options: &SolveOptions,
        solution: &mut Solution,
    ) -> Result<(), Error> {
        let pool = threads::pool(engine::working_threads(options.checked_threads()?))?;
        pool.install(|| self.carry_out_here(graph, options, solution))
    }

    /// On the pool of the calling thread. Unless the solution is proved, no set is known to be cheapest.
    pub fn carry_out_here(
        &mut self,
        graph: &Graph,
        options: &SolveOptions,
        solution: &mut Solution,
    ) -> Result<(), Error> {
        let (counts, lists) = (options.count || self.visit.is_some(), self.visit.is_some());
        solution.states_question = true;
        solution.count = counts.then(|| Count {
            digits: "0".into(),
            is_complete: false,
            listed: lists.then_some(0),
        });
        let model = options.model(graph)?;
        if !solution.is_optimal() || model.is_partial {
            let by_role = |vertex| match graph.role(vertex) {
                Some(Role::Required) => Membership::All,
                _ if graph.is_allowed(vertex) => Membership::Unknown,
                _ => Membership::None,
            };
            self.membership
                .iter_mut()
                .for_each(|all| *all = graph.vertices().map(by_role).collect());
            return Ok(());
        }
        let settings = Settings {
            is_certified: false,
            prover: ProverKind::Auto,
            ..options.settings(Task::Exact)?
        };
        let run = Run::new(model, settings, Vec::new());
        let reduces = run.uses(Method::Reductions);
        let (kernel, first) = (
            Kernel::with_ties(&run.model, &|| !reduces || run.stop.is_due()),
            solution.members.clone(),
        );
        let (mut optima, cost) = (Optima::new(&run, &kernel, &first), solution.cost());
        let verify = |members: &[u32]| {
            let fault = |cause: String| {
                Error::Failed(format!("internal fault in the search for all optima: {cause}"))
            };
            check::check(graph, members).map_err(|rejection| fault(rejection.to_string()))?;
            match check::cost(graph, members)? {
                own if own == cost => Ok(()),
                own => Err(fault(format!("a set costs {own}, and the optimum is {cost}"))),
            }
        };
        let mut listed = None;
        if let Some(visit) = &mut self.visit {
            let mut verdict = Ok(());
            listed = Some(optima.list(&mut |members| {
                verdict = verify(members);
                if verdict.is_ok() { visit(members) } else { ControlFlow::Break(()) }
            })?);
            verdict?;
        }
        // It takes turns with counting, and may be done where that never would be.
        if let Some(all) = &mut self.membership {
            *all = optima.membership(&verify)?;
        }
        if options.count {
            optima.finish_count();
        }
        if counts {
            let (count, is_complete) = optima.count()?;
            solution.count = Some(Count { digits: count.to_string(), is_complete, listed });
        }
        let later = RunRecord::of(&run, solution.time_to_best());
        solution.run.time = later.time;
        solution.run.add(later);
        run.board.warnings().into_iter().for_each(|warning| solution.warn(warning));
        Ok(())
    }
}
