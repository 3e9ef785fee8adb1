//! The SIR model, by an Adams predictor-corrector and by Dormand-Prince.
//!
//! `cargo run --release --all-features --example sir [-- DIR]`. The tutorial to read is
//! examples/papers/sir.rs, which the `papers` example shares.

#[path = "papers/sir.rs"]
mod paper;
#[allow(dead_code, unused_imports, reason = "it serves all five papers")]
#[path = "papers/report/mod.rs"]
mod report;
#[allow(dead_code, reason = "it serves all five papers")]
#[path = "papers/runs.rs"]
mod runs;

fn main() -> std::process::ExitCode {
    report::run(&[paper::reproduce])
}
