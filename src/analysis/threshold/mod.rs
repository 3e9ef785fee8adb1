//! The disease-free state, and reproduction numbers.

mod before_infection;
mod disease_free;
mod effective;
mod incidence;
mod next_generation;
mod outbreak;
mod r0_grid;
mod transmission;

pub(super) use before_infection::before_infection;
pub(super) use disease_free::DiseaseFree;
pub(super) use effective::effective_of;
pub use effective::{effective_reproduction_number, effective_reproduction_numbers};
pub(super) use next_generation::r0_of;
pub use next_generation::{NamedMatrix, NextGeneration, next_generation, r0};
pub use outbreak::outbreak_probability;
pub use r0_grid::{R0Grid, r0_grid};
pub(super) use transmission::{Class, Transmission};
