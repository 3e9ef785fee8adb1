//! How the epidemic answers to each parameter. An `Ensemble` solves a sweep's runs side by side.

use epiode::methods::{Euler, Method, Rk4};
use epiode::models::Siat;
use epiode::plot::{Colour, Curve, Dash, Marker};
use epiode::{Ensemble, Ivp, Model};

use super::{NAMES, SPAN, STEP, assuming, axes, compartment_axes};
use crate::report::{Report, Result, curve};
use crate::runs::{column, evenly};

pub fn draw(report: &mut Report) -> Result<()> {
    let model = Siat::default();
    let run = Ivp::new(&model, SPAN, Siat::INITIAL).solve(Rk4.fixed(STEP))?;
    let chart = (0..4).fold(axes("Share of the disease-free population, N/μ"), |chart, k| {
        chart.curve(curve(NAMES[k], &run, k))
    });
    report.chart(7, &assuming("The four classes over time, by RK4."), chart)?;

    let times = evenly(SPAN.0, SPAN.1, 200);
    let (k1, k2) = ([0.03, model.k1, 0.09, 0.12], [0.01, model.k2, 0.05, 0.1]);
    for (number, name, symbol, values, k, caption) in [
        (8, "k1", "k₁", k1, 2, "Faster progression brings a higher, earlier peak of AIDS."),
        (9, "k1", "k₁", k1, 1, "Faster progression leaves fewer people in the infected class."),
        (10, "k2", "k₂", k2, 3, "Earlier treatment fills the treated class sooner."),
    ] {
        let mut chart = compartment_axes(k);
        for (value, states) in values.iter().zip(sweep(name, &values, Rk4.fixed(STEP), &times)?) {
            chart = chart.line(format!("{symbol} = {value}"), &times, column(&states, k));
        }
        report.chart(
            number,
            &assuming(&format!("{caption} The values are chosen here.")),
            chart,
        )?;
    }

    let alphas = [0.4, model.alpha, 1.2];
    let times = evenly(0.0, 50.0, 500);
    let rk4 = sweep("alpha", &alphas, Rk4.fixed(STEP), &times)?;
    let euler = sweep("alpha", &alphas, Euler.fixed(STEP), &times)?;
    let mut chart = compartment_axes(1).size(720, 380);
    for (index, alpha) in alphas.into_iter().enumerate() {
        let label = |method: &str| format!("α = {alpha}, {method}");
        let (rk4, euler) = (column(&rk4[index], 1), column(&euler[index], 1));
        let marks = (times.iter().step_by(15), euler.iter().step_by(15));
        for drawn in [
            Curve::line(label("RK4"), &times, rk4).dash(Dash::Solid),
            Curve::line(label("Euler"), &times, &euler).dash(Dash::Dashed),
            Curve::points(label("forward difference"), marks.0, marks.1).marker(Marker::nth(index)),
        ] {
            chart = chart.curve(drawn.colour(Colour::nth(index)));
        }
    }
    let caption = "The infected at three chosen values of α, by all three methods with h = 0.1. \
                   Forward difference is Euler's method, so its marks lie on the dashed lines.";
    report.chart(14, &assuming(caption), chart)
}

/// The states at `times`, for each value of one parameter.
fn sweep(
    name: &str,
    values: &[f64],
    method: impl Method,
    times: &[f64],
) -> epiode::Result<Vec<Vec<[f64; 4]>>> {
    let models = values.iter().map(|&value| Siat::default().with_parameter(name, value));
    let models = models.collect::<epiode::Result<Vec<_>>>()?;
    let ensemble = Ensemble::new(0..models.len(), SPAN, |index| (models[index], Siat::INITIAL));
    ensemble.trajectories(method, times).into_iter().collect()
}
