//! What added threads give, and how the command holds up on large sensor networks. Times are those
//! of the whole process.
//!
//!     cargo bench --bench threads -- spread PROBLEM GRAPH...
//!     cargo bench --bench threads -- proofs GRAPH...
//!     cargo bench --bench threads -- gaps
//!     cargo bench --bench threads -- huge
//!
//! For `spread`, a GRAPH such as `16000:30` is a random one of that many vertices and that mean degree.

mod process;

use std::path::Path;

use process::{Measured, Outcome, measure, unit_disk};
use rand::{Rng, SeedableRng};

const THREADS: [usize; 3] = [1, 2, 16];

fn main() -> Outcome {
    let arguments =
        Vec::from_iter(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    let folder = tempfile::tempdir()?;
    let made = folder.path().join("graph.txt");
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["spread", problem, graphs @ ..] => {
            graphs.iter().try_for_each(|graph| spread(problem, graph, &made))
        }
        ["proofs", graphs @ ..] => graphs.iter().try_for_each(|graph| proofs(graph.as_ref())),
        [] | ["gaps"] => gaps(&made),
        ["huge"] => huge(&made),
        _ => Err("the top of benches/threads.rs lists the benchmarks".into()),
    }
}

fn run(line: &str, graph: &Path) -> Outcome<Measured> {
    measure(line, graph, |_, _| {})
}

/// What `figure` gives for the seeds 1 to 3, ascending.
fn over_seeds(line: &str, graph: &Path, figure: fn(&Measured) -> f64) -> Outcome<Vec<f64>> {
    let one = |seed| Ok(figure(&run(&format!("{line} --seed {seed}"), graph)?));
    let mut figures: Vec<f64> = (1..=3).map(one).collect::<Outcome<_>>()?;
    figures.sort_by(f64::total_cmp);
    Ok(figures)
}

fn size(run: &Measured) -> f64 {
    run.solution["size"].as_f64().unwrap_or(f64::NAN)
}

/// The sizes after 6 s on each number of threads, and the worst against one thread's median.
fn spread(problem: &str, name: &str, made: &Path) -> Outcome {
    let counts = name
        .split_once(':')
        .and_then(|(count, degree)| count.parse::<u32>().ok().zip(degree.parse::<u32>().ok()));
    if let Some((count, degree)) = counts {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let edge = |_| format!("{} {}\n", rng.random_range(0..count), rng.random_range(0..count));
        std::fs::write(made, String::from_iter((0..count * degree / 2).map(edge)))?;
    }
    let graph = if counts.is_some() { made } else { name.as_ref() };
    let line = |threads| format!("solve --problem {problem} --time-limit 6 --threads {threads}");
    let sizes: Vec<_> = THREADS
        .iter()
        .map(|threads| over_seeds(&line(threads), graph, size))
        .collect::<Outcome<_>>()?;
    let worst = sizes.iter().map(|sizes| sizes[2]).fold(0.0, f64::max);
    println!("{name}: {sizes:?}; the worst is {:+.2}%", 100.0 * (worst / sizes[0][1] - 1.0));
    Ok(())
}

/// The median time to a proof on each number of threads.
fn proofs(graph: &Path) -> Outcome {
    let median = |threads| {
        Ok(over_seeds(&format!("exact --threads {threads}"), graph, |run| run.seconds)?[1])
    };
    let times: Vec<f64> = THREADS.into_iter().map(median).collect::<Outcome<_>>()?;
    let (sooner, later) = (times[0] / times[1], times[2] / times[1]);
    println!(
        "{}: {times:.2?} s; two threads are {sooner:.2} times sooner, and sixteen take {later:.2} times as long as two",
        graph.display()
    );
    Ok(())
}

fn report(count: u32, line: &str, graph: &Path) -> Outcome {
    let found = run(line, graph)?;
    let (size, bound) = (size(&found), found.solution["lower_bound"].as_f64().unwrap_or(f64::NAN));
    let (gap, seconds, mebibytes) = (100.0 * (1.0 - bound / size), found.seconds, found.mebibytes);
    println!(
        "{count} vertices, {line}: size {size}, bound {bound}, gap {gap:.1}%, {seconds:.2} s, {mebibytes:.0} MiB"
    );
    Ok(())
}

fn gaps(path: &Path) -> Outcome {
    for (count, line) in [
        (2000, "exact -t 60"),
        (10_000, "exact -t 15"),
        (100_000, "exact -t 15"),
        (1_000_000, "solve -t 6"),
    ] {
        unit_disk(path, count)?;
        report(count, line, path)?;
    }
    [
        "solve -t 6 --problem plain",
        "solve -t 20 --problem connected",
        "solve --target 1000000",
        "solve --target 1000000 --problem connected",
    ]
    .into_iter()
    .try_for_each(|line| report(1_000_000, line, path))
}

/// The first solution of one and of ten million vertices, and a time limit on the larger.
fn huge(path: &Path) -> Outcome {
    for count in [1_000_000, 10_000_000] {
        unit_disk(path, count)?;
        (0..2).try_for_each(|_| report(count, &format!("solve --target {count}"), path))?;
    }
    report(10_000_000, "solve -t 60", path)
}
