//! Compartmental epidemic models, declared once, and the ODE solvers under them.
#![forbid(unsafe_code)]
#![warn(clippy::print_stdout, clippy::print_stderr)]

#[cfg(feature = "analysis")]
pub mod analysis;
pub mod compare;
pub mod compartmental;
#[cfg(feature = "analysis")]
pub mod control;
#[cfg(feature = "data")]
pub mod data;
#[cfg(doctest)]
mod doctests;
pub mod ensemble;
pub mod error;
#[cfg(any(feature = "data", feature = "plot"))]
pub mod export;
#[cfg(feature = "analysis")]
pub mod fit;
pub mod methods;
pub mod models;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(feature = "analysis")]
pub mod sampling;
pub mod scalar;
mod sealed;
mod series;
pub mod solve;
#[cfg(feature = "analysis")]
mod statistics;
pub mod system;

pub use compartmental::Model;
pub use ensemble::Ensemble;
pub use error::{Error, Result};
pub use series::Series;
pub use solve::{Event, Ivp, Peak, Solution};
pub use system::{Names, OdeSystem, State};
