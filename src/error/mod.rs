//! What can go wrong. Each message gives the cause, the value and the remedy.
//!
//! ```
//! use epiode::methods::Rk4;
//! use epiode::models::Sir;
//! use epiode::{Error, Ivp};
//!
//! let outcome = Ivp::new(&Sir::default(), (0.0, 40.0), Sir::INITIAL).solve(Rk4.fixed(-0.1));
//! assert!(matches!(outcome, Err(Error::InvalidArgument { value: -0.1, .. })));
//! ```
//!
//! Variants and their numbers are there to be matched on. Messages, and the fields that hold words
//! for them, may be reworded.

mod analysis;
mod bands;
mod cluster;
mod control;
mod data;
mod fit;
mod plot;
mod require;
mod sampling;
mod stochastic;
mod strata;
mod switching;
mod tableau;

use std::fmt;
use std::path::PathBuf;

pub use analysis::AnalysisError;
pub use bands::BandsError;
pub use cluster::ClusterError;
pub use control::{ControlError, Obstacle};
pub use data::{Ambiguity, DataError};
pub use fit::FitError;
pub use plot::PlotError;
pub(crate) use require::{
    require, require_at_most, require_covered, require_finite, require_length,
    require_not_negative, require_positive,
};
pub use sampling::SamplingError;
pub use stochastic::StochasticError;
pub use strata::StrataError;
pub use switching::SwitchFault;
pub use tableau::TableauDefect;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
///
/// `Debug` shows the message too, since that is what `unwrap` and a `main` that fails print.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number that makes no sense where it was given.
    #[error("{argument} is {}, but must be {requirement}", plain(*value))]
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

    /// The bounds of an estimate or a control cannot be used.
    #[error("the bounds of `{name}` are {low:?}..={high:?}, but must be {requirement}")]
    #[non_exhaustive]
    InvalidBounds {
        /// What they bound.
        name: String,
        /// The lower bound given.
        low: f64,
        /// The upper bound given.
        high: f64,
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
    #[error("there is no {kind} `{name}`; choose from: {}", choices(known))]
    #[non_exhaustive]
    UnknownName {
        /// What was looked for, in words.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },

    /// An index is past the last compartment or series.
    #[error("there is no {kind} at index {index}: there are {length}, counted from 0")]
    #[non_exhaustive]
    IndexPastEnd {
        /// What was looked for, in words.
        kind: &'static str,
        /// The index given.
        index: usize,
        /// How many there are.
        length: usize,
    },

    /// A name stands twice where it must pick out one thing.
    #[error("the {kind} `{name}` is given twice; keep one, or give each its own name")]
    #[non_exhaustive]
    RepeatedName {
        /// What it names, in words.
        kind: &'static str,
        /// The name.
        name: String,
    },

    /// The job is past a stated limit of size or work.
    #[error("this needs {} {unit}, past the limit of {limit}; {remedy}", plain(*needed))]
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
         blow up here, a rate may jump (with a closure, give that time to `breakpoints`) or drain an empty \
         compartment, a compartment may be negative, or the times may be too large for the number type"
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

    /// A switch in a model's flow has no sound answer.
    #[error("at t = {time:?} the switch in the flow `{flow}` cannot be followed: {fault}")]
    #[non_exhaustive]
    Switching {
        /// The flow, as in `S -> V`.
        flow: String,
        /// How far the solver came.
        time: f64,
        /// What is wrong.
        fault: SwitchFault,
    },

    /// A model's pulse cannot take place.
    #[error("the pulse `{pulse}` at t = {time:?} must {requirement}")]
    #[non_exhaustive]
    Pulse {
        /// The pulse, as in `S -> V`.
        pulse: String,
        /// Its time, which is NaN if it has none.
        time: f64,
        /// What would be accepted.
        requirement: &'static str,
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

    /// A solution was asked about with a model that it does not solve.
    #[error(
        "at t = {time:?} this model's rates are not those of the solution; give the model that \
         was solved, with its parameters and schedules"
    )]
    #[non_exhaustive]
    OtherModel {
        /// The first time at which they differ.
        time: f64,
    },

    /// A Runge–Kutta tableau is inconsistent.
    #[error("the tableau is inconsistent: {0}")]
    Tableau(TableauDefect),

    /// A progress callback asked to stop.
    #[error("the progress callback cancelled the work")]
    Cancelled,

    /// A time limit passed before there was any result to give.
    #[error("the time limit passed before there was any result; raise `.time_limit(..)`")]
    TimeLimit,

    /// A failure in a function of your own, from [`Error::custom`].
    #[error("{0}")]
    Custom(String),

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

    /// A study's folder could not be used, or its parts merged.
    #[error(transparent)]
    Cluster(#[from] ClusterError),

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

    /// A model could not be split into strata.
    #[error(transparent)]
    Strata(#[from] StrataError),

    /// A model could not be run by chance.
    #[error(transparent)]
    Stochastic(#[from] StochasticError),

    /// A table could not be read.
    #[error(transparent)]
    Data(#[from] DataError),

    /// A figure could not be drawn.
    #[error(transparent)]
    Plot(#[from] PlotError),
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Error {
    /// An error in your own words, for a function that you hand to this crate.
    #[must_use]
    pub fn custom(message: impl fmt::Display) -> Self {
        Self::Custom(message.to_string())
    }

    /// An [`Error::InvalidParameter`], for
    /// [`Model::check_parameters`](crate::Model::check_parameters). The `requirement` follows
    /// the words "must be".
    #[must_use]
    pub fn invalid_parameter(name: &str, value: f64, requirement: &'static str) -> Self {
        Self::InvalidParameter { name: name.to_owned(), value, requirement }
    }

    pub(crate) fn repeated(kind: &'static str, name: &str) -> Self {
        Self::RepeatedName { kind, name: name.to_owned() }
    }

    pub(crate) fn invalid(argument: &'static str, value: f64, requirement: &'static str) -> Self {
        Self::InvalidArgument { argument, value, requirement }
    }

    pub(crate) fn io(path: &std::path::Path, error: &std::io::Error) -> Self {
        Self::Io { path: path.to_owned(), kind: error.kind(), message: error.to_string() }
    }
}

/// The names that exist, or the first of them where a model has thousands.
fn choices(known: &[String]) -> String {
    const SHOWN: usize = 300;
    match known.split_at_checked(SHOWN) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => known.join(", "),
    }
}

/// A count or an index without the `.0` of a float.
fn plain(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}
