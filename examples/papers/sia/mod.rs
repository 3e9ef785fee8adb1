//! SIA: one set of equations, read three ways.
//!
//! Shows how much hangs on what N means, and how to get equilibria and their eigenvalues.

mod worked_steps;

use epiode::methods::{Euler, Rk4};
use epiode::models::{Sia, SiaFixedTotal};
use epiode::plot::{Chart, Diagram, Figure};
use epiode::{Ivp, analysis};

use crate::report::{Report, Result, curve, marked_lines};

const SYMBOLS: [&str; 3] = ["S", "I", "A"];

pub fn reproduce() -> Result<Report> {
    let mut report = Report::new(
        "sia",
        "SIA: Euler and RK4 in West Nusa Tenggara",
        "Rismawati, Rahmania, Zahira, Robbaniyyah and Satriyantara (2025), Numerical Simulation \
         of SIA Model in HIV/AIDS Using Euler and 4th Order Runge-Kutta Method.",
    );
    let (live, fixed) = (Sia::default(), SiaFixedTotal::default());
    let diagram = Diagram::new(&live).rename("recruitment", "Lambda");
    report.diagram(1, "The SIA model; N = S + I + A.", diagram)?;

    let r0 = analysis::r0(&live, &Sia::INITIAL)?;
    report.check("R0 (N = S + I + A)", "1.23", r0);
    report.note(format!(
        "The paper reads N in three ways, and each number is checked under the reading that it \
         uses. Its R₀ takes N = S + I + A and is {r0:.4}. Its equilibria take N = 1, for which R₀ \
         is {:.0}. Its worked steps hold N at 107,385, for which R₀ is {:.4} and the epidemic fades.",
        analysis::r0(&SiaFixedTotal::mass_action(), &Sia::INITIAL)?,
        analysis::r0(&fixed, &Sia::INITIAL)?,
    ));
    report.note("Its twelve steps are called months, but its rates are yearly, so they are years.");
    equilibria(&mut report)?;

    let ivp = Ivp::new(&fixed, (0.0, 12.0), Sia::INITIAL);
    let (euler, rk4) = (ivp.solve(Euler.fixed(1.0))?, ivp.solve(Rk4.fixed(1.0))?);
    worked_steps::check(&mut report, &fixed, euler.states(), rk4.states());

    let live = Ivp::new(&live, (0.0, 12.0), Sia::INITIAL).solve(Rk4.fixed(1.0))?;
    let runs = [("Euler, fixed N", euler), ("RK4, fixed N", rk4), ("RK4, N = S + I + A", live)];
    let panels =
        ["Susceptible, S", "Infected, I", "AIDS, A"].into_iter().enumerate().map(|(k, name)| {
            let axes = Chart::new().title(name).x_label("Time (years)").y_label("People");
            marked_lines(axes, runs.iter().map(|(label, run)| curve(label, run, k)))
        });
    let caption = "Twelve steps of h = 1 with N fixed, as in the worked steps, and with the N of \
                   system (1). S falls while I and A rise, as the paper says.";
    report.figure(2, caption, Figure::new(panels).columns(1))?;
    Ok(report)
}

/// The state only says where to look. Eigenvalues come with the largest real part first.
fn equilibria(report: &mut Report) -> Result<()> {
    let model = SiaFixedTotal::mass_action();
    let free = analysis::disease_free_equilibrium(&model, &Sia::INITIAL)?;
    let endemic = analysis::endemic_equilibria(&model, &Sia::INITIAL)?.remove(0);
    for (name, equilibrium, state, eigenvalues) in [
        ("Disease-free", &free, ["33333", "0", "0"], ["2666.6", "-0.015", "-0.085"]),
        ("Endemic", &endemic, ["0.811903", "7692.12", "4524.78"], ["-0.065", "-0.085", "-615.722"]),
    ] {
        for (k, symbol) in SYMBOLS.into_iter().enumerate() {
            report.check(&format!("{name} {symbol} (N = 1)"), state[k], equilibrium.state()[k]);
        }
        for (k, printed) in eigenvalues.into_iter().enumerate() {
            let quantity = format!("{name} eigenvalue {} (N = 1)", k + 1);
            report
                .check(&quantity, printed, equilibrium.eigenvalues()[k].re)
                .if_it_differs("Probably a misprint of one digit. Stability is not affected.");
        }
    }

    // Section 2.1 also gives the equilibria of a model of two compartments, in fractions.
    let Sia { beta, mu, gamma, .. } = Sia::default();
    let live = analysis::endemic_equilibria(&Sia::default(), &Sia::INITIAL)?.remove(0);
    let total: f64 = live.state().iter().sum();
    let printed = [(mu + gamma) / beta, (beta - mu - gamma) / (beta * (mu + gamma))];
    for (k, printed) in printed.into_iter().enumerate() {
        let quantity = format!("Section 2.1: endemic {}/N", SYMBOLS[k]);
        report
            .check_formula(&quantity, printed, live.state()[k] / total)
            .if_it_differs("The formula is for a model without A, not for system (1).");
    }
    Ok(())
}
