//! Any model, split by age, sex, risk or place.
//!
//! Declare the disease once, and mark with `mix` what strata share. Describe each axis with
//! [`Strata`]. The [`Stratified`] model is a [`Model`](crate::Model) like any other.
//!
//! ```
//! use epiode::Ivp;
//! use epiode::methods::Auto;
//! use epiode::strata::{Strata, Stratified};
//!
//! epiode::model! {
//!     pub struct Sir {
//!         parameters { beta = 0.04, gamma = 0.2 }
//!         compartments { S, I, R }
//!         infected { I }
//!         flows {
//!             mix met = I / (S + I + R);
//!             S -> I: beta * met * S;
//!             I -> R: gamma * I;
//!         }
//!     }
//! }
//!
//! // A row holds the daily contacts of one member of that age with each age.
//! let age = Strata::new("age", ["young", "old"]).mixing("met", [[9.0, 1.0], [3.0, 2.0]]);
//! let model = Stratified::new(Sir::default()).by(age)?;
//! let start = model.populate("S", [7500.0, 2500.0], [("I[young]", 5.0)])?;
//! let solution = Ivp::new(&model, (0.0, 200.0), start).solve(Auto.adaptive())?;
//! assert!(solution.peak("I[young]")?.time < solution.peak("I")?.time);
//! # Ok::<(), epiode::Error>(())
//! ```

mod axis;
mod diagonals;
mod flows;
mod fold;
mod layout;
mod mixing;
mod outline;
mod parameters;
mod plan;
mod start;
mod stratified;
mod transfers;
mod vectorised;
mod weights;

pub use axis::Strata;
pub use stratified::Stratified;
#[cfg(any(feature = "data", feature = "nalgebra", feature = "ndarray"))]
pub(crate) use weights::Convert;
pub use weights::{IntoWeights, Weights};
