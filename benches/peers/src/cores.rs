//! Two cores against one, and against two processes that share nothing.

use std::hint::black_box;
use std::process::{Command, Stdio};

use epiode::Ensemble;
use epiode::methods::Dopri5;

use crate::ensembles::{self, SPAN};
use crate::report::Report;
use crate::timing;

/// The argument that makes this program one of the two processes.
pub const WORKER: &str = "--worker";

const RUNS: usize = 100_000;
const SAMPLES: usize = 7;
const ROUNDS: usize = 3;

fn solve(threads: usize) -> Vec<epiode::Result<[f64; 4]>> {
    let method = Dopri5.adaptive().rtol(1e-8).atol(1e-8);
    Ensemble::new(0..black_box(RUNS), black_box(SPAN), ensembles::sweep)
        .threads(threads)
        .final_states(method)
}

/// Ensembles a second. A median, since a minimum would be a moment when one process ran alone.
fn rate(threads: usize) -> f64 {
    let mut job = || drop(black_box(solve(threads)));
    let mut times = [0.0; SAMPLES].map(|_| timing::seconds(&mut job, 1));
    times.sort_by(f64::total_cmp);
    1.0 / times[SAMPLES / 2]
}

pub fn work() {
    println!("{}", rate(1));
}

fn rate_of_two_processes() -> f64 {
    let program = std::env::current_exe().expect("the program's path");
    let workers =
        [(); 2].map(|()| Command::new(&program).arg(WORKER).stdout(Stdio::piped()).spawn());
    let rates = workers.map(|worker| {
        let output = worker.and_then(|worker| worker.wait_with_output()).expect("a worker runs");
        String::from_utf8_lossy(&output.stdout).trim().parse::<f64>().expect("it prints its rate")
    });
    rates.iter().sum()
}

pub fn two(report: &mut Report) {
    let ends = solve(2);
    assert!(ends == solve(1), "the number of threads changed a result");
    ensembles::sweep_reference().check(
        "the ensemble",
        &ensembles::flat(&ends[..ensembles::RUNS]).unwrap(),
        1e-7,
    );

    let rounds = [(); ROUNDS].map(|()| [rate(1), rate(2), rate_of_two_processes()]);
    let [one, two, apart] =
        [0, 1, 2].map(|k| rounds.iter().map(|rates| rates[k]).fold(0.0, f64::max));
    let detail = format!("two processes reach {:.2}", apart / one);
    report.ratio("Ensemble, two cores", "one core", two / one, &detail);
}
