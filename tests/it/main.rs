//! The library and the command, as users call them. One binary, so that CBC is linked once.

mod bench;
mod command;
mod draw;
#[cfg(all(any(feature = "bundled-cbc", feature = "system-cbc"), unix))]
mod exact;
mod formats;
mod generate;
#[cfg(unix)]
mod nothing_lost;
mod small_graphs;
mod solve;
mod solve_command;
mod verify_command;
