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
    worker::wait_for(py, |_| panic!("asked for"))
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    // A panic is raised and not printed. The hook belongs to this module's own copy of `std`.
    std::panic::set_hook(Box::new(|_| {}));
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<solution::Solution>()?;
    module.add_function(wrap_pyfunction!(run::run, module)?)?;
    module.add_class::<cluster::Spread>()?;
    module.add_class::<cluster::Caller>()?;
    module.add_class::<optima::Optima>()?;
    module.add_function(wrap_pyfunction!(optima::membership, module)?)?;
    module.add_function(wrap_pyfunction!(run::prove, module)?)?;
    module.add_function(wrap_pyfunction!(run::seconds, module)?)?;
    module.add_function(wrap_pyfunction!(run::check_files, module)?)?;
    module.add_function(wrap_pyfunction!(frames::frame_ends, module)?)?;
    module.add_function(wrap_pyfunction!(frames::frame_points, module)?)?;
    module.add_function(wrap_pyfunction!(frames::wkt_point, module)?)?;
    module.add_function(wrap_pyfunction!(frames::converts, module)?)?;
    module.add_function(wrap_pyfunction!(frames::margins, module)?)?;
    module.add_function(wrap_pyfunction!(frames::names_ends, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(panic, module)?)
}
