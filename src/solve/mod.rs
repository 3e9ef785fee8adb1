//! Solving an initial value problem: step control, events and the solution.
//!
//! ```
//! use epiode::methods::Auto;
//! use epiode::{Event, Ivp};
//!
//! let decay = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt[0] = -y[0];
//! let half_gone = Event::when(|_t: f64, y: &[f64]| y[0] - 0.5);
//! let solution = Ivp::new(&decay, (0.0, 2.0), [1.0]).event(half_gone).solve(Auto.adaptive())?;
//!
//! assert!((solution.at(1.0)?[0] - (-1.0_f64).exp()).abs() < 1e-8);
//! assert!((solution.events()[0].time - 2.0_f64.ln()).abs() < 1e-7);
//! # Ok::<(), epiode::Error>(())
//! ```

mod controller;
mod driver;
mod event;
mod event_tracker;
mod fixed_grid;
mod integrator;
mod ivp;
mod locked;
mod negative;
mod peak;
mod queries;
mod recording;
mod solution;
mod step_control;
mod stiffness;
mod stops;
mod switching;

pub(crate) use controller::{Controller, Gains};
pub(crate) use driver::FormulaOf;
pub use event::{Event, Occurrence};
pub(crate) use fixed_grid::{FixedGrid, plan_steps};
pub use integrator::Integrator;
pub use ivp::Ivp;
pub(crate) use ivp::{check_span, check_start, check_times};
pub use negative::Negative;
pub use peak::Peak;
pub(crate) use peak::highest_point;
pub use solution::Solution;
pub(crate) use solution::checksum;
pub use step_control::Stats;
pub(crate) use stiffness::break_even_steps;
pub(crate) use stops::Stops;
