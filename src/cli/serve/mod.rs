//! `fpls-par serve`: the planner in the browser.
//!
//! The page sends a question as flags. They are parsed as those of `exact` or `solve` are, and run by the same code, so
//! the command that the page shows is the one that has run.

mod asked;
mod curve;
mod http;
mod options;
mod refusal;
mod samples;
mod saving;
mod session;
mod shelf;
mod worker;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use asked::Launch;
use session::Planner;
use shelf::Shelf;

use super::console::Console;
use super::exit::Exit;
use super::question::Typed;
use super::{signals, solve};
use crate::support::error::Error;
use crate::support::output::Output;

const ABOUT: &str = "Plan in the browser: load tables, ask, and change the plan on a map";

const EXAMPLES: &str = "\
The planner listens on this machine alone, and answers only at the address that it prints. Ctrl-C ends it.
The flags are its first question. The files of --output, --clusters and the like follow each new plan.

Examples:
  fpls-par serve
  fpls-par serve meters.csv --candidates masts.csv --radius 1200 --skip-unreachable
  fpls-par serve graph.txt --no-open --port 8080";

#[derive(clap::Args)]
#[command(about = ABOUT, long_about = None, after_help = EXAMPLES)]
#[command(mut_arg("graph", |arg| arg.help("The graph file, or `-` for standard input. With none, the page asks for files")))]
#[command(mut_arg("output", |arg| arg.help("Write each new plan here")))]
#[command(mut_arg("each", |arg| arg.hide(true)), mut_arg("resume", |arg| arg.hide(true)))]
pub(super) struct Arguments {
    // First, as the others take their values out of it.
    #[command(flatten)]
    typed: Typed,
    /// The port on 127.0.0.1 [default: any that is free]
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    port: u16,
    /// Only print the address, and start no browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    first: solve::Arguments,
}

fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_desktop = cfg!(any(windows, target_os = "macos")) && !is_set("SSH_CONNECTION");
    is_desktop || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")
}

pub(super) fn run(arguments: &Arguments, console: Console) -> Result<Exit, Error> {
    let failed =
        |what: &str, error: std::io::Error| Error::Failed(format!("cannot {what}: {error}"));
    let mut shelf = Shelf::new().map_err(|error| failed("make a folder for uploads", error))?;
    let (first, launch) =
        Launch::of(&arguments.typed.0, arguments.first.order()?, &mut shelf, console)?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, arguments.port))
        .map_err(|error| failed(&format!("listen on port {}", arguments.port), error))?;
    let door = http::Door::new(&listener).map_err(|error| failed("make a token", error))?;
    let (address, ended) = (door.address(), signals::interrupt_flag()?);
    let planner = Arc::new(Planner::new(shelf, first, launch));
    worker::start(Arc::clone(&planner)).map_err(|error| failed("start a thread", error))?;

    console.say("the planner is at this address, until Ctrl-C:");
    Output::Stdout.write(|out| writeln!(out, "{address}").and_then(|()| out.flush()))?;
    if !arguments.no_open && has_display() {
        console.warn_all(
            open::that_detached(&address).err().map(|error| failed("start a browser", error)),
        );
    }
    let served = http::serve(listener, door, &planner, &ended);
    planner.close();
    served.map(|()| Exit::Done).map_err(|error| failed("serve the page", error))
}
