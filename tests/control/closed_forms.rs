//! Problems that can be solved by hand.

use epiode::Result;
use epiode::control::{OptimalControl, Plan};

use crate::{Linear, STEERED, assert_near};

/// Compares the first control with `exact`, at nodes and between them.
#[track_caller]
fn assert_control(plan: &Plan, (start, end): (f64, f64), exact: impl Fn(f64) -> f64, within: f64) {
    for step in 0..=317 {
        let t = (start + (end - start) * f64::from(step) / 317.0).min(end);
        let found = plan.control_at(t).unwrap()[0];
        assert!((found - exact(t)).abs() <= within, "u({t}) is {found}, not {}", exact(t));
    }
}

#[test]
fn a_terminal_cost_with_an_unbounded_control() -> Result<()> {
    let plan = OptimalControl::new(&Linear::default(), (0.0, 1.0), [1.0])
        .control("u", ..)
        .running_cost(|_, _, u| 0.5 * u[0] * u[0])
        .terminal_cost(|x| 5.0 * x[0] * x[0])
        .solve()?;
    let adjoint = |t: f64| 10.0 * (-t).exp() / (5.0 - 4.0 * (-2.0_f64).exp());
    assert_control(&plan, (0.0, 1.0), |t| -adjoint(t), 5e-5);
    assert_near(plan.cost(), 0.5 * adjoint(0.0), 1e-8);
    assert_near(plan.adjoint_at(0.123)?[0], adjoint(0.123), 1e-4);
    for (&t, found) in plan.times().iter().zip(plan.adjoints()) {
        assert_near(found[0], adjoint(t), 1e-4);
    }
    Ok(())
}

#[test]
fn a_control_that_leaves_its_bound() -> Result<()> {
    let plan = OptimalControl::new(&Linear::default(), (0.0, 4.0), [0.0])
        .control("u", ..=5.0)
        .running_cost(|_, _, u| u[0] * u[0])
        .terminal_cost(|x| -x[0])
        .solve()?;
    assert_control(&plan, (0.0, 4.0), |t| (0.5 * (4.0 - t).exp()).min(5.0), 2e-3);
    assert_near(plan.cost(), -192.930377, 2e-6);
    assert!(plan.controls().iter().all(|u| u[0] <= 5.0));
    Ok(())
}

fn regulator(model: &Linear, span: (f64, f64), start: f64) -> OptimalControl<'_> {
    let problem = OptimalControl::new(model, span, [start]).control("u", ..);
    problem.running_cost(|_, x, u| 0.5 * (x[0] * x[0] + u[0] * u[0]))
}

#[test]
fn the_quadratic_regulator_at_any_horizon_origin_and_size() -> Result<()> {
    for (origin, length, x0) in
        [(0.0, 1.0, 1.0), (1.7e9, 2.0, 1.0), (-3.0, 5.0, 1e7), (0.0, 5.0, 1e-9), (0.0, 500.0, 1.0)]
    {
        let end = origin + length;
        let plan = regulator(&STEERED, (origin, end), x0).solve()?;
        assert_near(plan.cost() / (x0 * x0), 0.5 * f64::tanh(length), 1e-6);
        let state = |t: f64| (end - t).cosh() / length.cosh();
        let early = (origin, end.min(origin + 10.0));
        assert_control(&plan, early, |t| -(end - t).tanh() * state(t) * x0, 1e-3 * x0);
        assert_near(plan.state_at(origin + 0.7)?[0] / x0, state(origin + 0.7), 1e-4);
    }
    Ok(())
}

#[test]
fn a_tighter_tolerance_gives_a_closer_control() -> Result<()> {
    let plan = regulator(&STEERED, (0.0, 1.0), 1.0).tolerance(1e-8).solve()?;
    assert!(plan.residual() <= 1e-8);
    assert_control(&plan, (0.0, 1.0), |t| -(1.0 - t).sinh() / 1.0_f64.cosh(), 1e-7);
    Ok(())
}

#[test]
fn nothing_is_done_where_nothing_is_wrong() -> Result<()> {
    let plan = regulator(&STEERED, (0.0, 1.0), 0.0).solve()?;
    assert_eq!(plan.cost(), 0.0);
    assert_control(&plan, (0.0, 1.0), |_| 0.0, 0.0);
    Ok(())
}

#[test]
fn rates_far_faster_than_the_first_grid() -> Result<()> {
    // Riccati's equation gives the cost ½·x(0)² / (√(a² + b²) − a) over a long span.
    for rate in [1e2, 1e4, 1e6] {
        let plan = regulator(&Linear { a: -rate, b: rate, u: 0.0 }, (0.0, 1.0), 1.0).solve()?;
        assert_near(plan.cost() * rate, 0.5 / (2.0_f64.sqrt() + 1.0), 1e-4);
        assert_near(plan.control_at(0.0)?[0], 1.0 - 2.0_f64.sqrt(), 1e-2);
    }
    Ok(())
}

#[test]
fn a_stiff_state_that_follows_a_slow_control() -> Result<()> {
    // x = u to a part in a million, so u minimises (u − sin t)² + u².
    let plan = OptimalControl::new(&Linear { a: -1e6, b: 1e6, u: 0.0 }, (0.0, 3.0), [0.0])
        .control("u", -1.0..=1.0)
        .running_cost(|t, x, u| (x[0] - t.sin()).powi(2) + u[0] * u[0])
        .solve()?;
    assert_control(&plan, (0.0, 2.9), |t| 0.5 * t.sin(), 1e-4);
    assert_near(plan.cost(), 0.75 - 6.0_f64.sin() / 8.0, 1e-6);
    Ok(())
}

#[test]
fn a_singular_arc_with_no_price_on_the_control() -> Result<()> {
    let plan = OptimalControl::new(&STEERED, (0.0, 2.3), [1.0])
        .control("u", -1.0..=1.0)
        .running_cost(|_, x, _| x[0] * x[0])
        .solve()?;
    assert_near(plan.cost(), 1.0 / 3.0, 1e-6);
    assert_control(&plan, (0.0, 0.9), |_| -1.0, 1e-9);
    assert_control(&plan, (1.3, 2.1), |_| 0.0, 2e-2);
    Ok(())
}

#[test]
fn a_singular_arc_at_an_unstable_state() -> Result<()> {
    // x = 2 − eᵗ until it reaches zero, at t = ln 2.
    let plan = OptimalControl::new(&Linear::default(), (0.0, 6.0), [1.0])
        .control("u", -2.0..=2.0)
        .running_cost(|_, x, _| x[0] * x[0])
        .solve()?;
    assert_near(plan.cost(), 4.0 * 2.0_f64.ln() - 2.5, 1e-6);
    assert_control(&plan, (1.0, 5.0), |_| 0.0, 1e-2);
    Ok(())
}

#[test]
fn a_target_that_can_be_tracked_exactly() -> Result<()> {
    let plan = OptimalControl::new(&STEERED, (0.0, 3.0), [0.0])
        .control("u", -2.0..=2.0)
        .running_cost(|t, x, _| (x[0] - t.sin()).powi(2))
        .solve()?;
    assert_near(plan.cost(), 0.0, 1e-8);
    assert_control(&plan, (0.1, 2.8), f64::cos, 1e-2);
    Ok(())
}

#[test]
fn an_end_state_that_can_be_hit_exactly() -> Result<()> {
    let plan = OptimalControl::new(&Linear::default(), (0.0, 1.0), [1.0])
        .control("u", -5.0..=5.0)
        .terminal_cost(|x| (x[0] - 0.3).powi(2))
        .solve()?;
    assert_near(plan.state_at(1.0)?[0], 0.3, 1e-6);
    Ok(())
}

epiode::model! {
    /// Logistic growth under harvest.
    pub struct Fishery {
        parameters { effort = 0.0 }
        compartments { stock }
        flows {
            _ -> stock: stock * (1.0 - stock);
            stock -> _: effort * stock;
        }
    }
}

#[test]
fn a_singular_arc_between_two_bounds() -> Result<()> {
    // Wait until the stock is ½, at t = ln 3; hold it there; take all in the last 2 units of time.
    let plan = OptimalControl::new(&Fishery::default(), (0.0, 10.0), [0.25])
        .control("effort", 0.0..=1.0)
        .running_cost(|_, x, u| -u[0] * x[0])
        .solve()?;
    assert_near(-plan.cost(), 0.25 * (8.0 - 3.0_f64.ln()) + 2.0_f64.ln(), 1e-6);
    assert_control(&plan, (0.0, 0.9), |_| 0.0, 1e-9);
    assert_control(&plan, (2.0, 7.0), |_| 0.5, 1e-2);
    assert_control(&plan, (8.3, 10.0), |_| 1.0, 1e-9);
    Ok(())
}

#[test]
fn the_control_jumps_where_its_price_does() -> Result<()> {
    let prices: [fn(f64) -> f64; 2] =
        [|t| if t < 0.37 { 1.0 } else { 4.0 }, |t| if t <= 0.37 { 1.0 } else { 4.0 }];
    for price in prices {
        let problem = OptimalControl::new(&STEERED, (0.0, 1.0), [0.0])
            .control("u", 0.0..)
            .running_cost(|t, _, u| 0.5 * price(t) * u[0] * u[0])
            .terminal_cost(|x| -x[0]);
        for problem in [problem.clone().breakpoints([0.37, 5.0]), problem] {
            let plan = problem.solve()?;
            assert_near(plan.cost(), -0.5 * (0.37 + 0.63 / 4.0), 1e-6);
            assert_control(&plan, (0.0, 0.369), |_| 1.0, 1e-3);
            assert_control(&plan, (0.371, 1.0), |_| 0.25, 1e-3);
            assert!(plan.times().is_sorted_by(|earlier, later| earlier < later));
        }
    }
    Ok(())
}

#[test]
fn a_steep_discount_does_not_blur_the_late_control() -> Result<()> {
    let plan = OptimalControl::new(&STEERED, (0.0, 10.0), [0.0])
        .control("u", ..)
        .running_cost(|t, _, u| (-2.0 * t).exp() * (u[0] - t.cos()).powi(2))
        .solve()?;
    assert_control(&plan, (0.0, 10.0), f64::cos, 1e-3);
    Ok(())
}

#[test]
fn a_root_whose_slope_is_infinite_at_the_bound() -> Result<()> {
    let plan = OptimalControl::new(&STEERED, (0.0, 1.0), [0.0])
        .control("u", 0.0..=10.0)
        .running_cost(|t, _, u| u[0] - (0.2 + 2.0 * t) * u[0].sqrt())
        .solve()?;
    assert_control(&plan, (0.0, 1.0), |t| (0.1 + t).powi(2), 1e-3);
    Ok(())
}
