//! The paper's experiments, and the table of best known sizes.
//!
//!     cargo bench --bench paper -- tiny
//!     cargo bench --bench paper -- times SECONDS FOLDER...      > docs/times.svg
//!     cargo bench --bench paper -- best-known SECONDS FOLDER... > benches/best_known.csv
//!     cargo bench --bench paper -- best-known-of PROBLEM SECONDS FOLDER... >> benches/best_known.csv
//!     cargo bench --bench paper -- best-known-asked SECONDS FOLDER [START...] >> benches/best_known.csv
//!     cargo bench --bench paper -- certify SECONDS FOLDER...

mod asked;
mod certify;
mod chart;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use fpls_par::{Algorithm, Components, Graph, Problem, ReadOptions, Solution, SolveOptions};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    let arguments =
        Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    let limit = |text: &str| Outcome::Ok(Duration::try_from_secs_f64(text.parse()?)?);
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        [] | ["tiny"] => tiny(),
        ["best-known-asked", seconds, folder, starts @ ..] => {
            asked::best_known(seconds, Path::new(folder), starts)
        }
        ["times", seconds, folders @ ..] => times(limit(seconds)?, &files(folders)?),
        ["best-known", seconds, folders @ ..] => {
            println!(
                "instance,vertices,edges,size,lower_bound,proved,paper_best,problem,published_best,beats_published,flags,covered,covered_bound,reach,reach_bound,certified"
            );
            best_known(limit(seconds)?, &files(folders)?, Problem::WeaklyConnected)
        }
        ["best-known-of", problem, seconds, folders @ ..] => best_known(
            limit(seconds)?,
            &files(folders)?,
            clap::ValueEnum::from_str(problem, false)?,
        ),
        ["certify", seconds, folders @ ..] => certify::certify(limit(seconds)?, &files(folders)?),
        _ => Err("the top of benches/paper/main.rs lists the experiments".into()),
    }
}

/// Each file with its name, folder by folder.
fn files(folders: &[&str]) -> Outcome<Vec<(String, PathBuf)>> {
    let mut all = Vec::new();
    for folder in folders {
        let paths = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
        let mut paths = paths.collect::<Outcome<Vec<_>>>()?;
        paths.sort();
        for path in paths {
            let name = path.file_name().and_then(|name| name.to_str()?.split('.').next());
            all.push((name.ok_or("a file's name is not text")?.to_string(), path));
        }
    }
    Ok(all)
}

fn largest_component(path: &Path) -> Outcome<Graph> {
    let mut options = ReadOptions::default();
    options.components = Components::Largest;
    Ok(Graph::read(path, &options)?)
}

/// The problems that must connect take the largest component, as the papers do.
fn posed(path: &Path, problem: Problem) -> Outcome<Graph> {
    let mut graph = match problem {
        Problem::Plain => Graph::read(path, &ReadOptions::default())?,
        _ => largest_component(path)?,
    };
    graph.set_problem(problem, 1)?;
    Ok(graph)
}

/// The number that follows these cells in some row of a table.
fn figure_after(table: &str, cells: &str) -> Option<usize> {
    table.lines().find_map(|row| {
        format!(",{row}").split_once(&format!(",{cells},"))?.1.split(',').next()?.parse().ok()
    })
}

/// The best size that the paper reports for FPLS.
fn published(name: &str) -> Option<usize> {
    figure_after(include_str!("../published.csv"), &format!("{name},FPLS"))
}

fn on_one_thread(
    graph: &Graph,
    algorithm: Algorithm,
    seed: u64,
    change: impl FnOnce(&mut SolveOptions),
) -> Outcome<Solution> {
    let mut options = SolveOptions::default();
    (options.algorithm, options.threads, options.seed) = (algorithm, Some(1), seed);
    change(&mut options);
    Ok(fpls_par::solve(graph, &options)?)
}

/// Exact against ten runs of FPLS, on unit-disk graphs of the paper's 24 sizes, areas and radii.
fn tiny() -> Outcome {
    println!(
        "| vertices | area | radius | optimum | ms to prove | FPLS best | mean | ms to best |"
    );
    println!("| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (count, area, least) in [(15, 80, 15), (20, 100, 20), (25, 100, 20), (30, 150, 25)] {
        for radius in least..least + 6 {
            let line =
                format!("generate udg --quiet --vertices {count} --area {area} --radius {radius}");
            let made =
                Command::new(env!("CARGO_BIN_EXE_fpls-par")).args(line.split(' ')).output()?;
            let graph = Graph::from_reader(&made.stdout[..], &ReadOptions::default())?;
            let exact = fpls_par::exact(&graph, &SolveOptions::default())?;
            let runs = (1..=10).map(|seed| on_one_thread(&graph, Algorithm::Fpls, seed, |_| {}));
            let runs = runs.collect::<Outcome<Vec<_>>>()?;
            let mean =
                |of: fn(&Solution) -> f64| runs.iter().map(of).sum::<f64>() / runs.len() as f64;
            println!(
                "| {count} | {area} | {radius} | {} | {:.1} | {} | {:.1} | {:.2} |",
                exact.size(),
                exact.time().as_secs_f64() * 1e3,
                runs.iter().map(Solution::size).min().unwrap_or(0),
                mean(|run| run.size() as f64),
                mean(|run| run.time_to_best().as_secs_f64() * 1e3)
            );
        }
    }
    Ok(())
}

/// A chart of each algorithm's median time, over three seeds, to the paper's best size. The figures
/// also go to stderr.
fn times(limit: Duration, files: &[(String, PathBuf)]) -> Outcome {
    let mut columns = Vec::new();
    for (name, path) in files {
        let Some(target) = published(name) else { continue };
        let graph = largest_component(path)?;
        let median = |algorithm| {
            let mut times = Vec::new();
            for seed in 1..=3 {
                let run = on_one_thread(&graph, algorithm, seed, |options| {
                    (options.time_limit, options.target) = (Some(limit), Some(target));
                })?;
                times.push(if run.size() <= target { run.time_to_best() } else { Duration::MAX });
            }
            times.sort();
            Outcome::Ok(Some(times[1]).filter(|&time| time < Duration::MAX))
        };
        let times = [median(Algorithm::Fpls)?, median(Algorithm::FplsPlus)?];
        eprintln!("{name}: {times:?}");
        columns.push((name.as_str(), times));
    }
    print!("{}", chart::svg(&columns, ["fpls", "fpls-plus"], limit));
    Ok(())
}

/// `exact` on each graph and, where that leaves a gap, `solve` for half as long.
fn best_known(limit: Duration, files: &[(String, PathBuf)], problem: Problem) -> Outcome {
    for (name, path) in files {
        let graph = posed(path, problem)?;
        let mut options = SolveOptions::default();
        options.time_limit = Some(limit);
        let exact = fpls_par::exact(&graph, &options)?;
        let (mut size, mut bound) = (exact.size(), exact.lower_bound());
        if !exact.is_optimal() {
            (options.time_limit, options.target) = (Some(limit / 2), Some(bound));
            let searched = fpls_par::solve(&graph, &options)?;
            (size, bound) = (size.min(searched.size()), bound.max(searched.lower_bound()));
        }
        let paper = published(name).filter(|_| problem == Problem::WeaklyConnected);
        let plain = figure_after(include_str!("../published_plain.csv"), name);
        let best = if problem == Problem::Plain { plain } else { paper };
        let paper = paper.map(|best| best.to_string()).unwrap_or_default();
        let (vertices, edges) = (graph.vertex_count(), graph.edge_count());

        let compared = best.map_or(",".into(), |best| format!("{best},{}", size < best));
        println!(
            "{name},{vertices},{edges},{size},{bound},{},{paper},{problem},{compared},,,,,,false",
            size == bound
        );
    }
    Ok(())
}
