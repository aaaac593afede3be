//! What added threads give.

use std::path::Path;

use crate::process::{Measured, Outcome, measure};

const THREADS: [usize; 3] = [1, 2, 16];

/// What `figure` gives for the seeds 1 to 3, ascending.
fn over_seeds(line: &str, graph: &Path, figure: fn(Measured) -> f64) -> Outcome<Vec<f64>> {
    let one = |seed| measure(&format!("{line} --seed {seed}"), graph).map(figure);
    let mut figures: Vec<f64> = (1..=3).map(one).collect::<Outcome<_>>()?;
    figures.sort_by(f64::total_cmp);
    Ok(figures)
}

/// The sizes after 6 s on each number of threads.
pub fn spread(problem: &str, graph: &Path) -> Outcome {
    let line = |threads| format!("solve --problem {problem} --time-limit 6 --threads {threads}");
    let sizes =
        THREADS.iter().map(|threads| over_seeds(&line(threads), graph, |run| run.figure("/size")));
    println!("{:?}", sizes.collect::<Outcome<Vec<_>>>()?);
    Ok(())
}

/// The median time to a proof on each number of threads.
pub fn proofs(graph: &Path) -> Outcome {
    let median = |threads| {
        Ok(over_seeds(&format!("exact --threads {threads}"), graph, |run| run.seconds)?[1])
    };
    println!("{:.2?} s", THREADS.into_iter().map(median).collect::<Outcome<Vec<_>>>()?);
    Ok(())
}

/// When two threads reach the size that one ends with. A run fits its schedule to its limit, so one that knows of an
/// earlier end does better by then.
pub fn sooner(graph: &Path) -> Outcome {
    for seed in 1..=3 {
        let solve = |flags: &str| measure(&format!("solve --seed {seed} {flags}"), graph);
        let target = solve("-j 1 -t 10")?.figure("/size");
        let ratio = 10.0 / solve(&format!("-j 2 -t 10 --target {target}"))?.seconds;
        let size = solve("-j 2 -t 6.25")?.figure("/size");
        println!(
            "size {target} on one thread; two are {ratio:.2} times sooner, and reach {size} in 6.25 s"
        );
    }
    Ok(())
}

/// Moves and restarts a second, on one thread and on two.
pub fn rates(graph: &Path) -> Outcome {
    for flags in ["fpls -j 1", "fpls -j 2", "fpls-plus -j 1", "fpls-plus -j 2"] {
        let run = measure(&format!("solve -t 2 --algorithm {flags}"), graph)?;
        let [moves, restarts] =
            ["/run/moves", "/run/restarts"].map(|key| run.figure(key) / run.seconds);
        println!("{flags}: {moves:.0} moves and {restarts:.0} restarts a second");
    }
    Ok(())
}
