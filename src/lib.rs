//! Compartmental epidemic models, declared once, and the ODE solvers under them.
#![forbid(unsafe_code)]
#![warn(clippy::print_stdout, clippy::print_stderr)]

pub mod error;
mod series;
#[cfg(feature = "analysis")]
mod statistics;

pub use error::{Error, Result};
pub use series::Series;
