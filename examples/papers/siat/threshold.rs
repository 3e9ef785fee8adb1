//! R0, equilibria and elasticities, derived from the flows and set beside the paper's formulas.

use epiode::models::Siat;
use epiode::plot::{Chart, Contours};
use epiode::{Model, analysis};

use crate::report::{Report, Result};
use crate::runs::evenly;

/// A parameter's name, its axis label, and the top of the range that is drawn.
type Axis = (&'static str, &'static str, f64);

const ALPHA: Axis = ("alpha", "Transmission, α (per year)", 1.0);
const K1: Axis = ("k1", "Progression to AIDS, k₁ (per year)", 0.2);
const K2: Axis = ("k2", "Treatment, k₂ (per year)", 0.8);
const D1: Axis = ("d1", "Death from HIV, d₁ (per year)", 0.1);

pub fn check(report: &mut Report) -> Result<()> {
    let model = Siat::default();
    let derived = analysis::report(&model, &Siat::INITIAL)?;
    let (free, endemic) = (derived.disease_free(), &derived.endemic()?[0]);

    // The paper prints formulas; these are their values.
    let Siat { alpha, gamma, k1, k2, mu, d1, d2, recruitment: n, .. } = model;
    let (exit_i, exit_a) = (k1 + k2 + mu + d1, gamma + mu + d2);
    let r0 = alpha * n / (mu * exit_i);
    report.check_formula("R0", r0, derived.r0());

    let v: Vec<_> = derived.next_generation().v().rows().collect();
    for (entry, printed, computed) in
        [("V11", -exit_i, v[0][0]), ("V21", k1, v[1][0]), ("V22", -exit_a, v[1][1])]
    {
        report
            .check_formula(entry, printed, computed)
            .if_it_differs("V is printed with its sign reversed. R₀ is not affected.");
    }

    report.check_formula("Disease-free S", n / mu, free.state()[0]);
    for (k, printed) in [alpha * n / mu - exit_i, -mu, -mu, -exit_a].into_iter().enumerate() {
        let quantity = format!("Disease-free eigenvalue {}", k + 1);
        report.check_formula(&quantity, printed, free.eigenvalues()[k].re);
    }

    report.check_formula("Endemic S", n / (mu * r0), endemic.state()[0]);
    report.check_formula(
        "Endemic I in its first form",
        n / exit_i - mu / alpha,
        endemic.state()[1],
    );
    let i = alpha / mu * r0 - mu / alpha;
    let a = k1 * i / exit_a;
    for (k, name, printed) in [(1, "I", i), (2, "A", a), (3, "T", (k2 * i + gamma * a) / mu)] {
        report.check_formula(&format!("Endemic {name}"), printed, endemic.state()[k]).if_it_differs(
            "I* is (μ/α)(R₀ − 1). The paper inverts the first fraction, and A* and T* inherit it.",
        );
    }

    let (s, i, eigenvalues) = (endemic.state()[0], endemic.state()[1], endemic.eigenvalues());
    let trace = eigenvalues.iter().map(|value| value.re).sum();
    // With every eigenvalue stable, the product of all four is that of their moduli.
    let determinant = eigenvalues.iter().map(|value| value.re.hypot(value.im)).product();
    for (name, printed, computed) in
        [("trace", -alpha * i - mu, trace), ("determinant", alpha * alpha * s * i, determinant)]
    {
        report
            .check_formula(&format!("Endemic Jacobian's {name}"), printed, computed)
            .if_it_differs("The formula is for S and I alone. The sign is the same.");
    }

    let elasticities = derived.elasticities()?;
    report.check("Elasticity of R0 to alpha", "1", elasticities["alpha"]);
    report.check("Elasticity of R0 to N", "1", elasticities["recruitment"]);
    for (name, printed) in [
        ("mu", -1.0 - mu / exit_i),
        ("k1", -k1 / exit_i),
        ("k2", -k2 / exit_i),
        ("d1", -d1 / exit_i),
    ] {
        report.check_formula(&format!("Elasticity of R0 to {name}"), printed, elasticities[name]);
    }

    report.note(format!(
        "The trace-and-determinant and Dulac arguments hold only in the plane, so eigenvalues \
         decide stability here. The largest real part at the endemic state is {:.4}: it is {}.",
        endemic.eigenvalues()[0].re,
        if endemic.is_stable() { "stable, as the paper says" } else { "unstable" },
    ));
    Ok(())
}

pub fn draw(report: &mut Report) -> Result<()> {
    let caption = |text: &str| format!("{text} Assumed: N = μ, and the ranges.");
    report.chart(2, &caption("R₀ rises in proportion to α."), curve(ALPHA)?)?;
    report.chart(3, &caption("R₀ falls as treatment starts sooner."), curve(K2)?)?;
    report.chart(11, &caption("R₀ against α and k₁."), contours(ALPHA, K1)?)?;
    report.chart(12, &caption("R₀ against k₁ and k₂."), contours(K1, K2)?)?;
    report.chart(13, &caption("R₀ against α and d₁."), contours(ALPHA, D1)?)
}

fn curve((name, label, top): Axis) -> Result<Chart> {
    let values = evenly(0.0, top, 200);
    let r0 = |&value| analysis::r0(&Siat::default().with_parameter(name, value)?, &Siat::INITIAL);
    let r0 = values.iter().map(r0).collect::<epiode::Result<Vec<_>>>()?;
    Ok(Chart::new()
        .x_label(label)
        .y_label("R₀")
        .line("R₀", values, r0)
        .horizontal_line("R₀ = 1", 1.0))
}

fn contours(x: Axis, y: Axis) -> Result<Chart> {
    let values = |(_, _, top): Axis| evenly(0.02 * top, top, 98);
    let grid =
        analysis::r0_grid(&Siat::default(), &Siat::INITIAL, (x.0, &values(x)), (y.0, &values(y)))?;
    let contours = Contours::new("R₀", grid.x(), grid.y(), grid.rows().flatten());
    Ok(Chart::new().x_label(x.1).y_label(y.1).contours(contours.log().level("R₀ = 1", 1.0)))
}
