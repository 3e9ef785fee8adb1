//! Epidemic problems, against values computed with SciPy.

use epiode::compartmental::Along;
use epiode::control::{OptimalControl, Plan};
use epiode::methods::Tsit5;
use epiode::models::{Incidence, Patches, Siat, Sir};
use epiode::{Ivp, OdeSystem, Result};

use crate::assert_near;

fn prevention(siat: &Siat, weight: f64) -> OptimalControl<'_> {
    OptimalControl::new(siat, (0.0, 50.0), Siat::INITIAL)
        .control("u", 0.0..=1.0)
        .running_cost(move |_, y, u| y[1] + weight * u[0] * u[0])
}

#[test]
fn siat_reaches_the_better_of_its_two_optima() -> Result<()> {
    let siat = Siat::default();
    let plan = prevention(&siat, 0.1).solve()?;
    assert_near(plan.cost(), 3.95711, 1e-5);
    for (t, u) in [(5.0, 1.0), (12.5, 0.9882), (25.0, 0.8772), (37.5, 0.7536)] {
        assert_near(plan.control_at(t)?[0], u, 2e-4);
    }
    assert_near(prevention(&siat, 0.2).solve()?.cost(), 7.44686, 1e-5);
    Ok(())
}

/// Near this weight the optima swap places, and the better one has a narrow basin. SciPy's
/// `solve_bvp` gives 10.772474 for it.
#[test]
fn a_descent_does_not_leap_out_of_a_narrow_basin() -> Result<()> {
    assert_near(prevention(&Siat::default(), 0.3).solve()?.cost(), 10.772474, 1e-5);
    Ok(())
}

#[test]
fn one_descent_from_no_prevention_stops_at_siats_worse_optimum() -> Result<()> {
    for (weight, cost) in [(0.1, 11.93085), (0.2, 11.96793)] {
        let plan = prevention(&Siat::default(), weight).starting_from(|_, u| u[0] = 0.0).solve()?;
        assert_near(plan.cost(), cost, 1e-5);
    }
    Ok(())
}

#[test]
fn equal_bounds_price_a_fixed_policy() -> Result<()> {
    let plan = OptimalControl::new(&Siat::default(), (0.0, 50.0), Siat::INITIAL)
        .control("u", 0.0..=0.0)
        .running_cost(|_, y, _| y[1])
        .solve()?;
    assert_near(plan.cost(), 11.988332, 1e-6);
    Ok(())
}

#[test]
fn siats_plan_meets_the_condition_derived_by_hand() -> Result<()> {
    let siat = Siat::default();
    let plan = prevention(&siat, 0.1).solve()?;
    assert!(plan.residual() <= 1e-5 && plan.times().len() > 200);
    assert_eq!((&plan.control_names()[0], &plan.compartment_names()[1]), ("u", "I"));
    assert_eq!(plan.states()[0], Siat::INITIAL);
    assert_eq!(plan.adjoints().last().unwrap(), &[0.0; 4]);
    for ((y, adjoint), u) in plan.states().iter().zip(plan.adjoints()).zip(plan.controls()) {
        let best = siat.alpha * y[0] * y[1] * (adjoint[1] - adjoint[0]) / 0.2;
        assert_near(u[0], best.clamp(0.0, 1.0), 1e-3);
    }

    let replayed = |t: f64, y: &[f64], dydt: &mut [f64]| {
        Siat { u: plan.control_at(t).unwrap()[0], ..Siat::default() }.rhs(t, y, dydt);
    };
    let end = Ivp::new(&replayed, (0.0, 50.0), Siat::INITIAL).final_state(Tsit5.adaptive())?;
    assert_near(plan.state_at(50.0)?[1] / end[1], 1.0, 1e-5);
    Ok(())
}

epiode::model! {
    /// SIR by mass action, with vaccination and treatment.
    pub struct Campaign {
        parameters { beta = 0.5, gamma = 0.1, vaccination = 0.0, treatment = 0.0, idle = 0.3 }
        compartments { s, i, r }
        infected { i }
        flows {
            s -> i: beta * s * i;
            s -> r: vaccination * s;
            i -> r: (gamma + treatment) * i + 0.0 * idle;
        }
    }
}

/// The same problem for `people` in all, with time in units of `days`.
fn two_controls(people: f64, days: f64) -> Result<Plan> {
    let model = Campaign { beta: 0.5 * days / people, gamma: 0.1 * days, ..Campaign::default() };
    OptimalControl::new(&model, (0.0, 40.0 / days), [0.95 * people, 0.05 * people, 0.0])
        .control("vaccination", 0.0..=0.1 * days)
        .control("treatment", 0.0..=0.15 * days)
        .running_cost(|_, y, u| {
            days * y[1] + people / days * (4.0 * u[0] * u[0] + 0.5 * u[1] * u[1])
        })
        .terminal_cost(|y| 3.0 * y[1])
        .solve()
}

/// From `scipy.integrate.solve_bvp` on Pontryagin's equations, derived by hand.
#[test]
fn two_controls_in_fractions_and_in_millions() -> Result<()> {
    for (people, days) in [(1.0, 1.0), (6e7, 1.0), (6e7, 365.0), (1e3, 1.0 / 86_400.0)] {
        let plan = two_controls(people, days)?;
        assert_near(plan.cost() / people, 1.7822766001, 1e-7);
        for (t, expected) in [
            (0.0, [0.1, 0.15]),
            (10.0, [0.0473898, 0.15]),
            (20.0, [0.0122727, 0.1334392]),
            (30.0, [0.0029288, 0.0506531]),
        ] {
            let found = plan.control_at(t / days)?;
            assert_near(found[0] / days, expected[0], 5e-5);
            assert_near(found[1] / days, expected[1], 5e-5);
        }
        let adjoint = plan.adjoint_at(20.0 / days)?;
        assert_near(adjoint[0], 0.5303354, 1e-3);
        assert_near(adjoint[1], 9.3601606, 1e-3);
    }
    Ok(())
}

/// From `scipy.optimize.minimize_scalar` over the time at which vaccination stops.
#[test]
fn a_cost_linear_in_the_control_is_bang_bang() -> Result<()> {
    let plan = OptimalControl::new(&Campaign::default(), (0.0, 40.0), [0.95, 0.05, 0.0])
        .control("vaccination", 0.0..=0.1)
        .control("idle", 0.0..=1.0)
        .running_cost(|_, y, u| y[1] + 0.5 * u[0])
        .solve()?;
    assert_near(plan.cost(), 4.93670438, 1e-6);
    for (&t, u) in plan.times().iter().zip(plan.controls()) {
        if (t - 13.43229).abs() > 0.05 {
            assert_eq!(u[0], if t < 13.43229 { 0.1 } else { 0.0 }, "at {t}");
        }
    }
    Ok(())
}

#[test]
fn a_penalty_holds_the_infected_near_a_ceiling() -> Result<()> {
    let plan = OptimalControl::new(&Sir::default(), (0.0, 200.0), Sir::INITIAL)
        .control("beta", 0.05..=0.3)
        .running_cost(|_, y, u| (1.0 - u[0] / 0.3).powi(2) + 0.01 * (y[1] - 100.0).max(0.0).powi(2))
        .solve()?;
    let peak = plan.states().iter().map(|y| y[1]).fold(0.0, f64::max);
    assert!((100.0..103.0).contains(&peak), "{peak}");
    Ok(())
}

#[test]
fn patches_that_are_apart_are_controlled_as_if_alone() -> Result<()> {
    let solve = |betas: &[f64]| {
        let model = Patches::new(Incidence::Standard, betas, 0.125, 0.3)?;
        let start = [1e6, 1e4, 0.0].repeat(betas.len());
        let mut problem = OptimalControl::new(&model, (0.0, 20.0), start);
        for (patch, &beta) in betas.iter().enumerate() {
            problem = problem.control(&format!("beta{}", patch + 1), 0.0..=beta);
        }
        let total = problem.running_cost(|_, y, u| {
            (0..u.len()).map(|j| y[3 * j + 1] + 1e6 * (betas[j] - u[j]).powi(2)).sum()
        });
        total.solve().map(|plan| plan.cost())
    };
    let alone = solve(&[0.2])? + solve(&[0.3])? + solve(&[0.4])?;
    assert_near(solve(&[0.2, 0.3, 0.4])? / alone, 1.0, 1e-7);
    Ok(())
}

#[test]
fn a_plan_applied_to_its_model_costs_what_scipy_found() -> Result<()> {
    let siat = Siat::default();
    let plan = prevention(&siat, 0.1).breakpoints([20.0]).solve()?;
    let model = plan.apply_to(siat)?;
    let solution = Ivp::new(&model, (0.0, 50.0), Siat::INITIAL).solve(Tsit5.adaptive())?;

    // Those who progress to AIDS are k1 times the integral of I. The control is straight between times.
    let infected = solution.amount(&model, &Along::flow("I", "A"))? / siat.k1;
    let effort = (plan.times().windows(2).zip(plan.controls().windows(2))).map(|(t, u)| {
        (t[1] - t[0]) * (u[0][0].powi(2) + u[0][0] * u[1][0] + u[1][0].powi(2)) / 3.0
    });
    assert_near(infected + 0.1 * effort.sum::<f64>(), 3.95711, 1e-5);
    assert!(plan.apply_to(Sir::default()).unwrap_err().to_string().contains("no parameter `u`"));
    Ok(())
}
