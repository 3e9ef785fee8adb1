//! One start of a large fit: 576 compartments, 18 unknowns and 16 weekly series of onsets.
//! `peer.py`, beside this file, makes the same fit with SciPy. A second fit, to the number ill in
//! each age, shows what observing flows costs beside observing states.

#[path = "../stopwatch/mod.rs"]
mod stopwatch;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use epiode::compartmental::Along;
use epiode::fit::{Fit, Observation, Period};
use epiode::methods::Auto;
use epiode::strata::{Strata, Stratified};
use epiode::{Ivp, Result, Series};

const AGES: usize = 16;

epiode::model! {
    struct Disease {
        parameters {
            susceptibility = 0.0, protection = 1.0, onset = 0.0, recovery = 0.0, severity = 0.0,
        }
        compartments { S, E, A, I, H, R }
        infected { E, A, I, H }
        flows {
            mix met = (0.5 * A + I) * (1.0 / 6e5);
            S -> E: susceptibility * protection * met * S;
            E -> A: 0.4 * onset * E;
            E -> I: 0.6 * onset * E;
            A -> R: recovery * A;
            I -> H: severity * recovery * I;
            I -> R: (1.0 - severity) * recovery * I;
            H -> R: 0.1 * H;
            R -> S: R * (1.0 / 300.0);
        }
    }
}

fn model(susceptibility: fn(f64) -> f64, onset: f64, recovery: f64) -> Result<Stratified<Disease>> {
    let contacts: [[f64; AGES]; AGES] =
        std::array::from_fn(|a| std::array::from_fn(|b| 0.3 + 3.0 / (1 + a.abs_diff(b)) as f64));
    let age = Strata::new("age", (0..AGES).map(|age| age.to_string()))
        .mixing("met", contacts)
        .values("susceptibility", (0..AGES).map(|age| susceptibility(age as f64)));
    let risk = Strata::new("risk", ["low", "medium", "high"])
        .pooling(["met"])
        .values("severity", [0.01, 0.02, 0.03]);
    let vaccine = Strata::new("vaccine", ["no", "yes"])
        .pooling(["met"])
        .values("protection", [1.0, 0.4])
        .transfer("uptake", "S[no]", "S[yes]", 0.002);
    Stratified::new(Disease { onset, recovery, ..Disease::default() })
        .by(age)?
        .by(risk)?
        .by(vaccine)
}

fn main() -> Result<()> {
    let (truth, guess) =
        (model(|age| 0.025 + 0.001 * age, 0.25, 0.2)?, model(|_| 0.03, 0.3, 0.18)?);
    let start = [1e5 - 1.0, 0.0, 0.0, 1.0, 0.0, 0.0].map(|size| [size; 6 * AGES]).concat();
    let weeks: Vec<f64> = (0..=52).map(|week| 7.0 * f64::from(week)).collect();
    let year = Ivp::new(&truth, (0.0, 364.0), start.clone());
    let run = year.solve(Auto.adaptive())?;
    let weekly = year.save_at(&weeks[1..]).solve(Auto.adaptive())?;

    // A fixed wobble of 5% stands in for noise, so that the peer has the same data.
    let noisy = |age: usize, exact: Vec<f64>| {
        let wobble = |week: usize| 1.0 + 0.05 * ((52 * age + week) as f64).powi(2).sin();
        Series::new(&weeks[1..], exact.iter().enumerate().map(|(week, x)| x * wobble(week)))
    };
    let (mut flows, mut states) = (Vec::new(), Vec::new());
    for age in 0..AGES {
        let ill = format!("I[{age}]");
        let onsets = Along::inflow(&ill);
        let data = noisy(age, run.amounts(&truth, &onsets, &weeks)?)?;
        flows.push(Observation::flow(&data, onsets, Period::Ending(7.0)));
        states.push(Observation::total(&noisy(age, weekly.values(&ill)?)?, &ill));
    }

    for (kind, observations) in [("flows", flows), ("states", states)] {
        let trials = AtomicU64::new(0);
        let fit = Fit::new(&guess, 0.0, start.clone()).starts(1).progress(|progress| {
            trials.store(progress.trials, Ordering::Relaxed);
            ControlFlow::Continue(())
        });
        let names = (0..AGES).map(|age| format!("susceptibility[{age}]"));
        let names = names.chain(["onset", "recovery"].map(String::from));
        let fit = names.fold(fit, |fit, name| fit.free(&name, 0.001..=1.0));
        let fit = observations.into_iter().fold(fit, Fit::observation);
        let stopwatch = stopwatch::start();
        let fitted = fit.solve()?;
        let (seconds, squares) = (stopwatch(), fitted.sum_of_squares());
        println!(
            "{kind}: sum of squares {squares:.6e} in {seconds:.2} s and {} trials; converged: {}",
            trials.load(Ordering::Relaxed),
            fitted.converged()
        );
    }
    Ok(())
}
