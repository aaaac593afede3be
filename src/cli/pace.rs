//! `fpls-par pace`

use std::ffi::OsString;

/// Longer than anyone waits. With a limit, `solve` does not end when it stalls.
const FOR_GOOD: &str = "100000h";

/// Solve plain domination as in PACE 2025: from standard input to standard output, until SIGTERM
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  timeout 300 fpls-par pace < graph.gr > graph.sol\n  fpls-par pace --exact < graph.gr"
)]
pub(super) struct Arguments {
    /// Spend the time on a proof, as in the exact track. With no proof, print nothing and exit 3
    #[arg(long)]
    exact: bool,
    /// Threads to use
    #[arg(short = 'j', long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// The seed of all random choices
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

impl Arguments {
    /// The ordinary command that this one stands for.
    pub fn spelt_out(&self, quiet: bool) -> Vec<OsString> {
        let Self { exact, threads, seed } = self;
        let command =
            if *exact { "exact".into() } else { format!("solve --time-limit {FOR_GOOD}") };
        let line = format!(
            "fpls-par {command} --pace --problem plain --output-format pace --threads {threads} --seed {seed}"
        );
        line.split(' ').chain(quiet.then_some("--quiet")).map(OsString::from).collect()
    }
}
