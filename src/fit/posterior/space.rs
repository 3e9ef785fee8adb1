//! The coordinates that a chain moves in. They have no bounds, and in them the posterior near one
//! optimum is close to a standard normal distribution.

use crate::error::{Error, Result};
use crate::fit::likelihood::objective::{Evaluation, Objective};
use crate::fit::statement::bounds::Bounds;
use crate::linalg::Matrix;

/// With the curvature scaled to a unit diagonal, a smaller eigenvalue is rounding error.
const LEAST_EIGENVALUE: f64 = 1e-14;

/// The map from the real line onto one unknown's range: logistic between two bounds, exponential
/// beside one, and a shift with none. It takes 0 to `centre`, so it loses no digits there however
/// far off the bounds are.
#[derive(Clone, Copy, Debug)]
struct Transform {
    lower: f64,
    centre: f64,
    upper: f64,
}

impl Transform {
    /// The unknown's value, and its derivative in `u`.
    fn at(self, u: f64) -> (f64, f64) {
        let Self { lower, centre, upper } = self;
        if lower.is_infinite() && upper.is_infinite() {
            return (centre + u, 1.0);
        }
        if u > 0.0 {
            let (mirrored, slope) = Self { lower: -upper, centre: -centre, upper: -lower }.at(-u);
            return (-mirrored, slope);
        }
        let (below, above) = (centre - lower, upper - centre);
        let divisor = below.recip() + u.exp() / above;
        let share = u.exp() * (below.recip() + above.recip()) / divisor;
        // The nearer of the centre and the bound is the origin that keeps more digits.
        let value = match share < 0.5 && lower.is_finite() {
            true => lower + below * share,
            false => centre + u.exp_m1() / divisor,
        };
        (value, share / divisor)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Space {
    transforms: Vec<Transform>,
    /// Its columns are the axes of the normal approximation, each one deviation long.
    axes: Matrix,
    /// The logarithm of the probability near the optimum by that approximation, less a constant.
    pub log_mass: f64,
}

impl Space {
    /// The `optimum` must be that of the transformed density, and so lie inside the bounds.
    pub fn about(optimum: &Evaluation, bounds: &[Bounds]) -> Result<Self> {
        let transform = |(bounds, &centre): (&Bounds, &f64)| Transform {
            lower: bounds.lower,
            centre,
            upper: bounds.upper,
        };
        let transforms: Vec<_> = bounds.iter().zip(&optimum.point).map(transform).collect();
        let (size, curvature) = (transforms.len(), &optimum.objective.curvature);
        let alone: Vec<f64> = (0..size).map(|i| curvature[(i, i)].sqrt().recip()).collect();
        let scaled = Matrix::from_fn(size, |i, j| curvature[(i, j)] * alone[i] * alone[j]);
        let pairs = scaled.is_finite().then(|| scaled.symmetric_eigenpairs()).flatten();
        let pairs = pairs.ok_or_else(|| {
            let requirement = "of a usable size; rescale the parameters or narrow the priors";
            Error::invalid("the posterior's curvature", curvature.largest(), requirement)
        })?;
        let units: Vec<f64> = (0..size).map(|i| alone[i] / transforms[i].at(0.0).1).collect();
        let lengths: Vec<f64> =
            pairs.iter().map(|pair| pair.0.max(LEAST_EIGENVALUE).sqrt().recip()).collect();
        let log_volume: f64 = units.iter().chain(&lengths).map(|length| length.ln()).sum();
        Ok(Self {
            transforms,
            axes: Matrix::from_fn(size, |i, j| units[i] * pairs[j].1[i] * lengths[j]),
            log_mass: log_volume - optimum.objective.value,
        })
    }

    pub fn size(&self) -> usize {
        self.transforms.len()
    }

    /// The unknowns at a position.
    pub fn point(&self, position: &[f64]) -> Vec<f64> {
        self.point_and_slopes(position).0
    }

    fn point_and_slopes(&self, position: &[f64]) -> (Vec<f64>, Vec<f64>) {
        self.axes.times(position).iter().zip(&self.transforms).map(|(&u, map)| map.at(u)).unzip()
    }

    /// The logarithm of the density at a position, with its gradient. The objective's priors hold
    /// the Jacobian.
    pub fn log_density(
        &self,
        objective: Objective<'_>,
        position: &[f64],
        gradient: &mut [f64],
    ) -> Result<f64> {
        let (point, slopes) = self.point_and_slopes(position);
        let found = objective.gradient_at(&point)?;
        gradient.fill(0.0);
        for (i, (by_unknown, slope)) in found.gradient.iter().zip(slopes).enumerate() {
            let by_u = by_unknown * slope;
            gradient.iter_mut().zip(self.axes.row(i)).for_each(|(sum, axis)| *sum -= by_u * axis);
        }
        Ok(-found.value)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn transforms_are_logistic_exponential_or_shifts() {
        let open = f64::INFINITY;
        for u in [-300.0, -3.0, -0.1, 0.0, 0.2, 4.0, 30.0f64] {
            let odds = u.exp() / 3.0;
            let cases = [
                ((0.0, 0.5, 2.0), 2.0 * odds / (1.0 + odds), 2.0 * odds / (1.0 + odds).powi(2)),
                ((0.0, 0.5, open), 0.5 * u.exp(), 0.5 * u.exp()),
                ((-open, -2.0, 0.0), -2.0 * (-u).exp(), 2.0 * (-u).exp()),
                ((-open, 7.0, open), 7.0 + u, 1.0),
            ];
            for ((lower, centre, upper), value, slope) in cases {
                let found = Transform { lower, centre, upper }.at(u);
                assert_relative_eq!(found.0, value, max_relative = 1e-13, epsilon = 0.0);
                assert_relative_eq!(found.1, slope, max_relative = 1e-13, epsilon = 0.0);
            }
        }
        let wide = Transform { lower: -2e100, centre: 1.0, upper: 2e100 };
        assert_relative_eq!(wide.at(1e-103).0, 1.001, max_relative = 1e-14);
    }
}
