//! SIAT: a whole modelling study, from one declaration.
//!
//! Each step has a file: `threshold` derives R0 and the equilibria, `control` finds the best
//! prevention, `sweeps` varies parameters, and `accuracy` compares numerical methods.

mod accuracy;
mod control;
mod sweeps;
mod threshold;

use epiode::models::Siat;
use epiode::plot::{Chart, Diagram};

use crate::report::{Report, Result};

const STEP: f64 = 0.1;
const SPAN: (f64, f64) = (0.0, 100.0);
const NAMES: [&str; 4] = ["Susceptible, S", "Infected, I", "AIDS, A", "Treated, T"];

pub fn reproduce() -> Result<Report> {
    let mut report = Report::new(
        "siat",
        "SIAT: treatment, sensitivity and optimal control",
        "Jain, Bhattacharjee and Srikumar (2025), Numerical Approaches to HIV/AIDS Dynamics: \
         A SIAT Model Study.",
    );
    report.note(
        "Not given, so assumed: recruitment N = μ, which makes the disease-free population 1; the \
         start (0.99, 0.01, 0, 0); time in years, with h = 0.1 to t = 100; the control's weights \
         and horizon; and every range that is swept.",
    );
    let diagram = Diagram::new(&Siat::default()).rename("recruitment", "N");
    report.diagram(1, "The SIAT model, with recruitment N and prevention u.", diagram)?;

    threshold::check(&mut report)?;
    threshold::draw(&mut report)?;
    control::reproduce(&mut report)?;
    sweeps::draw(&mut report)?;
    accuracy::reproduce(&mut report)?;
    Ok(report)
}

fn axes(y_label: &str) -> Chart {
    Chart::new().x_label("Time (years)").y_label(y_label)
}

fn compartment_axes(compartment: usize) -> Chart {
    axes(&format!("{} (share of N/μ)", NAMES[compartment]))
}

/// A caption for a figure that rests on the assumed inputs.
fn assuming(caption: &str) -> String {
    format!("{caption} Assumed: N = μ, and the start (0.99, 0.01, 0, 0).")
}
