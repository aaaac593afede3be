//! One file a command, and what the commands share. No other code prints.

mod bench;
mod console;
mod deadline;
mod draw;
mod each;
mod exact;
mod exit;
mod failures;
mod generate;
mod input;
mod inputs;
mod job;
mod optima;
mod pace;
mod provenance;
mod question;
mod serve;
mod settings;
mod signals;
mod solve;
pub(crate) mod spelling;
mod stated;
mod stats;
mod summary;
mod trace;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};
use exit::{Exit, exit_code};

const EXAMPLES: &str = "\
Examples:
  fpls-par solve graph.txt -o sol.json    find a small set
  fpls-par verify sol.json                check it
  fpls-par exact graph.txt                prove a minimum
  fpls-par draw sol.json -o net.svg       look at it
  fpls-par serve                          plan on a map, in the browser

Exit codes: 0 done, 1 set rejected, 2 bad usage or unreadable input, 3 proof undecided";

/// Minimum dominating sets, verified and proved: weakly connected, plain, total, connected or independent
#[derive(Parser)]
#[command(name = "fpls-par", version, after_help = EXAMPLES, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print nothing on stderr but errors
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Arguments),
    Verify(verify::Arguments),
    Exact(exact::Arguments),
    Bench(bench::Arguments),
    Draw(draw::Arguments),
    Serve(serve::Arguments),
    Generate(generate::Arguments),
    Pace(pace::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(fpls-par completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// As [`main`], with the program's name first. It may end the process.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let started = Instant::now();
    let Arguments { command, quiet } = Arguments::parse_from(arguments);
    let of = |command| console::Console { quiet, command, started };
    let result = match command {
        Command::Solve(arguments) => arguments.order().and_then(|order| order.run(of("solve"))),
        Command::Verify(arguments) => verify::run(&arguments, of("verify")),
        Command::Exact(arguments) => arguments.order().run(of("exact")),
        // A SIGTERM while the graph is still being read must get an answer too.
        Command::Pace(arguments) => match signals::interrupt_flag() {
            Ok(_) => return run(arguments.spelt_out(quiet)),
            Err(error) => Err(error),
        },
        Command::Bench(arguments) => bench::run(&arguments, of("bench")),
        Command::Draw(arguments) => draw::run(&arguments, of("draw")),
        Command::Serve(arguments) => serve::run(&arguments, of("serve")),
        Command::Generate(arguments) => generate::run(&arguments, of("generate")),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "fpls-par", &mut script);
            crate::support::output::Output::Stdout
                .write(|out| out.write_all(&script))
                .map(|()| Exit::Done)
        }
    };
    exit_code(result)
}
