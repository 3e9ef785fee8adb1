//! Forward sensitivities against closed forms and differences of plain runs.

use approx::assert_relative_eq;
use epiode::analysis::Sensitivity;
use epiode::methods::{Auto, Rk4, Rodas5P};
use epiode::models::{SiaFixedTotal, Sica};
use epiode::{Ivp, Model, OdeSystem};

use crate::{Chain, Decay, Lockdown, middle};

#[test]
fn decay_by_any_method_in_both_directions() {
    let problem = Sensitivity::new(&Decay { rate: 0.5, factor: 2.0, idle: 0.0 }, 0.0, [3.0, 0.0]);
    for times in [[0.0, 1.0, 2.0], [-0.5, -1.0, -2.0]] {
        let by_method = [
            problem.solve(Auto.adaptive(), times),
            problem.solve(Rodas5P.adaptive(), times),
            problem.solve(Rk4.fixed(0.01), times),
        ];
        for found in by_method.map(Result::unwrap) {
            for (k, t) in times.into_iter().enumerate() {
                let left = (-t).exp();
                assert_relative_eq!(found.values("a").unwrap()[k], 3.0 * left, epsilon = 1e-6);
                let by_rate = found.by_parameter("a", "rate").unwrap();
                assert_relative_eq!(by_rate[k], -6.0 * t * left, epsilon = 1e-5);
                assert_relative_eq!(
                    found.by_start_value("b", "a").unwrap()[k],
                    1.0 - left,
                    epsilon = 1e-6
                );
                assert_eq!(found.by_parameter("b", "idle").unwrap()[k], 0.0);
            }
        }
    }
}

#[test]
fn a_stiff_chain() {
    let problem = Sensitivity::new(&Chain { first: 1e8, second: 0.1 }, 0.0, [1.0, 0.0, 0.0]);
    let found = problem.parameter("second").solve(Auto.adaptive().max_steps(2000), [20.0]).unwrap();
    let expected = middle(1e8, 0.1, 20.0) * (1.0 / (1e8 - 0.1) - 20.0);
    assert_relative_eq!(
        found.by_parameter("b", "second").unwrap()[0],
        expected,
        max_relative = 1e-7
    );
    assert!(
        found.by_parameter("b", "first").unwrap_err().to_string().contains("choose from: second")
    );
}

/// Compares the elasticities at `end` in all parameters and start values with central differences.
fn check_against_differences<M: Model>(model: &M, start: &[f64], end: f64) {
    let found = Sensitivity::new(model, 0.0, start).solve(Auto.adaptive().max_steps(5000), [end]);
    let (found, compartments) = (found.unwrap(), model.compartment_names());
    let compare = |change: &dyn Fn(&mut M, &mut [f64], f64), exact: &dyn Fn(&str) -> f64| {
        let [low, high] = [1.0 - 1e-4, 1.0 + 1e-4].map(|factor| {
            let (mut model, mut start) = (model.clone(), start.to_vec());
            change(&mut model, &mut start, factor);
            let ivp = Ivp::new(&model as &dyn OdeSystem, (0.0, end), start);
            ivp.final_state(Auto.adaptive().rtol(1e-12)).unwrap()
        });
        for (i, compartment) in compartments.iter().enumerate() {
            let differenced = (high[i] - low[i]) / (2e-4 * low[i]);
            assert_relative_eq!(
                exact(compartment) / low[i],
                differenced,
                epsilon = 1e-5,
                max_relative = 1e-5
            );
        }
    };
    for (index, name) in model.parameter_names().iter().enumerate() {
        let value = model.parameter(index);
        compare(&|model, _, factor| model.set_parameter(index, factor * value), &|of| {
            value * found.by_parameter(of, name).unwrap()[0]
        });
    }
    for (index, name) in compartments.iter().enumerate() {
        compare(&|_, start, factor| start[index] *= factor, &|of| {
            start[index] * found.by_start_value(of, name).unwrap()[0]
        });
    }
}

#[test]
fn nonlinear_models_stiff_and_not() {
    check_against_differences(&Sica::default(), &Sica::INITIAL, 20.0);
    check_against_differences(&SiaFixedTotal::mass_action(), &[106733.0, 504.0, 148.0], 100.0);
}

epiode::model! {
    /// Births follow a total that no parameter changes, so their sensitivity is rounding noise.
    pub struct Maternal {
        parameters { beta = 500.0, gamma = 50.0, mu = 0.02, waning = 4.0 }
        compartments { m, s, i, r }
        flows {
            let n = m + s + i + r;
            _ -> m: mu * n;
            m -> s: waning * m;
            s -> i: beta * s * i / n;
            i -> r: gamma * i;
            r -> _: mu * n;
        }
    }
}

#[test]
fn a_sensitivity_that_is_rounding_noise_does_not_stall_the_solver() {
    let problem =
        Sensitivity::new(&Maternal::default(), 0.0, [5e6, 1.1e8, 4e5, 9e8]).parameter("beta");
    let found = problem.solve(Auto.adaptive().atol([1e-14; 4]).max_steps(2000), [10.0]).unwrap();
    assert!(found.by_parameter("m", "beta").unwrap()[0].abs() < 1e-6);
}

#[test]
fn the_date_of_a_jump_forward_and_backward() {
    let times = [2.0, 3.0, 5.0];
    let found =
        Sensitivity::new(&Lockdown::default(), 0.0, [1.0, 0.0]).solve(Auto.adaptive(), times);
    let by_date = found.unwrap().by_parameter("a", "date").unwrap();
    assert_eq!((by_date.len(), by_date[0]), (3, 0.0));
    assert_relative_eq!(by_date[2], 0.4 * (-1.3_f64).exp(), max_relative = 1e-7);

    let found =
        Sensitivity::new(&Lockdown::default(), 5.0, [1.0, 0.0]).solve(Auto.adaptive(), [0.0]);
    let by_date = found.unwrap().by_parameter("a", "date").unwrap();
    assert_relative_eq!(by_date[0], -0.4 * 1.3_f64.exp(), max_relative = 1e-7);
}

epiode::model! {
    /// Two jumps in one rate on one date, a jump at a level of the state, and a cap.
    pub struct Measures {
        parameters { beta = 0.6, gamma = 0.2, date = 9.0, level = 0.1, cap = 0.02 }
        compartments { s, i, r }
        time { t }
        flows {
            s -> i: beta * t.switch_at(date, 1.0, 0.8) * t.switch_at(date, 1.0, 0.9) * s * i;
            i -> r: r.switch_at(level, gamma, 1.5 * gamma) * i + (0.3 * i).min(cap);
        }
    }
}

#[test]
fn jumps_that_coincide_or_depend_on_the_state() {
    check_against_differences(&Measures::default(), &[0.93, 0.06, 0.01], 25.0);
}
