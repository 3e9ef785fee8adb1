//! The negative log-likelihood of the data, with its gradient and Fisher information.

use super::deviations::Residuals;
use super::distribution::{Distribution, Term};
use super::quadratic::Quadratic;
use crate::fit::statement::bounds::Bounds;
use crate::fit::statement::noise::{Family, Spread};
use crate::fit::statement::prediction::Prediction;
use crate::fit::statement::priors::Priors;
use crate::fit::statement::target::Target;
use crate::linalg::vector::dot;

/// The data beside the model's values at one point.
pub(crate) struct Likelihood<'l> {
    targets: &'l [Target<'l>],
    predictions: &'l [Prediction],
    floor: f64,
    pub residuals: Vec<(Spread, Residuals)>,
}

impl<'l> Likelihood<'l> {
    /// `floor` is the least mean of a count, and the least median as a share of a log-normal value.
    pub fn new(
        targets: &'l [Target<'l>],
        predictions: &'l [Prediction],
        rtol: f64,
        floor: f64,
    ) -> Self {
        let residuals = Residuals::gather(targets, predictions, rtol, |t, i| floor_of(t, i, floor));
        Self { targets, predictions, floor, residuals }
    }

    /// Moves each standard deviation among the unknowns to its most probable value within `bounds`.
    pub fn fit_deviations(&self, point: &mut [f64], bounds: &[Bounds], priors: &Priors) {
        for (spread, residuals) in &self.residuals {
            if let Spread::Unknown(index) = *spread {
                point[index] = bounds[index].clamp(match priors.get(index) {
                    None => residuals.likeliest_deviation(),
                    Some(_) => residuals.mode(bounds[index], &|x| priors.penalty(index, x).slope),
                });
            }
        }
    }

    /// The pooled deviation is always at its likeliest, which makes the fit one of least squares.
    pub fn spread(&self, spread: Spread, point: &[f64]) -> f64 {
        match spread {
            Spread::Given(value) => value,
            Spread::Unknown(index) => point[index],
            Spread::Pooled => {
                let pool = self.residuals.iter().find(|(own, _)| *own == spread);
                pool.map_or(1.0, |(_, residuals)| residuals.likeliest_deviation())
            }
        }
    }

    /// Adds to `total`, whose derivatives are in as many unknowns as the predictions have gradients
    /// in: all, or none.
    pub fn add_negative_log(&self, total: &mut Quadratic, point: &[f64]) {
        for (spread, Residuals { solver_error, .. }) in &self.residuals {
            let deviation = self.spread(*spread, point);
            let excess = solver_error / (deviation * deviation);
            total.value += 0.5 * excess;
            if let Spread::Unknown(index) = *spread
                && !total.gradient.is_empty()
            {
                total.gradient[index] -= excess / deviation;
            }
        }
        for (target, prediction) in self.targets.iter().zip(self.predictions) {
            self.add_series(total, target, prediction, point);
        }
    }

    /// The term of each value, with the model's value for it and that one's gradient.
    pub fn terms(&self, point: &[f64]) -> impl Iterator<Item = (Term, f64, &[f64])> {
        self.targets.iter().zip(self.predictions).flat_map(move |(target, prediction)| {
            let (noise, spread) = (&target.noise, self.spread(target.noise.spread, point));
            prediction.iter().enumerate().map(move |(i, (mean, gradient))| {
                let floor = floor_of(target, i, self.floor);
                let distribution =
                    Distribution::new(noise.family, mean, spread, noise.weights[i], floor);
                (distribution.term(target.series.values()[i], noise.limits[i]), mean, gradient)
            })
        })
    }

    /// The part of the gradient after a `change` of `point` that comes from the model's curvature:
    /// from how far the `moved` values lie from those that the gradients predict.
    pub fn pull(&self, point: &[f64], moved: &[Prediction], change: &[f64]) -> Vec<f64> {
        let mut pull = vec![0.0; point.len()];
        let moved = moved.iter().flat_map(|prediction| &prediction.means);
        for ((Term { root, .. }, mean, gradient), moved) in self.terms(point).zip(moved) {
            let miss = root * (moved - mean - dot(gradient, change));
            pull.iter_mut().zip(gradient).for_each(|(sum, slope)| *sum += miss * (root * slope));
        }
        pull
    }

    fn add_series(
        &self,
        total: &mut Quadratic,
        target: &Target<'_>,
        prediction: &Prediction,
        point: &[f64],
    ) {
        let (noise, family) = (&target.noise, target.noise.family);
        let spread = self.spread(noise.spread, point);
        let unknown = match noise.spread {
            Spread::Unknown(index) if !total.gradient.is_empty() => Some(index),
            _ => None,
        };
        let (mut expected, mut observed) = (0.0, 0.0);
        for (i, ((mean, gradient), &value)) in
            prediction.iter().zip(target.series.values()).enumerate()
        {
            let (weight, floor) = (noise.weights[i], floor_of(target, i, self.floor));
            let term_at = |spread| {
                Distribution::new(family, mean, spread, weight, floor).term(value, noise.limits[i])
            };
            let term = term_at(spread);
            total.value += term.value;
            // A value that is clipped to its range does not follow the unknowns.
            let follows = match family {
                Family::Normal => true,
                Family::BetaBinomial => (0.0..=1.0).contains(&mean),
                _ => mean >= 0.0,
            };
            let gradient = if follows { gradient } else { &[] };
            // At a mean of exactly zero the slope is that of the floor, which can overflow.
            let limit = if mean == 0.0 && family != Family::Normal { 1e10 } else { f64::INFINITY };
            let root = term.root.min(limit);
            total.add_term(term.slope.clamp(-limit, limit), root, gradient);

            let Some(index) = unknown else { continue };
            total.gradient[index] += term.spread_slope;
            if !total.has_curvature() {
                continue;
            }
            expected += term.spread_information + term.spread_root.powi(2);
            for (other, slope) in gradient.iter().enumerate().filter(|_| term.spread_root != 0.0) {
                total.curvature[(index, other)] += term.spread_root * (root * slope);
                total.curvature[(other, index)] += term.spread_root * (root * slope);
            }
            if family.is_discrete() {
                let size = if family == Family::BetaBinomial { weight } else { mean.max(0.0) };
                let increment = 1e-4 * (spread + 1.0 / (1.0 + size));
                observed +=
                    (term_at(spread + increment).spread_slope - term.spread_slope) / increment;
            }
        }
        // The information on a dispersion has no closed form. The observed curvature stands in,
        // unless it is too small to trust, as it can be far from the optimum and on the bound.
        if let Some(index) = unknown.filter(|_| total.has_curvature()) {
            total.curvature[(index, index)] +=
                if family.is_discrete() { observed.max(0.2 * expected) } else { expected };
        }
    }
}

/// The floor under the model's value for one of a series' values.
pub(crate) fn floor_of(target: &Target<'_>, index: usize, floor: f64) -> f64 {
    match target.noise.family {
        Family::LogNormal => {
            let value = target.noise.limits[index].unwrap_or(target.series.values()[index]);
            (floor * value).max(1e-290)
        }
        _ => floor,
    }
}
