//! Times stratified models. Each line is a job and its seconds or bytes; `run` compares them with peers.

#[path = "../../tests/common/age_model.rs"]
mod age_model;
#[path = "../../tests/common/flow_by_flow.rs"]
mod flow_by_flow;
#[path = "../stopwatch/mod.rs"]
mod stopwatch;
mod year;

use std::hint::black_box;

use age_model::by_hand::ByHand;
use age_model::{Disease, age_model, age_start};
use epiode::methods::Auto;
use epiode::strata::{Strata, Stratified, Weights};
use epiode::{Ivp, analysis};
use flow_by_flow::FlowByFlow;
use year::{report, year, year_stiff};

/// The age model's disease in places on a ring, each of which meets its two neighbours.
/// Susceptibility differs among them by up to the share `spread`.
fn ring(count: usize, spread: f64) -> (Stratified<Disease>, Vec<f64>) {
    let near = |i: usize| [(i, i, 8.0), (i, (i + 1) % count, 1.0), ((i + 1) % count, i, 1.0)];
    let places = Strata::new("place", (0..count).map(|i| format!("p{i}")))
        .mixing("met", Weights::sparse(count, (0..count).flat_map(near)).unwrap())
        .values("susceptibility", (0..count).map(|i| 1.0 + spread * (i as f64).sin()));
    let model = Stratified::new(Disease::default()).by(places).unwrap();
    let start = model.populate("S", vec![1e4; count], [("I", count as f64)]).unwrap();
    (model, start)
}

/// Just inside the limit of 200,000 compartments. Equal places have the R0 and the equilibrium of one.
fn largest() {
    let (model, start) = ring(33_333, 0.0);
    let Disease { beta, gamma, silent, .. } = Disease::default();
    let expected = 10.0 * beta * (1.0 - 0.5 * silent) / gamma;
    let checked = |found: f64| {
        assert!((found / expected - 1.0).abs() < 1e-9, "{found} is not {expected}");
        found
    };
    report("r0-33333", || checked(analysis::r0(&model, &start).unwrap()));
    report("endemic-33333", || {
        checked(1e4 / analysis::endemic_equilibria(&model, &start).unwrap()[0]["S[p7]"])
    });
}

fn main() {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|part| part != "--bench").collect();
    let parts = [("age", age as fn()), ("rings", rings), ("largest", largest)];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            part();
        }
    }
}

fn age() {
    let model = age_model();
    let start = age_start(&model);
    report("year", || year(&model, &start));
    report("year-stiff", || year_stiff(&model, &start));
    let (by_hand, uncounted) = (ByHand::new(), FlowByFlow(ByHand::new()));
    report("year-by-hand", || year(&by_hand, &start));
    report("year-uncounted", || year(&uncounted, &start));
}

fn rings() {
    for count in [350, 3500] {
        let (model, start) = ring(count, 0.2);
        let solve = || {
            Ivp::new(&model, (0.0, 100.0), start.clone()).final_state(Auto.adaptive()).unwrap()[0]
        };
        let r0 = || analysis::r0(&model, &start).unwrap();
        for (name, job) in [("solve", &solve as &dyn Fn() -> f64), ("r0", &r0)] {
            report(&format!("{name}-{count}"), job);
            let memory = allocation_counter::measure(|| _ = black_box(job())).bytes_max;
            println!("{name}-{count}-bytes {memory}");
        }
        report(&format!("endemic-{count}"), || {
            analysis::endemic_equilibria(&model, &start).unwrap()[0].total_infected()
        });
    }
}
