//! RK4 against the forward difference, which the paper's section 2 defines as Euler's method.

use epiode::Ivp;
use epiode::methods::{Euler, Rk4};
use epiode::models::Siat;
use epiode::plot::{Colour, Curve, Figure};

use super::{SPAN, STEP, assuming, axes, compartment_axes};
use crate::report::{Report, Result, curve};
use crate::runs::{converged, errors};

pub fn reproduce(report: &mut Report) -> Result<()> {
    let model = Siat::default();
    let ivp = Ivp::new(&model, SPAN, Siat::INITIAL);
    let (rk4, euler) = (ivp.solve(Rk4.fixed(STEP))?, ivp.solve(Euler.fixed(STEP))?);
    let times = rk4.times();

    for (number, k, subject) in [(15, 2, "People with AIDS"), (16, 1, "The infected")] {
        let both = compartment_axes(k).curve(curve("RK4", &rk4, k)).curve(curve(
            "Forward difference",
            &euler,
            k,
        ));
        let gap = Curve::line("Absolute difference", times, errors(&euler, &rk4, k)?)
            .colour(Colour::Black);
        let gap = axes("Difference (share of N/μ)").curve(gap);
        let caption =
            format!("{subject} by both methods with h = {STEP}, and the gap between them.");
        report.figure(number, &assuming(&caption), Figure::new([both, gap]))?;
    }

    let exact = ivp.solve(converged())?;
    let mut chart = axes("Absolute error in I (share of N/μ)").log_y();
    for (method, run, printed) in
        [("RK4", &rk4, "0.0000"), ("Forward difference", &euler, "0.0162")]
    {
        let errors = errors(run, &exact, 1)?;
        let largest = errors.iter().copied().fold(0.0, f64::max);
        report
            .check(&format!("Table 3: largest error in I; {method}"), printed, largest)
            .if_it_differs("The error depends on the step, the start and N, which are not given.");
        chart = chart.line(method, times, errors);
    }
    let caption = "Errors in I against a converged solution, with h = 0.1. Each dip is a change \
                   of sign.";
    report.chart(17, &assuming(caption), chart)?;
    report.note(
        "“Forward difference” is explicit Euler, as section 2 says, so the two coincide. The \
         formula printed under that name is Newton's interpolation: see compare::newton_forward.",
    );
    Ok(())
}
