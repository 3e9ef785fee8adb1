//! The SIA model of HIV in three readings, with its worked steps checked.
//!
//! `cargo run --release --all-features --example sia [-- DIR]`. The tutorial to read is
//! examples/papers/sia/mod.rs, which the `papers` example shares.

#[path = "papers/sia/mod.rs"]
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
