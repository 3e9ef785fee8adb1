//! Draws from a fit's posterior, and what they say.

mod autocovariance;
mod chain;
pub(super) mod curve;
mod diagnostics;
pub(super) mod draws;
pub(super) mod leave_one_out;
mod pareto;
mod peaks;
pub(super) mod record;
pub(super) mod result;
pub(super) mod sampler;
mod space;
mod stretch;
mod summary;
mod tolerance;
mod transform;
mod variates;
