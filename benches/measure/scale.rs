//! Time and memory on graphs that are made on the spot.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use crate::process::{BINARY, Measured, Outcome, measure, unit_disk, unit_disk_of_degree};

type Edges = Vec<(u32, u32)>;

/// The whole process, from reading to the written file.
fn solve(graph: &Path, flags: &str) -> Outcome<Measured> {
    measure(&format!("solve {flags}"), graph)
}

pub fn write(path: &Path, edges: &Edges) -> Outcome {
    let mut out = BufWriter::new(File::create(path)?);
    edges.iter().try_for_each(|(a, b)| writeln!(out, "{a} {b}"))?;
    Ok(out.flush()?)
}

/// Preferential attachment with five edges a vertex, under shuffled labels.
fn power_law(path: &Path, count: u32) -> Outcome {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let mut edges: Edges = vec![(0, 1)];
    for vertex in 2..count {
        let earlier = edges.len();
        for _ in 0..5 {
            let (a, b) = edges[rng.random_range(0..earlier)];
            edges.push((vertex, if rng.random() { a } else { b }));
        }
    }
    let mut labels = Vec::from_iter(0..count);
    labels.shuffle(&mut rng);
    write(path, &edges.into_iter().map(|(a, b)| (labels[a as usize], labels[b as usize])).collect())
}

pub fn growth(path: &Path) -> Outcome {
    for (family, make) in
        [("unit-disk", unit_disk as fn(&Path, u32) -> Outcome), ("power-law", power_law)]
    {
        let mut figures = Vec::new();
        for count in [100_000, 1_000_000] {
            make(path, count)?;
            let first = first_solution(path, "--seed 1")?.seconds;
            let (two, sixteen) = (
                solve(path, "--threads 2 --time-limit 10")?,
                solve(path, "--threads 16 --time-limit 10")?,
            );
            println!(
                "{family}, {count} vertices, {} edges: first set {:.2} s; after 10 s size {}, {:.0} MiB; \
                 on 16 threads size {}, {:.0} MiB, ended at {:.1} s",
                two.solution["graph"]["edges"],
                first,
                two.solution["size"],
                two.mebibytes,
                sixteen.solution["size"],
                sixteen.mebibytes,
                sixteen.seconds
            );
            figures.push([first, two.mebibytes]);
        }
        println!(
            "{family}: time grows {:.1} times, memory {:.1} times",
            figures[1][0] / figures[0][0],
            figures[1][1] / figures[0][1]
        );
    }
    Ok(())
}

pub fn shapes(path: &Path) -> Outcome {
    const MILLION: u32 = 1_000_000;
    // Three-sided prisms and smaller cycles: the reductions settle some, and leave the others.
    let tiny = |at: u32| {
        let (first, size) = (6 * at, 3 + at % 4);
        let ring = (0..size).map(move |v| (first + v, first + (v + 1) % size));
        ring.chain(
            [(0, 2), (3, 5), (1, 4)]
                .into_iter()
                .filter(move |_| size == 6)
                .map(move |(a, b)| (first + a, first + b)),
        )
    };
    let shapes: [(&str, &dyn Fn() -> Edges); 6] = [
        ("star of a million leaves", &|| (1..=MILLION).map(|leaf| (0, leaf)).collect()),
        ("K(3, 200000)", &|| (0..3).flat_map(|a| (3..200_003).map(move |b| (a, b))).collect()),
        ("clique of 3000", &|| (0..3000).flat_map(|b| (0..b).map(move |a| (a, b))).collect()),
        ("path of a million", &|| (1..MILLION).map(|v| (v - 1, v)).collect()),
        ("grid of a million", &|| {
            (0..MILLION)
                .filter(|v| v % 1000 > 0)
                .map(|v| (v - 1, v))
                .chain((1000..MILLION).map(|v| (v - 1000, v)))
                .collect()
        }),
        ("300,000 tiny components", &|| (0..300_000).flat_map(tiny).collect()),
    ];
    for (name, edges) in shapes {
        write(path, &edges())?;
        for algorithm in ["fpls-plus", "fpls"] {
            let Measured { seconds, mebibytes, solution } =
                solve(path, &format!("--threads 2 --time-limit 10 --algorithm {algorithm}"))?;
            println!(
                "{name}, {algorithm}: size {}, bound {}, {seconds:.2} s, {mebibytes:.0} MiB",
                solution["size"], solution["lower_bound"]
            );
        }
    }
    Ok(())
}

fn first_solution(graph: &Path, flags: &str) -> Outcome<Measured> {
    median_run(graph, &format!("--target 1e9 {flags}"))
}

/// Of five.
fn median_run(graph: &Path, flags: &str) -> Outcome<Measured> {
    let runs = (0..5).map(|_| solve(graph, &format!("--threads 2 {flags}")));
    let mut runs: Vec<_> = runs.collect::<Outcome<_>>()?;
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(runs.swap_remove(2))
}

/// Uniform points, with a candidate for each ten clients and about 125 clients in reach of each.
pub fn candidates(clients: &Path, candidates: &Path) -> Outcome {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for count in [100_000u32, 1_000_000] {
        let side = (1000.0 * f64::from(count)).sqrt();
        for (path, prefix, count) in [(clients, 'c', count), (candidates, 's', count / 10)] {
            let mut out = BufWriter::new(File::create(path)?);
            writeln!(out, "id,x,y")?;
            for at in 0..count {
                writeln!(
                    out,
                    "{prefix}{at},{:.1},{:.1}",
                    side * rng.random::<f64>(),
                    side * rng.random::<f64>()
                )?;
            }
            out.flush()?;
        }
        let flags =
            format!("--candidates {} --radius 200 --skip-unreachable", candidates.display());
        let Measured { seconds, mebibytes, .. } = first_solution(clients, &flags)?;
        println!("{count} clients: first solution in {seconds:.2} s and {mebibytes:.0} MiB");
    }
    Ok(())
}

/// A grid of a million crossings that lacks a tenth of its streets, with about 33 in reach of each.
pub fn streets(path: &Path) -> Outcome {
    const SIDE: u32 = 1000;
    let (mut rng, mut out) =
        (rand_chacha::ChaCha8Rng::seed_from_u64(1), BufWriter::new(File::create(path)?));
    writeln!(out, "source,target,length")?;
    for from in 0..SIDE * SIDE {
        for (to, is_inside) in
            [(from + 1, from % SIDE + 1 < SIDE), (from + SIDE, from + SIDE < SIDE * SIDE)]
        {
            if is_inside && rng.random_bool(0.9) {
                writeln!(out, "{from},{to},{:.1}", rng.random_range(60.0..140.0))?;
            }
        }
    }
    out.flush()?;
    for problem in ["plain", "weakly-connected", "connected"] {
        let Measured { seconds, mebibytes, .. } =
            first_solution(path, &format!("--length length --within 400 --problem {problem}"))?;
        println!("streets, {problem}: first solution in {seconds:.2} s and {mebibytes:.0} MiB");
    }
    let limited = solve(path, "--length length --within 400 --time-limit 1.5")?;
    println!("streets, under a limit of 1.5 s: ended at {:.2} s", limited.seconds);
    Ok(())
}

/// Backup and budgets on unit-disk graphs of mean degree 15. The budget buys about 90% of the cover.
pub fn aims(path: &Path) -> Outcome {
    for count in [10_000, 100_000] {
        unit_disk_of_degree(path, count, 15.0)?;
        let budget = format!("--budget {}", count / 20);
        for aim in ["--cover 2", "--survive", &budget] {
            let is_budget = aim == budget;
            let first =
                median_run(path, &format!("{aim} --target {}", if is_budget { 1 } else { count }))?;
            let last = solve(path, &format!("--threads 2 --time-limit 10 {aim}"))?.solution;
            let keys =
                if is_budget { ["covered", "covered_bound"] } else { ["size", "lower_bound"] };
            let [value, bound] = keys.map(|key| last[key].as_f64().unwrap_or(f64::NAN));
            println!(
                "{count} vertices, {aim}: first solution in {:.3} s; after 10 s {value}, bound {bound}, gap {:.1}%",
                first.seconds,
                100.0 * (value - bound).abs() / value
            );
        }
    }
    Ok(())
}

/// `verify --failures` beside a plain `verify`, on a million vertices.
pub fn failures(graph: &Path, plan: &Path) -> Outcome {
    unit_disk(graph, 1_000_000)?;
    let run = |command: &mut Command| {
        let started = Instant::now();
        let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status()?;
        Outcome::Ok(status.success().then(|| started.elapsed()).ok_or("the command failed")?)
    };
    run(Command::new(BINARY).args(["solve", "--target", "1e9"]).arg(graph).arg("-o").arg(plan))?;
    for flags in [&["verify"][..], &["verify", "--failures", "--json"]] {
        let times = (0..5).map(|_| run(Command::new(BINARY).args(flags).arg(plan)));
        let mut times: Vec<_> = times.collect::<Outcome<_>>()?;
        times.sort();
        println!("{}: {:.2} s", flags.join(" "), times[2].as_secs_f64());
    }
    Ok(())
}

fn report(count: u32, line: &str, graph: &Path) -> Outcome {
    let found = measure(&format!("{line} --stats"), graph)?;
    let (size, bound) = (found.figure("/size"), found.figure("/lower_bound"));
    let idle =
        100.0 * found.figure("/run/idle_seconds") / found.figure("/run/threads") / found.seconds;
    let (gap, seconds, mebibytes) = (100.0 * (1.0 - bound / size), found.seconds, found.mebibytes);
    println!(
        "{count} vertices, {line}: size {size}, bound {bound}, gap {gap:.1}%, {seconds:.2} s, {mebibytes:.0} MiB, {idle:.1}% idle"
    );
    Ok(())
}

pub fn gaps(path: &Path) -> Outcome {
    for (count, line) in [
        (2000, "exact -t 45"),
        (10_000, "exact -t 60"),
        (100_000, "exact -t 15"),
        (100_000, "solve -t 15"),
        (1_000_000, "exact -t 60"),
        (1_000_000, "solve -t 60"),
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
pub fn huge(path: &Path) -> Outcome {
    for count in [1_000_000, 10_000_000] {
        unit_disk(path, count)?;
        (0..2).try_for_each(|_| report(count, &format!("solve --target {count}"), path))?;
    }
    report(10_000_000, "solve -t 60", path)
}
