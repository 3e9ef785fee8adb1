//! The coordinates that a chain moves in. They have no bounds, and in them the posterior near one
//! optimum is close to a standard normal distribution. They change how fast a chain mixes, but
//! never what it draws from.

use super::stretch::{Information, Stretch};
use super::transform::Transform;
use super::variates::normal;
use crate::error::{Error, Result};
use crate::fit::likelihood::objective::{Evaluation, Objective};
use crate::fit::statement::bounds::Bounds;
use crate::linalg::Matrix;
use crate::linalg::vector::{dot, scatter};
use crate::statistics::Random;

/// With the curvature scaled to a unit diagonal, a smaller eigenvalue is rounding error.
const LEAST_EIGENVALUE: f64 = 1e-14;
/// The positions at which the normal approximation is tested.
const TESTS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Space {
    transforms: Vec<Transform>,
    /// Its columns are the axes of the normal approximation, each one deviation long. A deviation
    /// or a dispersion has an axis to itself.
    axes: Matrix,
    stretch: Stretch,
    /// The logarithm of the probability near the optimum by that approximation, less a constant.
    pub log_mass: f64,
}

impl Space {
    /// The `optimum` must be that of the transformed density, and so lie inside the bounds.
    pub fn about(
        optimum: &Evaluation,
        objective: Objective<'_>,
        random: &mut Random,
    ) -> Result<Self> {
        let (problem, curvature) = (objective.problem, &optimum.objective.curvature);
        let transform =
            |(&Bounds { lower, upper, .. }, &centre)| Transform { lower, centre, upper };
        let transforms: Vec<_> =
            problem.unknowns.bounds.iter().zip(&optimum.point).map(transform).collect();
        let (size, curve) = (transforms.len(), problem.curve_unknowns());
        let alone: Vec<f64> = (0..size).map(|i| curvature[(i, i)].sqrt().recip()).collect();
        let units: Vec<f64> = (0..size).map(|i| alone[i] / transforms[i].at(0.0).1).collect();
        let unusable = || {
            let requirement = "of a usable size; rescale the parameters or narrow the priors";
            Error::invalid("the posterior's curvature", curvature.largest(), requirement)
        };
        if !units.iter().all(|unit| unit.is_normal()) {
            return Err(unusable());
        }

        // The curve's axes, first in the unknowns' own units.
        let mut log_volume: f64 = units.iter().map(|unit| unit.ln()).sum();
        let axis = |i: usize| (0..size).map(|k| if k == i { alone[i] } else { 0.0 }).collect();
        let plain: Vec<Vec<f64>> = curve.iter().map(|&i| axis(i)).collect();
        let mut whitened = Vec::new();
        for (eigenvalue, axis) in principal_axes(curvature, &plain).ok_or_else(unusable)? {
            let length = eigenvalue.max(LEAST_EIGENVALUE).sqrt().recip();
            whitened.push(axis.iter().map(|x| length * x).collect());
            log_volume += length.ln();
        }
        // Turning them parts the directions that the noise limits from those that the priors do.
        let information = Information::new(objective, &optimum.point)?;
        let turned = principal_axes(&information.total(), &whitened).ok_or_else(unusable)?;
        let turned: Vec<Vec<f64>> = turned.into_iter().map(|pair| pair.1).collect();

        let mut axes = Matrix::from_fn(size, |i, j| if i == j { units[i] } else { 0.0 });
        for &i in &curve {
            let row: Vec<f64> = turned.iter().map(|axis| axis[i] / alone[i] * units[i]).collect();
            scatter(axes.row_mut(i), &curve, &row);
        }
        let log_mass = log_volume - optimum.objective.value;
        let mut space = Self { transforms, axes, stretch: Stretch::default(), log_mass };
        // Stretching a posterior that curves would only tie its shape to the noise.
        if curve.len() < size && space.is_near_normal(objective, &curve, random) {
            let spread_at = |index: usize, z: f64| space.transforms[index].at(units[index] * z).0;
            space.stretch =
                Stretch::new(&information, curve.iter().copied().zip(turned), &spread_at);
        }
        Ok(space)
    }

    /// Whether, along the curve's axes, the gradient is nearer to a standard normal's than to 0.
    fn is_near_normal(
        &self,
        objective: Objective<'_>,
        curve: &[usize],
        random: &mut Random,
    ) -> bool {
        let (mut position, mut gradient) = (vec![0.0; self.size()], vec![0.0; self.size()]);
        let mut advantage = 0.0;
        for _ in 0..TESTS {
            curve.iter().for_each(|&i| position[i] = normal(random));
            if self.log_density(objective, &position, &mut gradient).is_err() {
                return false;
            }
            let gain = |&i: &usize| position[i].powi(2) - (gradient[i] + position[i]).powi(2);
            advantage += curve.iter().map(gain).sum::<f64>();
        }
        advantage > 0.0
    }

    pub fn size(&self) -> usize {
        self.transforms.len()
    }

    /// The unknowns at a position.
    pub fn point(&self, position: &[f64]) -> Vec<f64> {
        self.point_and_slopes(&self.stretch.at(position).position).0
    }

    fn point_and_slopes(&self, stretched: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let each = self.transforms.iter().enumerate();
        each.map(|(i, transform)| transform.at(dot(self.axes.row(i), stretched))).unzip()
    }

    /// The logarithm of the density at a position, with its gradient. The objective's priors hold
    /// the Jacobian of the transforms.
    pub fn log_density(
        &self,
        objective: Objective<'_>,
        position: &[f64],
        gradient: &mut [f64],
    ) -> Result<f64> {
        let stretched = self.stretch.at(position);
        let (point, slopes) = self.point_and_slopes(&stretched.position);
        let found = objective.gradient_at(&point)?;
        gradient.fill(0.0);
        for (i, (by_unknown, slope)) in found.gradient.iter().zip(slopes).enumerate() {
            let by_u = by_unknown * slope;
            gradient.iter_mut().zip(self.axes.row(i)).for_each(|(sum, axis)| *sum -= by_u * axis);
        }
        Ok(self.stretch.pull_back(&stretched, gradient) - found.value)
    }
}

/// The rotation of some `axes` that makes a quadratic form diagonal: each new axis, after the form's
/// value on it.
fn principal_axes(form: &Matrix, axes: &[Vec<f64>]) -> Option<Vec<(f64, Vec<f64>)>> {
    if axes.is_empty() {
        return Some(Vec::new());
    }
    let images: Vec<Vec<f64>> = axes.iter().map(|axis| form.times(axis)).collect();
    let on_axes = Matrix::from_fn(axes.len(), |a, b| dot(&axes[a], &images[b]));
    let pairs = on_axes.is_finite().then(|| on_axes.symmetric_eigenpairs())??;
    let combine = |weights: &[f64]| {
        let entry =
            |i: usize| axes.iter().zip(weights).map(|(axis, weight)| weight * axis[i]).sum();
        (0..form.size()).map(entry).collect()
    };
    Some(pairs.into_iter().map(|(value, weights)| (value, combine(&weights))).collect())
}
