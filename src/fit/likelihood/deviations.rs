//! The likeliest standard deviations, given the model's values. They need no solve, so the search
//! sets them afresh at every point and has only the model's unknowns to find.

use super::distribution::Distribution;
use super::normal::LogTail;
use crate::fit::statement::bounds::Bounds;
use crate::fit::statement::noise::{Family, Spread};
use crate::fit::statement::prediction::Prediction;
use crate::fit::statement::target::Target;
use crate::roots::invert_rising;

/// The residuals of all the series that share one standard deviation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Residuals {
    count: f64,
    squares: f64,
    /// The same sum for the solver's error. It keeps the deviation of a perfect fit from zero.
    pub solver_error: f64,
    /// How far each limit of a censored value lies above the model.
    margins: Vec<f64>,
}

impl Residuals {
    /// The residuals for each deviation that is estimated.
    pub fn gather(
        targets: &[Target<'_>],
        predictions: &[Prediction],
        rtol: f64,
        floor: impl Fn(&Target<'_>, usize) -> f64,
    ) -> Vec<(Spread, Self)> {
        let mut groups: Vec<(Spread, Self)> = Vec::new();
        for (target, prediction) in targets.iter().zip(predictions) {
            let noise = &target.noise;
            if noise.family.is_discrete() || !noise.is_estimated() {
                continue;
            }
            let known = groups.iter().position(|(spread, _)| *spread == noise.spread);
            let group = known.unwrap_or_else(|| {
                groups.push((noise.spread, Self { solver_error: 1e-250, ..Self::default() }));
                groups.len() - 1
            });
            let group = &mut groups[group].1;
            for (i, (&value, &mean)) in
                target.series.values().iter().zip(&prediction.means).enumerate()
            {
                let unit =
                    Distribution::new(noise.family, mean, 1.0, noise.weights[i], floor(target, i));
                if let Some(limit) = noise.limits[i] {
                    group.margins.push(unit.standardise(limit));
                    continue;
                }
                let size = if noise.family == Family::LogNormal { 1.0 } else { value };
                group.count += 1.0;
                group.squares += unit.standardise(value).powi(2);
                group.solver_error += noise.weights[i] * (10.0 * rtol * size).powi(2);
            }
        }
        groups
    }

    pub fn likeliest_deviation(&self) -> f64 {
        let Self { count, margins, .. } = self;
        let squares = self.squares + self.solver_error;
        let exceeded: f64 = margins.iter().map(|margin| margin.min(0.0).powi(2)).sum();
        // The log-likelihood is concave in the reciprocal, where Newton's method is safe.
        let mut precision = (count / (squares + exceeded)).sqrt();
        for _ in 0..if margins.is_empty() { 0 } else { 100 } {
            let (mut slope, mut curvature) = (squares * precision.powi(2) - count, 0.0);
            for z in margins.iter().map(|margin| margin * precision) {
                let tail = LogTail::below(z);
                slope -= z * tail.slope;
                curvature += z * z * tail.curvature;
            }
            let step = slope / (curvature + count + squares * precision.powi(2));
            precision *= (1.0 - step).max(0.25);
            if step.abs() < 1e-12 {
                break;
            }
        }
        precision.recip()
    }

    /// The most probable deviation, given the slope of the negative logarithm of its prior.
    pub fn mode(&self, bounds: Bounds, prior_slope: &dyn Fn(f64) -> f64) -> f64 {
        let slope_in_logarithm = |deviation: f64| {
            if deviation <= bounds.lower {
                return f64::NEG_INFINITY;
            }
            let margins = self.margins.iter().map(|margin| margin / deviation);
            let censored: f64 = margins.map(|z| z * LogTail::below(z).slope).sum();
            let squares = (self.squares + self.solver_error) / deviation / deviation;
            self.count - squares + censored + deviation * prior_slope(deviation)
        };
        invert_rising(slope_in_logarithm, 0.0, bounds.upper.min(f64::MAX))
    }

    /// Whether the model passes through the data to within the solver's error.
    pub fn is_exact(&self) -> bool {
        self.squares < self.solver_error
    }
}
