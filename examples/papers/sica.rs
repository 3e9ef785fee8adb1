//! SICA: two second-order methods against RK4.
//!
//! Shows how to solve one problem by several fixed-step methods and measure how far apart they are.

use epiode::compare::step_weighted_norm;
use epiode::methods::{Heun, Midpoint, Ralston, RalstonThreeQuarters, Rk4};
use epiode::models::{Sica, SicaCounts};
use epiode::plot::{Chart, Diagram, Figure};
use epiode::{Ivp, Solution, analysis};

use crate::report::{Report, Result, curve, marked_lines};
use crate::runs::column;

const STEP: f64 = 0.5;
const NAMES: [&str; 4] = ["Susceptible, s", "Infected, i", "Chronic, c", "AIDS, a"];

type Run = Solution<[f64; 4]>;

pub fn reproduce() -> Result<Report> {
    let mut report = Report::new(
        "sica",
        "SICA: the midpoint and Ralston methods against RK4",
        "A study of Silva and Torres's model. The copy used here bears no title or authors.",
    );
    report.note(
        "The text shows −d·a·s in s′ and d·a in a′. Dividing its system (1) by the total gives \
         +d·a·s and d·a², which keep the fractions summing to 1 and reproduce Table 2.",
    );
    let caption = "The model in head counts; λ = β(I + ηC·C + ηA·A)/N.";
    report.diagram(1, caption, Diagram::new(&SicaCounts::default()))?;

    // State the problem once, and solve it by as many methods as you like.
    let model = Sica::default();
    let ivp = Ivp::new(&model, (0.0, 50.0), Sica::INITIAL);
    let rk4 = ivp.solve(Rk4.fixed(STEP))?;
    let midpoint = ivp.solve(Midpoint.fixed(STEP))?;
    let ralston = ivp.solve(RalstonThreeQuarters.fixed(STEP))?;

    let caption = "The four fractions by the midpoint method, h = 0.5.";
    report.chart(2, caption, fractions(&midpoint).title("Midpoint method"))?;
    let caption = "The four fractions by Ralston's method, h = 0.5.";
    report.chart(3, caption, fractions(&ralston).title("Ralston's method"))?;

    let runs = [("RK4", &rk4), ("Midpoint", &midpoint), ("Ralston", &ralston)];
    let panels = NAMES.into_iter().enumerate().flat_map(|(k, name)| {
        let chart = marked_lines(axes(), runs.map(|(method, run)| curve(method, run, k)));
        let early = chart.clone().x_range(0.0..=3.0).title(format!("{name}: the first years"));
        [chart.title(name), early]
    });
    let caption = "Each fraction by the three methods, h = 0.5. They part only in the first years.";
    report.figure(4, caption, Figure::new(panels).columns(2))?;

    let norm = |run: &Run, k: usize| {
        step_weighted_norm(&column(run.states(), k), &column(rk4.states(), k), STEP)
    };
    for (method, run, printed) in [
        ("midpoint", &midpoint, ["0.0065102", "0.010036", "0.0092976", "0.0043228"]),
        ("Ralston", &ralston, ["0.005493", "0.009767", "0.0083712", "0.0045202"]),
    ] {
        for (k, name) in ["s", "i", "c", "a"].into_iter().enumerate() {
            let quantity = format!("Table 2: 2-norm of RK4 minus {method} in {name}");
            report.check(&quantity, printed[k], norm(run, k)?);
        }
    }
    report.note(
        "Table 2 shows Ralston's method closer to RK4 than the midpoint method in s, i and c, \
         but not in a. At the peak of i both fall short of RK4, where the text speaks of an \
         overshoot.",
    );
    report.note(format!(
        "The paper's Ralston method has its second stage at 3/4 of the step; most texts put it at \
         2/3. The norm in s is {:.7} with 2/3, and {:.7} with Heun's method.",
        norm(&ivp.solve(Ralston.fixed(STEP))?, 0)?,
        norm(&ivp.solve(Heun.fixed(STEP))?, 0)?,
    ));

    // R0 needs no formula: it follows from the declared flows.
    let r0 = analysis::r0(&model, &Sica::INITIAL)?;
    report.note(format!("R₀, which the paper does not give, is {r0:.4}."));
    Ok(report)
}

fn axes() -> Chart {
    Chart::new().x_label("Time (years)").y_label("Fraction of the population")
}

fn fractions(run: &Run) -> Chart {
    (0..4).fold(axes(), |chart, k| chart.curve(curve(NAMES[k], run, k)))
}
