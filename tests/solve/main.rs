//! The solvers, tested through the public API: most cases run for every method.

mod accuracy;
mod bad_input;
mod by_hand;
#[path = "../common/mod.rs"]
mod common;
mod events;
mod failures;
mod hostile;
mod jumps;
mod orders;
mod queries;
mod solvers;
mod spans;
mod stiff;
mod tableaus;
mod usage;
