//! Means and quantiles over time of any number of runs, in memory that does not grow with them.

mod buffer;
mod coverage;
mod distribution;
mod histogram;
mod text;

use std::fmt;
use std::ops::Range;

pub(crate) use buffer::BufferedBands;
use coverage::Coverage;
use distribution::Distribution;

use crate::error::{BandsError, Result, require, require_at_most, require_finite, require_length};
use crate::support::arguments::{Reals, listed};
use crate::system::{NameOrIndex, Names};

/// Times × compartments. Each takes 9 kB.
const MAX_VALUES: usize = 100_000;

/// The mean and quantiles of each compartment at chosen times, over many runs.
///
/// Bands are the same to the bit in whatever order runs are added and parts are merged, so any
/// split over threads or machines gives the result of one process. They know which runs they hold:
/// a run counted twice is an error, and so is a part missing from [`from_parts`](Self::from_parts).
/// `to_string` and `parse` carry them between processes exactly.
///
/// They take 9 kB for each compartment at each time (twice that where values have both signs), and
/// hold at most 100,000 such pairs and 2³² − 1 runs.
///
/// ```
/// use epiode::ensemble::Bands;
///
/// let mut bands = Bands::new([0.0, 1.0], ["i"])?;
/// for (run, end) in [2.0, 4.0, 9.0].into_iter().enumerate() {
///     bands.insert(run, &[[1.0], [end]])?;
/// }
/// assert_eq!(bands.mean("i")?, [1.0, 5.0]);
/// assert_eq!(bands.quantile("i", 1.0)?, [1.0, 9.0]);
/// assert_eq!(bands.to_string().parse::<Bands>()?, bands);
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Bands {
    times: Vec<f64>,
    names: Names,
    coverage: Coverage,
    failures: usize,
    first_failure: Option<usize>,
    /// Whether the values are whole numbers from runs by chance.
    are_counts: bool,
    /// Every compartment at the first time, then at the second, and so on.
    distributions: Vec<Distribution>,
}

impl Bands {
    /// Bands that hold no run yet, for runs that do not come from an ensemble.
    ///
    /// # Errors
    /// If a time is not finite, or there are more than 100,000 pairs of time and compartment.
    pub fn new(
        times: impl Reals,
        compartments: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self> {
        let times = listed(times);
        let names: Names = compartments.into_iter().map(|name| name.as_ref().to_owned()).collect();
        let values = Self::require_room(times.len(), names.len())?;
        times.iter().try_for_each(|&time| require_finite("a time of the bands", time))?;
        Ok(Self {
            times,
            names,
            coverage: Coverage::default(),
            failures: 0,
            first_failure: None,
            are_counts: false,
            distributions: vec![Distribution::default(); values],
        })
    }

    /// Merges `parts`, in any order, which between them must hold each of `runs` once.
    ///
    /// # Errors
    /// As [`merge`](Self::merge), or if runs are missing or lie outside `runs`.
    pub fn from_parts(runs: Range<usize>, parts: impl IntoIterator<Item = Self>) -> Result<Self> {
        let mut parts = parts.into_iter();
        let mut whole = parts.next().ok_or(BandsError::Missing(runs.clone()))?;
        parts.try_for_each(|part| whole.merge(&part))?;
        whole.coverage.require_exactly(runs)?;
        Ok(whole)
    }

    /// Adds run number `run`, given its state at each of the times.
    ///
    /// # Errors
    /// If the run is held already, a length is wrong or a value is not finite. Nothing is added.
    pub fn insert(&mut self, run: usize, states: &[impl AsRef<[f64]>]) -> Result<()> {
        require_length("states", states.len(), self.times.len())?;
        for state in states {
            require_length("a state", state.as_ref().len(), self.names.len())?;
            state
                .as_ref()
                .iter()
                .try_for_each(|&value| require_finite("a state's value", value))?;
        }
        self.record_run(run)?;
        let values = states.iter().flat_map(AsRef::as_ref);
        for (distribution, &value) in self.distributions.iter_mut().zip(values) {
            distribution.add(&[value]);
            self.are_counts &= value.fract() == 0.0;
        }
        Ok(())
    }

    /// Counts run number `run` as failed.
    ///
    /// # Errors
    /// If the run is held already.
    pub fn insert_failure(&mut self, run: usize) -> Result<()> {
        self.record_run(run)?;
        self.count_failures(1, Some(run));
        Ok(())
    }

    /// Adds the runs of `other`.
    ///
    /// # Errors
    /// If the two differ in times or compartments, or share a run. Nothing is added.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if self.times != other.times {
            return Err(BandsError::DifferentTimes.into());
        }
        if self.names != other.names {
            return Err(BandsError::DifferentCompartments.into());
        }
        let mut coverage = self.coverage.clone();
        other.ranges().iter().try_for_each(|runs| coverage.add(runs.clone()))?;
        // Bands that hold no value yet have no say in what the values are.
        let is_empty = |bands: &Self| bands.distributions.first().is_none_or(|own| own.len() == 0);
        self.are_counts = match (is_empty(self), is_empty(other)) {
            (true, true) => self.are_counts || other.are_counts,
            (true, false) => other.are_counts,
            (false, true) => self.are_counts,
            (false, false) => self.are_counts && other.are_counts,
        };
        self.coverage = coverage;
        self.count_failures(other.failures, other.first_failure);
        for (distribution, other) in self.distributions.iter_mut().zip(&other.distributions) {
            distribution.merge(other);
        }
        Ok(())
    }

    /// The mean of a compartment at each time, over the runs that succeeded. The sums behind it are
    /// exact; it is rounded only here.
    ///
    /// # Errors
    /// If there is no such compartment, or no run succeeded.
    pub fn mean(&self, compartment: impl NameOrIndex) -> Result<Vec<f64>> {
        Ok(self.over_time(compartment)?.map(Distribution::mean).collect())
    }

    /// The value below which a compartment lies with this `probability`, at each time, over the runs
    /// that succeeded. It interpolates between runs in order, as R and NumPy do by default.
    ///
    /// Probabilities 0 and 1 give the exact extremes. Every other run's value is known to a relative
    /// error of ln(greatest / least) / 1000, and never worse than 0.8%; but one below 5 × 10⁻¹⁰ of
    /// the greatest is known only to be that small. Each sign has its own least and greatest size.
    ///
    /// A quantile of the counts from [stochastic](crate::stochastic) runs is a count: the least that
    /// this share of the runs do not exceed. Counts up to 128 are exact, unless others pass 4 × 10⁹.
    ///
    /// # Errors
    /// If there is no such compartment, `probability` is outside [0, 1], or no run succeeded.
    pub fn quantile(&self, compartment: impl NameOrIndex, probability: f64) -> Result<Vec<f64>> {
        require((0.0..=1.0).contains(&probability), "probability", probability, "from 0 to 1")?;
        let quantile =
            if self.are_counts { Distribution::count_quantile } else { Distribution::quantile };
        Ok(self.over_time(compartment)?.map(|values| quantile(values, probability)).collect())
    }

    /// The times at which the runs were sampled.
    #[must_use]
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The compartments' names.
    #[must_use]
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// The runs held, failed ones too, as ascending ranges.
    #[must_use]
    pub fn ranges(&self) -> &[Range<usize>] {
        self.coverage.ranges()
    }

    /// How many runs are behind the means and quantiles.
    #[must_use]
    pub fn runs_used(&self) -> usize {
        self.coverage.len() - self.failures
    }

    /// How many runs failed, and are left out of the means and quantiles.
    #[must_use]
    pub fn runs_failed(&self) -> usize {
        self.failures
    }

    /// The lowest number of a run that failed. Solve that run alone to see its error.
    #[must_use]
    pub fn first_failure(&self) -> Option<usize> {
        self.first_failure
    }

    /// The number of pairs of a time and a compartment, if it is within the limit.
    pub(crate) fn require_room(times: usize, compartments: usize) -> Result<usize> {
        let values = times.saturating_mul(compartments);
        let unit = "pairs of time and compartment in one set of bands";
        let remedy = "ask for fewer times at once, or choose compartments with `bands_for`";
        require_at_most(MAX_VALUES, values, unit, remedy).map(|()| values)
    }

    /// Makes the quantiles of empty bands counts, for as long as all the values are whole.
    pub(crate) fn of_counts(self, are_counts: bool) -> Self {
        Self { are_counts, ..self }
    }

    /// Marks `runs` as held, without adding any value.
    pub(crate) fn record_runs(&mut self, runs: Range<usize>) -> Result<()> {
        self.coverage.add(runs)
    }

    fn record_run(&mut self, run: usize) -> Result<()> {
        require(run < usize::MAX, "run", run as f64, "below `usize::MAX`")?;
        self.coverage.add(run..run + 1)
    }

    fn count_failures(&mut self, count: usize, first: Option<usize>) {
        self.failures += count;
        self.first_failure = self.first_failure.into_iter().chain(first).min();
    }

    fn over_time(
        &self,
        compartment: impl NameOrIndex,
    ) -> Result<impl Iterator<Item = &Distribution>> {
        if self.runs_used() == 0 {
            return Err(BandsError::NoSuccess { failures: self.failures }.into());
        }
        let index = self.names.choose(compartment)?;
        Ok(self.distributions.iter().skip(index).step_by(self.names.len()))
    }
}

impl fmt::Debug for Bands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bands")
            .field("times", &self.times)
            .field("names", &self.names)
            .field("ranges", &self.ranges())
            .field("failures", &self.failures)
            .finish_non_exhaustive()
    }
}
