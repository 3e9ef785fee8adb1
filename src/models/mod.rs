//! The models of five papers on HIV, ready to solve.
//!
//! ```
//! use epiode::models::Siat;
//!
//! let treated_sooner = Siat { k2: 0.2, ..Siat::default() };
//! assert!(treated_sooner.r0()? < Siat::default().r0()?);
//! assert!(treated_sooner.r0_elasticities()?["k2"] < 0.0);
//! # Ok::<(), epiode::Error>(())
//! ```
//!
//! Each model defaults to its paper's values, names its compartments as the paper does, and has
//! the paper's start state as `INITIAL`. Where a paper can be read in several ways, each reading
//! is here.
//!
//! The methods for R0, equilibria and elasticities evaluate formulas derived by hand. They share
//! no code with the `analysis` module, which derives the same from any model's flows, so each is
//! a check on the other. They refuse a parameter that is negative or not finite.

mod closed_form;
mod patches;
mod sia;
mod siat;
mod sica;
mod sir;
mod two_patch;

pub use patches::{Incidence, Patches};
pub use sia::{Sia, SiaFixedTotal};
pub use siat::Siat;
pub use sica::{Sica, SicaCounts};
pub use sir::Sir;
pub use two_patch::{TwoPatch, TwoPatchMassAction, monod};
