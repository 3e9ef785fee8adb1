//! The SIAT model of HIV: R0, equilibria, sweeps, optimal control and numerical error.
//!
//! `cargo run --release --all-features --example siat [-- DIR]`. The tutorial to read is
//! examples/papers/siat/mod.rs, which the `papers` example shares.

#[path = "papers/siat/mod.rs"]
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
