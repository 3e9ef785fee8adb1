//! The profile likelihood of one estimate, as a curve.

use super::refit::{ProfilePoint, Refitter};
use crate::error::Result;

/// The most refits on each side of the estimate.
const MAX_REFITS: usize = 60;
/// The rise in height that a step aims for, and the height at which the curve ends, as shares of
/// the height at the interval's end.
const SPACING: f64 = 0.1;
const TOP: f64 = 1.25;

/// The greatest log-likelihood that is possible at each of some values of one estimate.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    name: String,
    level: f64,
    threshold: f64,
    values: Vec<f64>,
    log_likelihoods: Vec<f64>,
    pub(crate) by_factors: bool,
    pub(crate) has_priors: bool,
}

impl Profile {
    pub(super) fn new(refitter: &Refitter<'_>, index: usize, level: f64) -> Result<Self> {
        let inference = refitter.inference;
        let rise = inference.allowed_rise(level)?;
        inference.require_optimum()?;
        let mut points = trace(refitter, index, rise.sqrt(), -1.0)?;
        points.reverse();
        points.pop();
        points.extend(trace(refitter, index, rise.sqrt(), 1.0)?);
        let greatest = inference.log_density();
        Ok(Self {
            name: refitter.name().to_owned(),
            level,
            threshold: greatest - rise,
            values: points.iter().map(|point| point.value).collect(),
            log_likelihoods: points.iter().map(|point| greatest - point.height.powi(2)).collect(),
            by_factors: inference.problem.unknowns.bounds[index].moves_by_factors(),
            has_priors: inference.has_priors(),
        })
    }

    /// The estimate's name.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values at which it was held, rising. They reach past the threshold, or to a bound, or
    /// as far as 60 refits on each side could go.
    #[must_use]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The log-likelihood at each value, with everything else refitted. In a fit with priors, the
    /// logarithm of their density is added.
    #[must_use]
    pub fn log_likelihoods(&self) -> &[f64] {
        &self.log_likelihoods
    }

    /// The log-likelihood above which a value lies in the interval.
    #[must_use]
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// The level of that interval.
    #[must_use]
    pub fn level(&self) -> f64 {
        self.level
    }
}

/// The points from the best fit outward, down (`side` −1) or up (1).
fn trace(
    refitter: &Refitter<'_>,
    index: usize,
    limit: f64,
    side: f64,
) -> Result<Vec<ProfilePoint>> {
    let inference = refitter.inference;
    let bounds = inference.problem.unknowns.bounds[index];
    let mut points = vec![refitter.at_optimum(inference.best())?];
    let mut tangent = inference.covariance.axis(index);
    let error = inference.covariance.variance(&tangent).sqrt() / bounds.scale(points[0].value);
    let mut step = if error > 0.0 { (SPACING * limit * error).min(0.1) } else { 0.1 };
    for _ in 0..MAX_REFITS {
        let last = &points[points.len() - 1];
        let target = bounds.advance(last.value, side * step);
        if last.height > TOP * limit || target == last.value {
            break;
        }
        let next = refitter.refit((target, 0.0), last, &tangent)?;
        let change = |next: &ProfilePoint| (next.height - last.height).abs() / (SPACING * limit);
        match next.filter(|next| next.converged && change(next) < 4.0) {
            Some(next) => {
                step = (step * change(&next).recip().clamp(0.5, 2.0)).min(1.0);
                tangent = next.tangent_from(last);
                points.push(next);
            }
            None => step *= 0.25,
        }
    }
    Ok(points)
}
