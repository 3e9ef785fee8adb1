//! One run at a time: each stepper, and each thing that a solve can keep.
#![allow(missing_docs, reason = "criterion declares a public function")]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use epiode::methods::{Abm4, Auto, Dop853, Dopri5, Method, Rk4, Rodas5P, Tsit5};
use epiode::models::{Incidence, Patches, SiaFixedTotal, Sica};
use epiode::{Event, Ivp, OdeSystem, State};

fn final_state<F: OdeSystem, Y: State<Real = f64>>(
    c: &mut Criterion,
    name: &str,
    ivp: &Ivp<'_, F, Y>,
    method: impl Method + Copy,
) {
    c.bench_function(name, |b| b.iter(|| black_box(ivp).final_state(black_box(method)).unwrap()));
}

fn explicit(c: &mut Criterion) {
    let sica = Sica::default();
    let ivp = Ivp::new(&sica, (0.0, 50.0), Sica::INITIAL);
    final_state(c, "sica/rk4", &ivp, Rk4.fixed(0.1));
    final_state(c, "sica/abm4", &ivp, Abm4.fixed(0.1));
    final_state(c, "sica/dopri5", &ivp, Dopri5.adaptive().atol(1e-8));
    final_state(c, "sica/tsit5", &ivp, Tsit5.adaptive().atol(1e-8));
    final_state(c, "sica/dop853", &ivp, Dop853.adaptive().atol(1e-8));
    final_state(c, "sica/auto", &ivp, Auto.adaptive().atol(1e-8));
}

fn output(c: &mut Criterion) {
    let (sica, method) = (Sica::default(), Dopri5.adaptive().atol(1e-8));
    let ivp = Ivp::new(&sica, (0.0, 50.0), Sica::INITIAL);
    let times = || (0..=100).map(|k| 0.5 * f64::from(k));
    for (name, ivp) in [
        ("output/every step", ivp.clone()),
        ("output/101 times", ivp.clone().save_at(times())),
        ("output/event", ivp.clone().event(Event::when(|_t, y: &[f64]| y[2] - 0.5))),
    ] {
        c.bench_function(name, |b| b.iter(|| black_box(&ivp).solve(method).unwrap()));
    }
    let solution = ivp.solve(method).unwrap();
    c.bench_function("output/interpolate 101 times", |b| {
        b.iter(|| times().map(|t| black_box(&solution).at(t).unwrap()[1]).sum::<f64>());
    });
}

fn stiff(c: &mut Criterion) {
    let sia = SiaFixedTotal::mass_action();
    let ivp = Ivp::new(&sia, (0.0, 100.0), SiaFixedTotal::INITIAL);
    final_state(c, "stiff/rodas5p", &ivp, Rodas5P.adaptive().atol(1e-8));
    final_state(c, "stiff/auto", &ivp, Auto.adaptive().atol(1e-8));

    let without_jacobian = |t: f64, y: &[f64], dydt: &mut [f64]| sia.rhs(t, y, dydt);
    let ivp = Ivp::new(&without_jacobian, (0.0, 100.0), SiaFixedTotal::INITIAL);
    final_state(c, "stiff/finite differences", &ivp, Rodas5P.adaptive().atol(1e-8));
}

fn large(c: &mut Criterion) {
    let ring = (0..100).map(|patch| (patch, (patch + 1) % 100, 0.05));
    let patches = Patches::new(Incidence::Standard, [0.4; 100], 0.125, 0.3)
        .unwrap()
        .with_routes(ring)
        .unwrap();
    let mut start = [1e5, 0.0, 0.0].repeat(100);
    start[1] = 100.0;
    let ivp = Ivp::new(&patches, (0.0, 100.0), start);
    final_state(c, "100 patches/tsit5", &ivp, Tsit5.adaptive().atol(1e-8));
    final_state(c, "100 patches/rodas5p", &ivp, Rodas5P.adaptive().rtol(1e-6).atol(1e-6));
}

criterion_group!(benches, explicit, output, stiff, large);
criterion_main!(benches);
