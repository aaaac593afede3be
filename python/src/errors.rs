//! The library's errors as Python's.

use fpls_par::{Error, Rejection};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, import_exception};

import_exception!(fpls_par._errors, ReadError);
import_exception!(fpls_par._errors, NoAnswer);

mod python {
    pyo3::import_exception!(fpls_par._errors, Rejection);
}

/// The witnesses are labels here.
pub fn raised(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Read(error) => ReadError::new_err((message, error.line())),
        Error::Invalid(_) => PyValueError::new_err(message),
        Error::NoAnswer(one, other) => {
            NoAnswer::new_err((message, Vec::from_iter([one].into_iter().chain(other))))
        }
        Error::Rejected(rejection) => {
            let (kind, witness) = match rejection {
                Rejection::Unknown(label) => ("unknown", vec![label]),
                Rejection::Repeated(label) => ("repeated", vec![label]),
                Rejection::Undominated(label) => ("undominated", vec![label]),
                Rejection::Apart(one, other) => ("apart", vec![one, other]),
                Rejection::Required(label) => ("required", vec![label]),
                Rejection::Forbidden(label) => ("forbidden", vec![label]),
                _ => ("other", Vec::new()),
            };
            python::Rejection::new_err((message, kind, witness))
        }
        _ => PyRuntimeError::new_err(message),
    }
}
