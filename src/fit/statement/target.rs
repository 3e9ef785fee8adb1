//! An observation, checked and tied to a model: what to compute, and what to compare it with.

use super::delay::Delay;
use super::formula::TimeFormula;
use super::noise::{NoiseModel, bad_point};
use super::observation::{Observation, Period, Reporting, Source};
use super::unknowns::Unknowns;
use crate::Series;
use crate::error::{Result, require_at_most, require_positive};

const MAX_WINDOWS: usize = 10_000_000;
const CURVE_POINTS: u32 = 200;

#[derive(Clone, Debug)]
pub(crate) struct Target<'a> {
    pub series: Series,
    pub source: Source<'a>,
    pub reported: Reported<'a>,
    pub delay: Delay<'a>,
    pub noise: NoiseModel,
    /// The position of its condition among the fit's simulations.
    pub condition: usize,
    /// The position of its flows among that simulation's tallies, if it counts flows.
    pub tally: usize,
}

/// The fraction of the model's value that is reported.
#[derive(Clone, Debug)]
pub(crate) enum Reported<'a> {
    Given(f64),
    Unknown(usize),
    Formula(TimeFormula<'a>),
}

/// The two times between which an amount is counted. For a state, they are equal.
pub(crate) type Window = (f64, f64);

impl<'a> Target<'a> {
    pub fn new(
        given: &Observation<'a>,
        source: Source<'a>,
        name: String,
        (condition, tally): (usize, usize),
        unknowns: &mut Unknowns,
    ) -> Result<Self> {
        let series = given.series.clone().named(name);
        if let Source::Flow(_, Period::Ending(length) | Period::Starting(length)) = source {
            require_positive("period", length)?;
        }
        let reported = match &given.reporting {
            &Reporting::Given(share) => {
                require_positive("reporting", share)?;
                Reported::Given(share)
            }
            Reporting::Free(range) => {
                let middle = range.start().midpoint(*range.end());
                let guess = if middle.is_finite() { middle } else { 1.0 };
                let index = unknowns.add(format!("reporting({})", series.name()), range, guess)?;
                unknowns.require(index, *range.start() >= 0.0, "zero or more")?;
                Reported::Unknown(index)
            }
            Reporting::Formula(formula) => Reported::Formula(formula.clone()),
        };
        let delay = given.delay.clone().unwrap_or_else(Delay::none);
        delay.check()?;
        let noise = NoiseModel::new(&given.noise, &series, unknowns)?;
        Ok(Self { series, source, reported, delay, noise, condition, tally })
    }

    /// The times and the gaps of a curve over the span of the data: close together, unless the
    /// values depend on the rows' spacing.
    pub fn curve_times(&self) -> (Vec<f64>, &[f64]) {
        let rows = self.series.times();
        let (first, last) = (rows[0], rows[rows.len() - 1]);
        let inner = (0..CURVE_POINTS)
            .map(|k| first + (last - first) * f64::from(k) / f64::from(CURVE_POINTS));
        let (mut times, gaps) = match self.source {
            Source::Flow(_, Period::SincePrevious) => (rows.to_vec(), self.series.gaps()),
            _ => (inner.chain([last]).collect(), &[][..]),
        };
        times.dedup();
        (times, gaps)
    }

    pub fn nearest_row(&self, time: f64) -> usize {
        let times = self.series.times();
        let after = times.partition_point(|&t| t < time).min(times.len() - 1);
        let before = after.saturating_sub(1);
        if time - times[before] < times[after] - time { before } else { after }
    }

    /// For each of `times` in turn, its window moved back by each lag of the delay. The times
    /// never fall, and the rows at `gaps` have no value.
    pub fn windows(&self, times: &[f64], gaps: &[f64], start: f64) -> Result<Vec<Window>> {
        let lags = &self.delay.lags;
        let count = times.len() as f64 * lags.len() as f64;
        require_at_most(MAX_WINDOWS, count, "values times lags", "use fewer lags")?;
        let longest_lag = lags.iter().copied().fold(0.0, f64::max);
        let before = |rows: &[f64], time: f64| {
            rows[..rows.partition_point(|&row| row < time)].last().copied().unwrap_or(start)
        };
        let mut windows = Vec::with_capacity(count as usize);
        for &time in times {
            let (from, to) = match self.source {
                Source::State(_) => (time, time),
                Source::Flow(_, Period::Ending(length)) => (time - length, time),
                Source::Flow(_, Period::Starting(length)) => (time, time + length),
                Source::Flow(_, Period::SinceStart) => (start, time),
                Source::Flow(_, Period::SincePrevious) => {
                    (before(times, time).max(before(gaps, time)), time)
                }
            };
            // Nothing flows before the start, but the state then is not known.
            let first = match self.source {
                Source::State(_) => time - longest_lag,
                Source::Flow(..) => from.min(to),
            };
            if first < start - 4.0 * f64::EPSILON * time.abs().max(start.abs()) {
                let (quantity, requirement) =
                    ("the start state's time", "no later than the first time that the data cover");
                return Err(bad_point(&self.series, time, quantity, start, requirement));
            }
            if matches!(self.source, Source::Flow(_, Period::SincePrevious)) && to <= from {
                let requirement = "positive; start earlier, or leave this value out";
                return Err(bad_point(&self.series, time, "its period", to - from, requirement));
            }
            windows.extend(lags.iter().map(|lag| ((from - lag).max(start), (to - lag).max(start))));
        }
        Ok(windows)
    }
}
