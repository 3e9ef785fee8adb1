//! R0 beside one adaptive solve of the same model, and the larger analyses.
#![allow(missing_docs, reason = "criterion's macros make undocumented items")]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use epiode::methods::Dopri5;
use epiode::models::{Incidence, Patches, Sia, Siat, Sica, Sir, TwoPatch};
use epiode::{Ivp, Model, analysis};

fn compare<const N: usize>(
    c: &mut Criterion,
    name: &str,
    model: impl Model,
    state: [f64; N],
    end: f64,
) {
    let mut group = c.benchmark_group(name);
    group.bench_function("solve", |b| {
        let solve =
            || Ivp::new(black_box(&model), (0.0, end), black_box(state)).solve(Dopri5.adaptive());
        b.iter(|| solve().unwrap());
    });
    group.bench_function("r0", |b| {
        b.iter(|| analysis::r0(black_box(&model), black_box(&state)).unwrap())
    });
}

fn papers(c: &mut Criterion) {
    compare(c, "sica", Sica::default(), Sica::INITIAL, 50.0);
    compare(c, "siat", Siat::default(), Siat::INITIAL, 100.0);
    compare(c, "two_patch", TwoPatch::default(), TwoPatch::INITIAL, 100.0);
    compare(c, "sir", Sir::default(), Sir::INITIAL, 40.0);
    compare(c, "sia", Sia::default(), Sia::INITIAL, 12.0);
}

fn beyond_r0(c: &mut Criterion) {
    let (model, state) = (black_box(Sica::default()), Sica::INITIAL);
    let mut group = c.benchmark_group("sica");
    group.bench_function("elasticities", |b| {
        b.iter(|| analysis::r0_elasticities(&model, &state).unwrap())
    });
    group.bench_function("endemic", |b| {
        b.iter(|| analysis::endemic_equilibria(&model, &state).unwrap())
    });
    group.bench_function("bifurcation", |b| {
        b.iter(|| analysis::bifurcation_diagram(&model, &state, "beta", 0.0..=2.0).unwrap());
    });
}

fn patches(c: &mut Criterion) {
    let beta: Vec<_> = (0..100).map(|j| 0.3 + 0.2 * f64::from(j).sin()).collect();
    let state = [1e5, 100.0, 10.0].repeat(100);
    let mut group = c.benchmark_group("100_patches");
    group.sample_size(10);
    for (name, neighbours) in [("r0_ring", 1), ("r0_all_to_all", 99)] {
        let routes = (0..100)
            .flat_map(|j| (1..=neighbours).map(move |k| (j, (j + k) % 100, 0.05 / k as f64)));
        let model = Patches::new(Incidence::Standard, &beta, 0.125, 0.018).unwrap();
        let model = model.with_routes(routes).unwrap();
        group.bench_function(name, |b| b.iter(|| analysis::r0(black_box(&model), &state).unwrap()));
    }
}

criterion_group!(benches, papers, beyond_r0, patches);
criterion_main!(benches);
