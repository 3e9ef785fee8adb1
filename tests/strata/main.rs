//! Stratified models against models written out in full, closed forms and SciPy.

#[path = "../common/age_model.rs"]
mod age_model;
#[path = "../common/mod.rs"]
mod common;
mod demography;
mod equivalence;
#[path = "../common/flow_by_flow.rs"]
mod flow_by_flow;
mod interventions;
mod large;
mod mixing;
mod refusals;
mod together;
mod totals;

use epiode::methods::Auto;
use epiode::strata::{Strata, Stratified};
use epiode::{Ivp, OdeSystem, Solution};

epiode::model! {
    pub struct Seir {
        parameters { beta = 0.03, sigma = 0.25, gamma = 0.2 }
        compartments { S, E, I, R }
        infected { E, I }
        flows {
            mix ill = I;
            mix people = S + E + I + R;
            mix met = ill / people;
            S -> E: beta * met * S;
            E -> I: sigma * E;
            I -> R: gamma * I;
        }
    }
}

const CONTACTS: [[f64; 3]; 3] = [[12.0, 5.0, 1.0], [2.5, 9.0, 1.5], [1.0, 3.0, 4.0]];

fn ages() -> Strata {
    Strata::new("age", ["child", "adult", "elder"])
}

/// Three ages by two states of vaccination, and a start.
fn campaign() -> (Stratified<Seir>, Vec<f64>) {
    let age = ages().mixing("met", CONTACTS).values("gamma", [0.25, 0.2, 0.125]);
    let vaccine = Strata::new("vaccine", ["no", "yes"])
        .pooling(["ill", "people"])
        .factors("beta", [1.0, 0.3])
        .transfer("uptake", "S[no]", "S[yes]", 0.004);
    let model = Stratified::new(Seir::default()).by(age).unwrap().by(vaccine).unwrap();
    let people = [25_000.0, 0.0, 50_000.0, 0.0, 15_000.0, 10_000.0];
    let start = model.populate("S", people, [("I[child]", 10.0)]).unwrap();
    (model, start)
}

fn solve(system: &dyn OdeSystem, end: f64, start: &[f64]) -> Solution<Vec<f64>> {
    Ivp::new(system, (0.0, end), start.to_vec()).solve(Auto.adaptive().rtol(1e-10)).unwrap()
}

fn slopes(system: &dyn OdeSystem, t: f64, y: &[f64]) -> Vec<f64> {
    let mut dydt = vec![f64::NAN; y.len()];
    system.rhs(t, y, &mut dydt);
    dydt
}
