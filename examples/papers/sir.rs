//! SIR: an Adams predictor-corrector against Dormand-Prince.
//!
//! Shows how to read a solution between its steps, and why the yardstick for an error must be
//! finer than the methods under test.

use epiode::methods::{Abm4, Dopri4, Dopri5, Method};
use epiode::models::Sir;
use epiode::plot::{Chart, Colour, Curve, Dash, Diagram, Figure};
use epiode::{Ivp, Solution};

use crate::report::{Report, Result, curve, marked_lines};
use crate::runs::{column, converged, errors, evenly};

const END: f64 = 40.0;
const NAMES: [&str; 3] = ["Susceptible, S", "Infectious, I", "Recovered, R"];

pub fn reproduce() -> Result<Report> {
    let mut report = Report::new(
        "sir",
        "SIR: Adams–Bashforth–Moulton against Dormand–Prince",
        "Hisyam and Ibrahim (2024), Solving SIR Model of HIV Using Implicit Multistep Method of \
         Order Four and Dormand-Prince Method.",
    );
    report.note(
        "Assumed: three RK4 steps start the Adams method; the forecast runs to 100 years; and \
         “ode45” is this library's adaptive Dormand–Prince pair with the defaults of MATLAB's.",
    );
    report.note(
        "The paper advances with the pair's fourth-order weights, as is done here. In its \
         stages for I, the terms in γ lack the step and carry a stray factor I; both are mended.",
    );
    let model = Sir::default();
    report.diagram(1, "The compartments of the SIR model.", Diagram::new(&model))?;
    let caption = "The epidemic by ode45 to 40 years, and beyond as a dotted forecast.";
    report.chart(2, caption, forecast(&model)?)?;

    let ivp = Ivp::new(&model, (0.0, END), Sir::INITIAL);
    let (ode45, exact) = (ivp.solve(ode45(END))?, ivp.solve(converged())?);
    let runs = [
        ("Adams, h = 0.1", ivp.solve(Abm4.fixed(0.1))?),
        ("Adams, h = 0.01", ivp.solve(Abm4.fixed(0.01))?),
        ("Dormand–Prince, h = 0.1", ivp.solve(Dopri4.fixed(0.1))?),
        ("Dormand–Prince, h = 0.01", ivp.solve(Dopri4.fixed(0.01))?),
    ];

    let panels = (0..3).map(|k| {
        let curves = runs.iter().map(|(label, run)| curve(label, run, k));
        let steps = Curve::points("ode45's steps", ode45.times(), column(ode45.states(), k));
        marked_lines(axes().title(NAMES[k]), curves).curve(steps.colour(Colour::Black))
    });
    let caption = "Both methods at both steps, with ode45. All five coincide at this scale.";
    report.figure(3, caption, Figure::new(panels).columns(1))?;

    let mut panels = Vec::new();
    for (k, name) in ["S", "I", "R"].into_iter().enumerate() {
        for (yardstick, reference) in [("ode45", &ode45), ("a converged solution", &exact)] {
            let mut curves = Vec::new();
            for (label, run) in &runs {
                curves.push(Curve::line(*label, run.times(), errors(run, reference, k)?));
            }
            let chart = marked_lines(axes().y_label("Absolute error (people)").log_y(), curves);
            panels.push(chart.title(format!("{name}, against {yardstick}")));
        }
    }
    let caption = "Errors against ode45, as in the paper (left), and against a converged solution \
                   (right). The left panels show little but ode45's own error.";
    report.figure(4, caption, Figure::new(panels).columns(2))?;

    let worst = |run: &Solution<[f64; 3]>| -> Result<f64> {
        Ok(errors(run, &exact, 1)?.into_iter().fold(0.0, f64::max))
    };
    report.note(format!(
        "The paper's ranking holds against a converged solution: at h = 0.1 the largest error in \
         I is {:.1e} for Adams and {:.1e} for Dormand–Prince ({:.1e} with the usual fifth-order \
         weights). That of ode45 is {:.1e}, too large for it to judge them.",
        worst(&runs[0].1)?,
        worst(&runs[2].1)?,
        worst(&ivp.solve(Dopri5.fixed(0.1))?)?,
        worst(&ode45)?,
    ));

    // The paper gives its results only as figures. These two of its numbers can be checked.
    report.check("S + I + R, at 40 years", "1000", runs[2].1.final_state().iter().sum());
    let rest_of_row = 9017.0 / 3168.0 - 355.0 / 33.0 + 49.0 / 176.0 - 5103.0 / 18656.0;
    report
        .check_formula("Dormand-Prince coefficient a63", -46732.0 / 5247.0, 1.0 - rest_of_row)
        .if_it_differs("The sign is misprinted: the row must sum to its node, 1.");
    Ok(report)
}

/// MATLAB's defaults, which also keep each step within a tenth of the span.
fn ode45(span: f64) -> impl Method {
    Dopri5.adaptive().rtol(1e-3).atol(1e-6).max_step(0.1 * span)
}

fn axes() -> Chart {
    Chart::new().x_label("Time (years)").y_label("People")
}

fn forecast(model: &Sir) -> Result<Chart> {
    let run = Ivp::new(model, (0.0, 100.0), Sir::INITIAL).solve(ode45(END))?;
    let mut chart = axes().vertical_line("Start of the forecast", END);
    for (times, dash) in
        [(evenly(0.0, END, 80), Dash::Solid), (evenly(END, 100.0, 120), Dash::Dotted)]
    {
        // An adaptive solution is a function of time, as accurate between its steps as at them.
        let states = times.iter().map(|&t| run.at(t)).collect::<epiode::Result<Vec<_>>>()?;
        for (k, name) in NAMES.into_iter().enumerate() {
            let curve = Curve::line(name, &times, column(&states, k));
            chart = chart.curve(curve.colour(Colour::nth(k)).dash(dash));
        }
    }
    Ok(chart)
}
