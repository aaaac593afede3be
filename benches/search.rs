//! The speed of the searches on given graphs. Each figure is a ratio within one run.
//!
//!     cargo bench --bench search -- restarts GRAPH...
//!     cargo bench --bench search -- moves GRAPH...
//!     cargo bench --bench search -- time-to-best GRAPH...
//!     cargo bench --bench search -- sizes GRAPH...
//!     cargo bench --bench search -- threads GRAPH...
//!
//! The GRAPH `random` is made on the spot: 100,000 vertices of mean degree 10.

use std::error::Error;
use std::path::Path;
use std::time::{Duration, Instant};

use fpls_par::{Algorithm, Graph, ReadOptions, Solution, SolveOptions};
use rand::{Rng, SeedableRng};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const ALGORITHMS: [Algorithm; 2] = [Algorithm::Fpls, Algorithm::FplsPlus];

fn main() -> Outcome {
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let measure = match arguments.next().as_deref() {
        Some("restarts") => restarts,
        Some("moves") | None => moves,
        Some("time-to-best") => time_to_best,
        Some("sizes") => sizes,
        Some("threads") => threads,
        Some(other) => {
            return Err(
                format!("no benchmark {other:?}; the top of benches/search.rs lists them").into()
            );
        }
    };
    let mut paths = Vec::from_iter(arguments);
    if paths.is_empty() {
        paths.push("samples/network.txt".into());
    }
    for path in &paths {
        let name = Path::new(path).file_name().and_then(|name| name.to_str()?.split('.').next());
        let graph =
            if path == "random" { random() } else { Graph::read(path, &ReadOptions::default()) };
        measure(name.unwrap_or(path), &graph?)?;
    }
    Ok(())
}

fn random() -> Result<Graph, fpls_par::Error> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    Graph::from_edges(
        (0..500_000).map(|_| (rng.random_range(0..100_000u32), rng.random_range(0..100_000u32))),
    )
}

fn solve(
    graph: &Graph,
    algorithm: Algorithm,
    threads: usize,
    change: impl FnOnce(&mut SolveOptions),
) -> Result<Solution, fpls_par::Error> {
    let mut options = SolveOptions::default();
    (options.algorithm, options.threads) = (algorithm, Some(threads));
    change(&mut options);
    fpls_par::solve(graph, &options)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Restarts a second on two threads, against two one-thread runs side by side.
fn restarts(name: &str, graph: &Graph) -> Outcome {
    for (algorithm, each) in [(Algorithm::Fpls, 128), (Algorithm::FplsPlus, 40)] {
        let rate = |threads: usize, seed| {
            let start = Instant::now();
            let solution = solve(graph, algorithm, threads, |options| {
                (options.restarts, options.seed) = (Some(each * threads as u64), seed)
            });
            solution.map(|solution| solution.restarts() as f64 / start.elapsed().as_secs_f64())
        };
        let (mut rates, mut ratios) = (Vec::new(), Vec::new());
        for seed in 1..=7 {
            let (one, other) = std::thread::scope(|scope| {
                let other = scope.spawn(|| rate(1, seed + 100));
                (rate(1, seed), other.join().expect("the solver does not panic"))
            });
            let together = rate(2, seed)?;
            rates.push(together);
            ratios.push(together / (one? + other?));
        }
        println!(
            "{name} {algorithm:?}: {:.0} restarts/s on 2 threads, {:.0}% of two separate runs",
            median(rates),
            100.0 * median(ratios)
        );
    }
    Ok(())
}

/// Additions and removals a second, on one thread.
fn moves(name: &str, graph: &Graph) -> Outcome {
    for algorithm in ALGORITHMS {
        let solution = solve(graph, algorithm, 1, |options| {
            options.time_limit = Some(Duration::from_secs(2))
        })?;
        println!(
            "{name} {algorithm:?}: {:.2} million moves/s",
            solution.moves() as f64 / solution.time().as_secs_f64() / 1e6
        );
    }
    Ok(())
}

/// The time to the paper's best size on two threads. A run that never gets there counts at its limit.
fn time_to_best(name: &str, graph: &Graph) -> Outcome {
    const LIMIT: Duration = Duration::from_secs(20);
    let rows = include_str!("published.csv").lines().map(|line| Vec::from_iter(line.split(',')));
    let row = rows
        .into_iter()
        .find(|row| row[1..3] == [name, "FPLS"])
        .ok_or("the paper has no graph of this name")?;
    let target = row[3].parse()?;
    let mut seconds = Vec::new();
    for algorithm in ALGORITHMS {
        let run = |seed| {
            solve(graph, algorithm, 2, |options| {
                (options.time_limit, options.target, options.seed) =
                    (Some(LIMIT), Some(target), seed)
            })
        };
        let runs: Vec<Solution> = (1..=3).map(run).collect::<Result<_, _>>()?;
        let time = |run: &Solution| {
            if run.size() <= target { run.time_to_best() } else { LIMIT }.as_secs_f64()
        };
        let (mean, hits) = (
            runs.iter().map(time).sum::<f64>() / 3.0,
            runs.iter().filter(|run| run.size() <= target).count(),
        );
        println!(
            "{name} {algorithm:?}: size {target} after {mean:.4} s, reached in {hits} of 3 runs"
        );
        seconds.push(mean);
    }
    println!("{name}: {:.0} times sooner", seconds[0] / seconds[1]);
    Ok(())
}

const LONG_RUN: Duration = Duration::from_secs(10);

fn long_run(graph: &Graph, threads: usize, seed: u64, target: Option<usize>) -> Outcome<Solution> {
    Ok(solve(graph, Algorithm::FplsPlus, threads, |options| {
        (options.time_limit, options.seed, options.target) = (Some(LONG_RUN), seed, target)
    })?)
}

/// What one thread reaches with three seeds.
fn sizes(name: &str, graph: &Graph) -> Outcome {
    let sizes = (1..=3).map(|seed| Ok(long_run(graph, 1, seed, None)?.size()));
    println!(
        "{name}: sizes {:?} after {LONG_RUN:?} on one thread",
        sizes.collect::<Outcome<Vec<_>>>()?
    );
    Ok(())
}

/// How much sooner two threads reach the size that one thread ends with. A miss counts as 1.
fn threads(name: &str, graph: &Graph) -> Outcome {
    let mut ratios = Vec::new();
    for seed in 1..=3 {
        let target = long_run(graph, 1, seed, None)?.size();
        let two = long_run(graph, 2, seed, Some(target))?;
        let time = if two.size() <= target { two.time_to_best() } else { LONG_RUN };
        println!(
            "{name}, seed {seed}: size {target} on one thread, {} after {time:.1?} on two",
            two.size()
        );
        ratios.push(LONG_RUN.div_duration_f64(time));
        // A run fits its schedule to its limit, so one that knows of an earlier end does better by then.
        let shorter = LONG_RUN.div_f64(1.6);
        let size = solve(graph, Algorithm::FplsPlus, 2, |options| {
            (options.time_limit, options.seed) = (Some(shorter), seed)
        })?
        .size();
        println!("{name}, seed {seed}: size {size} on two threads with a limit of {shorter:?}");
    }
    println!("{name}: {:.2} times sooner", median(ratios));
    Ok(())
}
