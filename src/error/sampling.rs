//! Failures of `sampling`.

use super::Error;

/// Why a sample could not be drawn or its outcomes summarised.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SamplingError {
    /// Nothing varies.
    #[error("there are no inputs to sample; add some with `.vary(name, range)`")]
    NoInputs,

    /// An input's distribution makes no sense.
    #[error("for the input `{name}`, {cause}")]
    #[non_exhaustive]
    BadDistribution {
        /// The input's name.
        name: String,
        /// What is wrong with it.
        cause: Box<Error>,
    },

    /// Too many runs failed for the rest to be summarised.
    #[error("{failed} of {runs} runs failed, which leaves too few; the first failure: {first}")]
    #[non_exhaustive]
    TooManyFailures {
        /// How many failed.
        failed: usize,
        /// How many there were.
        runs: usize,
        /// Why the first failed.
        first: Box<Error>,
    },

    /// The outcome is the same in all runs, or in nearly all.
    #[error(
        "the outcome is {value:?} in all runs or nearly all, so no input can be ranked; widen the \
         ranges, take more points or measure something else"
    )]
    #[non_exhaustive]
    ConstantOutcome {
        /// The outcome.
        value: f64,
    },

    /// The effect of an input cannot be told from those of the others.
    #[error(
        "the input `{name}` does not vary apart from the others in the runs that succeeded; \
         widen its range or take more points"
    )]
    #[non_exhaustive]
    Confounded {
        /// The input's name.
        name: String,
    },

    /// Sobol indices were asked of a sample that was not laid out for them.
    #[error("Sobol indices need a sample from `Inputs::saltelli`")]
    NotSaltelli,
}
