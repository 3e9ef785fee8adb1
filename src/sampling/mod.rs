//! Which inputs matter: seeded samples, partial rank correlations and Sobol indices.
//!
//! ```
//! use epiode::sampling::{Distribution, Inputs};
//!
//! let inputs = Inputs::new()
//!     .vary("contacts", 2.0..=20.0)
//!     .vary("days infectious", Distribution::log_normal(5.0, 0.1));
//! let outcomes = inputs.saltelli(1024, 1)?.evaluate(|x| 0.03 * x[0] * x[1]);
//!
//! assert!(outcomes.prcc()?["days infectious"].p_value < 1e-6);
//! assert!(outcomes.sobol_indices(0.95)?["contacts"].first_order > 0.9);
//! # Ok::<(), epiode::Error>(())
//! ```
//!
//! [`Inputs`] draw a [`Sample`]. Running a function, an analysis or an ensemble on it gives
//! [`Outcomes`], and those give a [`Ranking`].

mod density;
mod distribution;
mod inputs;
mod outcomes;
mod prcc;
mod ranking;
mod runs;
mod sample;
mod sobol;

pub(crate) use density::{Density, Penalty};
pub use distribution::Distribution;
pub use inputs::Inputs;
pub use outcomes::Outcomes;
pub use prcc::Prcc;
pub use ranking::Ranking;
pub use sample::Sample;
pub use sobol::SobolIndices;
