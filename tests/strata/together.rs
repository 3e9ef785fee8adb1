//! One model with strata, a schedule, a switch on a total and a pulse, through every kind of work.
//!
//! The values are from SciPy's DOP853 at tolerances of 1e-13, on the equations written out and
//! restarted at each jump; the derivatives are its central differences.

use approx::assert_relative_eq;
use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::ensemble::Simulator;
use epiode::methods::{Auto, Rodas5P, Tsit5};
use epiode::stochastic::{EulerMultinomial, Gillespie};
use epiode::strata::{Strata, Stratified};
use epiode::{Ensemble, Ivp, Model, Result};

epiode::model! {
    struct Response {
        parameters { beta = 0.4, gamma = 0.2, alarm = 60.0, share = 0.3 }
        compartments { S, I, R }
        infected { I }
        flows {
            mix ill = I;
            mix people = S + I + R;
            mix met = ill / people;
            mix everywhere = ill;
            S -> I: beta * met * S * everywhere.switch_at(alarm, 1.0, 0.8);
            I -> R: gamma * I;
        }
        pulses { S -> R: share * S, at [8.0]; }
    }
}

const SPAN: (f64, f64) = (0.0, 40.0);
const TIMES: [f64; 4] = [10.0, 20.0, 30.0, 40.0];
/// All of `I` at those times. It passes the alarm at 5.66, and falls below it at 26.24.
const ILL: [f64; 4] = [129.014846228, 104.067657130, 44.956413708, 19.250216508];
/// The last of those with `share` doubled.
const ILL_AFTER_A_LARGER_PULSE: f64 = 7.006867523;
const PEAK: f64 = 149.251736391;
const INFECTIONS_OF_THE_OLD: f64 = 189.27234822;

fn study() -> Result<(Scheduled<Stratified<Response>>, Vec<f64>)> {
    let age = Strata::new("age", ["young", "old"])
        .mixing("met", [[1.2, 0.3], [0.4, 0.7]])
        .pooling(["everywhere"])
        .values("gamma", [0.2, 0.15]);
    let risk =
        Strata::new("risk", ["low", "high"]).pooling(["ill", "people"]).factors("beta", [1.0, 1.5]);
    let model = Stratified::new(Response::default()).by(age)?.by(risk)?;
    let start = model.populate("S", [400.0, 200.0, 300.0, 100.0], [("I[young,low]", 5.0)])?;
    Ok((Scheduled::new(model).with("beta", Schedule::steps([(15.0, 0.7)])?.relative())?, start))
}

fn ill(state: &[f64]) -> f64 {
    state[4..8].iter().sum()
}

#[test]
fn solves() -> Result<()> {
    let (model, start) = study()?;
    let problem = Ivp::new(&model, SPAN, start);
    for solution in [problem.solve(Auto.adaptive())?, problem.solve(Rodas5P.adaptive())?] {
        let found = TIMES.map(|time| ill(&solution.at(time).unwrap()));
        assert_relative_eq!(found[..], ILL[..], max_relative = 1e-6);
        assert_relative_eq!(solution.peak("I")?.value, PEAK, max_relative = 1e-6);
        let infections = solution.amount(&model, &Along::inflow("I[old]"))?;
        assert_relative_eq!(infections, INFECTIONS_OF_THE_OLD, max_relative = 1e-6);
    }
    Ok(())
}

#[test]
fn ensembles() -> Result<()> {
    let (model, start) = study()?;
    let with = |run: usize| model.clone().with_parameter("share", [0.3, 0.6][run % 2]).unwrap();
    let runs = Ensemble::new(0..10, SPAN, |run| (with(run), start.clone()));
    for (run, end) in runs.final_states(Tsit5.adaptive()).into_iter().enumerate() {
        let expected = [ILL[3], ILL_AFTER_A_LARGER_PULSE][run % 2];
        assert_relative_eq!(ill(&end?), expected, max_relative = 1e-6);
    }
    assert_relative_eq!(
        runs.peaks(Tsit5.adaptive(), "I").remove(8)?.value,
        PEAK,
        max_relative = 1e-6
    );
    let infections = runs.amounts(Tsit5.adaptive(), &Along::inflow("I[old]")).remove(8)?;
    assert_relative_eq!(infections, INFECTIONS_OF_THE_OLD, max_relative = 1e-6);
    let mean = runs.bands_for(Tsit5.adaptive(), [40.0], ["I"])?.mean("I")?[0];
    assert_relative_eq!(mean, (ILL[3] + ILL_AFTER_A_LARGER_PULSE) / 2.0, max_relative = 1e-6);
    Ok(())
}

#[test]
fn runs_by_chance_in_a_large_population() -> Result<()> {
    fn assert_follows_the_equations(scale: f64, method: impl Simulator, error: f64) -> Result<()> {
        let (model, start) = study()?;
        let model = model.with_parameter("alarm", 60.0 * scale)?;
        let start: Vec<_> = start.iter().map(|size| (size * scale).round()).collect();
        let run = Ensemble::new(0..1, SPAN, |_| (model.clone(), start.clone()));
        for (state, expected) in run.trajectories(method, TIMES).remove(0)?.iter().zip(ILL) {
            assert_relative_eq!(ill(state) / scale, expected, max_relative = error);
        }
        Ok(())
    }
    assert_follows_the_equations(500.0, Gillespie.seed(1), 0.06)?;
    assert_follows_the_equations(1e9, EulerMultinomial.fixed(0.01).seed(1), 0.005)
}

#[cfg(feature = "analysis")]
mod analyses {
    use epiode::Series;
    use epiode::analysis::{self, Sensitivity};
    use epiode::control::OptimalControl;
    use epiode::fit::{Fit, Observation};
    use epiode::sampling::Inputs;

    use super::*;

    /// From NumPy's eigenvalues of the next-generation matrix between the two ages.
    const R0: f64 = 3.4310708435174293;

    #[test]
    fn r0_is_that_of_one_time() -> Result<()> {
        let (model, start) = study()?;
        assert_relative_eq!(analysis::r0(&model, &start)?, R0, max_relative = 1e-10);
        let later = analysis::r0(&model.frozen_at(20.0), &start)?;
        assert_relative_eq!(later, 0.7 * R0, max_relative = 1e-10);
        Ok(())
    }

    #[test]
    fn sensitivities() -> Result<()> {
        let (model, start) = study()?;
        let slopes = [("beta[high]", -12.988456), ("alarm", -0.02047967), ("share", -36.469825)];
        let problem = Sensitivity::new(&model, 0.0, start);
        let problem = slopes.iter().fold(problem, |problem, (name, _)| problem.parameter(name));
        let found = problem.solve(Tsit5.adaptive(), [40.0])?;
        for (name, slope) in slopes {
            assert_relative_eq!(found.by_parameter("I", name)?[0], slope, max_relative = 1e-5);
        }
        Ok(())
    }

    #[test]
    fn a_fit() -> Result<()> {
        let (model, start) = study()?;
        let guess = model.with_parameter("beta[high]", 1.3)?.with_parameter("share", 0.4)?;
        let fitted = Fit::new(&guess, 0.0, start)
            .observation(Observation::total(&Series::new(TIMES, ILL)?, "I"))
            .free("beta[high]", 0.5..=3.0)
            .free("share", 0.0..=0.9)
            .starts(1)
            .solve()?;
        assert_relative_eq!(fitted.estimate("beta[high]")?.value, 1.5, max_relative = 1e-5);
        assert_relative_eq!(fitted.estimate("share")?.value, 0.3, max_relative = 1e-5);
        Ok(())
    }

    /// A control that is held at the model's value prices the plain run, whose ∫ I dt is known. A free
    /// one must cost what a plain solve of its plan does, and less than that.
    #[test]
    fn a_control() -> Result<()> {
        let (model, start) = study()?;
        let plan = |lowest: f64| {
            OptimalControl::new(&model, SPAN, start.clone())
                .control("beta[high]", lowest..=1.5)
                .running_cost(|_t, y, u| y[4] + y[5] + y[6] + y[7] + 20.0 * (1.5 - u[0]).powi(2))
                .starting_from(|_t, u| u[0] = 1.5)
                .tolerance(1e-2)
                .solve()
        };
        let (held, free) = (plan(1.5)?, plan(1.0)?);
        assert_relative_eq!(held.cost(), 2912.91934702, max_relative = 1e-6);
        assert!(free.cost() < 0.95 * held.cost(), "{}", free.cost());

        // The integral of I in an age is its recoveries over their rate.
        let applied = free.apply_to(model.clone())?;
        let run = Ivp::new(&applied, SPAN, start.clone()).solve(Auto.adaptive())?;
        let recovered = |age| run.amount(&applied, &Along::outflow(age)).unwrap();
        let mut cost = recovered("I[young]") / 0.2 + recovered("I[old]") / 0.15;
        for (times, controls) in free.times().windows(2).zip(free.controls().windows(2)) {
            let (a, b) = (1.5 - controls[0][0], 1.5 - controls[1][0]);
            cost += 20.0 * (times[1] - times[0]) * (a * a + a * b + b * b) / 3.0;
        }
        assert_relative_eq!(free.cost(), cost, max_relative = 1e-5);
        Ok(())
    }

    #[test]
    fn samples() -> Result<()> {
        let (model, start) = study()?;
        let inputs = Inputs::new().vary("gamma[old]", 0.1..=0.2).vary("beta[high]", 1.0..=2.0);
        let sample = inputs.latin_hypercube(12, 1)?;
        let r0 = sample.evaluate_model(&model, |model| analysis::r0(model, &start))?;
        for (point, found) in sample.points().zip(r0.results()) {
            // The larger root of the matrix between the ages.
            let young = 0.4 * (400.0 + 200.0 * point[1]) / (600.0 * 0.2);
            let old = 0.4 * (300.0 + 100.0 * point[1]) / (400.0 * point[0]);
            let (half, product) = (0.6 * young + 0.35 * old, (1.2 * 0.7 - 0.3 * 0.4) * young * old);
            let expected = half + (half * half - product).sqrt();
            assert_relative_eq!(found.clone()?, expected, max_relative = 1e-10);
        }

        let narrow = |value: f64| value..=value * (1.0 + 1e-9);
        let inputs = Inputs::new().vary("share", narrow(0.3)).vary("beta[high]", narrow(1.5));
        let sample = inputs.vary("I[young,low]", narrow(5.0)).latin_hypercube(3, 1)?;
        let other = model.with_parameter("share", 0.0)?.with_parameter("beta[high]", 0.0)?;
        let mut healthy = start.clone();
        healthy[4] = 0.0;
        for end in sample.ensemble(&other, SPAN, healthy)?.final_states(Tsit5.adaptive()) {
            assert_relative_eq!(ill(&end?), ILL[3], max_relative = 1e-6);
        }
        Ok(())
    }
}
