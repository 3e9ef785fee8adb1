//! What an optimal control costs, beside one RK4 solve on the grid that it ends with.
#![allow(missing_docs, reason = "criterion writes an undocumented function")]

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use epiode::Ivp;
use epiode::control::OptimalControl;
use epiode::methods::Rk4;
use epiode::models::Siat;

fn siat(criterion: &mut Criterion) {
    let model = Siat::default();
    let problem = OptimalControl::new(&model, (0.0, 50.0), Siat::INITIAL)
        .control("u", 0.0..=1.0)
        .running_cost(|_, y, u| y[1] + 0.1 * u[0] * u[0]);
    let plan = problem.solve().unwrap();
    assert!((plan.cost() - 3.95711).abs() < 1e-5);
    let intervals = plan.times().len() - 1;
    let method = Rk4.fixed(50.0 / intervals as f64);

    let mut group = criterion.benchmark_group("siat_control");
    group.bench_function("optimise", |bencher| {
        bencher.iter(|| black_box(&problem).solve().unwrap())
    });
    let ivp = Ivp::new(&model, (0.0, 50.0), Siat::INITIAL);
    group.bench_function(format!("rk4_solve_{intervals}_steps"), |bencher| {
        bencher.iter(|| black_box(&ivp).solve(black_box(method)).unwrap());
    });
    group.bench_function(format!("rk4_final_state_{intervals}_steps"), |bencher| {
        bencher.iter(|| black_box(&ivp).final_state(black_box(method)).unwrap());
    });
    group.finish();
}

criterion_group!(benches, siat);
criterion_main!(benches);
