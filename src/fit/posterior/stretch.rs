//! Axes whose lengths follow the noise.
//!
//! The less noise there is, the more tightly the data hold the curve. So a fitted deviation or
//! dispersion makes the posterior a funnel, which no one step size suits. Dividing each axis by
//! the root of the precision that the noise gives it straightens the funnel, as a non-centred
//! parameterisation does in a hierarchical model.

use crate::error::Result;
use crate::fit::likelihood::objective::Objective;
use crate::fit::likelihood::quadratic::Quadratic;
use crate::fit::likelihood::sum::Likelihood;
use crate::fit::statement::noise::Spread;
use crate::fit::statement::prediction::Prediction;
use crate::linalg::Matrix;
use crate::linalg::vector::dot;

/// The precision is tabulated at so many positions of each noise, this far apart, about 0.
const NODES: usize = 13;
const SPACING: f64 = 1.25;
/// No part of an axis's precision counts as less than this, or more than its reciprocal.
const LEAST_PRECISION: f64 = 1e-12;

/// The Fisher information at one point, from the series whose noise is fitted.
pub(super) struct Information<'i> {
    objective: Objective<'i>,
    point: &'i [f64],
    predictions: Vec<Prediction>,
    /// The unknowns that are deviations or dispersions.
    noises: Vec<usize>,
}

impl<'i> Information<'i> {
    pub fn new(objective: Objective<'i>, point: &'i [f64]) -> Result<Self> {
        let predictions = objective.problem.predict(point, true, &objective.method())?;
        let curve = objective.problem.curve_unknowns();
        let noises = (0..point.len()).filter(|i| !curve.contains(i)).collect();
        Ok(Self { objective, point, predictions, noises })
    }

    pub fn total(&self) -> Matrix {
        self.of(&self.noises, self.point)
    }

    /// That of the series with these `noises`, which have their values in `point`.
    fn of(&self, noises: &[usize], point: &[f64]) -> Matrix {
        let (Objective { problem, rtol, floor, .. }, mut sum) =
            (self.objective, Quadratic::zero(point.len()));
        for (target, prediction) in problem.targets.chunks(1).zip(self.predictions.chunks(1)) {
            if noises.iter().any(|&noise| target[0].noise.spread == Spread::Unknown(noise)) {
                Likelihood::new(target, prediction, rtol, floor).add_negative_log(&mut sum, point);
            }
        }
        // Only the curve's unknowns are wanted, and the entries of the others may have overflowed.
        let is_wanted = |i: usize| self.noises.binary_search(&i).is_err();
        Matrix::from_fn(point.len(), |i, j| {
            if is_wanted(i) && is_wanted(j) { sum.curvature[(i, j)] } else { 0.0 }
        })
    }
}

/// The default leaves every axis as it is.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretch {
    noises: Vec<usize>,
    axes: Vec<Axis>,
}

#[derive(Clone, Debug)]
struct Axis {
    index: usize,
    /// The precision that comes from the priors, and from series whose noise is given.
    fixed: f64,
    /// For each noise, the logarithm of the precision from its series at each node.
    tables: Vec<[f64; NODES]>,
}

pub(super) struct Stretched {
    pub position: Vec<f64>,
    /// For each axis its factor, and then the slope of that factor's logarithm in each noise.
    factors: Vec<f64>,
}

impl Stretch {
    /// Each of the `axes` has its coordinate's index, and is one deviation long in the unknowns'
    /// units. `spread_at` gives the value of a noise at a position on its own axis.
    pub fn new(
        information: &Information<'_>,
        axes: impl Iterator<Item = (usize, Vec<f64>)>,
        spread_at: &dyn Fn(usize, f64) -> f64,
    ) -> Self {
        let noises = information.noises.clone();
        let blank = |index| Axis { index, fixed: 1.0, tables: vec![[0.0; NODES]; noises.len()] };
        let (mut axes, directions): (Vec<_>, Vec<_>) =
            axes.map(|(i, along)| (blank(i), along)).unzip();
        for (k, &noise) in noises.iter().enumerate() {
            let mut point = information.point.to_vec();
            for node in 0..NODES {
                point[noise] = spread_at(noise, SPACING * (node as f64 - (NODES / 2) as f64));
                let matrix = information.of(&[noise], &point);
                for (axis, along) in axes.iter_mut().zip(&directions) {
                    let found = dot(along, &matrix.times(along));
                    let found = if found.is_nan() { f64::INFINITY } else { found };
                    axis.tables[k][node] =
                        found.clamp(LEAST_PRECISION, LEAST_PRECISION.recip()).ln();
                    if node == NODES / 2 {
                        axis.fixed = (axis.fixed - found).max(LEAST_PRECISION);
                    }
                }
            }
        }
        Self { noises, axes }
    }

    pub fn at(&self, position: &[f64]) -> Stretched {
        let width = 1 + self.noises.len();
        let (mut moved, mut factors) = (position.to_vec(), vec![0.0; width * self.axes.len()]);
        for (axis, row) in self.axes.iter().zip(factors.chunks_exact_mut(width)) {
            let mut precision = axis.fixed;
            for ((table, &noise), slope) in axis.tables.iter().zip(&self.noises).zip(&mut row[1..])
            {
                let (logarithm, rate) = spline(table, position[noise]);
                let part = logarithm.exp();
                (precision, *slope) = (precision + part, rate * part);
            }
            row[0] = precision.sqrt().recip();
            row[1..].iter_mut().for_each(|slope| *slope *= -0.5 / precision);
            moved[axis.index] *= row[0];
        }
        Stretched { position: moved, factors }
    }

    /// Turns the `gradient` of a log density in the stretched position into that in the position
    /// itself, with the Jacobian. Gives the Jacobian's logarithm.
    pub fn pull_back(&self, stretched: &Stretched, gradient: &mut [f64]) -> f64 {
        let mut log_jacobian = 0.0;
        for (axis, row) in
            self.axes.iter().zip(stretched.factors.chunks_exact(1 + self.noises.len()))
        {
            let by_log_factor = gradient[axis.index] * stretched.position[axis.index] + 1.0;
            self.noises
                .iter()
                .zip(&row[1..])
                .for_each(|(&i, slope)| gradient[i] += by_log_factor * slope);
            gradient[axis.index] *= row[0];
            log_jacobian += row[0].ln();
        }
        log_jacobian
    }
}

/// The quadratic B-spline of a table, which goes straight on beyond its ends, and its slope.
fn spline(table: &[f64; NODES], position: f64) -> (f64, f64) {
    let place = position / SPACING + (NODES / 2) as f64;
    let nearest = (place.round() as usize).clamp(1, NODES - 2);
    let (offset, [before, here, after]) =
        (place - nearest as f64, [0, 1, 2].map(|k| table[nearest + k - 1]));
    let (tilt, bend, t) =
        (0.5 * (after - before), after - 2.0 * here + before, offset.clamp(-0.5, 0.5));
    let slope = tilt + bend * t;
    (here + tilt * t + bend * (0.5 * t * t + 0.125) + slope * (offset - t), slope / SPACING)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    /// A wrong gradient would only slow the chains, so no test of their draws could find it.
    #[test]
    fn the_gradient_matches_differences() {
        let table = |phase: f64| std::array::from_fn(|node| (phase + node as f64).sin());
        let axis = |index, phase| Axis {
            index,
            fixed: 0.3,
            tables: vec![table(phase), table(2.0 * phase)],
        };
        let stretch = Stretch { noises: vec![1, 3], axes: vec![axis(0, 1.0), axis(2, 5.0)] };
        let log_density = |position: &[f64]| {
            let stretched = stretch.at(position);
            let mut gradient: Vec<f64> = stretched.position.iter().map(|x| -x).collect();
            let value = -0.5 * dot(&gradient, &gradient);
            (value + stretch.pull_back(&stretched, &mut gradient), gradient)
        };
        for noise in [-20.0, -8.0, -0.625, 0.3, 7.4] {
            let position = [0.7, noise, -1.2, 0.5 * noise];
            for (i, slope) in log_density(&position).1.into_iter().enumerate() {
                let [low, high] = [-1e-6, 1e-6].map(|step| {
                    let mut moved = position;
                    moved[i] += step;
                    log_density(&moved).0
                });
                assert_relative_eq!(slope, (high - low) / 2e-6, epsilon = 1e-5);
            }
        }
    }
}
