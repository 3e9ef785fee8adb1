//! Compartmental epidemic models, declared once, and the ODE solvers under them.
//!
//! ```
//! use epiode::Ivp;
//! use epiode::methods::Auto;
//!
//! epiode::model! {
//!     pub struct Outbreak {
//!         parameters { beta = 0.3, gamma = 0.1 }
//!         compartments { S, I, R }
//!         infected { I }
//!         flows {
//!             S -> I: beta * S * I / (S + I + R);
//!             I -> R: gamma * I;
//!         }
//!     }
//! }
//!
//! let model = Outbreak::default();
//! let solution = Ivp::new(&model, (0.0, 160.0), [999.0, 1.0, 0.0]).solve(Auto.adaptive())?;
//! assert!((solution.peak("I")?.time - 38.355).abs() < 1e-3);
//! # Ok::<(), epiode::Error>(())
//! ```
//!
//! | to | start at | feature |
//! | --- | --- | --- |
//! | declare a model | [`model!`] | |
//! | split it by age, sex, risk or place | [`strata`] | |
//! | solve it, or any system of ODEs | [`Ivp`], [`methods`] | |
//! | intervene | [`Event`], [`compartmental::Schedule`] | |
//! | solve it many times | [`Ensemble`] | `parallel` for threads, on by default |
//! | run it in whole people, by chance | [`stochastic`] | |
//! | share those runs among machines | [`cluster`] | |
//! | derive R0, equilibria and bifurcations | `analysis` | `analysis`, on by default |
//! | find an optimal control | `control` | `analysis` |
//! | fit it to observations | `fit` | `analysis` |
//! | draw from its posterior | `fit::Fit::posterior` | `bayes` |
//! | rank its inputs | `sampling` | `analysis` |
//! | read a table or a matrix | `data` | `data`; `xlsx` for workbooks |
//! | draw a figure or a diagram | `plot`, or `.plot()` on a result | `plot` |
//! | write CSV | `export`, or `.to_csv()` on a solution | `data` or `plot` |
//! | use other crates' vectors and formats | `interop` | `nalgebra`, `ndarray`, `serde` |
//!
//! [`prelude`] has the names that most studies use.
#![forbid(unsafe_code)]
#![warn(clippy::print_stdout, clippy::print_stderr)]

#[cfg(feature = "analysis")]
pub mod analysis;
mod bands;
pub mod cluster;
pub mod compare;
pub mod compartmental;
#[cfg(feature = "analysis")]
pub mod control;
#[cfg(feature = "data")]
pub mod data;
pub mod ensemble;
pub mod error;
#[cfg(any(feature = "data", feature = "plot"))]
pub mod export;
#[cfg(feature = "analysis")]
pub mod fit;
mod hybrid;
#[cfg(any(feature = "nalgebra", feature = "ndarray"))]
pub mod interop;
mod linalg;
pub mod methods;
pub mod models;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(not(feature = "plot"))]
#[path = "plot/disabled.rs"]
mod plot;
pub mod prelude;
mod roots;
#[cfg(feature = "analysis")]
pub mod sampling;
pub mod scalar;
#[cfg(feature = "analysis")]
mod sensitivity;
mod series;
pub mod solve;
mod statistics;
pub mod stochastic;
pub mod strata;
mod structure;
mod support;
pub mod system;

pub use compartmental::Model;
pub use ensemble::Ensemble;
pub use error::{Error, Result};
pub use series::{Falls, Series};
pub use solve::{Event, Ivp, Peak, Solution};
pub use support::arguments::{RealRange, Reals};
#[cfg(feature = "analysis")]
pub use support::monitor::{Interruption, SearchProgress};
pub use system::{Names, OdeSystem, State};
