//! The time and memory that bands take, as the runs grow in number.

use std::process::Command;
use std::time::Instant;

use epiode::Ensemble;
use epiode::methods::Dopri5;

use crate::ensembles::{self, SPAN};
use crate::precision::Reference;
use crate::report::Report;

/// With a number of runs, the argument that makes this program measure them in a fresh process.
pub const WORKER: &str = "--bands";

/// Prints one row of the table.
pub fn work(runs: usize) {
    let times: Vec<f64> = (0..=100).map(|k| 0.5 * f64::from(k)).collect();
    let start = Instant::now();
    let ensemble = Ensemble::new(0..runs, SPAN, ensembles::sweep);
    let bands = ensemble.bands(Dopri5.adaptive().atol(1e-8), &times).unwrap();
    let seconds = start.elapsed().as_secs_f64();

    // The reference's runs are a smaller even sample of the same range.
    let ends = ensembles::sweep_reference().values;
    let mean = ends.iter().step_by(4).sum::<f64>() / ensembles::RUNS as f64;
    assert_eq!(bands.runs_used(), runs);
    Reference { values: vec![mean], floor: 0.0 }.check(
        "the mean",
        &bands.mean("s").unwrap()[100..],
        2e-3,
    );

    let memory =
        peak_kibibytes().map_or("unknown".to_owned(), |size| format!("{:.1}", size * 1.024e-3));
    println!("| {runs} | {seconds:.2} | {:.2} | {memory} |", 1e6 * seconds / runs as f64);
}

fn peak_kibibytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

pub fn growth(report: &mut Report) {
    report.bands =
        "| runs | seconds | µs a run | peak memory (MB) |\n| ---: | ---: | ---: | ---: |\n".into();
    for runs in ["100000", "1000000", "10000000"] {
        let program = std::env::current_exe().expect("the program's path");
        let output = Command::new(program).args([WORKER, runs]).output().expect("a worker runs");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        report.bands += &String::from_utf8_lossy(&output.stdout);
    }
}
