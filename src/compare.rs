//! Measures of how far one method's results lie from another's.
//!
//! ```
//! use epiode::Ivp;
//! use epiode::compare::{largest_error, observed_order};
//! use epiode::methods::Rk4;
//!
//! let decay = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt[0] = -y[0];
//! let ivp = Ivp::new(&decay, (0.0, 1.0), [1.0]);
//! let steps = [0.1, 0.05, 0.025];
//! let mut errors = Vec::new();
//! for step in steps {
//!     errors.push(largest_error(&ivp.final_state(Rk4.fixed(step))?, &[(-1.0_f64).exp()])?);
//! }
//! assert!((observed_order(&steps, &errors)? - 4.0).abs() < 0.1);
//! # Ok::<(), epiode::Error>(())
//! ```

use crate::error::{
    Result, require, require_at_most, require_finite, require_length, require_positive,
};

/// Differences of order k magnify rounding 2^k times, so by here no digit of a sample is left.
const MOST_SAMPLES: usize = 64;

/// The absolute difference between each value and its reference.
///
/// # Errors
/// The lengths differ, or a number or a difference is not finite.
pub fn pointwise_errors(values: &[f64], reference: &[f64]) -> Result<Vec<f64>> {
    errors(values, reference)?.collect()
}

/// The largest absolute difference between a value and its reference; 0 if there are none.
///
/// # Errors
/// As [`pointwise_errors`].
pub fn largest_error(values: &[f64], reference: &[f64]) -> Result<f64> {
    errors(values, reference)?.try_fold(0.0, |largest, error| Ok(error?.max(largest)))
}

/// The step-weighted 2-norm of the differences, √(`step` · Σ difference²).
///
/// The weight makes the results for different steps comparable: it tends to the L² norm.
///
/// # Errors
/// As [`pointwise_errors`], or `step` is not positive and finite.
pub fn step_weighted_norm(values: &[f64], reference: &[f64], step: f64) -> Result<f64> {
    require_positive("step", step)?;
    // `hypot` neither overflows nor underflows where the squares would.
    let length =
        errors(values, reference)?.try_fold(0.0, |sum, error| error.map(|e| e.hypot(sum)))?;
    finite("the norm", step.sqrt() * length)
}

/// The order p that best fits error = C · stepᵖ, by least squares on the logarithms.
///
/// # Errors
/// The lengths differ, a step or an error is not positive and finite, or there are not two
/// different steps.
pub fn observed_order(steps: &[f64], errors: &[f64]) -> Result<f64> {
    require_length("errors", errors.len(), steps.len())?;
    steps.iter().try_for_each(|&step| require_positive("a step", step))?;
    errors.iter().try_for_each(|&error| require_positive("an error", error))?;
    let differ = steps.windows(2).any(|pair| pair[0].ln() != pair[1].ln());
    require(differ, "the number of different steps", steps.len().min(1) as f64, "at least 2")?;

    let mean_log = |values: &[f64]| values.iter().map(|v| v.ln()).sum::<f64>() / steps.len() as f64;
    let (step_centre, error_centre) = (mean_log(steps), mean_log(errors));
    let (mut covariance, mut variance) = (0.0, 0.0);
    for (step, error) in steps.iter().zip(errors) {
        let offset = step.ln() - step_centre;
        covariance += offset * (error.ln() - error_centre);
        variance += offset * offset;
    }
    Ok(covariance / variance)
}

/// Newton's forward-difference formula: the value at `time` of the polynomial through `samples`,
/// which are taken `step` apart from `start`.
///
/// A polynomial of high degree swings between equally spaced points, so pass only the few
/// samples near `time`.
///
/// ```
/// # use epiode::compare::newton_forward;
/// let cubes = [1.0, 8.0, 27.0, 64.0];
/// assert_eq!(newton_forward(&cubes, 1.0, 1.0, 2.5)?, 15.625);
/// # Ok::<(), epiode::Error>(())
/// ```
///
/// # Errors
/// There are no samples or more than 64, `step` is not positive, or a number is not finite.
pub fn newton_forward(samples: &[f64], start: f64, step: f64, time: f64) -> Result<f64> {
    require(!samples.is_empty(), "the number of samples", 0.0, "at least 1")?;
    let remedy = "pass only the few samples near the time that you want";
    require_at_most(MOST_SAMPLES, samples.len(), "samples", remedy)?;
    samples.iter().try_for_each(|&sample| require_finite("a sample", sample))?;
    require_finite("start", start)?;
    require_positive("step", step)?;
    require_finite("time", time)?;

    // In place, entry k becomes the k-th forward difference of the first sample.
    let mut differences = samples.to_vec();
    for order in 1..differences.len() {
        for k in (order..differences.len()).rev() {
            differences[k] -= differences[k - 1];
        }
    }
    let p = (time - start) / step;
    let value = differences
        .iter()
        .enumerate()
        .rfold(0.0, |rest, (k, difference)| difference + rest * (p - k as f64) / (k + 1) as f64);
    finite("the interpolated value", value)
}

fn errors(values: &[f64], reference: &[f64]) -> Result<impl Iterator<Item = Result<f64>>> {
    require_length("reference", reference.len(), values.len())?;
    Ok(values.iter().zip(reference).map(|(&value, &reference)| {
        let difference = finite("a value", value)? - finite("a reference value", reference)?;
        finite("a difference", difference.abs())
    }))
}

fn finite(name: &'static str, value: f64) -> Result<f64> {
    require_finite(name, value).map(|()| value)
}
