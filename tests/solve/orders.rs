//! Measured orders, of the methods and of their interpolants.

use epiode::OdeSystem;
use epiode::compare::observed_order;

use crate::solvers::*;

/// y′ = y·cos t, whose solution is e^(sin t), with exact derivatives.
struct Swell;

impl OdeSystem for Swell {
    fn rhs(&self, t: f64, y: &[f64], dydt: &mut [f64]) {
        dydt[0] = y[0] * t.cos();
    }

    fn jacobian(&self, t: f64, _y: &[f64], jacobian: &mut [f64]) -> bool {
        jacobian[0] = t.cos();
        true
    }

    fn time_derivative(&self, t: f64, y: &[f64], dfdt: &mut [f64]) -> bool {
        dfdt[0] = -y[0] * t.sin();
        true
    }
}

fn exact(t: f64) -> f64 {
    t.sin().exp()
}

/// The order in h of `error`, from steps that are short but still well clear of rounding.
fn order_of(method: usize, error: impl Fn(&Solver, f64) -> f64) -> f64 {
    let longest = match fixed::<f64>(1.0)[method].order {
        9 => 0.8,
        8 => 0.4,
        _ => 0.025,
    };
    let steps = [longest, longest / 2.0];
    observed_order(&steps, &steps.map(|step| error(&fixed(step)[method], step))).unwrap()
}

#[test]
fn each_method_has_its_order() {
    for (method, solver) in fixed::<f64>(1.0).iter().enumerate() {
        for sign in DIRECTIONS {
            let order = order_of(method, |solver, _| {
                let solution = solver.solve(&problem(&Swell, (0.0, 8.0 * sign), &[1.0]));
                let rows = solution.times().iter().zip(solution.states());
                rows.map(|(&t, y)| (y[0] - exact(t)).abs()).fold(0.0, f64::max)
            });
            // The highest orders meet rounding before their leading error term stands alone.
            let most_gained = if solver.order >= 8 { 1.2 } else { 0.35 };
            let gained = order - f64::from(solver.order);
            assert!((-0.35..most_gained).contains(&gained), "{solver:?}: {order}");
        }
    }
}

#[test]
fn each_interpolant_has_its_order_in_whole_and_shortened_steps() {
    for (method, solver) in fixed::<f64>(1.0).iter().enumerate() {
        // One step from the exact solution errs by a power more than the method's order.
        let expected = solver.interpolant_order.min(solver.order + 1);
        for share in [1.0, 0.6, -1.0, -0.6] {
            let order = order_of(method, |solver, step| {
                let error_from = |start: f64| {
                    let span = (start, start + share * step);
                    let solution = solver.solve(&problem(&Swell, span, &[exact(start)]));
                    let times = [0.2, 0.5, 0.7].map(|theta| start + theta * share * step);
                    times.map(|t| (solution.at(t).unwrap()[0] - exact(t)).abs())
                };
                (0..30).flat_map(|k| error_from(0.2 * f64::from(k))).fold(0.0, f64::max)
            });
            // An Adams method's first step is one of RK4.
            let expected = if solver.name.starts_with("Abm") { 4 } else { expected };
            // Vern9's leading error term is so small that the next shows until rounding does.
            let most_gained = if solver.order == 9 { 1.2 } else { 0.35 };
            let gained = order - f64::from(expected);
            assert!((-0.35..most_gained).contains(&gained), "{solver:?}, {share}: {order}");
        }
    }
}

#[test]
fn interpolants_are_as_good_as_the_steps_all_along() {
    for solver in all(0.01) {
        let solution = solver.solve(&problem(&Swell, (0.0, 3.006), &[1.0]));
        for t in (0..=1001).map(|k| 0.003_002 * f64::from(k)) {
            assert_near(solution.at(t).unwrap()[0], exact(t), 4.0 * solver.allowed(1e-9), &solver);
        }
    }
}
