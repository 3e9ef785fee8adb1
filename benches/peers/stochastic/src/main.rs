//! Times runs by chance beside rebop's macro and a plain loop on rand_distr, on one core.
//!
//! `cargo run --release --manifest-path benches/peers/stochastic/Cargo.toml [events] [steps] [thinning]`

mod thinning;
#[path = "../../src/timing.rs"]
#[allow(dead_code, reason = "the other peers use the rest")]
mod timing;

use std::hint::black_box;

use epiode::Ensemble;
use epiode::ensemble::{Simulator, Vectors};
use epiode::stochastic::{EulerMultinomial, Gillespie};
use rand::SeedableRng;
use rand::rngs::SmallRng;
use rand_distr::{Binomial, Distribution};

const BETA: f64 = 0.3;
const GAMMA: f64 = 0.1;
/// Every outbreak is over by then.
const END: f64 = 1000.0;

epiode::model! {
    struct Sir {
        parameters { beta = BETA, gamma = GAMMA }
        compartments { S, I, R }
        infected { I }
        flows {
            S -> I: beta * S * I / (S + I + R);
            I -> R: gamma * I;
        }
    }
}

rebop::define_system! {
    contact recovery;
    Reactions { S, I, R }
    infection: S + I => 2 I @ contact
    removal: I => R @ recovery
}

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let jobs: [(_, fn()); 3] = [("events", events), ("steps", steps), ("thinning", thinning::run)];
    for (name, job) in jobs {
        if wanted.is_empty() || wanted.iter().any(|own| own == name) {
            job();
        }
    }
}

/// The events of an outbreak that led from `start` to `end`.
fn events_between(start: [f64; 3], end: [f64; 3]) -> f64 {
    (start[0] - end[0]) + (end[2] - start[2])
}

fn ends(
    runs: std::ops::Range<usize>,
    (start, end): ([f64; 3], f64),
    vectors: Vectors,
    method: impl Simulator,
) -> impl Iterator<Item = [f64; 3]> {
    let sir = black_box(Sir::default());
    let ensemble = Ensemble::new(runs, (0.0, end), move |_| (sir, start));
    ensemble.threads(1).vectors(vectors).final_states(method).into_iter().map(Result::unwrap)
}

fn with_rebop(prototype: &Reactions, start: [f64; 3], seed: usize) -> [f64; 3] {
    let mut system = black_box(prototype).clone();
    system.seed(seed as u64);
    [system.S, system.I, system.R] = start.map(|count| count as isize);
    system.advance_until(END);
    [system.S, system.I, system.R].map(|count| count as f64)
}

/// The programs draw different outbreaks, so each time is divided by its own number of events.
fn events() {
    println!("Gillespie's method on SIR from one case, in ns an event");
    for (people, runs) in [(1e3, 1000), (1e5, 300)] {
        let start = [people - 1.0, 1.0, 0.0];
        let prototype = Reactions::with_parameters(BETA / people, GAMMA);
        let count = |end| events_between(start, end);
        // The first runs are timed one by one, and there are enough that no branch is learnt.
        let singles = (3e5 / people) as usize + 3;
        for vectors in Vectors::available() {
            let ours =
                |runs| ends(runs, (start, END), vectors, Gillespie.seed(1)).map(count).sum::<f64>();
            let mut counts = [0.0; 3];
            let [peer, alone, together] = &mut counts;
            let seconds = timing::race([
                &mut || {
                    *peer = (0..singles).map(|run| count(with_rebop(&prototype, start, run))).sum()
                },
                &mut || *alone = (0..singles).map(|run| ours(run..run + 1)).sum(),
                &mut || *together = ours(0..runs),
            ]);
            let [peer, alone, together] = [0, 1, 2].map(|k| 1e9 * seconds[k] / counts[k]);
            println!(
                "  {people:>6} people, {vectors:?}: rebop {peer:.2}, one run {alone:.2} ({:.2}x), \
                 {runs} runs {together:.2} ({:.2}x)",
                peer / alone,
                peer / together,
            );
        }
    }
}

fn with_rand_distr(start: [f64; 3], step: f64, steps: usize, seed: usize) -> [f64; 3] {
    let mut random = SmallRng::seed_from_u64(seed as u64);
    let mut draw = |n, p| Binomial::new(n, p).expect("a probability").sample(&mut random);
    let [mut s, mut i, mut r] = start.map(|count| count as u64);
    let (contact, recovery) = (BETA * step / (s + i + r) as f64, -(-GAMMA * step).exp_m1());
    for _ in 0..steps {
        let (infected, recovered) = (draw(s, -(-contact * i as f64).exp_m1()), draw(i, recovery));
        (s, i, r) = (s - infected, i + infected - recovered, r + recovered);
    }
    [s, i, r].map(|count| count as f64)
}

fn steps() {
    println!("1,000 runs of SIR among a million, for 150 days in steps of 0.25, in ns a step");
    let (start, runs, steps) = (black_box([999_990.0, 10.0, 0.0]), 1000, 600);
    let method = EulerMultinomial.fixed(0.25).seed(1);
    for vectors in Vectors::available() {
        let mut sizes = [0.0; 2];
        let [peer, ours] = &mut sizes;
        let seconds = timing::race([
            &mut || *peer = (0..runs).map(|run| with_rand_distr(start, 0.25, steps, run)[2]).sum(),
            &mut || *ours = ends(0..runs, (start, 150.0), vectors, method).map(|end| end[2]).sum(),
        ]);
        assert!((sizes[0] / sizes[1] - 1.0).abs() < 0.005, "the mean final sizes differ");
        let [peer, ours] = seconds.map(|seconds| 1e9 * seconds / (runs * steps) as f64);
        println!("  {vectors:?}: rand_distr {peer:.1}, epiode {ours:.1} ({:.2}x)", peer / ours);
    }
}
