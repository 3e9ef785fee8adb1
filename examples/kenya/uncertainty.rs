//! The same fit, with priors on what it assumed, and a forecast that takes their uncertainty in.

use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::fit::{Fit, Posterior};
use epiode::methods::Auto;
use epiode::sampling::Distribution;
use epiode::{Result, Series};

use crate::{Hiv, changing_behaviour};

const YEARS_AHEAD: u32 = 15;

/// The priors centre on the model's assumptions. Their widths are for illustration, and come from
/// no study. The other unknowns are uniform between their bounds.
fn with_priors(data: &Series) -> Fit<'static, Hiv, [f64; 4]> {
    let assumed = Hiv::default();
    let priors = [
        ("progression", Distribution::log_normal(assumed.progression, 0.15)),
        ("ageing", Distribution::log_normal(assumed.ageing, 0.1)),
        ("renewal", Distribution::log_normal(assumed.renewal, 0.1)),
        ("treatment", Distribution::log_normal(assumed.treatment, 0.4)),
        ("leak", Distribution::beta(2.0, 18.0)),
    ];
    let fit = changing_behaviour(data);
    priors.into_iter().fold(fit, |fit, (name, prior)| fit.free(name, 0.0..).prior(name, prior))
}

/// What doubling the rate of starting treatment would do. The model counts in shares of its first
/// year's adults, so only a ratio means anything.
fn double_treatment(posterior: &Posterior<Hiv, [f64; 4]>, now: f64, end: f64) -> Result<()> {
    let doubled = |model, start| {
        let schedule = Schedule::steps([(now, 2.0)])?.relative();
        Ok((Scheduled::new(model).with("treatment", schedule)?, start))
    };
    let (method, infections) = (Auto.adaptive(), Along::new_infections());
    let so_far = posterior.ensemble(now)?.amounts(method, &infections);
    let without = posterior.ensemble(end)?.amounts(method, &infections);
    let with = posterior.ensemble_with(end, doubled)?.amounts(method, &infections);
    let (averted, to_come) =
        (posterior.difference(&without, &with)?, posterior.difference(&without, &so_far)?);
    let percent =
        posterior.evaluate(|draw| Ok(100.0 * averted[draw.index()] / to_come[draw.index()]))?;
    println!("Percent of infections up to {end} that doubling treatment averts: {percent}");
    Ok(())
}

pub fn study(data: &Series) -> Result<()> {
    // The data tie beta, saturation and the start closely together, so this takes about a minute.
    println!("\nWith priors on the assumptions");
    let posterior = with_priors(data).warm_up(600).target_acceptance(0.98).posterior(8000)?;
    println!("{posterior}\n");

    let (first, now) = (data.times()[0], data.times()[data.times().len() - 1]);
    let end = now + f64::from(YEARS_AHEAD);
    let forecast = posterior.curve_at(0, [end], 0.95)?;
    let (median, (lower, upper)) = (forecast.median()[0], forecast.credible());
    println!("Prevalence in {end}: {median:.2}% (95% interval {:.2} to {:.2})", lower[0], upper[0]);
    double_treatment(&posterior, now, end)?;

    let years = (0..=100).map(|k| first + (end - first) * f64::from(k) / 100.0);
    let chart = posterior.plot_at(0, years)?.title(format!("{}: a forecast to {end}", data.name()));
    chart.x_label("Year").y_label("Adults with HIV (%)").save("target/kenya/posterior.png")?;
    posterior.plot_densities().save("target/kenya/densities.png")?;
    posterior.plot_traces().save("target/kenya/traces.png")?;
    let paired = ["beta", "saturation", "progression", "treatment"];
    posterior.plot_pairs_of(paired)?.save("target/kenya/pairs.png")?;
    posterior.to_csv().save("target/kenya/draws.csv")
}
