//! What is to be fitted: the unknowns, the observations, and the model's value for each.

pub(super) mod bounds;
pub(super) mod condition;
mod delay;
pub(super) mod formula;
mod inputs;
pub(super) mod noise;
pub(super) mod observation;
pub(super) mod prediction;
pub(super) mod priors;
pub(super) mod simulation;
pub(super) mod target;
pub(super) mod unknowns;
