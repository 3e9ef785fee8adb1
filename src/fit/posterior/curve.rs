//! A series' curve over the draws, with the band that holds it and the band that holds new data.

use super::diagnostics::quantiles;
use super::draws::tails;
use super::record::{Record, spread_at};
use super::sampler::MAX_NUMBERS;
use super::variates::new_values;
use crate::error::{FitError, Result, require_at_most, require_finite};
use crate::fit::likelihood::distribution::Distribution;
use crate::fit::likelihood::objective::Objective;
use crate::fit::likelihood::problem::POOLED;
use crate::fit::report::curve::check_times;
use crate::fit::statement::noise::Family;
use crate::statistics::Random;
use crate::support::monitor::Monitor;

/// The median of a series' curve over the draws, where the true curve may lie, and where new data
/// should fall. The limits hold at each time by itself.
#[derive(Clone, Debug, PartialEq)]
pub struct PosteriorCurve {
    level: f64,
    times: Vec<f64>,
    trials: Option<Vec<f64>>,
    median: Vec<f64>,
    credible: (Vec<f64>, Vec<f64>),
    prediction: (Vec<f64>, Vec<f64>),
}

impl PosteriorCurve {
    pub(super) fn new(
        record: &Record<'_>,
        series: usize,
        (times, gaps): (&[f64], &[f64]),
        level: f64,
    ) -> Result<Self> {
        let (problem, [low, high]) = (&record.problem, tails(level)?);
        check_times(times)?;
        let needed = 2.0 * times.len() as f64 * record.count() as f64;
        require_at_most(MAX_NUMBERS, needed, "numbers", "ask for fewer times at once")?;
        let (target, monitor) = (&problem.targets[series], Monitor::limited(problem.time_limit));
        let (noise, method) = (&target.noise, Objective::new(problem, &monitor).method());
        // Faults of the question are not to be blamed on the first draw.
        target.windows(times, gaps, problem.simulations[target.condition].start_time)?;
        if spread_at(noise, &record.point(0)).is_none() {
            return Err(FitError::MissingPrior { name: POOLED.to_owned() }.into());
        }
        let rows: Vec<usize> = times.iter().map(|&time| target.nearest_row(time)).collect();

        let values = record.each(&|draw, point| {
            monitor.check()?;
            let means = problem.predict_at(series, (times, gaps), point, false, &method)?.means;
            let spread = spread_at(noise, point).unwrap_or_default();
            let mut random = Random::new(record.seed.wrapping_add(draw as u64));
            let law = |(&mean, &row): (&f64, &usize)| {
                Distribution::new(noise.family, mean, spread, noise.weights[row], f64::MIN_POSITIVE)
            };
            let new =
                new_values(&means.iter().zip(&rows).map(law).collect::<Vec<_>>(), &mut random)?;
            new.iter().try_for_each(|&value| require_finite("a predicted value", value))?;
            let curve = means.iter().zip(&rows).map(|(mean, &row)| noise.trials(row) * mean);
            Ok(curve.zip(new).collect::<Vec<_>>())
        })?;

        let at_time = |at: usize| {
            let (mut curves, mut new): (Vec<f64>, Vec<f64>) =
                values.iter().map(|own| own[at]).unzip();
            let [lower, median, upper] = quantiles(&mut curves, [low, 0.5, high]);
            let [least, most] = quantiles(&mut new, [low, high]);
            let new = if noise.family.is_discrete() {
                (least.floor(), most.ceil())
            } else {
                (least, most)
            };
            (median, ((lower, upper), new))
        };
        let (median, (credible, prediction)) = (0..times.len()).map(at_time).unzip();
        let trials = (noise.family == Family::BetaBinomial)
            .then(|| rows.iter().map(|&row| noise.trials(row)).collect());
        Ok(Self { level, times: times.to_vec(), trials, median, credible, prediction })
    }

    /// The median of the model's value at each time.
    #[must_use]
    pub fn median(&self) -> &[f64] {
        &self.median
    }

    /// The lower and upper limits of the model's value.
    #[must_use]
    pub fn credible(&self) -> (&[f64], &[f64]) {
        (&self.credible.0, &self.credible.1)
    }

    /// The lower and upper limits of a new value, from one simulated value for each draw. Weights
    /// and trials are those of the nearest data point.
    #[must_use]
    pub fn prediction(&self) -> (&[f64], &[f64]) {
        (&self.prediction.0, &self.prediction.1)
    }

    /// The times.
    #[must_use]
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The probability that each band holds.
    #[must_use]
    pub fn level(&self) -> f64 {
        self.level
    }

    /// For binomial or beta-binomial noise, the trials that the counts at each time are out of.
    #[must_use]
    pub fn trials(&self) -> Option<&[f64]> {
        self.trials.as_deref()
    }
}
