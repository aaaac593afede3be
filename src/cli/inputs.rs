//! The graph and the solutions that a run starts from.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::solution::file::{Claim, has_content};

/// `--initial` takes all the files that follow it, so that `seed*.json` works. The graph may be the last of them.
pub(super) struct Inputs {
    pub graph: Option<PathBuf>,
    pub initial: Vec<PathBuf>,
}

impl Args for Inputs {
    fn augment_args(command: Command) -> Command {
        let path = |name| Arg::new(name).value_parser(value_parser!(PathBuf));
        let graph = path("graph")
            .value_name("GRAPH")
            .help("The graph file. None, or `-`, is standard input");
        let initial = path("initial")
            .long("initial")
            .value_name("SOLUTION")
            .num_args(1..)
            .action(ArgAction::Append);
        command
            .arg(graph)
            .arg(initial.help("Go on from these solutions, merged, and keep their best bound"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Inputs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let is_our_solution = |path: &PathBuf| {
            has_content(path) && Claim::open(path).is_ok_and(|claim| claim.spec.problem.is_some())
        };
        let (mut graph, mut initial) = (matches.get_one::<PathBuf>("graph").cloned(), Vec::new());
        for paths in matches.get_occurrences::<PathBuf>("initial").into_iter().flatten() {
            let mut paths = Vec::from_iter(paths.cloned());
            if graph.is_none() && paths.len() > 1 {
                graph = paths.pop_if(|last| !is_our_solution(last));
            }
            initial.extend(paths);
        }
        Ok(Self { graph, initial })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|inputs| *self = inputs)
    }
}
