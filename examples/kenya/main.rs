//! Fits an HIV model to Kenya's adult prevalence, and shows where the model falls short. With the
//! feature `bayes` it also puts priors on what the fit assumes, and forecasts.
//!
//! `cargo run --release --all-features --example kenya [-- FILE [COUNTRY]]`
//!
//! FILE has the columns `year` and `prevalence` (in percent), as examples/data/kenya.csv does, or
//! is the World Bank's download of the indicator SH.DYN.AIDS.ZS, with a row for each country.
//! Figures go to target/kenya.

#[path = "../command_line/mod.rs"]
mod command_line;
#[cfg(feature = "bayes")]
mod uncertainty;

use std::process::ExitCode;

use epiode::data::Table;
use epiode::fit::{Fit, Fitted};
use epiode::plot::{Chart, Colour, Curve, Dash, Figure};
use epiode::scalar::Differentiable;
use epiode::{Result, Series};

const YEARS_HELD_BACK: f64 = 8.0;

epiode::model! {
    /// HIV among those aged 15 to 49, as fractions; time in calendar years.
    pub struct Hiv {
        parameters {
            /// Infections a year from one case while HIV is rare.
            beta = 0.5,
            /// How fast transmission falls as prevalence rises: those most at risk are infected first.
            saturation = 5.0,
            /// The share of transmission that changes in behaviour remove in the end.
            decline = 0.0,
            /// The year by which half of that change has happened.
            midpoint = 1995.0,
            // The rest are assumed, since prevalence alone says little about them.
            /// Two stages give an untreated survival of 11 years.
            progression = 2.0 / 11.0,
            ageing = 1.0 / 35.0,
            /// Those who come of age for each adult who ages out, which makes the population grow.
            renewal = 2.0,
            /// The yearly rate of starting treatment, reached from 2004 over ten years.
            treatment = 0.2,
            /// How infectious the treated are, beside the untreated.
            leak = 0.1,
        }
        compartments { susceptible, early, late, treated }
        infected { early, late, treated }
        time { year }
        flows {
            let adults = susceptible + early + late + treated;
            let prevalence = (early + late + treated) / adults;
            let behaviour = 1.0 - decline / (1.0 + (0.5 * (midpoint - year)).exp());
            let infectious = (early + late + leak * treated) / adults;
            let uptake = treatment * ((year - 2004.0) / 10.0).max(0.0).min(1.0);
            _ -> susceptible: renewal * ageing * adults;
            susceptible -> early: beta * behaviour * (-saturation * prevalence).exp() * infectious * susceptible;
            early -> late: progression * early;
            early -> treated: uptake * early;
            late -> treated: uptake * late;
            susceptible -> _: ageing * susceptible;
            early -> _: ageing * early;
            late -> _: (progression + ageing) * late;
            treated -> _: ageing * treated;
        }
    }
}

fn percent_infected(y: &[Differentiable]) -> Differentiable {
    100.0 * (1.0 - y[0] / y.iter().sum::<Differentiable>())
}

/// The epidemic is seeded five years before the data, so that its stages have time to fill.
fn constant_behaviour(data: &Series) -> Fit<'static, Hiv, [f64; 4]> {
    Fit::new(&Hiv::default(), data.times()[0] - 5.0, [0.99, 0.01, 0.0, 0.0])
        .free("beta", 0.01..=3.0)
        .free("saturation", 0.0..=500.0)
        .free_start_from("early", "susceptible", 1e-6..=0.3)
        .observe(data, percent_infected)
}

fn changing_behaviour(data: &Series) -> Fit<'static, Hiv, [f64; 4]> {
    constant_behaviour(data).free("decline", 0.0..=1.0).free("midpoint", 1985.0..=2015.0)
}

fn read() -> Result<Series> {
    let [path, country] = command_line::arguments("kenya [FILE [COUNTRY]]");
    let Some(path) = path else {
        let table = Table::parse(include_str!("../data/kenya.csv"))?;
        return Ok(table.series("year", "prevalence")?.named("Kenya"));
    };
    let table = Table::read(path)?;
    if table.columns().iter().any(|name| name.eq_ignore_ascii_case("year")) {
        return Ok(table
            .series("year", "prevalence")?
            .named(country.unwrap_or("Prevalence".into())));
    }
    table.row(country.as_deref().unwrap_or("Kenya"))
}

fn chart(title: &str) -> Chart {
    Chart::new().title(title).x_label("Year").y_label("Adults with HIV (%)")
}

fn draw_fits(
    data: &Series,
    plain: &Fitted<Hiv, [f64; 4]>,
    full: &Fitted<Hiv, [f64; 4]>,
) -> Result<()> {
    let (simple, curve) = (plain.curve(0, 0.95)?, full.curve(0, 0.95)?);
    let (lower, upper) = curve.prediction();
    let curves = chart(&format!("{}: two models", data.name()))
        .band("95% prediction band", curve.times(), lower, upper)
        .curve(
            Curve::line("Changing behaviour", curve.times(), curve.fitted())
                .colour(Colour::nth(0))
                .dash(Dash::Solid),
        )
        .line("Constant behaviour", simple.times(), simple.fitted())
        .points("UNAIDS estimates", data.times(), data.values());
    let residuals = chart("What changing behaviour misses")
        .y_label("Data less model (% of adults)")
        .horizontal_line("", 0.0)
        .points("", data.times(), full.series()[0].residuals());
    Figure::new([curves, residuals]).columns(2).save("target/kenya/fit.png")
}

/// Fits all but the last years, and sees whether the forecast holds them.
fn forecast(data: &Series) -> Result<()> {
    let cut = data.times()[data.times().len() - 1] - YEARS_HELD_BACK;
    let (past, future) = (data.within(..=cut)?, data.within(cut.next_up()..)?);
    let curve = changing_behaviour(&past).solve()?.curve_at(0, data.times(), 0.95)?;
    let (lower, upper) = curve.prediction();
    let holds = |&k: &usize| (lower[k]..=upper[k]).contains(&data.values()[k]);
    let held = (past.times().len()..lower.len()).filter(holds).count();
    let later = future.times().len();
    println!("Fitted up to {cut}, its 95% band holds {held} of the {later} later values.");
    chart(&format!("{}: a forecast from {cut}", data.name()))
        .band("95% prediction band", curve.times(), lower, upper)
        .curve(Curve::line("Model", curve.times(), curve.fitted()).colour(Colour::nth(0)))
        .points("Fitted to", past.times(), past.values())
        .points("Held back", future.times(), future.values())
        .save("target/kenya/forecast.png")
}

fn study() -> Result<()> {
    let data = read()?;
    let (plain, full) = (constant_behaviour(&data).solve()?, changing_behaviour(&data).solve()?);
    println!("Constant behaviour\n{plain}\n\nChanging behaviour\n{full}\n");
    println!("Letting behaviour change moves the AIC by {:.1}.", full.aic() - plain.aic());
    draw_fits(&data, &plain, &full)?;
    forecast(&data)?;
    #[cfg(feature = "bayes")]
    uncertainty::study(&data)?;
    #[cfg(not(feature = "bayes"))]
    println!("Add the feature `bayes` for a forecast that allows for error in the assumptions.");
    println!(
        "\nRead these numbers with care.
- UNAIDS's figures are the smooth output of another model, not independent measurements. The
  residuals are this model's misfit, not noise, so every interval here is too narrow.
- Survival, population growth and treatment are assumed. Only the posterior allows for error in them,
  and its priors are for illustration.
- The model has no ages, sexes, regions or risk groups, and no infection from mother to child.
- `decline` stands for anything that lowered transmission. A good fit does not show the cause.

Figures are in target/kenya."
    );
    Ok(())
}

fn main() -> ExitCode {
    study()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
