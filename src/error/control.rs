//! Failures of `control`.

/// Why an optimal control problem could not be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ControlError {
    /// No parameter was set free.
    #[error("there is nothing to control; name a parameter with `.control(name, low..=high)`")]
    NoControl,

    /// Neither a running nor a terminal cost was given.
    #[error("there is nothing to minimise; add `.running_cost(..)` or `.terminal_cost(..)`")]
    NoCost,

    /// The cost keeps falling as a control grows.
    #[error(
        "the cost seems to have no minimum: it is still falling with control `{name}` at \
         {value:.3e}; bound that control, or charge for its square"
    )]
    #[non_exhaustive]
    Unbounded {
        /// The parameter's name.
        name: String,
        /// How far the control had run.
        value: f64,
    },

    /// The optimality condition could not be met to the tolerance.
    #[error(
        "no optimum was reached: at a cost of {cost:?} the optimality condition is missed by \
         {residual:.1e}, against a tolerance of {tolerance:.1e}; {obstacle}"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The cost of the last controls tried.
        cost: f64,
        /// By how much they miss the optimality condition.
        residual: f64,
        /// What was asked for.
        tolerance: f64,
        /// What stopped the work.
        obstacle: Obstacle,
    },
}

/// What stopped an optimal control problem short of its tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The iterations ran out.
    #[error("all {0} iterations are used, so raise `.max_iterations(..)` or `.tolerance(..)`")]
    Iterations(usize),
    /// No step along the gradient lowers the cost.
    #[error(
        "the cost has stopped falling: it is almost flat here, so raise `.tolerance(..)`; or it has \
         a kink, so smooth any `min`, `max` or root in the model and the costs"
    )]
    Stalled,
    /// The controls vary faster than the finest grid can follow.
    #[error(
        "the grid is at its limit of {0} intervals or of rounding, so shorten the span, give the \
         times of jumps to `.breakpoints(..)`, or raise `.tolerance(..)`"
    )]
    Grid(usize),
}
