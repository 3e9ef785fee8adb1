//! The cost of a fit, beside that of one plain solve of its model.
#![allow(missing_docs, reason = "criterion_group! writes a public function")]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use epiode::analysis::Sensitivity;
use epiode::fit::{Fit, Observation};
use epiode::methods::Auto;
use epiode::models::Sir;
use epiode::{Ivp, Series};

/// Influenza in a boarding school (British Medical Journal, 4 March 1978). A single-start fit
/// should cost no more than 300 solves.
fn boarding_school(criterion: &mut Criterion) {
    let counts = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4].map(f64::from);
    let days: Vec<f64> = (1..=14).map(f64::from).collect();
    let in_bed = Series::new(&days, counts).unwrap();
    let start = [762.0, 1.0, 0.0];
    let free =
        Fit::new(&Sir::default(), 0.0, start).free("beta", 0.0..=10.0).free("gamma", 0.0..=10.0);
    let squares = free.clone().observe(&in_bed, |y| y[1]).starts(1);
    let counted =
        free.observation(Observation::state(&in_bed, |y| y[1]).negative_binomial()).starts(1);
    let fitted = squares.solve().unwrap();
    let model = fitted.model();
    let sensitivity = Sensitivity::new(model, 0.0, start).parameter("beta").parameter("gamma");

    let mut group = criterion.benchmark_group("boarding school");
    group.bench_function("one solve", |bench| {
        let ivp = || Ivp::new(black_box(model), (0.0, 14.0), black_box(start));
        bench.iter(|| ivp().final_state(Auto.adaptive()).unwrap());
    });
    group.bench_function("sensitivities", |bench| {
        bench.iter(|| black_box(&sensitivity).solve(Auto.adaptive(), &days).unwrap());
    });
    group.bench_function("single-start fit", |bench| {
        bench.iter(|| black_box(&squares).solve().unwrap())
    });
    group.bench_function("negative binomial fit", |bench| {
        bench.iter(|| black_box(&counted).solve().unwrap())
    });
    group.bench_function("profile interval", |bench| {
        bench.iter(|| fitted.interval("beta", 0.95).unwrap())
    });
    group.finish();
}

criterion_group!(benches, boarding_school);
criterion_main!(benches);
