//! Remakes and checks the certificate of each proved size in the table of best known sizes.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use fpls_par::{Problem, Proof, SolveOptions};

use super::{Outcome, posed};

const TABLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/best_known.csv");

/// Rewrites the last column for the graphs that are among the files, and prints what each took.
pub fn certify(limit: Duration, files: &[(String, PathBuf)]) -> Outcome {
    let (folder, mut table) = (tempfile::tempdir()?, String::new());
    let (certificate, mut options) = (folder.path().join("proof.cert"), SolveOptions::default());
    (options.time_limit, options.certificate) = (Some(limit), Some(certificate.clone()));
    println!("instance,problem,certified,seconds_to_make,seconds_to_check,bytes");
    for line in std::fs::read_to_string(TABLE)?.lines() {
        let mut cells = Vec::from_iter(line.split(','));
        if let [name, _, _, size, _, "true", _, problem, _, _, "", .., certified] = &mut cells[..]
            && let Some((_, path)) = files.iter().find(|(file, _)| file == name)
        {
            let graph = posed(path, Problem::from_str(problem, false)?)?;
            let (solution, started) = (fpls_par::exact(&graph, &options)?, Instant::now());
            let is_minimum =
                fpls_par::verify_certificate(&graph, solution.vertices(), &certificate)?
                    == Proof::Minimum;
            if is_minimum && solution.size() != size.parse::<usize>()? {
                return Err(format!(
                    "{name}: the table has {size}, but {} is certified",
                    solution.size()
                )
                .into());
            }
            *certified = if is_minimum { "true" } else { "false" };
            let [made, checked] =
                [solution.time(), started.elapsed()].map(|time| time.as_secs_f64());
            println!(
                "{name},{problem},{certified},{made:.2},{checked:.2},{}",
                certificate.metadata()?.len()
            );
        }
        table += &(cells.join(",") + "\n");
    }
    Ok(std::fs::write(TABLE, table)?)
}
