//! Why a model cannot be run by chance.

/// A start, a flow or an amount of work that a [stochastic](crate::stochastic) run cannot take.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StochasticError {
    /// A compartment does not hold a whole number of individuals.
    #[error(
        "the compartment `{compartment}` holds {value:?}, but chance needs a whole number from 0 \
         to 2^53; give head counts, not fractions, and round them"
    )]
    #[non_exhaustive]
    NotACount {
        /// Its name.
        compartment: String,
        /// What was given.
        value: f64,
    },

    /// A rate is negative or not finite.
    #[error(
        "at t = {time:?} the flow `{flow}` has the rate {rate:?}, but a rate of events must be \
         finite and not negative; write a net flow as two, one each way, or cap it with `.max(0.0)`"
    )]
    #[non_exhaustive]
    InvalidRate {
        /// The flow, as declared.
        flow: String,
        /// When.
        time: f64,
        /// Its rate.
        rate: f64,
    },

    /// A flow would take individuals from a compartment that has none.
    #[error(
        "the flow `{flow}` has a positive rate when `{compartment}` is empty; make it vanish \
         there, as by multiplying it by the compartment, or by the compartment's `.min(1.0)`"
    )]
    #[non_exhaustive]
    EmptySource {
        /// The flow, as declared.
        flow: String,
        /// The compartment that it leaves.
        compartment: String,
    },

    /// A flow from outside repeats another, as a counter or as the second half of a transfer.
    #[error(
        "the flow `{flow}` repeats `{original}`, but by chance they would be separate events. \
         Write a transfer as one flow; in place of a counter, ask for `amounts` along the flow. \
         If they are separate, give each a parameter of its own"
    )]
    #[non_exhaustive]
    RepeatedFlow {
        /// The flow from outside, as declared.
        flow: String,
        /// The flow that it repeats.
        original: String,
    },

    /// A run used up its events.
    #[error(
        "the limit of {limit} events was reached at t = {time:?}; use `EulerMultinomial`, whose \
         cost does not grow with the population, or raise the limit with `.max_events(..)`"
    )]
    #[non_exhaustive]
    EventLimit {
        /// How far the run came.
        time: f64,
        /// The limit.
        limit: u64,
    },

    /// The model's equations foretell far more events than a run may have.
    #[error(
        "a run would have over {expected:.0e} events, past the limit of {limit}; use \
         `EulerMultinomial`, whose cost does not grow with the population, or raise the limit \
         with `.max_events(..)`"
    )]
    #[non_exhaustive]
    TooManyEvents {
        /// Roughly how many, at least.
        expected: f64,
        /// The limit.
        limit: u64,
    },

    /// A compartment grew past the whole numbers that a float holds.
    #[error(
        "at t = {time:?} the compartment `{compartment}` holds more than 2^53, which cannot be \
         counted exactly; end the span earlier, or solve the model's equations"
    )]
    #[non_exhaustive]
    Overflow {
        /// Its name.
        compartment: String,
        /// When.
        time: f64,
    },
}
