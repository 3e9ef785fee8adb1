//! Ensembles on one core. Throughput counts runs, so it compares directly with `one at a time`.
#![allow(missing_docs, reason = "criterion declares a public function")]

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use epiode::compartmental::{Schedule, Scheduled};
use epiode::ensemble::{Bands, Vectors};
use epiode::methods::{Auto, Dopri5, Method, Rk4};
use epiode::models::Sica;
use epiode::{Ensemble, Ivp};

const RUNS: usize = 4096;
const SPAN: (f64, f64) = (0.0, 50.0);

epiode::model! {
    /// Uses each kind of elementary function.
    struct Seasonal {
        parameters { beta = 3.0, gamma = 1.0, waning = 0.2 }
        compartments { s, i, r }
        time { t }
        flows {
            s -> i: beta * (1.0 + 0.3 * t.cos()) * (-4.0 * i).exp() * s * i.powf(0.9);
            i -> r: gamma * i;
            r -> s: waning * r;
        }
    }
}

epiode::model! {
    /// SICA with a date at which transmission halves, and three rounds of treatment.
    struct Programme {
        parameters { beta = 1.6, date = f64::MAX, round = f64::MAX, births = 2.1 / 69.54 }
        compartments { s, i, c, a }
        infected { i, c, a }
        time { t }
        flows {
            let dilution = births - a;
            _ -> s: births;
            s -> i: t.switch_at(date, beta, 0.5 * beta) * (i + 0.015 * c + 1.3 * a) * s;
            i -> c: i;
            i -> a: 0.1 * i;
            c -> i: 0.09 * c;
            a -> i: 0.33 * a;
            s -> _: dilution * s;
            i -> _: dilution * i;
            c -> _: dilution * c;
            a -> _: (dilution + 1.0) * a;
        }
        pulses { i -> c: 0.3 * i, at [round, round + 5.0, round + 10.0]; }
    }
}

fn scattered(index: usize) -> f64 {
    (index as f64 * 0.618_033_988_749_895).fract()
}

fn sica(index: usize) -> (Sica, [f64; 4]) {
    black_box((Sica { beta: 1.2 + 0.8 * scattered(index), ..Sica::default() }, Sica::INITIAL))
}

fn widths<M: epiode::Model, const N: usize>(
    c: &mut Criterion,
    name: &str,
    run: fn(usize) -> (M, [f64; N]),
    method: impl Method + Copy,
) {
    let mut group = c.benchmark_group(name);
    group.throughput(Throughput::Elements(RUNS as u64)).sample_size(20);
    let alone = |(model, start)| Ivp::new(&model, black_box(SPAN), start).final_state(method);
    group.bench_function("one at a time", |b| {
        b.iter(|| (0..RUNS).map(run).map(alone).collect::<Vec<_>>())
    });
    for vectors in Vectors::available() {
        let ensemble = Ensemble::new(0..RUNS, SPAN, run).threads(1).vectors(vectors);
        assert!(ensemble.final_states(method).iter().all(Result::is_ok));
        group.bench_function(format!("{vectors:?}"), |b| b.iter(|| ensemble.final_states(method)));
    }
}

fn final_states(c: &mut Criterion) {
    widths(c, "sica rk4", sica, Rk4.fixed(0.1));
    widths(c, "sica dopri5", sica, Dopri5.adaptive().atol(1e-8));
    let seasonal =
        |index| (Seasonal { beta: 2.0 + scattered(index), ..Seasonal::default() }, [0.9, 0.1, 0.0]);
    widths(c, "elementary functions", seasonal, Rk4.fixed(0.5));
}

/// Every run has dates of its own. Stating the run is timed too.
fn interventions(c: &mut Criterion) {
    fn year(index: usize) -> f64 {
        5.0 + 10.0 * scattered(7 * index)
    }
    fn programme(index: usize) -> Programme {
        Programme { beta: sica(index).0.beta, ..Programme::default() }
    }
    let scheduled = |index| {
        let points =
            [(year(index), 1.0), (year(3 * index) + 10.0, 0.8), (year(5 * index) + 20.0, 0.6)];
        let fall = Schedule::linear(points).unwrap().relative();
        (Scheduled::new(sica(index).0).with("beta", fall).unwrap(), Sica::INITIAL)
    };
    let dated = |index| (Programme { date: year(index), ..programme(index) }, Sica::INITIAL);
    let pulsed = |index| (Programme { round: year(index), ..programme(index) }, Sica::INITIAL);
    let stiff = |index| {
        (Sica { alpha: 1e4 * (1.0 + scattered(3 * index)), ..sica(index).0 }, Sica::INITIAL)
    };
    widths(c, "auto smooth", sica, Auto.adaptive());
    widths(c, "auto schedule", scheduled, Auto.adaptive());
    widths(c, "auto date", dated, Auto.adaptive());
    widths(c, "auto pulses", pulsed, Auto.adaptive());
    widths(c, "auto stiff", stiff, Auto.adaptive());
    widths(c, "rk4 schedule", scheduled, Rk4.fixed(0.1));
}

fn reductions(c: &mut Criterion) {
    let (ensemble, method) =
        (Ensemble::new(0..RUNS, SPAN, sica).threads(1), Dopri5.adaptive().atol(1e-8));
    let times: Vec<f64> = (0..=100).map(|k| 0.5 * f64::from(k)).collect();
    let runs: Vec<_> =
        ensemble.trajectories(method, &times).into_iter().map(Result::unwrap).collect();

    let mut group = c.benchmark_group("reductions");
    group.throughput(Throughput::Elements(RUNS as u64)).sample_size(20);
    group.bench_function("peaks", |b| b.iter(|| ensemble.peaks(method, "i")));
    group.bench_function("101 times", |b| {
        b.iter(|| ensemble.map_trajectories(method, &times, |_, states| states[50][1]))
    });
    group.bench_function("bands", |b| b.iter(|| ensemble.bands(method, &times).unwrap()));
    group.bench_function("bands without solving", |b| {
        b.iter(|| {
            let mut bands = Bands::new(&times, ["s", "i", "c", "a"]).unwrap();
            runs.iter().enumerate().for_each(|(run, states)| bands.insert(run, states).unwrap());
            bands
        });
    });
}

criterion_group!(benches, final_states, interventions, reductions);
criterion_main!(benches);
