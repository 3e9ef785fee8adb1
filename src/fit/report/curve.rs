//! The fitted curve with its uncertainty: the delta method, widened where it falls short.

use super::inference::Inference;
use super::limits::{Limits, Reach};
use super::refit::{Quantity, Refitter};
use crate::error::{Result, require, require_finite};
use crate::fit::likelihood::distribution::Distribution;
use crate::fit::likelihood::objective::{Objective, ROUGH_FLOOR};
use crate::fit::statement::noise::Family;
use crate::statistics::normal_cdf;

/// A fitted curve, where the true curve may lie, and where new data should fall.
#[derive(Clone, Debug, PartialEq)]
pub struct FittedCurve {
    level: f64,
    times: Vec<f64>,
    trials: Option<Vec<f64>>,
    mean: Vec<f64>,
    confidence: [Vec<f64>; 2],
    prediction: [Vec<f64>; 2],
}

impl FittedCurve {
    pub(crate) fn over_data(inference: &Inference<'_>, series: usize, level: f64) -> Result<Self> {
        let (times, gaps) = inference.problem.targets[series].curve_times();
        Self::new(inference, series, &times, gaps, level)
    }

    pub(crate) fn new(
        inference: &Inference<'_>,
        series: usize,
        times: &[f64],
        gaps: &[f64],
        level: f64,
    ) -> Result<Self> {
        let (target, rise) = (&inference.problem.targets[series], inference.allowed_rise(level)?);
        check_times(times)?;
        inference.require_optimum()?;
        let (monitor, noise) = (inference.monitor(), &target.noise);
        let objective = Objective::new(&inference.problem, &monitor);
        let predict = |point: &[f64]| {
            inference.problem.predict_at(series, (times, gaps), point, true, &objective.method())
        };
        let critical_value = inference.critical_value(level)?;
        // Counts allow for noise of estimated size by reaching as far out as Student's t does.
        let tail = normal_cdf(-critical_value).max(1e-9);
        let rows: Vec<usize> = times.iter().map(|&time| target.nearest_row(time)).collect();
        let trials: Vec<f64> = rows.iter().map(|&row| noise.trials(row)).collect();
        let unset = [f64::INFINITY, f64::NEG_INFINITY].map(|limit| vec![limit; times.len()]);
        let (mut confidence, mut prediction, mut fitted) = (unset.clone(), unset, Vec::new());

        // The band holds that of every optimum that fits well enough, each as wide as its own
        // misfit leaves room for.
        for (rank, optimum) in inference.distinct_optima_within(rise).into_iter().enumerate() {
            let misfit = (optimum.objective.value - inference.best().objective.value).max(0.0);
            let reach =
                Reach { errors: critical_value * (1.0 - misfit / rise).max(0.0).sqrt(), tail };
            let covariance = inference.covariance_at(optimum)?;
            let (bias, floor) = match noise.family.is_discrete() {
                true => (if noise.is_estimated() { inference.bias() } else { 1.0 }, ROUGH_FLOOR),
                false => (1.0, f64::MIN_POSITIVE),
            };
            let spread = bias * inference.spread(noise, &optimum.point);
            for (at, (mean, gradient)) in predict(&optimum.point)?.iter().enumerate() {
                let distribution =
                    Distribution::new(noise.family, mean, spread, noise.weights[rows[at]], floor);
                let limits = Limits::new(distribution, covariance.variance(gradient), reach)?;
                if rank == 0 {
                    let quantity =
                        format_args!("`{}` at t = {:?}", target.series.name(), times[at]);
                    inference.require_determined(quantity, gradient, 1e-3 * limits.noise)?;
                    fitted.push(trials[at] * mean);
                }
                widen(&mut confidence, at, limits.curve)?;
                widen(&mut prediction, at, limits.new_value)?;
            }
        }

        // Where the model is far from linear, the curves at the ends of the estimates' intervals
        // stray outside a linearised band. They fit the data well enough, so it must hold them.
        for index in inference.problem.curve_unknowns() {
            // An estimate with no interval adds nothing; `interval` and the summary say why.
            let ends = Refitter::new(inference, objective, Quantity::Unknown(index)).ends(level);
            monitor.check()?;
            for end in ends.into_iter().flatten() {
                for (at, &mean) in predict(&end.point)?.means.iter().enumerate() {
                    widen(&mut confidence, at, [trials[at] * mean; 2])?;
                    widen(&mut prediction, at, [trials[at] * mean; 2])?;
                }
            }
        }
        let trials = (noise.family == Family::BetaBinomial).then_some(trials);
        Ok(Self { level, times: times.to_vec(), trials, mean: fitted, confidence, prediction })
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

    /// For binomial or beta-binomial noise, the trials that the counts at each time are out of:
    /// those of the nearest data point. Divide by them for probabilities.
    #[must_use]
    pub fn trials(&self) -> Option<&[f64]> {
        self.trials.as_deref()
    }

    /// The fitted model's value at each time.
    #[must_use]
    pub fn fitted(&self) -> &[f64] {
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

pub(crate) fn check_times(times: &[f64]) -> Result<()> {
    times.iter().try_for_each(|&time| require_finite("a band's time", time))?;
    times.windows(2).try_for_each(|pair| {
        require(pair[1] > pair[0], "a band's time", pair[1], "later than the one before")
    })
}

fn widen(limits: &mut [Vec<f64>; 2], at: usize, [lower, upper]: [f64; 2]) -> Result<()> {
    require_finite("a band's width", upper - lower)?;
    limits[0][at] = limits[0][at].min(lower);
    limits[1][at] = limits[1][at].max(upper);
    Ok(())
}
