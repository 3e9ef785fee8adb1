//! Fitting a model to data by least squares or maximum likelihood, with intervals. With the
//! feature `bayes`, the same statement and its priors give the posterior.
//!
//! ```
//! use epiode::Series;
//! use epiode::fit::Fit;
//! use epiode::models::Sir;
//!
//! // Plague in Eyam, 1666 (Raggett 1982); time in months.
//! let months = [0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0];
//! let well = Series::new(months, [254.0, 235.0, 201.0, 153.0, 121.0, 110.0, 97.0, 83.0])?;
//! let ill = Series::new(months, [7.0, 14.0, 22.0, 29.0, 20.0, 8.0, 8.0, 0.0])?;
//!
//! let fit = Fit::new(&Sir::default(), 0.0, [254.0, 7.0, 0.0])
//!     .free("beta", 0.0..=20.0)
//!     .free("gamma", 0.0..=20.0)
//!     .observe(&well, |y| y[0])
//!     .observe(&ill, |y| y[1])
//!     .solve()?;
//! assert!((fit.model().beta - 4.62779).abs() < 1e-4);
//! assert!(fit.r0_interval(0.95)?.contains(&1.6));
//! println!("{fit}");
//! # Ok::<(), epiode::Error>(())
//! ```

// Each of these imports only from those before it.
mod statement;

mod likelihood;

mod search;

mod report;

#[cfg(feature = "bayes")]
mod posterior;

mod builder;

#[cfg(feature = "bayes")]
mod bayes;

pub use builder::Fit;
#[cfg(feature = "bayes")]
pub use posterior::{
    curve::PosteriorCurve,
    draws::Draws,
    leave_one_out::{Comparison, LeaveOneOut, LeftOut},
    result::{Draw, Posterior},
};
pub use report::curve::FittedCurve;
pub use report::estimate::{Bound, Estimate, Identifiability};
pub use report::fitted::Fitted;
pub use report::profile::Profile;
pub use report::residuals::FittedSeries;
#[cfg(any(feature = "data", feature = "plot"))]
pub(crate) use report::table::Interval;
pub use statement::condition::Condition;
pub use statement::formula::Parameters;
pub use statement::observation::{Observation, Period};
#[cfg(feature = "plot")]
pub(crate) use statement::target::Target;
