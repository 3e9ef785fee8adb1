//! What an event costs where rates vary in time, and in large models. No peer does these exactly,
//! so the large ones stand beside one evaluation of every flow.

use std::hint::black_box;

use epiode::compartmental::Along;
use epiode::stochastic::Gillespie;
use epiode::strata::{Strata, Stratified, Weights};
use epiode::{Ensemble, Model};

use crate::timing;

epiode::model! {
    struct Seasonal {
        parameters { beta = 0.3, gamma = 0.1 }
        compartments { S, I, R }
        time { t }
        flows {
            S -> I: beta * (1.0 + 0.3 * (t / 58.1).cos()) * S * I / (S + I + R);
            I -> R: gamma * I;
        }
    }
}

epiode::model! {
    struct Seir {
        parameters { beta = 0.3, sigma = 0.25, gamma = 0.1 }
        compartments { S, E, I, R }
        flows {
            mix prevalence = I / (S + E + I + R);
            S -> E: beta * prevalence * S;
            E -> I: sigma * E;
            I -> R: gamma * I;
        }
    }
}

pub fn run() {
    println!("Gillespie's method by thinning, in ns");
    report("seasonal SIR", &Seasonal::default(), vec![99_990.0, 10.0, 0.0]);
    for sizes in [&[16][..], &[100], &[16, 25], &[16, 25, 10]] {
        let mut model = Stratified::new(Seir::default());
        for (axis, &size) in sizes.iter().enumerate() {
            model = model.by(dense_axis(axis, size)).expect("a valid axis");
        }
        let strata: usize = sizes.iter().product();
        let each = (100_000 / strata) as f64;
        let mut start = [each, 0.0, 0.0, 0.0].map(|count| vec![count; strata]).concat();
        start[2 * strata] = 20.0;
        report(&format!("SEIR in {sizes:?} strata"), &model, start);
    }
    // Each town meets itself and its neighbours in a ring.
    let towns = 1000;
    let meets = |i: usize| [(i, i, 0.8), (i, (i + 1) % towns, 0.1), ((i + 1) % towns, i, 0.1)];
    let ring = Weights::sparse(towns, (0..towns).flat_map(meets)).expect("valid weights");
    let axis = Strata::new("town", (0..towns).map(|k| format!("t{k}"))).mixing("prevalence", ring);
    let model = Stratified::new(Seir::default()).by(axis).expect("a valid axis");
    let start = [99.0, 0.0, 1.0, 0.0].map(|count| vec![count; towns]).concat();
    report("SEIR in a ring of 1,000 towns", &model, start);
}

/// Everyone meets every stratum, and near ones most.
fn dense_axis(axis: usize, size: usize) -> Strata {
    let row = |i: usize| {
        let weights = (0..size).map(move |j| 1.0 / (1.0 + i.abs_diff(j) as f64));
        let sum: f64 = weights.clone().sum();
        weights.map(|weight| weight / sum).collect::<Vec<_>>()
    };
    Strata::new(&format!("axis{axis}"), (0..size).map(|k| format!("s{axis}_{k}")))
        .mixing("prevalence", (0..size).map(row).collect::<Vec<_>>())
}

fn report(name: &str, model: &impl Model, start: Vec<f64>) {
    let ensemble = Ensemble::new(0..1, (0.0, 1000.0), |_| (model.clone(), start.clone()));
    let mut every = Along::inflow("I").and(Along::inflow("R"));
    if model.compartment_count() > 3 {
        every = every.and(Along::inflow("E"));
    }
    let events = ensemble.amounts(Gillespie.seed(1), &every).remove(0).expect("a sound model");
    let mut slopes = start.clone();
    let [run, all] = timing::race([
        &mut || drop(black_box(ensemble.final_states(Gillespie.seed(1)))),
        &mut || model.rhs(0.0, black_box(&start), black_box(&mut slopes)),
    ]);
    println!("  {name}: an event {:.0}, every flow {:.0}", 1e9 * run / events, 1e9 * all);
}
