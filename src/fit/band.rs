//! The fitted curve with its uncertainty, by the delta method.

use super::counts::Counts;
use super::inference::Inference;
use super::likelihood::counts;
use super::observation::{Period, Source};
use super::target::{Scatter, Target};
use crate::error::{Result, require, require_finite};

const CURVE_POINTS: u32 = 200;
/// A count's band is drawn on the log scale until its error is this many times its mean.
const WIDEST_LOG_BAND: f64 = 3.0;

/// A fitted curve, where the true curve may lie, and where new data should fall.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Band {
    level: f64,
    times: Vec<f64>,
    mean: Vec<f64>,
    confidence: [Vec<f64>; 2],
    prediction: [Vec<f64>; 2],
}

impl Band {
    /// Over the span of the data: finely, unless the values depend on the rows' spacing.
    pub(super) fn over_data(inference: &Inference<'_>, series: usize, level: f64) -> Result<Self> {
        let Target { series: data, source, .. } = target(inference, series)?;
        if let Source::Flow(_, Period::SincePrevious) = source {
            return Self::new(inference, series, data.times(), data.gaps(), level);
        }
        let (first, last) = (data.times()[0], data.times()[data.times().len() - 1]);
        let inner = (0..CURVE_POINTS)
            .map(|k| first + (last - first) * f64::from(k) / f64::from(CURVE_POINTS));
        let mut times: Vec<f64> = inner.chain([last]).collect();
        times.dedup();
        Self::new(inference, series, &times, &[], level)
    }

    pub(super) fn new(
        inference: &Inference<'_>,
        series: usize,
        times: &[f64],
        gaps: &[f64],
        level: f64,
    ) -> Result<Self> {
        let (target, reach) = (target(inference, series)?, inference.critical_value(level)?);
        times.iter().try_for_each(|&time| require_finite("a band's time", time))?;
        for pair in times.windows(2) {
            require(pair[1] > pair[0], "a band's time", pair[1], "later than the one before")?;
        }
        let (problem, point) = (&inference.problem, &inference.best().point);
        let windows = target.windows(times, gaps, problem.start_time)?;
        let prediction = problem.predict_in(series, windows, point)?;

        let mut band = Self { level, times: times.to_vec(), ..Self::default() };
        for ((mean, gradient), &time) in prediction.iter().zip(times) {
            let variance = inference.covariance.variance(gradient);
            let (noise, confidence, new_data) = match &target.scatter {
                Scatter::Normal { weights, pooled } => {
                    let noise = inference.unit_variance(*pooled) / weights[nearest(target, time)];
                    let around =
                        |variance: f64| [-reach, reach].map(|k| mean + k * variance.sqrt());
                    (noise, around(variance), around(variance + noise))
                }
                Scatter::Counts { dispersion } => {
                    let law = counts(mean, dispersion.value(point));
                    let (confidence, new_data) = count_limits(law, variance, reach, level)?;
                    (law.variance(), confidence, new_data)
                }
            };
            let quantity = format!("`{}` at t = {time:?}", target.series.name());
            inference.require_determined(&quantity, gradient, 1e-3 * noise.sqrt())?;
            band.mean.push(mean);
            for side in 0..2 {
                require_finite("a band's limit", new_data[side])?;
                band.confidence[side].push(confidence[side]);
                band.prediction[side].push(new_data[side]);
            }
        }
        Ok(band)
    }

    /// The probability that the limits are meant to hold, at each time by itself.
    #[must_use]
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The times.
    #[must_use]
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The fitted curve.
    #[must_use]
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// The lower and upper limits of the curve itself.
    #[must_use]
    pub fn confidence(&self) -> (&[f64], &[f64]) {
        (&self.confidence[0], &self.confidence[1])
    }

    /// The lower and upper limits of a new value, noise included. A weighted series takes its
    /// weight from the nearest data point.
    #[must_use]
    pub fn prediction(&self) -> (&[f64], &[f64]) {
        (&self.prediction[0], &self.prediction[1])
    }
}

fn target<'i>(inference: &'i Inference<'_>, series: usize) -> Result<&'i Target<'i>> {
    let targets = &inference.problem.targets;
    require(series < targets.len(), "series", series as f64, "less than the number of series")?;
    Ok(&targets[series])
}

fn nearest(target: &Target<'_>, time: f64) -> usize {
    let times = target.series.times();
    let after = times.partition_point(|&t| t < time).min(times.len() - 1);
    let before = after.saturating_sub(1);
    if time - times[before] < times[after] - time { before } else { after }
}

/// The limits of a count's mean, which stay positive, and of the count itself: a negative
/// binomial whose dispersion takes in the variance of the mean.
fn count_limits(
    law: Counts,
    variance: f64,
    reach: f64,
    level: f64,
) -> Result<([f64; 2], [f64; 2])> {
    require(law.mean <= 1e14, "a predicted count", law.mean, "at most 1e14")?;
    let relative = variance.sqrt() / law.mean;
    let spread = (reach * relative.min(WIDEST_LOG_BAND)).exp();
    let upper = (law.mean * spread).max(law.mean + reach * variance.sqrt());
    let lower = if relative < WIDEST_LOG_BAND { law.mean / spread } else { 0.0 };
    let dispersion =
        law.dispersion + (1.0 + law.dispersion) * relative.min(WIDEST_LOG_BAND).powi(2);
    let widened = Counts { dispersion, ..law };
    Ok(([lower, upper], [0.5 - 0.5 * level, 0.5 + 0.5 * level].map(|p| widened.quantile(p))))
}
