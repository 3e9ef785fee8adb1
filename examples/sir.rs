//! The SIR model, by an Adams predictor-corrector and by Dormand-Prince.
//!
//! `cargo run --release --all-features --example sir [-- DIR]`. The tutorial to read is
//! examples/papers/sir.rs, which the `papers` example shares.

#[path = "papers/sir.rs"]
mod paper;

include!("papers/alone.rs");
