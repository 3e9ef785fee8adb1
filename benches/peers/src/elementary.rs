//! Ensembles of models that call `exp`, `cos` or `powf`, against the same runs one at a time.

use std::f64::consts::TAU;
use std::hint::black_box;

use epiode::methods::{Dopri5, Rk4};
use epiode::{Ensemble, Ivp, Model, OdeSystem};

use crate::ensembles::{SHARE, flat, scattered};
use crate::precision::Reference;
use crate::report::{Report, microseconds};
use crate::timing;

const RUNS: usize = 240;
const END: f64 = 10.0;
const START: [f64; 3] = [0.9, 0.1, 0.0];

epiode::model! {
    /// People grow careful as cases rise.
    struct Cautious {
        parameters { beta = 3.0, gamma = 1.0, waning = 0.2, alarm = 4.0 }
        compartments { s, i, r }
        flows {
            s -> i: beta * (-alarm * i).exp() * s * i;
            i -> r: gamma * i;
            r -> s: waning * r;
        }
    }
}

epiode::model! {
    /// Contact varies with the season.
    struct Seasonal {
        parameters { beta = 3.0, gamma = 1.0, waning = 0.2, swing = 0.3 }
        compartments { s, i, r }
        time { t }
        flows {
            s -> i: beta * (1.0 + swing * (TAU * t).cos()) * s * i;
            i -> r: gamma * i;
            r -> s: waning * r;
        }
    }
}

epiode::model! {
    /// Incidence is a power of prevalence.
    struct Clustered {
        parameters { beta = 3.0, gamma = 1.0, waning = 0.2, power = 0.9 }
        compartments { s, i, r }
        flows {
            s -> i: beta * s * i.powf(power);
            i -> r: gamma * i;
            r -> s: waning * r;
        }
    }
}

/// Kutta's 3/8 rule with short steps, written out so as to owe nothing to the code under test.
fn reference(system: &dyn OdeSystem) -> [f64; 3] {
    const STEPS: u32 = 4000;
    let h = END / f64::from(STEPS);
    (0..STEPS).fold(START, |y, step| {
        let slope = |node: f64, direction: &dyn Fn(usize) -> f64| {
            let (stage, mut slope) = ([0, 1, 2].map(|k| y[k] + h * direction(k)), [0.0; 3]);
            system.rhs(h * (f64::from(step) + node), &stage, &mut slope);
            slope
        };
        let a = slope(0.0, &|_| 0.0);
        let b = slope(1.0 / 3.0, &|k| a[k] / 3.0);
        let c = slope(2.0 / 3.0, &|k| b[k] - a[k] / 3.0);
        let d = slope(1.0, &|k| a[k] - b[k] + c[k]);
        [0, 1, 2].map(|k| y[k] + h * (a[k] + 3.0 * (b[k] + c[k]) + d[k]) / 8.0)
    })
}

fn compare<M: Model + Default>(report: &mut Report, function: &str) {
    let run = |index| {
        let mut model = black_box(M::default());
        model.set_parameter(0, 2.0 + 2.0 * scattered(index));
        (model, black_box(START))
    };
    let reference = Reference {
        values: (0..RUNS).flat_map(|index| reference(&run(index).0)).collect(),
        floor: 1.0,
    };
    let span = black_box((0.0, END));
    macro_rules! with {
        ($name:literal, $method:expr) => {
            let alone =
                |(model, start)| Ivp::new(&model, span, start).final_state(black_box($method));
            let (mut singly, mut together) = (Vec::new(), Vec::new());
            let [one, lanes] = timing::race([
                &mut || singly = (0..RUNS / SHARE).map(run).map(alone).collect(),
                &mut || {
                    together = Ensemble::new(0..RUNS, span, run)
                        .threads(1)
                        .final_states(black_box($method))
                },
            ]);
            singly.extend((RUNS / SHARE..RUNS).map(run).map(alone));
            let times = [one * SHARE as f64, lanes];
            for ends in [singly, together] {
                reference.check(function, &flat(&ends).unwrap(), 1e-6);
            }
            let [one, lanes] = times.map(|seconds| microseconds(seconds / RUNS as f64));
            let work = format!("Ensemble with `{function}`, `{}`", $name);
            let detail = format!("{lanes} µs a run against {one}");
            report.ratio(&work, "one run at a time", times[0] / times[1], &detail);
        };
    }
    with!("Rk4", Rk4.fixed(0.02));
    with!("Dopri5", Dopri5.adaptive().rtol(1e-8).atol(1e-8));
}

pub fn all(report: &mut Report) {
    compare::<Cautious>(report, "exp");
    compare::<Seasonal>(report, "cos");
    compare::<Clustered>(report, "powf");
}
