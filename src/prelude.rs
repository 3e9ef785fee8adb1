//! The names that most studies use: `use epiode::prelude::*;`.
//!
//! It leaves out [`Result`](crate::Result) and [`Error`](crate::Error), which would hide others of
//! those names.

pub use crate::compartmental::{Along, Schedule, Scheduled};
#[cfg(feature = "data")]
pub use crate::data::Table;
pub use crate::methods::{Auto, Dop853, Rk4, Rodas5P, Tsit5};
#[cfg(feature = "plot")]
pub use crate::plot::{Chart, Diagram, Figure};
pub use crate::stochastic::{EulerMultinomial, Gillespie};
pub use crate::strata::{Strata, Stratified};
pub use crate::{Ensemble, Event, Ivp, Model, OdeSystem, Series, Solution, model};
#[cfg(feature = "analysis")]
pub use crate::{
    analysis,
    control::OptimalControl,
    fit::{Fit, Observation, Period},
    sampling::{Distribution, Inputs},
};
