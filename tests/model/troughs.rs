//! An infection that all but vanishes and comes back, at the default tolerances.

use approx::assert_relative_eq;
use epiode::ensemble::Vectors;
use epiode::methods::{Auto, Rodas5P, Tsit5};
use epiode::{Ensemble, Ivp, OdeSystem};

epiode::model! {
    struct Endemic {
        parameters { beta = 0.5, gamma = 0.1, mu = 1.0 / 25550.0 }
        compartments { s, i }
        infected { i }
        flows {
            _ -> s: mu;
            s -> i: beta * s * i;
            s -> _: mu * s;
            i -> _: (gamma + mu) * i;
        }
    }
}

const SPAN: (f64, f64) = (0.0, 12_000.0);
/// The time and depth of the trough, and of the second peak, from SciPy.
const TURNS: [(f64, f64); 2] = [(5562.603, 1.90231e-113), (11_529.076, 0.045_246_7)];

#[test]
fn the_second_wave_comes_on_time() {
    let model = Endemic::default();
    let ivp = Ivp::new(&model as &dyn OdeSystem, SPAN, [0.99, 0.01]);
    for solution in [ivp.solve(Auto.adaptive()), ivp.solve(Rodas5P.adaptive().rtol(1e-9))] {
        let solution = solution.unwrap();
        for (time, size) in TURNS {
            let found = solution.at(time).unwrap()[Endemic::i];
            assert_relative_eq!(found, size, max_relative = 1e-4, epsilon = 0.0);
        }
    }

    // An `atol` that is given holds for every compartment, and spares the steps through the trough.
    let steps = |method| ivp.solve(method).unwrap().stats().steps;
    assert!(steps(Auto.adaptive().atol(1e-14)) < steps(Auto.adaptive()));
}

#[test]
fn each_run_of_an_ensemble_keeps_its_own_digits() {
    let is_seeded = |index: usize| index.is_multiple_of(3);
    let run = |index| (Endemic::default(), [0.99, if is_seeded(index) { 0.01 } else { 0.0 }]);
    for vectors in Vectors::available() {
        let ensemble = Ensemble::new(0..70, SPAN, run).vectors(vectors);
        let curves = ensemble.trajectories(Tsit5.adaptive(), TURNS.map(|turn| turn.0));
        for (index, curve) in curves.into_iter().enumerate() {
            for (state, (_, size)) in curve.unwrap().iter().zip(TURNS) {
                let expected = if is_seeded(index) { size } else { 0.0 };
                assert_relative_eq!(state[1], expected, max_relative = 1e-4, epsilon = 0.0);
            }
        }
    }
}

#[cfg(feature = "analysis")]
#[test]
fn the_price_of_a_policy_counts_the_second_wave() {
    let ((time, size), model) = (TURNS[1], Endemic::default());
    let problem = epiode::control::OptimalControl::new(&model, (0.0, time), [0.99, 0.01]);
    let plan = problem.control("beta", 0.5..=0.5).terminal_cost(|y| y[Endemic::i]).solve();
    assert_relative_eq!(plan.unwrap().cost(), size, max_relative = 1e-4);
}

#[test]
fn an_infection_may_end_in_a_finite_time() {
    epiode::model! {
        /// Patients are treated at a constant rate for as long as there are any.
        struct Clinic {
            parameters { capacity = 1.0 }
            compartments { i, r }
            infected { i }
            flows { i -> r: i.switch_at(0.0, 0.0, capacity) + 0.1 * i; }
        }
    }
    let (model, span, start) = (Clinic::default(), (0.0, 5.0), [1.0, 0.0]);
    let ivp = Ivp::new(&model as &dyn OdeSystem, span, start);
    let solution = ivp.solve(Auto.adaptive()).unwrap();
    let cleared = solution.crossing("i", 1e-9).unwrap().unwrap();
    assert_relative_eq!(cleared, 10.0 * 1.1_f64.ln(), max_relative = 1e-7);

    let mut ends = Ensemble::new(0..3, span, |_| (model, start)).final_states(Tsit5.adaptive());
    ends.extend([Ok(*solution.final_state()), ivp.final_state(Auto.adaptive())]);
    for end in ends {
        assert_relative_eq!(end.unwrap()[..], [0.0, 1.0], epsilon = 1e-10);
    }
}

#[cfg(feature = "analysis")]
#[test]
fn a_policy_that_ends_an_infection_has_a_price() {
    epiode::model! {
        /// With a power below 1, i reaches zero in a finite time, and its integral is 1 / (2 − power).
        struct Clearance {
            parameters { effort = 1.0, power = 0.9 }
            compartments { i }
            infected { i }
            flows { i -> _: effort * i.max(0.0).powf(power); }
        }
    }
    for power in [0.75, 0.9] {
        let model = Clearance { effort: 1.0, power };
        let problem = epiode::control::OptimalControl::new(&model, (0.0, 12.0), [1.0]);
        let plan = problem.control("effort", 1.0..=1.0).running_cost(|_, y, _| y[0]).solve();
        assert_relative_eq!(plan.unwrap().cost(), 1.0 / (2.0 - power), max_relative = 1e-6);
    }
}
