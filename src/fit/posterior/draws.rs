//! The draws of one quantity.

use std::fmt;
use std::ops::{Deref, RangeInclusive};
use std::sync::{Arc, OnceLock};

use super::diagnostics::{Diagnostics, deviation, mean, quantiles};
use crate::error::{Result, require, require_finite, require_length};
use crate::fit::report::words::figures;
use crate::support::arguments::{Reals, listed};

/// The draws of an unknown or of any function of the unknowns, one chain after another. They serve
/// as a slice, and `Display` gives their mean and 95% interval.
///
/// The diagnostics are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), as in Stan
/// and ArviZ. With under four draws in a chain, R-hat is infinite and the effective sizes are 0.
#[derive(Clone)]
pub struct Draws {
    values: Vec<f64>,
    lengths: Arc<[usize]>,
    diagnostics: OnceLock<Diagnostics>,
}

impl Draws {
    pub(super) fn new(values: Vec<f64>, lengths: Arc<[usize]>) -> Self {
        Self { values, lengths, diagnostics: OnceLock::new() }
    }

    /// Other values from the same chains.
    pub(super) fn with_values(&self, values: Vec<f64>) -> Self {
        Self::new(values, self.lengths.clone())
    }

    /// Draws that were made elsewhere, from chains of one length.
    ///
    /// # Errors
    /// If there is no draw, the chains differ in length, or a value is not finite.
    pub fn from_chains(chains: impl IntoIterator<Item = impl Reals>) -> Result<Self> {
        let chains: Vec<Vec<f64>> = chains.into_iter().map(listed).collect();
        let length = chains.first().map_or(0, Vec::len);
        require(length > 0, "the number of draws", 0.0, "at least 1")?;
        chains.iter().try_for_each(|chain| require_length("a chain", chain.len(), length))?;
        chains.iter().flatten().try_for_each(|&value| require_finite("a draw", value))?;
        Ok(Self::new(chains.concat(), vec![length; chains.len()].into()))
    }

    /// The draws of each chain.
    pub fn chains(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        let mut end = 0;
        self.lengths.iter().map(move |length| {
            end += length;
            &self.values[end - length..end]
        })
    }

    /// The mean.
    #[must_use]
    pub fn mean(&self) -> f64 {
        mean(self)
    }

    /// The standard deviation.
    #[must_use]
    pub fn standard_deviation(&self) -> f64 {
        deviation(self)
    }

    /// The standard error that the [`mean`](Self::mean) has because the draws are finite in number.
    #[must_use]
    pub fn monte_carlo_error(&self) -> f64 {
        match self.mean_size() {
            0.0 => f64::INFINITY,
            size => self.standard_deviation() / size.sqrt(),
        }
    }

    /// The value below which this share of the draws lie.
    ///
    /// # Errors
    /// If `probability` is not from 0 to 1.
    pub fn quantile(&self, probability: f64) -> Result<f64> {
        require((0.0..=1.0).contains(&probability), "probability", probability, "from 0 to 1")?;
        Ok(self.quantiles([probability])[0])
    }

    /// The credible interval at a `level` such as 0.95, with equal tails.
    ///
    /// # Errors
    /// If `level` is not a probability.
    pub fn interval(&self, level: f64) -> Result<RangeInclusive<f64>> {
        let [lower, upper] = self.quantiles(tails(level)?);
        Ok(lower..=upper)
    }

    /// The rank-normalised split R-hat. Above 1.01, the chains disagree.
    #[must_use]
    pub fn r_hat(&self) -> f64 {
        self.diagnostics().r_hat
    }

    /// The bulk effective size: how many independent draws would place the centre as well.
    #[must_use]
    pub fn effective_size(&self) -> f64 {
        self.diagnostics().bulk_size
    }

    /// The same for the 5% and 95% quantiles, whichever is less.
    #[must_use]
    pub fn tail_effective_size(&self) -> f64 {
        self.diagnostics().tail_size
    }

    pub(super) fn mean_size(&self) -> f64 {
        self.diagnostics().mean_size
    }

    pub(crate) fn quantiles<const N: usize>(&self, probabilities: [f64; N]) -> [f64; N] {
        quantiles(&mut self.values.clone(), probabilities)
    }

    fn diagnostics(&self) -> &Diagnostics {
        self.diagnostics.get_or_init(|| Diagnostics::new(&self.values, &self.lengths))
    }
}

/// The probabilities at the ends of a central interval.
pub(super) fn tails(level: f64) -> Result<[f64; 2]> {
    require(level > 0.0 && level < 1.0, "level", level, "between 0 and 1, such as 0.95")?;
    Ok([0.5 - 0.5 * level, 0.5 + 0.5 * level])
}

impl Deref for Draws {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.values
    }
}

impl<'d> IntoIterator for &'d Draws {
    type Item = &'d f64;
    type IntoIter = std::slice::Iter<'d, f64>;

    fn into_iter(self) -> Self::IntoIter {
        self.values.iter()
    }
}

impl PartialEq for Draws {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values && self.lengths == other.lengths
    }
}

impl fmt::Display for Draws {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [lower, upper] = self.quantiles([0.025, 0.975]).map(figures);
        write!(out, "{} (95% interval {lower} to {upper})", figures(self.mean()))
    }
}

impl fmt::Debug for Draws {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Draws");
        fields.field("chains", &self.lengths).field("mean", &self.mean()).finish_non_exhaustive()
    }
}
