//! Failures of `control`.

/// Why an optimal control problem could not be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ControlError {}
