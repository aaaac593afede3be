//! Checks weakly connected, plain, total, connected and independent dominating sets, and proves them minimum.
//!
//! This crate imports nothing of the fpls-par solver, so a fault there cannot hide itself here. The
//! solver's `mip` prover does call this crate's MIP, which is thus no check on that prover.
//! Vertices are numbered from 0. In a disconnected graph each component is checked on its own.
//!
//! ```
//! use fpls_par_verifier::{Witness, check};
//!
//! let path = [(0, 1), (1, 2), (2, 3), (3, 4)];
//! assert_eq!(check(5, path, &[1, 3]), Ok(()));
//! assert_eq!(check(5, path, &[1]), Err(Witness::Undominated(3)));
//! ```

mod backbone;
mod backhaul;
mod blocks;
mod capacity;
mod certificate;
mod checker;
mod domination;
mod failures;
mod forest;
mod lp_file;
mod mip;
mod proof;
mod question;
mod reach;
mod sites;
mod stated;

pub use checker::{Witness, check};

/// What the solver calls. It may change in any release; programs use `fpls_par` instead.
#[doc(hidden)]
pub mod internal {
    pub use crate::backhaul::{Backhaul, Stranded};
    pub use crate::capacity::Overload;
    pub use crate::certificate::{Refusal, certified_bound, certified_bound_until, tags};
    pub use crate::domination::Rules;
    pub use crate::failures::Failure;
    pub use crate::lp_file::{Shortest, write_model};
    pub use crate::mip::{Client, HAS_CBC, Limits, MipError, Program, Row, minimise};
    pub use crate::proof::{Verdict, prove};
    pub use crate::question::Question;
    pub use crate::reach::Reach;
    pub use crate::sites::{Breach, Limit, Sites};
}
