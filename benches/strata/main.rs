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
fn ring(count: usize) -> (Stratified<Disease>, Vec<f64>) {
    let near = |i: usize| [(i, i, 8.0), (i, (i + 1) % count, 1.0), ((i + 1) % count, i, 1.0)];
    let places = Strata::new("place", (0..count).map(|i| format!("p{i}")))
        .mixing("met", Weights::sparse(count, (0..count).flat_map(near)).unwrap())
        .values("susceptibility", (0..count).map(|i| 1.0 + 0.2 * (i as f64).sin()));
    let model = Stratified::new(Disease::default()).by(places).unwrap();
    let start = model.populate("S", vec![1e4; count], [("I", count as f64)]).unwrap();
    (model, start)
}

fn main() {
    let model = age_model();
    let start = age_start(&model);
    report("year", || year(&model, &start));
    report("year-stiff", || year_stiff(&model, &start));
    let (by_hand, uncounted) = (ByHand::new(), FlowByFlow(ByHand::new()));
    report("year-by-hand", || year(&by_hand, &start));
    report("year-uncounted", || year(&uncounted, &start));

    for count in [350, 3500] {
        let (model, start) = ring(count);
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
