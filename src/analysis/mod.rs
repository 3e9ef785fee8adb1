//! What a modelling paper derives by hand, from the declaration alone and with exact derivatives.
//!
//! ```
//! use epiode::analysis;
//! use epiode::models::Sia;
//!
//! // The state only says where to look, and how many people a closed population has.
//! let (model, state) = (Sia::default(), Sia::INITIAL);
//! assert!((analysis::r0(&model, &state)? - 1.23167).abs() < 1e-5);
//! assert_eq!(analysis::r0_elasticities(&model, &state)?.ranked()[0].0, "beta");
//! # Ok::<(), epiode::Error>(())
//! ```
//!
//! Rates that depend on time are frozen at t = 0. For another time, analyse the model
//! [`frozen_at`](crate::Model::frozen_at) it.

mod bifurcation;
mod elasticity;
mod equilibria;
mod model;
mod outlook;
mod report;
mod threshold;

pub use crate::linalg::Eigenvalue;
pub use crate::sensitivity::{Sensitivities, Sensitivity};
pub use bifurcation::{
    BifurcationDiagram, Branch, BranchPiece, BranchPoint, Direction, Threshold, bifurcation_diagram,
};
pub use elasticity::{equilibrium_elasticities, r0_elasticities};
pub use equilibria::{Equilibrium, disease_free_equilibrium, endemic_equilibria};
pub use report::{Report, report};
pub use threshold::{
    NamedMatrix, NextGeneration, R0Grid, effective_reproduction_number,
    effective_reproduction_numbers, next_generation, outbreak_probability, r0, r0_grid,
};
