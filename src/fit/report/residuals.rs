//! The data beside the fitted values.

use super::inference::Inference;
use crate::Series;
use crate::fit::likelihood::distribution::Distribution;
use crate::fit::likelihood::objective::ROUGH_FLOOR;
use crate::fit::likelihood::sum::floor_of;

/// One series of a fit: its data, and the model's values at the same times.
#[derive(Clone, Debug, PartialEq)]
pub struct FittedSeries {
    data: Series,
    limits: Vec<Option<f64>>,
    trials: Option<Vec<f64>>,
    fitted: Vec<f64>,
    residuals: Vec<f64>,
    standardised: Vec<f64>,
}

impl FittedSeries {
    pub(crate) fn new(inference: &Inference<'_>, index: usize) -> Self {
        let (target, best) = (&inference.problem.targets[index], inference.best());
        let (noise, spread) = (&target.noise, inference.spread(&target.noise, &best.point));
        let (mut fitted, mut residuals, mut standardised) = (Vec::new(), Vec::new(), Vec::new());
        for (i, (&mean, &value)) in
            best.predictions[index].means.iter().zip(target.series.values()).enumerate()
        {
            let floor = floor_of(
                target,
                i,
                if noise.family.is_discrete() { ROUGH_FLOOR } else { inference.floor },
            );
            let distribution =
                Distribution::new(noise.family, mean, spread, noise.weights[i], floor);
            let expected = noise.trials(i) * mean;
            let agrees = noise.limits[i].is_some_and(|limit| expected <= limit);
            let value = noise.limits[i].unwrap_or(value);
            fitted.push(expected);
            residuals.push(if agrees { 0.0 } else { value - expected });
            standardised.push(if agrees { 0.0 } else { distribution.standardise(value) });
        }
        let trials = noise.all_trials().map(<[f64]>::to_vec);
        let (data, limits) = (target.series.clone(), noise.limits.clone());
        Self { data, limits, trials, fitted, residuals, standardised }
    }

    /// The series' name, or `series 0`, `series 1` and so on if it had none.
    #[must_use]
    pub fn name(&self) -> &str {
        self.data.name()
    }

    /// The times of the data.
    #[must_use]
    pub fn times(&self) -> &[f64] {
        self.data.times()
    }

    /// The data.
    #[must_use]
    pub fn observed(&self) -> &[f64] {
        self.data.values()
    }

    /// For each value, the limit that it is known only to lie below, if there is one.
    #[must_use]
    pub fn limits(&self) -> &[Option<f64>] {
        &self.limits
    }

    /// The number of trials behind each value, if the noise is binomial or beta-binomial.
    #[must_use]
    pub fn trials(&self) -> Option<&[f64]> {
        self.trials.as_deref()
    }

    /// The fitted model's values, in the units of the data.
    #[must_use]
    pub fn fitted(&self) -> &[f64] {
        &self.fitted
    }

    /// Observed less fitted. For a value below a limit it is the limit less the fitted value, or
    /// zero if the fit lies below the limit too.
    #[must_use]
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// Each residual over the standard deviation of its noise (Pearson residuals), on the log
    /// scale if that is log-normal. In a good fit they show no pattern, and about one in twenty lies beyond ±2.
    #[must_use]
    pub fn standardised_residuals(&self) -> &[f64] {
        &self.standardised
    }

    /// The correlation of each standardised residual with the next. Beyond about 2/√n the model
    /// misses something in the data, and the intervals, which assume independence, are too narrow.
    #[must_use]
    pub fn autocorrelation(&self) -> f64 {
        autocorrelation(&self.standardised)
    }
}

pub(super) fn autocorrelation(residuals: &[f64]) -> f64 {
    let lagged: f64 = residuals.windows(2).map(|pair| pair[0] * pair[1]).sum();
    let total: f64 = residuals.iter().map(|r| r * r).sum();
    if total.is_normal() { lagged / total } else { 0.0 }
}
