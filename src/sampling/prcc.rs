//! Partial rank correlation coefficients.

use crate::Names;
use crate::error::{Result, SamplingError};
use crate::linalg::Matrix;
use crate::linalg::vector::dot;
use crate::statistics::{centred_ranks, t_p_value};

/// The most by which dependence among inputs may inflate a coefficient's variance.
const MAX_INFLATION: f64 = 1e8;

/// How an outcome moves with one input, once the other inputs are accounted for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prcc {
    /// From −1, if the outcome always falls as the input rises, to 1, if it always rises.
    pub coefficient: f64,
    /// The chance of a coefficient this far from 0 if the input has no effect, by a two-sided
    /// t test. It is not corrected for testing many inputs. It suits a Latin hypercube, and is
    /// too cautious for Sobol points, which are more even than chance.
    pub p_value: f64,
}

/// One regression of the outcome's ranks on all the inputs' gives every partial correlation.
pub(super) fn estimate(names: &Names, points: &[&[f64]], values: &[f64]) -> Result<Vec<Prcc>> {
    let inputs = names.len();
    let confounded = |k: usize| SamplingError::Confounded { name: names[k].to_owned() };
    let x: Vec<_> = (0..inputs).map(|k| unit_ranks(points.iter().map(|point| point[k]))).collect();
    let y = unit_ranks(values.iter().copied());
    if let Some(k) = x.iter().position(|ranks| ranks[0].is_nan()) {
        return Err(confounded(k).into());
    }

    let factors = Matrix::from_fn(inputs, |i, j| dot(&x[i], &x[j])).factorise();
    let inverse_row = |k: usize| {
        let unit: Vec<_> = (0..inputs).map(|i| f64::from(i == k)).collect();
        let row = factors.solve(&unit).filter(|row| (0.5..MAX_INFLATION).contains(&row[k]));
        row.ok_or_else(|| confounded(k))
    };
    let inverse = (0..inputs).map(inverse_row).collect::<Result<Vec<_>, _>>()?;
    let correlations: Vec<_> = x.iter().map(|ranks| dot(ranks, &y)).collect();
    let slopes: Vec<_> = inverse.iter().map(|row| dot(row, &correlations)).collect();
    let mut residuals = y;
    for (ranks, slope) in x.iter().zip(&slopes) {
        residuals.iter_mut().zip(ranks).for_each(|(residual, rank)| *residual -= slope * rank);
    }
    let unexplained = dot(&residuals, &residuals).sqrt();

    let freedom = (values.len() - inputs - 1) as f64;
    let measure = |(k, &slope): (usize, &f64)| {
        // Where other inputs explain all of the outcome, this one's share is rounding over rounding.
        let explained = if slope.abs() < 1e-11 { 0.0 } else { slope / inverse[k][k].sqrt() };
        let unexplained = unexplained.max(f64::MIN_POSITIVE);
        let p_value = t_p_value(explained / unexplained * freedom.sqrt(), freedom);
        Prcc { coefficient: explained / explained.hypot(unexplained), p_value }
    };
    Ok(slopes.iter().enumerate().map(measure).collect())
}

/// Ranks, averaged over ties, centred and scaled to length 1. NaN if all values tie.
fn unit_ranks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let ranks = centred_ranks(values);
    let length = dot(&ranks, &ranks).sqrt();
    ranks.into_iter().map(|rank| rank / length).collect()
}
