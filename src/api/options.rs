//! The settings of a run.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::algorithm::Algorithm;
use super::job::Files;
use crate::engine::{Method, Run, Settings, Task};
use crate::model::Model;
use crate::proof::ProverKind;
use crate::question::amount::Amount;
use crate::question::conflicts::{self, Feature};
use crate::question::{Graph, check};
use crate::search::fpls::FplsOptions;
use crate::solution::{Bounds, Solution};
use crate::support::error::{Error, invalid, quoted};
use crate::support::threads;

/// The settings of [`solve`](crate::solve) and [`exact`](crate::exact). Start from the default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The search of `solve`. `exact` always uses the default.
    pub algorithm: Algorithm,
    /// The prover of `exact`. `solve` always uses the default.
    pub prover: ProverKind,
    /// By default, one for each core.
    pub threads: Option<usize>,
    /// With neither this nor `restarts`, `solve` ends when it stalls, or after 60 seconds, and
    /// `exact` when it has its proof.
    pub time_limit: Option<Duration>,
    /// 1 by default.
    pub seed: u64,
    /// Stop at this size or less or, if the graph has costs, at this cost or less. Under a budget, stop
    /// once this much demand is covered, or at this reach if the shortest is sought.
    pub target: Option<usize>,
    /// As `target`, for a cost that need not be whole. It goes before `target`.
    pub target_cost: Option<Amount>,
    /// Also stop once the bound shows that no set meets the target. So `exact` answers "is there a set of
    /// this size or less?", and does no more than that needs.
    pub stop_if_out_of_reach: bool,
    /// Have [`exact`](crate::exact) also count the cheapest sets, for [`Solution::count`](crate::Solution::count).
    pub count: bool,
    /// Stop `solve` after this many restarts. With no time limit, the same seed and number of
    /// threads then give the same vertices.
    pub restarts: Option<u64>,
    /// Valid sets, as labels, to go on from. They are merged, group by group of the vertices in
    /// which they differ, so the result is no larger, or no more expensive, than any of them.
    pub initial: Vec<Vec<String>>,
    /// Set this flag from any thread to end the run with its best set.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// The settings of [`Algorithm::Fpls`].
    pub fpls: FplsOptions,
    /// Where [`exact`](crate::exact) writes a certificate of its bound, for
    /// [`verify_certificate`](crate::verify_certificate). If that fails, the solution has a warning.
    pub certificate: Option<PathBuf>,
    /// Methods to switch off, by the names of [`Solution::stats`](crate::Solution::stats). With
    /// [`Algorithm::Fpls`] they are `feedback`, `perturbation`, `age` and `cc2`.
    pub without: Vec<String>,
    /// Where to keep the solution file, which is refreshed as the run improves. If the last write
    /// fails, the solution has a warning.
    pub output: Option<PathBuf>,
    /// Go on from the file of `output` if it is there, and never leave it worse. Where the graph has
    /// no problem, hops, cover or limit of its own, it takes those of the file.
    pub resume: bool,
    pub(crate) files: Files,
    /// The bounds of earlier runs on the same question.
    pub(crate) inherited: Vec<Bounds>,
    /// The labels of a plan for another question, to start from as far as it fits this one.
    pub(crate) near: Vec<String>,
    /// When the clock started, if before the call.
    pub(crate) started: Option<Instant>,
    /// That of the graph, if the caller has it already.
    pub(crate) model: Option<Arc<Model>>,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            prover: ProverKind::default(),
            threads: None,
            time_limit: None,
            seed: 1,
            target: None,
            target_cost: None,
            stop_if_out_of_reach: false,
            count: false,
            restarts: None,
            initial: Vec::new(),
            interrupt: None,
            fpls: FplsOptions::default(),
            certificate: None,
            without: Vec::new(),
            output: None,
            resume: false,
            files: Files::default(),
            inherited: Vec::new(),
            near: Vec::new(),
            started: None,
            model: None,
        }
    }
}

impl SolveOptions {
    /// Adds a solution to [`Self::initial`]. If it answers this graph's very question, the result keeps its bound
    /// too. That cannot be checked, so no run stops for it, and [`Solution::is_bound_inherited`] says so.
    pub fn go_on_from(&mut self, graph: &Graph, solution: &Solution) {
        self.initial.push(solution.vertices().to_vec());
        self.inherited.extend(solution.bounds_for(graph));
    }

    /// Goes on from a solution to any question. If it is not valid for this one, it is mended first.
    pub(crate) fn start_near(&mut self, graph: &Graph, solution: &Solution) {
        let is_valid = graph.check_verifiable().is_ok()
            && check::checked_vertices(graph, solution.vertices()).is_ok();
        if is_valid {
            self.go_on_from(graph, solution)
        } else {
            self.near = solution.vertices().to_vec()
        }
    }

    /// When the clock of the time limit started.
    pub(crate) fn start(&self) -> Instant {
        self.started.unwrap_or_else(Instant::now)
    }

    pub(crate) fn model(&self, graph: &Graph) -> Result<Arc<Model>, Error> {
        // What is left of the limit goes to a rough solution, and to checking it.
        const REACH_SHARE: f64 = 0.75;
        let end = self.time_limit.and_then(|limit| {
            self.start().checked_add(limit.min(Duration::MAX / 2).mul_f64(REACH_SHARE))
        });
        let must_stop = || self.is_interrupted() || end.is_some_and(|end| Instant::now() >= end);
        self.model.clone().map_or_else(|| Model::until(graph, &must_stop).map(Arc::new), Ok)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(std::sync::atomic::Ordering::Relaxed))
    }

    /// Whether it is interrupted, or its time is up.
    pub(crate) fn is_over(&self) -> bool {
        self.is_interrupted()
            || self.time_limit.is_some_and(|limit| self.start().elapsed() >= limit)
    }

    /// The settings for a task, once all are found to be in range. The target is left to the run.
    pub(crate) fn settings(&self, task: Task) -> Result<Settings, Error> {
        let prover = if task.is_proof() { self.prover } else { ProverKind::Auto };
        let (is_certified, named) = (self.certificate.is_some(), Method::of_prover(prover));
        let (threads, (without, fpls)) = (self.checked_threads()?, self.switched_off(task)?);
        prover.check_available()?;
        match named {
            _ if is_certified && task != Task::Exact => invalid!("only exact writes a certificate"),
            _ if self.count && task != Task::Exact => invalid!("only exact counts the optima"),
            _ if self.resume && self.output.is_none() => invalid!("--resume needs --output"),
            Some(method) if is_certified && method.lacks_evidence() => invalid!(
                "the {prover} prover leaves no evidence for a certificate; use --prover auto"
            ),
            Some(method) if without.contains(&method) => {
                invalid!("--without switches off --prover {prover}")
            }
            _ => Ok(Settings {
                task,
                prover,
                is_certified,
                without,
                threads,
                started: self.start(),
                time_limit: self.time_limit,
                seed: self.seed,
                has_target: self.target_cost.is_some() || self.target.is_some(),
                target: None,
                out_of_reach: None,
                is_settled: false,
                restarts: self.restarts.filter(|_| !task.is_proof()),
                interrupt: self.interrupt.clone(),
                fpls,
            }),
        }
    }

    /// The methods that `without` names, and FPLS's options less the strategies that it names.
    fn switched_off(&self, task: Task) -> Result<(Vec<Method>, FplsOptions), Error> {
        let (mut methods, mut fpls) = (Vec::new(), self.fpls.clone());
        for name in &self.without {
            let strategy = fpls.strategies().into_iter().find(|(known, _)| known == name);
            let cause = match (strategy, Method::named(name), task) {
                (Some((_, is_on)), _, Task::Paper(Method::Fpls)) => {
                    *is_on = false;
                    continue;
                }
                (Some(_), ..) => "is a strategy of the paper, which needs --algorithm fpls".into(),
                (_, Some(_), Task::Paper(own)) => {
                    format!(
                        "is a method of the default engine, and not of --algorithm {}",
                        own.name()
                    )
                }
                (_, Some(method), _) => {
                    methods.push(method);
                    continue;
                }
                (None, None, _) => {
                    let names = Method::all()
                        .map(Method::name)
                        .chain(fpls.strategies().map(|(name, _)| name));
                    format!("is none of {}", Vec::from_iter(names).join(", "))
                }
            };
            return invalid!("--without: {} {cause}", quoted(name));
        }
        Ok((methods, fpls))
    }

    pub(super) fn target(&self) -> Option<Amount> {
        self.target_cost.or(self.target.map(|target| Amount::from(target as u64)))
    }

    /// As [`Self::settings`], once they are found to fit the graph too.
    pub(super) fn settings_for(&self, graph: &Graph, task: Task) -> Result<Settings, Error> {
        let settings = self.settings(task)?;
        if let Task::Paper(method) = task {
            conflicts::check_algorithm(method.name(), &graph.features())?;
        }
        if settings.is_certified {
            graph.check_takes(Feature::Certificate)?;
        }
        Ok(settings)
    }

    pub(super) fn checked_initial(&self, graph: &Graph) -> Result<Vec<Vec<u32>>, Error> {
        self.initial.iter().map(|labels| Ok(check::checked_vertices(graph, labels)?)).collect()
    }

    /// A run that has not begun.
    pub(super) fn run(&self, graph: &Graph, task: Task) -> Result<Run, Error> {
        let mut settings = self.settings_for(graph, task)?;
        let (model, target) = (self.model(graph)?, self.target());
        settings.target = target.and_then(|amount| model.reaching(amount));
        settings.out_of_reach = target
            .filter(|_| self.stop_if_out_of_reach)
            .map(|_| settings.target.map_or(0, |target| target + 1));
        let mut initial = self.checked_initial(graph)?;
        // A repair also starts from what is left of the earlier solution.
        initial.extend(
            graph.earlier().map(|earlier| model.completed(earlier.members.iter().copied())),
        );
        let mut near =
            Vec::from_iter(self.near.iter().filter_map(|label| graph.labels.find(label)));
        near.retain(|&vertex| graph.is_allowed(vertex));
        initial.extend(near.first().map(|_| model.completed(near.iter().copied())));
        let run = Run::new(model, settings, initial);
        if run.model.is_partial {
            run.board.warn("the run ended before the whole reach was found, so the solution is rough, and has no bound".into());
        }
        graph.warnings_of_question().into_iter().for_each(|warning| run.board.warn(warning));
        Ok(run)
    }

    /// The number of threads, once all settings are found to be in range.
    pub(crate) fn checked_threads(&self) -> Result<usize, Error> {
        self.fpls.check().map_err(|cause| Error::Invalid(cause.into()))?;
        if self.restarts == Some(0) {
            return invalid!("--restarts must be at least 1");
        }
        threads::count(self.threads)
    }
}
