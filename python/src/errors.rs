//! The library's errors as Python's.

use fpls_par::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(fpls_par._errors, ReadError);
import_exception!(fpls_par._errors, NoAnswer);
import_exception!(fpls_par._errors, Rejection);

/// With keywords in place of flags.
pub fn spelt(remarks: &[String]) -> Vec<String> {
    remarks.iter().map(|remark| fpls_par::bindings::with_keywords(remark)).collect()
}

/// The witnesses are labels here. The exception's `options` are the keywords that it is about.
pub fn raised(error: Error) -> PyErr {
    let (message, options) = (error.with_keywords(), error.options());
    let exception = match error {
        Error::Read(error) => ReadError::new_err((message, error.line())),
        Error::Write(_, cause) => std::io::Error::new(cause.kind(), message).into(),
        Error::Invalid(_) => PyValueError::new_err(message),
        Error::NoAnswer(one, other) => {
            NoAnswer::new_err((message, Vec::from_iter([one].into_iter().chain(other))))
        }
        Error::Unreachable(clients) | Error::Infeasible(_, clients) => {
            NoAnswer::new_err((message, clients))
        }
        Error::Refuted(_) => Rejection::new_err((message, "certificate", Vec::<String>::new())),
        Error::Rejected(rejection) => {
            let (kind, witness) = rejection.witness();
            Rejection::new_err((message, kind, witness))
        }
        _ => PyRuntimeError::new_err(message),
    };
    let keywords = Vec::from_iter(options.iter().map(|option| option.replace('-', "_")));
    Python::attach(|py| exception.value(py).setattr("options", keywords).err().unwrap_or(exception))
}
