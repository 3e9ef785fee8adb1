//! The best prevention over time. Nobody writes the adjoint equations.

use epiode::control::{OptimalControl, Plan};
use epiode::models::Siat;
use epiode::plot::{Chart, Figure};

use super::{assuming, axes, compartment_axes};
use crate::report::{Report, Result};

const HORIZON: f64 = 50.0;
const W1: f64 = 0.1;

pub fn reproduce(report: &mut Report) -> Result<()> {
    let model = Siat::default();
    let problem = |most: f64| {
        OptimalControl::new(&model, (0.0, HORIZON), Siat::INITIAL)
            .control("u", 0.0..=most)
            .running_cost(|_t, y, u| y[1] + W1 * u[0] * u[0])
    };
    let (best, none) = (problem(1.0).solve()?, problem(0.0).solve()?);
    let from_zero = problem(1.0).starting_from(|_t, u| u[0] = 0.0).solve()?;
    report.note(format!(
        "The control problem is not convex. No control costs {:.5}, and the best plan found \
         {:.5}; a single descent from u = 0 stops at a local optimum, {:.5}.",
        none.cost(),
        best.cost(),
        from_zero.cost(),
    ));
    report.note(
        "Nothing after the horizon is counted, so the best plan lets go at the end and infection \
         begins to return. Without control the infected peak and decline, where the paper \
         describes them as remaining high; its horizon may be shorter.",
    );

    let with_and_without = |k: usize| -> Chart {
        let values = |plan: &Plan| plan.states().iter().map(|y| y[k]).collect::<Vec<_>>();
        compartment_axes(k).line("Without control", none.times(), values(&none)).line(
            "With optimal control",
            best.times(),
            values(&best),
        )
    };
    let caption = |subject: &str| {
        assuming(&format!("{subject}, taking c₁ = 1, W₁ = {W1} and a horizon of {HORIZON} years."))
    };
    let prevention = axes("Prevention, u")
        .line("Without control", none.times(), none.controls().iter().map(|u| u[0]))
        .line("With optimal control", best.times(), best.controls().iter().map(|u| u[0]));
    let figure = Figure::new([with_and_without(1), prevention]);
    report.figure(4, &caption("The infected with and without control, and the control"), figure)?;
    report.chart(5, &caption("People with AIDS with and without control"), with_and_without(2))?;
    report.chart(6, &caption("The treated with and without control"), with_and_without(3))?;

    let (y, adjoint) = (best.state_at(25.0)?, best.adjoint_at(25.0)?);
    let printed = model.alpha * y[0] * y[1] * (adjoint[0] - adjoint[1]) / (2.0 * W1);
    report
        .check_formula("Optimal u at t = 25", printed.clamp(0.0, 1.0), best.control_at(25.0)?[0])
        .if_it_differs("∂H/∂u = 0 gives αSI(λ₂ − λ₁)/(2W₁); the paper has the sign reversed.");
    Ok(())
}
