//! A model with switches and pulses, as a hybrid system: smooth motion, interrupted by jumps.
//!
//! The switches in time are found before the first step. Each condition on the state is locked in
//! one mode, so that steps see a smooth system, and a guard tells when the mode must change. A
//! state that is pushed into a switch from both sides slides along it, at the mixture of the two
//! sides' rates that keeps it there (Filippov 1988; a multilinear mixture for several at once).
//!
//! Nothing here takes steps. The integrator asks what the rates are, and reports where it stops.

mod automaton;
mod crossing;
mod evaluator;
mod formulas;
mod guards;
mod history;
mod jump;
mod lockable;
mod pulses;
mod regime;
mod settling;
mod timed;

pub use automaton::Hybrid;
pub(crate) use automaton::Scope;
pub(crate) use evaluator::Evaluator;
pub(crate) use guards::{Look, Trigger};
pub(crate) use history::{History, Stretch};
pub use lockable::Lockable;
pub(crate) use lockable::LockedModel;
pub(crate) use regime::Regime;
