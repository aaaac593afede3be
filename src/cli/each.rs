//! `solve --each` and `exact --each`: a stream of graphs in, a line of JSON for each out.
//!
//! One thread reads, each worker solves a graph at a time, and this thread writes. A graph waits
//! in a queue of fixed length from when it is read until it is written, which keeps the order and
//! bounds the memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, bounded};
use serde::Serialize;

use super::console::Console;
use super::question::QuestionFlags;
use super::{input, signals};
use crate::api::options::SolveOptions;
use crate::api::solve::run_here;
use crate::cli::exit::Exit;
use crate::formats::stream::{GraphLine, GraphLines};
use crate::formats::{Components, Format, ReadOptions, graph6};
use crate::question::Spec;
use crate::solution::{Count, Coverage, Solution};
use crate::support::error::{Error, Fault, invalid};
use crate::support::lines::Lines;
use crate::support::output::{Output, cannot_write};
use crate::support::threads;
use crate::{engine, formats};

/// So many graphs for each thread may wait behind one that takes long, unless they are large.
const WAITING_PER_THREAD: usize = 256;

/// A line takes a place in the queue for each so many bytes.
const BYTES_PER_PLACE: usize = 4096;

/// What has been written reaches the output once nothing has followed it for this long.
const IDLE: Duration = Duration::from_millis(20);

#[derive(Serialize)]
struct Answer {
    graph: String,
    size: usize,
    vertices: Vec<u64>,
    lower_bound: usize,
    #[serde(flatten)]
    coverage: Option<Coverage>,
    optimal: bool,
    #[serde(flatten)]
    count: Option<Count>,
    #[serde(skip)]
    warnings: Vec<String>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Reply {
    Solved(Answer),
    /// The graph was read, but the question has no answer for it.
    Refused {
        graph: String,
        error: String,
    },
}

/// `None` for a graph that was not begun, as the run was interrupted.
type Outcome = Result<Option<Reply>, Error>;
type Task = (GraphLine, Sender<Outcome>);

/// A place in the queue: where a graph's outcome will come, or nothing.
type Place = Option<Receiver<Outcome>>;

pub(super) struct Stream<'a> {
    pub path: Option<&'a Path>,
    pub question: &'a QuestionFlags,
    pub output: Output,
    pub console: Console,
}

struct Worker {
    name: String,
    components: Components,
    spec: Spec,
    options: SolveOptions,
    task: engine::Task,
    interrupt: Arc<AtomicBool>,
}

impl Stream<'_> {
    pub fn run(self, options: SolveOptions, task: engine::Task) -> Result<Exit, Error> {
        let given = self.question.over(ReadOptions::default());
        let components = given.components;
        let plain = ReadOptions {
            components,
            format: given.format.filter(|&format| format == Format::Graph6),
            ..ReadOptions::default()
        };
        if given != plain {
            return invalid!(
                "--each reads graph6 and sparse6, and takes no flag for reading but --components"
            );
        }
        let name = self.path.map_or("standard input".into(), |path| path.display().to_string());
        let source: Box<dyn Read + Send> = match self.path {
            Some(path) => {
                Box::new(File::open(path).map_err(|error| Fault::from(error).in_file(&name))?)
            }
            None => input::refuse_terminal("graphs", self.console.command)
                .map(|()| Box::new(io::stdin()))?,
        };
        let (threads, interrupt) = (options.checked_threads()?, signals::interrupt_flag()?);
        let options = SolveOptions {
            threads: Some(1),
            interrupt: Some(interrupt.clone()),
            started: None,
            ..options
        };
        let worker = Arc::new(Worker {
            name: name.clone(),
            components,
            spec: self.question.spec,
            options,
            task,
            interrupt: interrupt.clone(),
        });

        let (tasks, open_tasks) = bounded(WAITING_PER_THREAD * threads);
        let (places, queue) = bounded(WAITING_PER_THREAD * threads);
        let unstarted = |error: &dyn std::fmt::Display| {
            Error::Failed(format!("cannot start {threads} threads: {error}"))
        };
        // A pool of one each, so that no graph's work is put off for another's.
        for pool in (0..threads).map(|_| threads::pool(1)).collect::<Result<Vec<_>, _>>()? {
            let (worker, open_tasks) = (worker.clone(), open_tasks.clone());
            pool.spawn(move || worker.work_off(&open_tasks));
        }
        // The reader may wait on a pipe for good, so it is never joined.
        let reader =
            std::thread::Builder::new().spawn(move || read(source, &name, &tasks, &places));
        reader.map_err(|error| unstarted(&error))?;
        self.write(&queue, &interrupt)
    }

    fn write(&self, queue: &Receiver<Place>, interrupt: &AtomicBool) -> Result<Exit, Error> {
        let (started, bar) = (Instant::now(), self.console.bar(None));
        let mut out = Replies { output: &self.output, sink: None };
        let (mut count, mut optimal, mut refused, mut first_refusal) = (0u64, 0u64, 0u64, None);
        let ended = loop {
            let outcome = match out.wait_for(queue, || interrupt.load(Relaxed))? {
                Some(Some(outcome)) => out.wait_for(&outcome, || false)?,
                Some(None) => continue,
                None => break Ok(()),
            };
            match outcome.unwrap_or_else(|| Err(Error::Failed("a thread failed".into()))) {
                Ok(Some(reply)) => {
                    out.write(&reply)?;
                    let answer = match reply {
                        Reply::Solved(answer) => answer,
                        Reply::Refused { error, .. } => {
                            (refused, first_refusal) = (refused + 1, first_refusal.or(Some(error)));
                            continue;
                        }
                    };
                    answer
                        .warnings
                        .iter()
                        .for_each(|warning| bar.suspend(|| self.console.warn(warning)));
                    (count, optimal) = (count + 1, optimal + u64::from(answer.optimal));
                    if !bar.is_hidden() {
                        bar.set_message(format!("{count} graphs"));
                    }
                }
                ended => break ended.map(drop),
            }
        };
        bar.finish_and_clear();
        out.flush()?;
        ended?;
        out.sink()?;
        let ending = if interrupt.load(Relaxed) { " (interrupted)" } else { "" };
        let seconds = started.elapsed().as_secs_f64();
        self.console.say(format!(
            "verified sets for {count} graphs, {optimal} of them optimal, {seconds:.2} s{ending}"
        ));
        first_refusal.map_or(Ok(Exit::Done), |first| {
            Err(Error::Failed(format!("graphs with no answer: {refused}; the first is at {first}")))
        })
    }
}

fn read(source: impl Read, name: &str, tasks: &Sender<Task>, places: &Sender<Place>) {
    let read_all = || {
        let mut lines = GraphLines::new(source)?;
        while let Some(line) = lines.next()? {
            let (sender, outcome) = bounded(1);
            // A long line holds back the lines after it, but never so many that a thread idles.
            let spare = (line.text.len() / BYTES_PER_PLACE).min(WAITING_PER_THREAD / 2);
            let mut own = std::iter::once(Some(outcome)).chain((0..spare).map(|_| None));
            if tasks.send((line, sender)).is_err() || own.any(|place| places.send(place).is_err()) {
                break;
            }
        }
        Ok(())
    };
    if let Err(fault) = read_all() {
        let (sender, outcome) = bounded(1);
        _ = sender.send(Err(Fault::in_file(fault, name)));
        _ = places.send(Some(outcome));
    }
}

impl Worker {
    fn work_off(&self, tasks: &Receiver<Task>) {
        for (line, outcome) in tasks {
            let is_wanted = !self.interrupt.load(Relaxed);
            _ = outcome.send(is_wanted.then(|| self.answer(line)).transpose());
        }
    }

    fn answer(&self, line: GraphLine) -> Result<Reply, Error> {
        let graph = graph6::decode(&line.text).map_err(|fault| {
            match fault.may_end_early() && line.is_unfinished {
                true => fault.advising("the stream seems to be cut short"),
                false => fault,
            }
        });
        let graph = graph.map_err(|fault| fault.on(line.number).in_file(&self.name))?;
        let solved = graph.map(|graph| {
            let mut graph =
                formats::kept_components(graph, self.components).map_err(Fault::invalid)?;
            graph.set_spec(self.spec)?;
            run_here(&graph, &self.options, self.task)
        });
        let solution = match solved.transpose() {
            Err(Error::Invalid(cause) | Error::Infeasible(cause, _)) => {
                return Ok(Reply::Refused {
                    graph: line.text,
                    error: format!("line {}: {cause}", line.number),
                });
            }
            other => other?,
        };
        let (vertices, warnings) = solution
            .as_ref()
            .map_or((&[][..], &[][..]), |solution| (solution.vertices(), solution.warnings()));
        Ok(Reply::Solved(Answer {
            size: vertices.len(),
            vertices: vertices.iter().filter_map(|label| label.parse().ok()).collect(),
            lower_bound: solution.as_ref().map_or(0, Solution::lower_bound),
            coverage: solution.as_ref().and_then(|solution| solution.coverage),
            optimal: solution.as_ref().is_none_or(Solution::is_optimal),
            // A graph with no vertex has one solution, which is empty.
            count: solution.as_ref().map_or_else(
                || {
                    self.options.count.then(|| Count {
                        digits: "1".into(),
                        is_complete: true,
                        listed: None,
                    })
                },
                |solution| solution.count.clone(),
            ),
            warnings: warnings
                .iter()
                .map(|warning| format!("line {}: {warning}", line.number))
                .collect(),
            graph: line.text,
        }))
    }
}

/// The output, which is opened at the first line: a stream that is refused replaces nothing.
struct Replies<'a> {
    output: &'a Output,
    sink: Option<Lines<'a>>,
}

impl<'a> Replies<'a> {
    fn failed(&self) -> impl Fn(io::Error) -> Error + use<> {
        let path = PathBuf::from(self.output.name());
        move |error| cannot_write(&path, &error)
    }

    fn sink(&mut self) -> Result<&mut Lines<'a>, Error> {
        let open = || Lines::open(self.output, None, &|| true);
        let sink = self.sink.take().map_or_else(open, Ok).map_err(self.failed())?;
        Ok(self.sink.insert(sink))
    }

    fn write(&mut self, reply: &Reply) -> Result<(), Error> {
        let line =
            serde_json::to_string(reply).map_err(|error| Error::Failed(error.to_string()))?;
        self.sink()?.push(&line).map_err(|error| self.failed()(error))
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.sink.as_mut().map_or(Ok(()), |sink| sink.flush()).map_err(self.failed())
    }

    /// The next item, or `None` once there can be none or `gives_up` says so.
    fn wait_for<T>(
        &mut self,
        items: &Receiver<T>,
        gives_up: impl Fn() -> bool,
    ) -> Result<Option<T>, Error> {
        loop {
            match items.recv_timeout(IDLE) {
                Err(RecvTimeoutError::Timeout) if !gives_up() => self.flush()?,
                received => return Ok(received.ok()),
            }
        }
    }
}
