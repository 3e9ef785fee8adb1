//! Data and the model that was fitted to them, and profile likelihoods.

use crate::error::Result;
use crate::fit::{Fitted, Profile, Target};
use crate::plot::{Chart, Colour, Curve, Marker};
use crate::system::NameOrIndex;

impl<M, Y> Fitted<'_, M, Y> {
    /// The data of a series, given by name or index, with the fitted curve, its 95% confidence band,
    /// and the 95% prediction band for new data. Needs the feature `plot`.
    ///
    /// Binomial counts are shown as shares of their trials. A search that stopped short of an
    /// optimum has no bands.
    ///
    /// # Errors
    /// As for [`curve`](Self::curve).
    pub fn plot(&self, series: impl NameOrIndex) -> Result<Chart> {
        let index = self.position(series)?;
        let (series, target) = (&self.series()[index], &self.inference.problem.targets[index]);
        let chart = axes(target);
        if !self.inference.is_at_optimum() {
            let fitted = shares(series.fitted(), series.trials());
            return Ok(with_data(
                chart.line("Fit (not converged)", series.times(), fitted),
                target,
            ));
        }
        let curve = self.curve(index, 0.95)?;
        let (times, confidence, prediction) =
            (curve.times(), curve.confidence(), curve.prediction());
        let shown = |values| shares(values, curve.trials());
        let chart = chart
            .line("Fit", times, shown(curve.fitted()))
            .band("95% confidence", times, shown(confidence.0), shown(confidence.1))
            .band("95% prediction", times, shown(prediction.0), shown(prediction.1));
        Ok(with_data(chart, target))
    }
}

pub(super) fn axes(Target { series, noise, .. }: &Target<'_>) -> Chart {
    Chart::new().x_label("Time").y_label(match noise.all_trials() {
        Some(_) => format!("{} (share)", series.name()),
        None => series.name().to_owned(),
    })
}

pub(super) fn shares(values: &[f64], trials: Option<&[f64]>) -> Vec<f64> {
    values.iter().enumerate().map(|(i, value)| value / trials.map_or(1.0, |n| n[i])).collect()
}

pub(super) fn with_data(mut chart: Chart, Target { series, noise, .. }: &Target<'_>) -> Chart {
    let values = series.values().iter().zip(&noise.limits);
    let values: Vec<f64> = values.map(|(&value, limit)| limit.unwrap_or(value)).collect();
    let values = shares(&values, noise.all_trials());
    for (label, censored) in [("Data", false), ("Below this limit", true)] {
        let rows = (0..values.len()).filter(|&i| noise.limits[i].is_some() == censored);
        let (x, y): (Vec<f64>, Vec<f64>) = rows.map(|i| (series.times()[i], values[i])).unzip();
        if !x.is_empty() {
            let points = Curve::points(label, x, y).colour(Colour::Black);
            chart = chart.curve(if censored { points.marker(Marker::Cross) } else { points });
        }
    }
    chart
}

impl Profile {
    /// The log-likelihood against the estimate, with the threshold of its interval. Needs the
    /// feature `plot`.
    pub fn plot(&self) -> Chart {
        let values = self.values();
        let percent = (1e6 * self.level()).round() / 1e4;
        let chart = Chart::new()
            .x_label(self.name())
            .y_label(if self.has_priors { "Log-posterior" } else { "Log-likelihood" })
            .line("Profile", values, self.log_likelihoods())
            .horizontal_line(format!("{percent}% threshold"), self.threshold());
        let is_wide = self.by_factors && values[values.len() - 1] > 30.0 * values[0];
        if is_wide { chart.log_x() } else { chart }
    }
}
