//! The thread that reads, runs and draws, one piece of work after another.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use axum::body::Bytes;
use serde_json::{Value, json};

use super::curve;
use super::session::{Activity, Aim, Plan, Planner, Session, Work};
use crate::api::job::Job;
use crate::cli::console::Console;
use crate::cli::job::{Front, Report};
use crate::drawing::page::Scene;
use crate::formats::{self, ReadOptions};
use crate::question::Graph;
use crate::question::costs_and_roles::ROOT;
use crate::solution::{Progress, Solution};
use crate::support::error::{Error, invalid, quoted};

/// A better plan is drawn no sooner than this after the last, and drawing takes no more than a tenth of one thread.
const DRAWING_PERIOD: Duration = Duration::from_millis(250);
const DRAWING_PAUSES: u32 = 10;
/// The page hears of the figures at most this often.
const FIGURES_PERIOD: Duration = Duration::from_millis(100);
/// With more entries, the course of a run loses every other one.
const MOST_COURSE: usize = 200;

/// Some work, and the planner that it is for.
pub(super) struct Turn<'a> {
    planner: &'a Planner,
    pub work: &'a Work,
}

pub(super) fn start(planner: Arc<Planner>) -> std::io::Result<()> {
    let work = move || loop {
        match planner.next_work() {
            Some(work) => Turn { planner: &planner, work: &work }.take(),
            None => redraw(&planner),
        }
    };
    // As much as the main thread has, on which the command reads.
    std::thread::Builder::new().stack_size(8 << 20).spawn(work).map(drop)
}

fn json_of(scene: std::io::Result<Scene>) -> Result<Bytes, Error> {
    let bytes = scene.and_then(|scene| Ok(serde_json::to_vec(&scene)?));
    bytes.map(Bytes::from).map_err(|error| Error::Failed(format!("cannot draw the plan: {error}")))
}

/// A fault in one run must not leave the page waiting for good.
fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::Failed("internal fault; the terminal has its cause".into())))
}

impl Session {
    fn set_scene(&mut self, scene: Option<Bytes>, planner: &Planner) {
        self.scene = scene.map(|scene| (*planner.changes.borrow(), scene));
    }
}

/// Draws the plan against the one that is kept, and shows it if it is still `wanted` then.
fn draw(
    planner: &Planner,
    plan: Arc<Plan>,
    wanted: impl Fn(&Session) -> bool,
) -> Result<(), Error> {
    let rival = planner.look().kept.clone();
    let scene = json_of(
        planner
            .easel
            .lock()
            .scene(&plan.solution.marked().against(rival.as_deref()), plan.is_final),
    )?;
    planner.change(|session| {
        if wanted(session) {
            session.is_scene_stale =
                session.kept.as_ref().map(Arc::as_ptr) != rival.as_ref().map(Arc::as_ptr);
            session.set_scene(Some(scene), planner);
            session.show(Arc::clone(&plan));
        }
    });
    Ok(())
}

fn redraw(planner: &Planner) {
    let Some(plan) = planner.look().plan.clone() else {
        return planner.change(|session| session.is_scene_stale = false);
    };
    let is_shown =
        |session: &Session| session.plan.as_ref().is_some_and(|own| Arc::ptr_eq(own, &plan));
    if let Err(error) = guarded(|| draw(planner, Arc::clone(&plan), is_shown)) {
        planner.change(|session| {
            session.refuse(&error);
            session.is_scene_stale = false;
        });
    }
}

impl Turn<'_> {
    /// Unless the work has been overtaken.
    pub fn change(&self, change: impl FnOnce(&mut Session)) {
        self.planner
            .change(|session| (session.ticket == self.work.ticket).then(|| change(session)));
    }

    pub fn act(&self, change: impl FnOnce(&mut Activity)) {
        self.change(|session| _ = session.activity.as_mut().map(change));
    }

    pub fn is_stopped(&self) -> bool {
        self.work.interrupt.load(Relaxed)
    }

    fn take(&self) {
        let result = guarded(|| match self.work.aim {
            Aim::Plan => self.plan(),
            Aim::Chart => curve::chart(self),
        });
        self.change(|session| {
            session.activity = None;
            match (result, session.curve.as_mut().filter(|_| self.work.aim == Aim::Chart)) {
                (Ok(()), _) => {}
                (Err(error), Some(curve)) => {
                    curve.refusal = Some(session.shelf.spoken(&error.to_string()))
                }
                (Err(error), None) => session.refuse(&error),
            }
        });
    }

    pub fn open(&self) -> Result<(Job, Report<'_>), Error> {
        let (mut order, command) = (self.work.command.order()?, &self.work.command);
        let console = Console { quiet: true, command: "serve", started: Instant::now() };
        order.options.interrupt = Some(Arc::clone(&self.work.interrupt));
        let outputs = order.outputs(console)?;
        let (job, report) = order.open(
            outputs,
            console,
            Front::Planner { are_files_lasting: command.are_files_lasting },
        )?;
        // A table trims its cells, so a label may have been taken for another.
        let has = |label: &str, role: &str| {
            job.graph.labels.find(label).is_none_or(|vertex| {
                job.graph.role_name(vertex) == Some(role)
                    || role == ROOT && job.graph.is_root(vertex)
            })
        };
        match self.work.asked.roles.iter().find(|(label, role)| !has(label, role)) {
            Some((label, role)) => invalid!(
                "a table cannot say that {} is {role}; give the site a plainer name",
                quoted(label)
            ),
            None => Ok((job, report)),
        }
    }

    /// Until there is a plan, the map shows the points, if they can be read at all.
    fn sketch(&self, graph: Option<&Graph>) {
        let unlinked = || {
            let order = self.work.command.order().ok()?;
            let ReadOptions {
                columns, header, encoding, id, degrees, sheet, candidates, crs, ..
            } = order.question.reading();
            let options = ReadOptions {
                columns,
                header,
                encoding,
                id,
                degrees,
                sheet,
                candidates,
                crs,
                shortest_reach: true,
                ..Default::default()
            };
            formats::read_path(order.files.inputs.graph.as_deref()?, &options)
                .ok()
                .map(|(graph, _)| graph)
        };
        if self.planner.look().plan.is_some() {
            return;
        }
        let graph = graph.cloned().or_else(unlinked);
        let scene =
            graph.as_ref().and_then(|graph| json_of(Scene::sketch(graph).transpose()?).ok());
        let reading = graph.map(|graph| self.reading(&graph, &ReadOptions::default()));
        self.change(|session| {
            session.set_scene(scene, self.planner);
            session.reading = session.reading.take().or(reading);
        });
    }

    /// How the files were read, and which columns an added site needs.
    fn reading(&self, graph: &Graph, read: &ReadOptions) -> Value {
        let columns = [
            ("cost", graph.has_costs()),
            ("capacity", graph.has_own_capacities()),
            ("range", read.range.is_some()),
            ("height", !read.terrain.is_empty()),
        ];
        let columns =
            Vec::from_iter(columns.into_iter().filter_map(|(name, has)| has.then_some(name)));
        let count = |test: fn(&Graph, u32) -> bool| {
            graph.vertices().filter(|&vertex| test(graph, vertex)).count()
        };
        let (warnings, session) = (graph.warnings(), self.planner.look());
        let spoken =
            |texts: &[String]| Vec::from_iter(texts.iter().map(|text| session.shelf.spoken(text)));
        json!({
            "format": graph.choices.format, "vertices": graph.vertex_count(), "clients": count(Graph::is_client),
            "candidates": count(Graph::is_candidate), "links": (!graph.siting.has_free_radius).then(|| graph.edge_count()),
            "notes": spoken(graph.notes()), "warnings": spoken(&warnings), "siteColumns": read.can_link_more().then_some(columns),
        })
    }

    fn plan(&self) -> Result<(), Error> {
        let (mut job, mut report) = self.open().inspect_err(|_| {
            self.change(|session| session.reading = None);
            self.sketch(None);
        })?;
        let reading = self.reading(&job.graph, &report.source.read);
        self.change(|session| session.reading = Some(reading.clone()));
        self.lay_out(&mut job)?;
        self.work.start.iter().for_each(|start| job.options.start_near(&job.graph, start));
        let (limit, objective) =
            (job.options.time_limit.map(|limit| limit.as_secs_f64()), job.graph.objective().name());
        self.act(|activity| {
            *activity = Activity { stage: "searching", limit, objective, ..Activity::default() }
        });

        let source = Arc::clone(&report.source);
        let show = |solution: Solution, is_final| {
            let (asked, command) = (self.work.asked.clone(), Arc::clone(&self.work.command));
            let plan = Arc::new(Plan {
                asked,
                command,
                source: source.clone(),
                solution,
                reading: reading.clone(),
                is_final,
            });
            draw(self.planner, plan, |session| session.ticket == self.work.ticket)
        };
        let (mut told, mut next_drawing, mut drawn) =
            (Instant::now(), Instant::now() + DRAWING_PERIOD, None);
        let solution = job.run(&mut |progress, _| {
            report.history.note(progress.time(), progress.score());
            if told.elapsed() >= FIGURES_PERIOD {
                self.tell(progress);
                told = Instant::now();
            }
            let (now, [value, _]) = (Instant::now(), progress.score().values());
            let is_new = drawn != Some(value) || self.planner.look().is_scene_stale;
            if now >= next_drawing && is_new && !progress.is_stopping() {
                // What fails here does so again at the end.
                _ = progress.solution().and_then(|solution| show(solution, false));
                (drawn, next_drawing) = (
                    Some(value),
                    Instant::now() + DRAWING_PERIOD.max(now.elapsed() * DRAWING_PAUSES),
                );
            }
        });
        let mut solution = solution.inspect_err(|_| self.sketch(Some(&job.graph)))?;
        if self.planner.look().ticket != self.work.ticket {
            return Ok(());
        }
        report
            .write(&job, &mut solution)
            .map_or_else(|error| solution.warn(error.to_string()), drop);
        show(solution, true)
    }

    /// The time that this takes is not the search's.
    fn lay_out(&self, job: &mut Job) -> Result<(), Error> {
        if job.graph.positions.is_none() {
            let started = Instant::now();
            self.act(|activity| activity.stage = "laying out");
            self.planner.easel.lock().prepare(&job.graph, &|| self.is_stopped());
            job.options.started = Some(job.options.start() + started.elapsed());
        }
        if self.is_stopped() {
            invalid!("the run was stopped before it had a plan")
        } else {
            Ok(())
        }
    }

    fn tell(&self, progress: &Progress) {
        let (seconds, [value, bound]) = (progress.time().as_secs_f64(), progress.score().values());
        self.act(|Activity { seconds: own, course, .. }| {
            *own = seconds;
            if course.last().is_none_or(|last| (last.1, last.2) != (value, bound)) {
                if course.len() >= MOST_COURSE {
                    *course = course.iter().copied().step_by(2).collect();
                }
                course.push((seconds, value, bound));
            }
        });
    }
}
