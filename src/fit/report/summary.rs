//! A fit in words.

use std::fmt::{self, Display, Formatter};
use std::ops::RangeInclusive;

use super::fitted::Fitted;
use super::table::Interval;
use super::words::figures;
use crate::error::{Error, FitError};
use crate::fit::statement::noise::{Family, NoiseModel, Spread};
use crate::support::text::column_width;

/// The estimates with their 95% intervals, the quality of the fit, and any warnings.
/// The intervals are computed afresh, which can take longer than the fit did.
impl<M, Y> Display for Fitted<'_, M, Y> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if !self.converged() {
            writeln!(out, "NOT CONVERGED: this is only the best fit so far")?;
        }
        let has_priors = self.is_posterior_mode();
        if has_priors {
            writeln!(out, "POSTERIOR MODE: the estimates and intervals take in the priors")?;
        }
        let intervals = self.intervals(0.95).map_err(|_| fmt::Error)?;
        let width = column_width(self.estimates().iter().map(|estimate| estimate.name.as_str()));
        writeln!(out, "{:width$}  {:>11}  {:>11}  95% interval", "", "estimate", "std. error")?;
        for (estimate, interval) in self.estimates().iter().zip(&intervals) {
            let (name, value) = (&estimate.name, figures(estimate.value));
            let error = estimate.standard_error.map_or("-".to_owned(), figures);
            writeln!(out, "{name:width$}  {value:>11}  {error:>11}  {}", in_words(interval))?;
        }

        writeln!(out)?;
        for (series, target) in self.series().iter().zip(&self.inference.problem.targets) {
            let (name, points, noise) =
                (series.name(), series.times().len(), noise_name(&target.noise));
            let squares: f64 = series.residuals().iter().map(|r| r * r).sum();
            let typical = figures((squares / points as f64).sqrt());
            writeln!(out, "{name}: {points} points, {noise}, root-mean-square residual {typical}")?;
        }
        write!(out, "log-likelihood {:.3}", self.log_likelihood())?;
        match has_priors {
            true => write!(out, ", log-posterior {:.3}; ", self.inference.log_density())?,
            false => write!(out, ", AIC {:.3}; ", self.aic())?,
        }
        write!(out, "{} of {} starts reached this fit", self.agreeing_starts(), self.starts())?;
        let warnings = self.warnings().into_iter().chain(warnings_about(&intervals));
        warnings.into_iter().try_for_each(|warning| write!(out, "\nwarning: {warning}"))
    }
}

fn in_words(interval: &Interval) -> String {
    let ends = |range: &RangeInclusive<f64>| {
        format!("{} to {}", figures(*range.start()), figures(*range.end()))
    };
    match interval {
        Interval::Profile(range) => ends(range),
        Interval::Approximate(range) => format!("about {}", ends(range)),
        Interval::NotDetermined => "not determined".to_owned(),
        Interval::NotFound(_) => "not found".to_owned(),
    }
}

fn warnings_about(intervals: &[Interval]) -> Vec<String> {
    let (mut warnings, mut better_is_named) = (Vec::new(), false);
    for interval in intervals {
        match interval {
            // The warning that the search did not finish is given already.
            Interval::NotFound(Error::Fit(FitError::NotConverged { .. })) => {}
            Interval::NotFound(Error::Fit(FitError::LocalOptimum { .. }))
                if std::mem::replace(&mut better_is_named, true) => {}
            Interval::NotFound(error) => warnings.push(error.to_string()),
            _ => {}
        }
    }
    if intervals.iter().any(|interval| matches!(interval, Interval::Approximate(_))) {
        let text = "intervals marked `about` come from standard errors, as their profiles would \
                    take long; `interval` finds them";
        warnings.push(text.to_owned());
    }
    warnings
}

fn noise_name(noise: &NoiseModel) -> &'static str {
    match (noise.family, noise.spread) {
        (Family::Normal, Spread::Unknown(_)) => "normal",
        (Family::Normal, Spread::Pooled) if noise.weights.iter().all(|&w| w == 1.0) => {
            "least squares"
        }
        (Family::Normal, _) => "weighted least squares",
        (Family::LogNormal, _) => "log-normal",
        (Family::NegativeBinomial, Spread::Given(0.0)) => "Poisson",
        (Family::NegativeBinomial, _) => "negative binomial",
        (Family::BetaBinomial, Spread::Given(0.0)) => "binomial",
        (Family::BetaBinomial, _) => "beta-binomial",
    }
}
