//! The SICA model of HIV, by the midpoint and Ralston methods against RK4.
//!
//! `cargo run --release --all-features --example sica [-- DIR]`. The tutorial to read is
//! examples/papers/sica.rs, which the `papers` example shares.

#[path = "papers/sica.rs"]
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
