//! Faults of a Runge–Kutta tableau.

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
