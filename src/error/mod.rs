//! What can go wrong. Each message gives the cause, the value and the remedy.
//!
//! ```
//! use epiode::methods::Rk4;
//! use epiode::models::Sir;
//! use epiode::{Error, Ivp};
//!
//! let outcome = Ivp::new(&Sir::default(), (0.0, 40.0), Sir::INITIAL).solve(Rk4.fixed(-0.1));
//! assert!(matches!(outcome, Err(Error::InvalidArgument { argument: "step", .. })));
//! ```

mod analysis;
mod bands;
mod control;
mod data;
mod fit;
mod plot;
mod sampling;

use std::fmt;
use std::path::{Path, PathBuf};

use num_traits::AsPrimitive;

pub use analysis::AnalysisError;
pub use bands::BandsError;
pub use control::{ControlError, Obstacle};
pub use data::{Ambiguity, DataError};
pub use fit::FitError;
pub use plot::PlotError;
pub use sampling::SamplingError;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
///
/// `Debug` shows the message too, since that is what `unwrap` and a `main` that fails print.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number that makes no sense where it was given.
    #[error("{argument} is {value:?}, but must be {requirement}")]
    #[non_exhaustive]
    InvalidArgument {
        /// The argument's name.
        argument: &'static str,
        /// What was given.
        value: f64,
        /// What would be accepted.
        requirement: &'static str,
    },

    /// A model's parameter has a value that the model cannot use.
    #[error("parameter `{name}` is {value:?}, but must be {requirement}")]
    #[non_exhaustive]
    InvalidParameter {
        /// The parameter's name.
        name: String,
        /// What was given.
        value: f64,
        /// What would be accepted.
        requirement: &'static str,
    },

    /// A list has too many or too few values.
    #[error("{argument} has {found} values, but needs {expected}")]
    #[non_exhaustive]
    WrongLength {
        /// The argument's name.
        argument: &'static str,
        /// The length that would be accepted.
        expected: usize,
        /// The length given.
        found: usize,
    },

    /// No compartment, parameter or flow has this name.
    #[error("there is no {kind} `{name}`; choose from: {}", known.join(", "))]
    #[non_exhaustive]
    UnknownName {
        /// What was looked for, in words.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },

    /// The job is past a stated limit of size or work.
    #[error("this needs {needed:.3e} {unit}, past the limit of {limit}; {remedy}")]
    #[non_exhaustive]
    TooLarge {
        /// What is counted, in the plural.
        unit: &'static str,
        /// How many the job needs, at least.
        needed: f64,
        /// How many are allowed.
        limit: u64,
        /// How to raise the limit or need less.
        remedy: &'static str,
    },

    /// The solver used up its steps.
    #[error(
        "the limit of {limit} steps was reached at t = {time:?}; raise it with `.max_steps(..)` \
         on the method, or loosen the tolerances"
    )]
    #[non_exhaustive]
    StepLimit {
        /// How far the solver came.
        time: f64,
        /// The limit.
        limit: u64,
    },

    /// Time cannot advance by the step that is needed.
    #[error(
        "at t = {time:?} a step of {step:.1e} is too small for time to advance: the solution may \
         blow up here, a rate may jump (give that time to `breakpoints`) or drain an empty \
         compartment, or the times may be too large for the number type"
    )]
    #[non_exhaustive]
    StepTooSmall {
        /// How far the solver came.
        time: f64,
        /// The size of the step.
        step: f64,
    },

    /// A state, derivative or event function became NaN or infinite.
    #[error(
        "{quantity} is not finite at t = {time:?}: look for a blow-up, a division by zero or \
         a fixed step that is too long"
    )]
    #[non_exhaustive]
    NotFinite {
        /// What was not finite, in words.
        quantity: &'static str,
        /// Where.
        time: f64,
    },

    /// An explicit method cannot finish because stability, not accuracy, limits its step.
    #[error(
        "the problem is stiff at t = {time:?}: this explicit method would need about \
         {steps_needed:.0e} more steps, past its `max_steps`; use `Auto.adaptive()` or \
         `Rodas5P.adaptive()`"
    )]
    #[non_exhaustive]
    Stiff {
        /// How far the solver came.
        time: f64,
        /// The steps to the end at the present step size.
        steps_needed: f64,
    },

    /// An event that changes the state fires ever more often, so that time cannot pass.
    #[error(
        "event {event} piles up at t = {time:?}, firing ever more often; end the span earlier, \
         or let its action move the state clear of the condition"
    )]
    #[non_exhaustive]
    EventsPileUp {
        /// The event's position among those added, from 0.
        event: usize,
        /// Where.
        time: f64,
    },

    /// A solution was asked about a time that it does not cover.
    #[error("t = {time:?} is outside the solution, which runs from {start:?} to {end:?}")]
    #[non_exhaustive]
    OutsideSolution {
        /// The time asked for.
        time: f64,
        /// The first time covered.
        start: f64,
        /// The last time covered.
        end: f64,
    },

    /// A solution made with `save_at` was asked what lies between its times.
    #[error("this solution holds only the times given to `save_at`; solve without `save_at`")]
    NoDenseOutput,

    /// A Runge–Kutta tableau is inconsistent.
    #[error("the tableau is inconsistent: {0}")]
    Tableau(TableauDefect),

    /// A progress callback asked to stop.
    #[error("the progress callback cancelled the work")]
    Cancelled,

    /// A file could not be read or written.
    #[error("{}: {message}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// The operating system's kind of error.
        kind: std::io::ErrorKind,
        /// The operating system's words.
        message: String,
    },

    /// Bands could not be merged, read or asked for a value.
    #[error(transparent)]
    Bands(#[from] BandsError),

    /// A model has no R0, equilibrium or sensitivity of the kind asked for.
    #[error(transparent)]
    Analysis(#[from] AnalysisError),

    /// An optimal control problem could not be solved.
    #[error(transparent)]
    Control(#[from] ControlError),

    /// A model could not be fitted.
    #[error(transparent)]
    Fit(#[from] FitError),

    /// A sample could not be drawn or summarised.
    #[error(transparent)]
    Sampling(#[from] SamplingError),

    /// A table could not be read.
    #[error(transparent)]
    Data(#[from] DataError),

    /// A figure could not be drawn.
    #[error(transparent)]
    Plot(#[from] PlotError),
}

/// What is wrong with a Runge–Kutta tableau. Stages count from 1, as in the literature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableauDefect {
    /// Lengths that do not fit together, or too many stages.
    #[error(
        "it needs an order of 1 to 9, 1 to 20 stages, a node and a weight for each, and k - 1 \
         coefficients in row k"
    )]
    Shape,
    /// A row of coefficients does not sum to its node, or the node lies outside the step.
    #[error("the coefficients of stage {0} must sum to its node, which must lie in [0, 1]")]
    Row(usize),
    /// The weights miss an order condition.
    #[error("the weights miss a condition of order {0}")]
    Order(u32),
    /// The embedded weights miss an order condition.
    #[error("the embedded weights miss a condition of order {0}")]
    EmbeddedOrder(u32),
    /// Adaptive steps were asked of a tableau that cannot estimate its error.
    #[error("adaptive steps need embedded weights that differ from the weights")]
    NoErrorEstimate,
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Error {
    pub(crate) fn invalid(argument: &'static str, value: f64, requirement: &'static str) -> Self {
        Self::InvalidArgument { argument, value, requirement }
    }

    #[allow(dead_code, reason = "only the features that touch files use it")]
    pub(crate) fn io(path: &Path, error: &std::io::Error) -> Self {
        Self::Io { path: path.to_owned(), kind: error.kind(), message: error.to_string() }
    }
}

/// Refuses `value` unless `holds`.
#[inline]
pub(crate) fn require(
    holds: bool,
    argument: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::invalid(argument, value, requirement)) }
}

/// Refuses NaN and the infinities.
#[inline]
pub(crate) fn require_finite(argument: &'static str, value: f64) -> Result<()> {
    require(value.is_finite(), argument, value, "finite")
}

/// Refuses a list of the wrong length.
#[inline]
pub(crate) fn require_length(argument: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::WrongLength { argument, expected, found }) }
}

/// Refuses a job that needs more than `limit` of `unit`.
#[inline]
pub(crate) fn require_at_most(
    limit: impl AsPrimitive<u64>,
    needed: impl AsPrimitive<f64>,
    unit: &'static str,
    remedy: &'static str,
) -> Result<()> {
    let (limit, needed): (u64, f64) = (limit.as_(), needed.as_());
    if needed > limit as f64 {
        return Err(Error::TooLarge { unit, needed: needed.ceil(), limit, remedy });
    }
    Ok(())
}
