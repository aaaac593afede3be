//! What the threads of a run share: the best covers and bounds, the feedback, regions, and when to stop.
//!
//! Restarts run in generations. Each reads the shared state as it stood when its generation
//! began, has its own ChaCha stream and counts effort in work, so a run without a clock repeats.

mod board;
mod feedback;
mod regions;
mod run;
mod stop;
mod supervise;

pub(crate) use board::{Board, Standing};
pub(crate) use feedback::FrequencyPool;
pub(crate) use regions::Regions;
pub(crate) use run::{Overseer, Run};
pub(crate) use stop::Stop;
pub use stop::StopReason;
pub(crate) use supervise::{Engine, run_here, supervise};

#[cfg(test)]
mod tests;
