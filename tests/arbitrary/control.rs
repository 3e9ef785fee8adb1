//! Terminal costs, guesses and settings of optimal control, and what is asked of a plan.

use epiode::control::OptimalControl;
use epiode::methods::Auto;
use epiode::{Ivp, OdeSystem};

use crate::common::{count, mostly};
use crate::{assert_finite, for_any};

epiode::model! {
    struct Steered {
        parameters { decay = 1.0, u = 0.0 }
        compartments { x }
        flows { _ -> x: u - decay * x; }
    }
}

#[test]
fn plans() {
    let problem = [0.0, 1.0, 1.0, -2.0, 2.0, 3.0, 0.5, 0.1, 1e-3].map(mostly);
    let inputs = (problem, count(20..60), [0.5, 2.0].map(mostly));
    for_any(150, inputs, |(numbers, iterations, [time, decay])| {
        let [start, end, x, low, high, weight, target, guess, tolerance] = numbers;
        let plan = OptimalControl::new(&Steered::default(), (start, end), [x])
            .control("u", low..=high)
            .running_cost(|_, _, u| u[0] * u[0])
            .terminal_cost(|x| weight * (x[0] - target).powi(2))
            .starting_from(|_, u| u[0] = guess)
            .tolerance(tolerance)
            .max_iterations(iterations)
            .solve()?;
        assert_finite((plan.cost(), plan.times(), plan.controls(), plan.states(), plan.adjoints()));
        assert!(plan.residual() <= tolerance && plan.times().is_sorted_by(|a, b| a < b));
        for found in [plan.control_at(time), plan.state_at(time), plan.adjoint_at(time)] {
            assert_eq!(found.is_ok(), (start..=end).contains(&time));
            assert_finite(found.ok());
        }
        #[cfg(feature = "plot")]
        [plan.plot(), plan.plot_compartments([0])?].iter().for_each(crate::assert_drawable);
        let model = plan.apply_to(Steered { decay, u: 0.0 })?;
        let problem = Ivp::new(&model as &dyn OdeSystem, (start, end), vec![x]);
        assert_finite(problem.final_state(Auto.adaptive().max_steps(1000))?);
        Ok(())
    });
}
