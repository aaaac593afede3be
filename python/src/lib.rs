//! `fpls_par._core`: the library, by labels and plain values. The Python side maps nodes to labels.

mod cluster;
mod errors;
mod frames;
mod graph;
mod optima;
mod run;
mod solution;
mod worker;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the command, and returns its exit code.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    drop(std::panic::take_hook());
    py.detach(|| fpls_par::cli::run(arguments))
}

/// For the test that a panic becomes an exception.
#[pyfunction]
fn panic(py: Python) -> PyResult<()> {
    worker::wait_for(py, || panic!("asked for"))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::cluster::{Caller, Spread, has_paid, methods};
    #[pymodule_export]
    use super::frames::{converts, frame_ends, frame_points, margins, names_ends, wkt_point};
    #[pymodule_export]
    use super::graph::{Graph, file_of, spec_keywords};
    #[pymodule_export]
    use super::optima::{Optima, membership};
    #[pymodule_export]
    use super::run::{prove, run, seconds};
    #[pymodule_export]
    use super::{main, panic, solution::Solution};
    use pyo3::prelude::*;

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        // A panic is raised and not printed. The hook belongs to this module's own copy of `std`.
        std::panic::set_hook(Box::new(|_| {}));
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
