//! The library and the command, as users call them. One binary, so that CBC is linked once.

mod added;
mod aimed;
mod aims;
mod aims_command;
mod backhaul;
mod backhaul_command;
mod bench;
mod capacity;
mod certificates;
mod command;
mod connected;
mod draw;
mod each;
mod family;
mod formats;
mod generate;
#[cfg(feature = "gis")]
mod gis;
mod guards;
mod independent;
mod layers;
mod methods;
#[cfg(all(any(feature = "bundled-cbc", feature = "system-cbc"), unix))]
mod mip;
mod nauty;
#[cfg(unix)]
mod nothing_lost;
mod optima;
mod planning;
mod planning_command;
mod plans;
mod posed;
mod provers;
mod reach;
mod release_0_1;
mod sites;
mod siting;
mod siting_command;
mod small_graphs;
mod solve;
mod solve_command;
mod streets;
mod tables;
mod terrain;
mod verify_command;
mod wording;

use fpls_par::{Amount, Graph, Problem};
