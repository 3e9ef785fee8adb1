//! Failures of `fit`.

use super::Error;

/// Why a model could not be fitted, or a question about a fit has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FitError {
    /// Nothing was set free.
    #[error("nothing is free to fit; call `.free(name, bounds)` or `.free_start(name, bounds)`")]
    NothingFree,

    /// No data were given.
    #[error("there are no data to fit; call `.observe(..)` or `.observation(..)`")]
    NoData,

    /// A start value is to be taken from a compartment whose own start value is free.
    #[error("a start value is taken from `{name}`, which is free too; take it from a fixed one")]
    #[non_exhaustive]
    FreeSource {
        /// The compartment.
        name: String,
    },

    /// A condition has no data.
    #[error("the condition `{name}` has no data; call `.observe(..)` or `.observation(..)` on it")]
    #[non_exhaustive]
    EmptyCondition {
        /// The condition.
        name: String,
    },

    /// A condition's model is unlike the fit's.
    #[error("a condition's model must have the same compartments and parameters as the fit's")]
    DifferentModels,

    /// The question has an answer for each condition, and none for the whole fit.
    #[error("all of this fit's data belong to conditions; choose one with `.condition(name)`")]
    NoCondition,

    /// A formula, or a value that was set, is not finite.
    #[error("the value of `{name}`, or the derivative of its formula, is not finite")]
    #[non_exhaustive]
    InputNotFinite {
        /// The parameter or start value.
        name: String,
    },

    /// The noise that was chosen does not suit a series.
    #[error("the noise of `{series}` cannot be used: {reason}")]
    #[non_exhaustive]
    Noise {
        /// The series' name.
        series: String,
        /// Why not, and what to do.
        reason: &'static str,
    },

    /// A point of a series cannot be used.
    #[error("`{series}` at t = {time:?}: {quantity} is {value:?}, but must be {requirement}")]
    #[non_exhaustive]
    Point {
        /// The series' name.
        series: String,
        /// The point's time.
        time: f64,
        /// What is wrong, in words.
        quantity: &'static str,
        /// Its value.
        value: f64,
        /// What would be accepted.
        requirement: &'static str,
    },

    /// A prior makes no sense, or has next to no probability within its unknown's bounds.
    #[error("for the prior of `{name}`, {cause}")]
    #[non_exhaustive]
    BadPrior {
        /// The unknown.
        name: String,
        /// What is wrong with the prior.
        cause: Box<Error>,
    },

    /// An unknown has neither a prior nor two finite bounds for a uniform one.
    #[error("`{name}` has an open bound, so it needs a prior; call `.prior({name:?}, ..)`")]
    #[non_exhaustive]
    MissingPrior {
        /// The unknown.
        name: String,
    },

    /// A prior's density is infinite on a bound, so no point is the most probable.
    #[error(
        "the prior of `{name}` is infinite at {bound:?}, so there is no mode to find; move that \
         bound, or call `.posterior(..)`"
    )]
    #[non_exhaustive]
    NoMode {
        /// The unknown.
        name: String,
        /// The bound.
        bound: f64,
    },

    /// Something could not be computed for one of a posterior's draws.
    #[error("at draw {index}, which is {values:?}: {cause}")]
    #[non_exhaustive]
    AtDraw {
        /// The draw's position, from 0.
        index: usize,
        /// Its values, by name.
        values: Vec<(String, f64)>,
        /// What went wrong.
        cause: Box<Error>,
    },

    /// The sampler could not start or go on.
    #[error("the sampler failed: {reason}; narrow the bounds or the priors")]
    #[non_exhaustive]
    Sampler {
        /// Why, in words.
        reason: String,
    },

    /// Leave-one-out was asked of draws, or of two models, for which it has no meaning.
    #[error("leave-one-out cannot be used: {reason}")]
    #[non_exhaustive]
    LeaveOneOut {
        /// Why not, and what to do.
        reason: &'static str,
    },

    /// There are fewer data than things to estimate.
    #[error(
        "{points} data points cannot determine {unknowns} unknowns, the size of the noise \
         included; add data or free less"
    )]
    #[non_exhaustive]
    TooFewPoints {
        /// The number of values in all series.
        points: usize,
        /// The number of things to estimate.
        unknowns: usize,
    },

    /// The model could not be solved or compared with the data at any starting point.
    #[error("the fit failed at every starting point; at the first guess: {cause}")]
    #[non_exhaustive]
    NoUsableStart {
        /// What went wrong at the first guess.
        cause: Box<Error>,
    },

    /// The answer needs an optimum, but the search ran out of iterations or time, or was stopped by
    /// points at which the model fails.
    #[error(
        "the search reached {best:?} without converging; go on with `.starting_from(&fit)`, \
         narrow the bounds to where the model can be solved, or free less"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The best values reached, by name.
        best: Vec<(String, f64)>,
    },

    /// A profile found a better fit than the one that it started from.
    #[error("{better:?} fits better than the estimates; fit again from there or raise `.starts`")]
    #[non_exhaustive]
    LocalOptimum {
        /// The better values, by name.
        better: Vec<(String, f64)>,
    },

    /// The answer depends on estimates that can change without changing the fit.
    #[error(
        "the data do not determine {quantity}: {} can change without changing the fit; fix one \
         of them or observe another series",
        names.join(", ")
    )]
    #[non_exhaustive]
    Unidentifiable {
        /// What was asked for.
        quantity: String,
        /// The estimates at fault.
        names: Vec<String>,
    },

    /// A profile could not be followed to the end of its interval.
    #[error(
        "the profile of {quantity} could not be followed past {reached:?}; narrow the bounds to \
         where the model can be solved"
    )]
    #[non_exhaustive]
    ProfileBlocked {
        /// What was asked for.
        quantity: String,
        /// The furthest value known to lie inside the interval.
        reached: f64,
    },
}
