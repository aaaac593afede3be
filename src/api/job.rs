//! The driver of every front: it guards the outputs, goes on from a stored question, runs, and saves.

use std::path::{Path, PathBuf};

use super::certifier::Certifier;
use super::export::write_model_to;
use super::options::SolveOptions;
use super::solve::supervised;
use crate::engine::Task;
use crate::question::conflicts::Feature;
use crate::question::{Graph, check};
use crate::solution::file::{Claim, Keeper, Origin, has_content, held, write_links};
use crate::solution::{Progress, Solution};
use crate::support::error::{Error, Fault};
use crate::support::output::{Output, Taken};

/// The files of a run besides its graph's, its solution and its certificate.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// No output may replace these.
    pub inputs: Vec<PathBuf>,
    /// Those of the initial solutions, which only the new solution may replace.
    pub starts: Vec<PathBuf>,
    /// It first gets a model for other solvers.
    pub model: Option<PathBuf>,
    /// It first gets the links of the graph.
    pub links: Option<PathBuf>,
    /// The caller writes it.
    pub checkpoint: Option<PathBuf>,
}

/// They are checked before any work, and for the command before the graph is read.
pub(crate) struct Outputs {
    pub taken: Taken,
    pub solution: Option<Output>,
    pub model: Option<Output>,
    pub links: Option<Output>,
    /// Whether the solution's file may hold what must not be lost.
    goes_on: bool,
}

impl SolveOptions {
    /// The file that the run resumes, if it is there.
    pub(crate) fn resumed(&self) -> Option<&PathBuf> {
        self.output.as_ref().filter(|path| self.resume && has_content(path))
    }

    /// Adds a solution file to [`Self::initial`], once it is found to be valid for this graph.
    pub(crate) fn start_from(
        &mut self,
        graph: &Graph,
        claim: &Claim,
        path: &Path,
    ) -> Result<(), Error> {
        let in_file = |fault: Fault| fault.in_file(path.display());
        let (labels, _) = claim.set(graph, None).map_err(in_file)?;
        check::checked_vertices(graph, &labels)
            .map_err(|why| in_file(Fault::new(format!("it is not a valid set: {why}"))))?;
        self.initial.push(labels);
        self.inherited.extend(claim.bounds_for(graph));
        Ok(())
    }
}

impl Graph {
    /// Takes from the file that a run resumes whatever its own spec leaves open.
    pub(crate) fn resume(&mut self, path: Option<&PathBuf>) -> Result<(), Error> {
        path.and_then(|path| held(path))
            .map_or(Ok(()), |claim| self.set_spec(self.spec.over(claim.spec)))
    }
}

impl Outputs {
    /// `read` are the files of the graph.
    pub fn check(options: &SolveOptions, read: &[PathBuf]) -> Result<Self, Error> {
        let Files { inputs, starts, model, links, checkpoint } = &options.files;
        let starts = Vec::from_iter(starts.iter().chain(options.resumed()).cloned());
        let mut taken = Taken::with_starts(&[read, inputs].concat(), &starts);
        let solution = options.output.as_deref().map(|path| taken.solution_output(Some(path)));
        let (solution, is_start) = solution.transpose()?.unzip();
        checkpoint.iter().try_for_each(|path| taken.reserve(path))?;
        let goes_on = options.resume || is_start == Some(true);
        Ok(Self {
            model: taken.optional(model)?,
            links: taken.optional(links)?,
            taken,
            solution,
            goes_on,
        })
    }
}

pub(crate) struct Job {
    pub graph: Graph,
    pub options: SolveOptions,
    pub task: Task,
    pub keeper: Option<Keeper>,
    /// Where the certificate goes, or why it cannot. A run goes on for the sake of its solution.
    pub certifier: Option<Result<Certifier, Error>>,
}

impl Job {
    /// For a graph in memory, which goes whole into the solution's file.
    pub fn of_call(graph: &Graph, options: &SolveOptions, task: Task) -> Result<Self, Error> {
        options.settings(task)?;
        // A certificate that cannot be written only costs a warning, but not one that the call itself contradicts.
        let Files { inputs, starts, model, checkpoint, .. } = &options.files;
        let mut named = Taken::with_starts(inputs, starts);
        [&options.certificate, model, checkpoint]
            .into_iter()
            .flatten()
            .try_for_each(|path| named.reserve(path))?;
        let (mut graph, outputs) = (graph.clone(), Outputs::check(options, &graph.files)?);
        graph.resume(options.resumed())?;
        let origin = outputs.solution.as_ref().map(|_| Origin::embedded(&graph)).transpose()?;
        Self::new(graph, options.clone(), task, outputs, origin)
    }

    /// With no `origin`, the solution's file has the format of PACE.
    pub fn new(
        graph: Graph,
        mut options: SolveOptions,
        task: Task,
        Outputs { mut taken, solution, model, links, goes_on }: Outputs,
        origin: Option<Origin>,
    ) -> Result<Self, Error> {
        let keeper =
            solution.map(|output| Keeper::new(output, origin, goes_on, &graph)).transpose()?;
        if let Some(path) = options.resumed().cloned() {
            options.start_from(&graph, &Claim::open(&path)?, &path)?;
        }
        options.certificate.iter().try_for_each(|_| graph.check_takes(Feature::Certificate))?;
        let certifier = options
            .certificate
            .as_deref()
            .map(|path| taken.output(Some(path)).map(|output| Certifier::new(output, &graph)));
        options.certificate.take_if(|_| matches!(certifier, Some(Err(_))));
        links.iter().try_for_each(|output| output.write(|out| write_links(out, &graph)))?;
        model.iter().try_for_each(|output| write_model_to(&graph, output))?;
        Ok(Self { graph, options, task, keeper, certifier })
    }

    /// The observer also hears how the refresh of the solution's file went. One that fails does so again at the end.
    pub fn run(
        &self,
        observer: &mut dyn FnMut(&Progress, Result<(), Error>),
    ) -> Result<Solution, Error> {
        supervised(&self.graph, &self.options, self.task, &mut |progress| {
            observer(progress, self.keeper.iter().try_for_each(|keeper| keeper.refresh(progress)))
        })
    }

    /// Before more work that may take long. Only a file can be written twice.
    pub fn save_so_far(&self, solution: &Solution) {
        if let Some(keeper @ Keeper { output: Output::File(_), .. }) = &self.keeper {
            _ = keeper.save(&mut solution.clone());
        }
    }

    pub fn save(&self, solution: &mut Solution) -> Result<(), Error> {
        self.options.inherited.iter().for_each(|&bounds| solution.inherit(bounds));
        self.keeper.iter().try_for_each(|keeper| keeper.save(solution))
    }

    pub fn save_certificate(&self, solution: &mut Solution) -> Result<(), Error> {
        let Some(certifier) = &self.certifier else { return Ok(()) };
        let refusal = |error: &Error| {
            let cause = match error {
                Error::Write(path, cause) => {
                    format!("cannot write the certificate {}: {cause}", path.display())
                }
                other => other.to_string(),
            };
            Error::Failed(format!("{cause}; the solution has no certificate"))
        };
        certifier.as_ref().map_err(refusal)?.save(solution).map_err(|error| refusal(&error))
    }
}
