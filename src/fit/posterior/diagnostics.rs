//! R-hat and effective sample sizes (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021).

use super::autocovariance::mean_autocovariance;
use crate::linalg::vector::{largest, norm};
use crate::statistics::{centred_ranks, normal_quantile};

#[derive(Clone, Copy, Debug)]
pub(super) struct Diagnostics {
    pub r_hat: f64,
    pub bulk_size: f64,
    pub tail_size: f64,
    /// The effective size of the values themselves, which gives the error of their mean.
    pub mean_size: f64,
}

impl Diagnostics {
    /// `values` holds chains of these `lengths`, one after another.
    pub fn new(values: &[f64], lengths: &[usize]) -> Self {
        let Some(halves) = Halves::new(values, lengths) else {
            return Self { r_hat: f64::INFINITY, bulk_size: 0.0, tail_size: 0.0, mean_size: 0.0 };
        };
        let [median] = quantiles(&mut halves.values.clone(), [0.5]);
        let (scores, folded) = (halves.scores(), halves.map(|x| (x - median).abs()).scores());
        let tails = quantiles(&mut values.to_vec(), [0.05, 0.95]);
        let [low, high] = tails.map(|end| halves.map(|x| f64::from(x <= end)).effective_size());
        let scale = largest(values).max(f64::MIN_POSITIVE);
        Self {
            r_hat: scores.r_hat().max(folded.r_hat()),
            bulk_size: scores.effective_size(),
            tail_size: low.min(high),
            mean_size: halves.map(|x| x / scale).effective_size(),
        }
    }
}

/// The first and the second half of each chain.
struct Halves {
    values: Vec<f64>,
    length: usize,
}

impl Halves {
    /// The chains of an interrupted run differ in length. Those under half of the longest are left
    /// out, and the rest are cut to the shortest. `None` if that is under four draws.
    fn new(mut values: &[f64], lengths: &[usize]) -> Option<Self> {
        let longest = *lengths.iter().max()?;
        let whole = *lengths.iter().filter(|&&length| 2 * length >= longest).min()?;
        let mut halves = Self { values: Vec::new(), length: whole / 2 };
        for &length in lengths {
            if length >= whole {
                halves.values.extend(&values[..halves.length]);
                halves.values.extend(&values[whole - halves.length..whole]);
            }
            values = &values[length..];
        }
        (whole >= 4).then_some(halves)
    }

    fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self { values: self.values.iter().copied().map(function).collect(), length: self.length }
    }

    /// Each value replaced by the normal quantile of its rank (Blom 1958).
    fn scores(&self) -> Self {
        let ranks = Self { values: centred_ranks(self.values.iter().copied()), ..*self };
        ranks.map(|rank| normal_quantile(0.5 + rank / (self.values.len() as f64 + 0.25)))
    }

    fn is_constant(&self) -> bool {
        self.values.iter().all(|&x| x == self.values[0])
    }

    /// The mean variance within a half, and the estimate of the variance that takes in their means.
    fn variances(&self) -> (f64, f64) {
        let each = self.values.chunks(self.length);
        let (means, variances): (Vec<f64>, Vec<f64>) =
            each.map(|half| (mean(half), deviation(half).powi(2))).unzip();
        let within = mean(&variances);
        (within, within * (1.0 - 1.0 / self.length as f64) + deviation(&means).powi(2))
    }

    fn r_hat(&self) -> f64 {
        let (within, overall) = self.variances();
        if self.is_constant() { 1.0 } else { (overall / within).sqrt() }
    }

    /// Sums the autocorrelations in pairs, for as long as those stay positive, and with none above
    /// the one before (Geyer 1992).
    fn effective_size(&self) -> f64 {
        let count = self.values.len() as f64;
        if self.is_constant() {
            return count;
        }
        let halves: Vec<Vec<f64>> = self.values.chunks(self.length).map(centred).collect();
        let (covariances, (within, overall)) = (mean_autocovariance(&halves), self.variances());
        let correlation = |lag: usize| match lag {
            0 => 1.0,
            _ => 1.0 - (within - covariances[lag]) / overall,
        };
        let pair = |lag: usize| correlation(lag) + correlation(lag + 1);
        let (mut lag, mut sum, mut least) = (0, 0.0, f64::INFINITY);
        while lag + 4 < self.length && pair(lag) > 0.0 {
            least = least.min(pair(lag));
            (lag, sum) = (lag + 2, sum + least);
        }
        // One more even lag lowers the estimate's variance where draws alternate in sign.
        let last = if pair(lag) >= 0.0 { correlation(lag) } else { correlation(lag).max(0.0) };
        count / (2.0 * sum - 1.0 + last).max(count.log10().recip())
    }
}

pub(super) fn mean(values: &[f64]) -> f64 {
    let (first, count) = (values[0], values.len() as f64);
    first + values.iter().map(|x| x / count - first / count).sum::<f64>()
}

fn centred(values: &[f64]) -> Vec<f64> {
    let mean = mean(values);
    values.iter().map(|x| x - mean).collect()
}

/// The standard deviation of a sample, which is 0 for one value.
pub(super) fn deviation(values: &[f64]) -> f64 {
    norm(&centred(values)) / ((values.len() - 1).max(1) as f64).sqrt()
}

/// Each interpolates between the two nearest values in order. This reorders the values.
pub(super) fn quantiles<const N: usize>(values: &mut [f64], probabilities: [f64; N]) -> [f64; N] {
    probabilities.map(|probability| {
        let position = probability * (values.len() - 1) as f64;
        let (_, &mut below, rest) =
            values.select_nth_unstable_by(position as usize, f64::total_cmp);
        let above = rest.iter().copied().reduce(f64::min).unwrap_or(below);
        (below * (1.0 - position.fract()) + above * position.fract()).clamp(below, above)
    })
}
