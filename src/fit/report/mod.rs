//! What the best fit says: estimates, intervals, curves and the summary.

mod covariance;
pub(super) mod curve;
pub(super) mod estimate;
pub(super) mod fitted;
pub(super) mod inference;
mod interval;
mod limits;
mod misfit;
pub(super) mod profile;
mod refit;
pub(super) mod residuals;
mod summary;
pub(super) mod table;
pub(super) mod warnings;
pub(super) mod words;
