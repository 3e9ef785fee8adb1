//! The same models in whole individuals and by chance. Each flow is an event that moves one.
//!
//! [`Gillespie`] is exact. [`EulerMultinomial`] takes fixed steps, at the same cost for any
//! population. Both serve every call of an [`Ensemble`](crate::Ensemble), and a run depends on the
//! seed and its index alone.
//!
//! ```
//! use epiode::Ensemble;
//! use epiode::models::Sir;
//! use epiode::stochastic::Gillespie;
//!
//! let (sir, start, span) = (Sir::default(), [99.0, 1.0, 0.0], (0.0, 500.0));
//! let path = Gillespie.seed(1).path(&sir, span, start)?;
//! assert!(path.extinction_time("I")?.is_some());
//!
//! let ends = Ensemble::new(0..100, span, |_| (sir, start)).final_states(Gillespie.seed(1));
//! assert_eq!(&ends[0].clone()?, path.final_state());
//! # Ok::<(), epiode::Error>(())
//! ```

mod agenda;
mod batches;
mod euler_multinomial;
mod gillespie;
mod lanes;
mod methods;
mod path;
mod plan;
mod run;
mod watch;

pub(crate) use batches::{Request, check, simulate};
pub use methods::{EulerMultinomial, Gillespie, NoisySteps, Seeded, Steps, Stochastic};
pub use path::Path;
#[cfg(feature = "analysis")]
pub(crate) use plan::require_counts;
pub(crate) use watch::{Record, Watch};
