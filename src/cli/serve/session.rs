//! All that the planner knows. It lives in the server, so a reload loses nothing, and all tabs show the same. One run at
//! a time is going, and only while some tab is open.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use axum::body::Bytes;
use parking_lot::{Condvar, Mutex, MutexGuard};
use serde::Serialize;
use serde_json::{Value, json};

use super::asked::{Asked, Commanded, Declined, Launch};
use super::curve::Curve;
use super::refusal::Refusal;
use super::shelf::Shelf;
use crate::cli::job::Source;
use crate::drawing::Rival;
use crate::drawing::page::Easel;
use crate::engine::StopReason;
use crate::question::Graph;
use crate::question::amount::Amount;
use crate::solution::Solution;
use crate::support::error::Error;

/// A run stops when no tab has been open for so long. That is time enough for a reload.
const PATIENCE: Duration = Duration::from_secs(3);
/// At the end, a run gets so long to write its files.
const GRACE: Duration = Duration::from_millis(200);
/// A plan holds its whole graph. So a step keeps only its question once its distance from the present one, times the
/// vertices and edges of that graph, is above this.
const MOST_KEPT_ENTRIES: usize = 3_000_000;

pub(super) struct Planner {
    session: Mutex<Session>,
    /// For the worker, and for whoever waits for it to rest.
    wake: Condvar,
    /// It counts the changes, and wakes the tabs.
    pub changes: tokio::sync::watch::Sender<u64>,
    pub easel: Mutex<Easel>,
}

pub(super) struct Session {
    pub shelf: Shelf,
    launch: Launch,
    /// The questions so far, of which undo and redo choose one.
    steps: Vec<Step>,
    at: usize,
    /// The last good one, which need not answer the question.
    pub plan: Option<Arc<Plan>>,
    pub kept: Option<Arc<Rival>>,
    /// Its number, and its JSON.
    pub scene: Option<(u64, Bytes)>,
    pub is_scene_stale: bool,
    pub reading: Option<Value>,
    pub refusal: Option<Refusal>,
    pub curve: Option<Curve>,
    pub activity: Option<Activity>,
    next: Option<Work>,
    /// Work that has an older ticket has been overtaken, and changes nothing.
    pub ticket: u64,
    interrupt: Arc<AtomicBool>,
    is_working: bool,
    /// `None` until the first tab comes.
    last_seen: Option<Instant>,
    watchers: usize,
    was_deserted: bool,
}

/// Some tab is open for as long as this lives.
pub(super) struct Watcher(Arc<Planner>);

struct Step {
    asked: Asked,
    plan: Option<Arc<Plan>>,
}

#[derive(Clone)]
pub(super) struct Plan {
    pub asked: Asked,
    pub command: Arc<Commanded>,
    pub source: Arc<Source>,
    pub solution: Solution,
    pub reading: Value,
    pub is_final: bool,
}

#[derive(Default, Serialize)]
pub(super) struct Activity {
    /// `reading`, `laying out`, `searching` or `charting`.
    pub stage: &'static str,
    pub seconds: f64,
    pub limit: Option<f64>,
    pub objective: &'static str,
    /// At each change: the seconds, the value and its bound.
    pub course: Vec<(f64, Amount, Amount)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    Plan,
    Chart,
}

pub(super) struct Work {
    pub aim: Aim,
    pub asked: Asked,
    pub command: Arc<Commanded>,
    pub start: Option<Solution>,
    pub ticket: u64,
    pub interrupt: Arc<AtomicBool>,
}

impl Watcher {
    pub fn new(planner: Arc<Planner>) -> Self {
        planner.look().watchers += 1;
        Self(planner)
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.note_tab();
        self.0.look().watchers -= 1;
    }
}

impl Planner {
    pub fn new(shelf: Shelf, first: Asked, launch: Launch) -> Self {
        let session = Session {
            shelf,
            launch,
            steps: vec![Step { asked: first, plan: None }],
            at: 0,
            plan: None,
            kept: None,
            scene: None,
            is_scene_stale: false,
            reading: None,
            refusal: None,
            curve: None,
            activity: None,
            next: None,
            ticket: 0,
            interrupt: Arc::default(),
            is_working: false,
            last_seen: None,
            watchers: 0,
            was_deserted: false,
        };
        Self {
            session: session.into(),
            wake: Condvar::new(),
            changes: tokio::sync::watch::Sender::new(1),
            easel: Mutex::default(),
        }
    }

    pub fn look(&self) -> MutexGuard<'_, Session> {
        self.session.lock()
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Session) -> T) -> T {
        let mut session = self.session.lock();
        let result = change(&mut session);
        self.changes.send_modify(|count| *count += 1);
        self.wake.notify_all();
        result
    }

    /// Waits until there is any. `None` asks for a new scene of the same plan.
    pub fn next_work(&self) -> Option<Work> {
        let mut session = self.session.lock();
        session.is_working = false;
        self.wake.notify_all();
        self.wake.wait_while(&mut session, |own| own.next.is_none() && !own.is_scene_stale);
        session.is_working = true;
        session.next.take()
    }

    /// The first question waits for the first tab.
    pub fn note_tab(&self) {
        if self.look().last_seen.replace(Instant::now()).is_none() {
            self.change(|session| {
                _ = (session.ticket == 0).then(|| session.ask(session.asked().clone()))
            });
        }
    }

    pub fn stop_if_deserted(&self) {
        let mut session = self.look();
        if session.activity.is_some()
            && session.watchers == 0
            && session.last_seen.is_none_or(|seen| seen.elapsed() > PATIENCE)
        {
            session.was_deserted |= !session.interrupt.swap(true, Relaxed);
        }
    }

    pub fn close(&self) {
        let mut session = self.look();
        session.next = None;
        session.stop();
        // First, as a second Ctrl-C would not wait.
        session.shelf.close();
        self.wake.wait_while_for(&mut session, |own| own.is_working, GRACE);
    }
}

impl Session {
    pub fn asked(&self) -> &Asked {
        &self.steps[self.at].asked
    }

    pub fn stop(&mut self) {
        self.interrupt.store(true, Relaxed);
    }

    /// Ends whatever is going.
    fn overtake(&mut self) {
        self.stop();
        (self.next, self.activity, self.interrupt) = (None, None, Arc::default());
        (self.ticket, self.was_deserted) = (self.ticket + 1, false);
        if let Some(plan) = self.plan.as_ref().filter(|plan| !plan.is_final) {
            self.show(Plan { is_final: true, ..Plan::clone(plan) }.into());
            self.is_scene_stale = true;
        }
    }

    fn order(&mut self, aim: Aim, asked: Asked, command: Commanded, start: Option<Solution>) {
        self.activity = Some(Activity { stage: "reading", ..Activity::default() });
        let (ticket, interrupt) = (self.ticket, Arc::clone(&self.interrupt));
        self.next = Some(Work { aim, asked, command: command.into(), start, ticket, interrupt });
    }

    /// The error says why no page would have sent this. Nothing has changed then.
    pub fn ask(&mut self, asked: Asked) -> Result<(), String> {
        let command = match asked.commanded(&mut self.shelf, Some(&mut self.launch)) {
            Ok(command) => Ok(command),
            Err(Declined::Refused(error)) => Err(error),
            Err(Declined::Forbidden(cause)) => return Err(cause),
        };
        self.overtake();
        if asked != *self.asked() {
            self.steps.truncate(self.at + 1);
            self.steps.push(Step { asked: asked.clone(), plan: None });
            self.go_to(self.at + 1);
        }
        self.refusal = None;
        let charted = self.curve.as_ref().and_then(|curve| curve.solution_for(&asked));
        let start = charted.or(self.plan.as_ref().map(|plan| &plan.solution)).cloned();
        match command {
            Ok(Some(command)) => self.order(Aim::Plan, asked, command, start),
            Ok(None) => (self.plan, self.scene, self.reading) = (None, None, None),
            Err(error) => self.refuse(&error),
        }
        Ok(())
    }

    fn go_to(&mut self, at: usize) {
        self.at = at;
        for (own, step) in self.steps.iter_mut().enumerate() {
            let entries = |graph: &Graph| graph.vertex_count() + graph.edge_count();
            step.plan.take_if(|plan| {
                own.abs_diff(at) * entries(plan.solution.graph()) > MOST_KEPT_ENTRIES
            });
        }
        self.curve.take_if(|curve| !curve.is_for(&self.steps[at].asked));
    }

    /// Undoes or redoes. A step gets back its very plan, if it still has it.
    pub fn step(&mut self, by: isize) -> Result<(), String> {
        let Some(at) = self.at.checked_add_signed(by).filter(|&at| at < self.steps.len()) else {
            return Ok(());
        };
        self.overtake();
        self.go_to(at);
        let Some(plan) = self.steps[at].plan.clone() else { return self.ask(self.asked().clone()) };
        (self.refusal, self.reading, self.is_scene_stale) =
            (None, Some(plan.reading.clone()), true);
        self.plan = Some(plan);
        // Only a run writes them.
        if self.launch.has_outputs() { self.ask(self.asked().clone()) } else { Ok(()) }
    }

    /// After a file has been replaced, no plan answers the question that names it.
    pub fn forget_plans_of(&mut self, name: &str) {
        let reads = |plan: &mut Arc<Plan>| plan.command.inputs.iter().any(|(own, _)| own == name);
        self.steps.iter_mut().for_each(|step| _ = step.plan.take_if(reads));
        self.curve = None;
    }

    pub fn chart(&mut self) -> Result<(), String> {
        self.overtake();
        let asked = Curve::asked(self.asked(), Amount::from(1));
        let mut curve = Curve::new(self.asked());
        match asked.commanded(&mut self.shelf, None) {
            Ok(Some(command)) => self.order(Aim::Chart, asked, command, None),
            Err(Declined::Refused(error)) => {
                curve.refusal = Some(self.shelf.spoken(&error.to_string()))
            }
            Err(Declined::Forbidden(cause)) => return Err(cause),
            Ok(None) => return Ok(()),
        }
        self.curve = Some(curve);
        Ok(())
    }

    pub fn keep(&mut self, keeps: bool) {
        self.kept = self
            .plan
            .as_ref()
            .filter(|_| keeps)
            .map(|plan| Rival::of(&plan.solution.marked()).into());
        self.is_scene_stale = true;
    }

    pub fn refuse(&mut self, error: &Error) {
        self.refusal = Some(Refusal::new(error, self.asked(), &self.shelf));
    }

    pub fn show(&mut self, plan: Arc<Plan>) {
        let is_replaced = |(name, path): &(String, PathBuf)| {
            self.shelf
                .files
                .get(name)
                .is_some_and(|now| !same_file::is_same_file(&now.path, path).unwrap_or(false))
        };
        if plan.asked == *self.asked() && !plan.command.inputs.iter().any(is_replaced) {
            self.steps[self.at].plan = Some(Arc::clone(&plan));
        }
        self.plan = Some(plan);
    }

    /// As `web/planner/server.js` describes it.
    pub fn status(&self, version: u64) -> Value {
        let plan = self.plan.as_ref().map(|plan| {
            let solution = &plan.solution;
            let ending = if solution.is_optimal() { StopReason::Optimal } else { solution.stop_reason() };
            let is_current = self.steps[self.at].plan.as_ref().is_some_and(|own| Arc::ptr_eq(own, plan));
            json!({
                "isCurrent": is_current && self.refusal.is_none(), "command": plan.command.line, "edits": plan.command.edits,
                "seconds": solution.time().as_secs_f64(), "ending": ending,
                "warnings": Vec::from_iter(solution.warnings().iter().map(|own| self.shelf.spoken(own))),
            })
        });
        json!({
            "version": version, "question": self.asked(), "canUndo": self.at > 0, "canRedo": self.at + 1 < self.steps.len(),
            "files": Vec::from_iter(&self.shelf.files), "plan": plan, "scene": self.scene.as_ref().map(|(number, _)| number),
            "isSceneStale": self.is_scene_stale, "kept": self.kept.as_ref().map(|rival| &rival.headline),
            "reading": self.reading, "refusal": self.refusal, "curve": self.curve, "activity": self.activity,
            "wasDeserted": self.was_deserted,
        })
    }
}
