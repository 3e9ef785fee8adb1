//! The noise of a series: as it was stated, and checked against the data.

use std::ops::RangeInclusive;

use super::unknowns::Unknowns;
use crate::Series;
use crate::error::{Error, FitError, Result, require, require_finite, require_length};
use crate::linalg::vector::largest;

/// A positive lower bound makes a deviation move by factors.
pub(crate) const LEAST_DEVIATION: f64 = 1e-150;
/// Far more scatter than any count data have: a variance of a thousand squared means.
const MAX_DISPERSION: f64 = 1e3;
/// At a correlation of 1, every sample would be all positive or all negative.
const MAX_CORRELATION: f64 = 0.99;
/// The probability of a count below a limit is a sum with this many terms at most.
const MAX_COUNT_LIMIT: f64 = 1e4;

/// The noise as the user stated it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Noise {
    pub kind: Kind,
    pub detection_limit: Option<f64>,
    pub bounds: Option<RangeInclusive<f64>>,
    pub label: Option<String>,
}

/// A deviation or dispersion of `None` is to be fitted.
#[derive(Clone, Debug, Default)]
pub(crate) enum Kind {
    #[default]
    Plain,
    Weights(Vec<f64>),
    StandardDeviations(Vec<f64>),
    Normal,
    LogNormal(Option<f64>),
    NegativeBinomial(Option<f64>),
    BetaBinomial(Vec<f64>, Option<f64>),
}

#[derive(Clone, Debug)]
pub(crate) struct NoiseModel {
    pub family: Family,
    pub spread: Spread,
    /// For each value, its weight if it is normal, its trials if it is binomial, and otherwise 1.
    pub weights: Vec<f64>,
    /// For each value, the limit that it is known only to lie below, if it is censored.
    pub limits: Vec<Option<f64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Normal,
    LogNormal,
    NegativeBinomial,
    BetaBinomial,
}

/// The standard deviation at weight 1, or the dispersion of counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Spread {
    Given(f64),
    Unknown(usize),
    /// The one deviation of all least-squares series, which is estimated but is not an unknown.
    Pooled,
}

impl Family {
    pub fn is_discrete(self) -> bool {
        matches!(self, Self::NegativeBinomial | Self::BetaBinomial)
    }
}

impl NoiseModel {
    pub fn new(noise: &Noise, series: &Series, unknowns: &mut Unknowns) -> Result<Self> {
        let ones = || vec![1.0; series.values().len()];
        let given = |name, value: f64, range: RangeInclusive<f64>, requirement| {
            require(range.contains(&value), name, value, requirement).map(|()| Spread::Given(value))
        };
        let mut fitted = |family| fitted_spread(noise, family, series, unknowns);
        let (family, spread, weights) = match &noise.kind {
            Kind::Plain => (Family::Normal, Spread::Pooled, ones()),
            Kind::Weights(weights) => {
                let usable = |weight: f64| weight > 0.0 && weight.is_finite();
                require_length("weights", weights.len(), series.values().len())?;
                require_each(series, weights, "the weight", usable, "positive and finite")?;
                (Family::Normal, Spread::Pooled, weights.clone())
            }
            Kind::StandardDeviations(deviations) => {
                let usable = |deviation| (1e-150..=1e150).contains(&deviation);
                require_length("standard_deviations", deviations.len(), series.values().len())?;
                let quantity = "the standard deviation";
                require_each(series, deviations, quantity, usable, "from 1e-150 to 1e150")?;
                (
                    Family::Normal,
                    Spread::Given(1.0),
                    deviations.iter().map(|d| d.powi(-2)).collect(),
                )
            }
            Kind::Normal => (Family::Normal, fitted(Family::Normal)?, ones()),
            Kind::LogNormal(deviation) => {
                let spread = match *deviation {
                    Some(value) => given("deviation", value, 1e-12..=100.0, "from 1e-12 to 100"),
                    None => fitted(Family::LogNormal),
                };
                (Family::LogNormal, spread?, ones())
            }
            Kind::NegativeBinomial(dispersion) => {
                let spread = match *dispersion {
                    Some(value) => given("dispersion", value, 0.0..=1e6, "from 0 to 1e6"),
                    None => fitted(Family::NegativeBinomial),
                };
                (Family::NegativeBinomial, spread?, ones())
            }
            Kind::BetaBinomial(trials, dispersion) => {
                require_length("trials", trials.len(), series.values().len())?;
                let (usable, requirement) = (|n| is_count(n) && n > 0.0, "whole, from 1 to 1e12");
                require_each(series, trials, "the number of trials", usable, requirement)?;
                let spread = match *dispersion {
                    Some(x) => given("dispersion", x, 0.0..=MAX_CORRELATION, "from 0 to 0.99"),
                    None => fitted(Family::BetaBinomial),
                };
                (Family::BetaBinomial, spread?, trials.clone())
            }
        };
        let model = Self { family, spread, weights, limits: limits(noise, family, series)? };
        model.check(noise, series)?;
        Ok(model)
    }

    fn check(&self, noise: &Noise, series: &Series) -> Result<()> {
        let values = series.values().iter().zip(&self.limits).zip(&self.weights);
        for (((&value, limit), &trials), &time) in values.zip(series.times()) {
            let value = limit.unwrap_or(value);
            let (quantity, requirement) = match self.family {
                Family::LogNormal if value <= 0.0 => {
                    ("the value", "positive, or below a positive `.detection_limit(..)`")
                }
                Family::Normal | Family::LogNormal => continue,
                _ if limit.is_some()
                    && !(is_count(value) && (1.0..=MAX_COUNT_LIMIT).contains(&value)) =>
                {
                    ("the limit", "a whole number from 1 to 10,000")
                }
                _ if !is_count(value) => {
                    ("the count", "a whole number from 0 to 1e12; fit rates by least squares")
                }
                Family::BetaBinomial if limit.is_none() && value > trials => {
                    ("the count", "no more than its trials")
                }
                _ => continue,
            };
            return Err(bad_point(series, time, quantity, value, requirement));
        }
        let fitted = matches!(self.spread, Spread::Unknown(_));
        let reason = if self.spread == Spread::Pooled && self.limits.iter().any(Option::is_some) {
            "least squares cannot use values below a limit; choose `.normal()` or another noise"
        } else if fitted && self.limits.iter().all(Option::is_some) {
            "every value is below its limit, so the size of the noise must be given"
        } else if !fitted && (noise.bounds.is_some() || noise.label.is_some()) {
            "it fits no deviation or dispersion for `noise_within` or `shared_noise` to apply to"
        } else {
            return Ok(());
        };
        Err(FitError::Noise { series: series.name().to_owned(), reason }.into())
    }

    /// The factor that turns the model's value into the units of the data.
    pub fn trials(&self, index: usize) -> f64 {
        if self.family == Family::BetaBinomial { self.weights[index] } else { 1.0 }
    }

    /// The trials behind each value, if the noise has any.
    pub fn all_trials(&self) -> Option<&[f64]> {
        (self.family == Family::BetaBinomial).then_some(&self.weights)
    }

    /// Whether the size of the noise comes from the data.
    pub fn is_estimated(&self) -> bool {
        !matches!(self.spread, Spread::Given(_))
    }
}

/// Adds the unknown for a deviation or a dispersion, unless it is shared and there already.
fn fitted_spread(
    noise: &Noise,
    family: Family,
    series: &Series,
    unknowns: &mut Unknowns,
) -> Result<Spread> {
    let size = Some(largest(series.values())).filter(|size| size.is_normal()).unwrap_or(1.0);
    let (kind, least, most, guess) = match family {
        Family::Normal => ("sd", LEAST_DEVIATION, f64::INFINITY, size),
        Family::LogNormal => ("sd", LEAST_DEVIATION, f64::INFINITY, 1.0),
        Family::NegativeBinomial => ("dispersion", 0.0, MAX_DISPERSION, 0.1),
        Family::BetaBinomial => ("dispersion", 0.0, MAX_CORRELATION, 0.05),
    };
    let (lower, upper) = noise.bounds.clone().unwrap_or(least..=most).into_inner();
    // `clamp` keeps a NaN, for `add` to refuse.
    let range = lower.clamp(least, most)..=upper.clamp(least, most);
    let name = format!("{kind}({})", noise.label.as_deref().unwrap_or(series.name()));
    let shared = unknowns.find(&name).ok().filter(|_| noise.label.is_some());
    let Some(index) = shared else { return unknowns.add(name, &range, guess).map(Spread::Unknown) };
    let same = range == (unknowns.bounds[index].lower..=unknowns.bounds[index].upper);
    unknowns.require(index, same, "the same in all the series that share it, as must the noise")?;
    Ok(Spread::Unknown(index))
}

fn limits(noise: &Noise, family: Family, series: &Series) -> Result<Vec<Option<f64>>> {
    noise.detection_limit.map_or(Ok(()), |limit| require_finite("detection_limit", limit))?;
    let limit = |(&value, &is_limit): (&f64, &bool)| {
        let is_below = |&limit: &f64| value < limit || (value == limit && !family.is_discrete());
        noise.detection_limit.filter(is_below).or(is_limit.then_some(value))
    };
    Ok(series.values().iter().zip(series.below_limit()).map(limit).collect())
}

fn is_count(value: f64) -> bool {
    (0.0..=1e12).contains(&value) && value.fract() == 0.0
}

fn require_each(
    series: &Series,
    numbers: &[f64],
    quantity: &'static str,
    holds: impl Fn(f64) -> bool,
    requirement: &'static str,
) -> Result<()> {
    match numbers.iter().zip(series.times()).find(|&(&number, _)| !holds(number)) {
        Some((&value, &time)) => Err(bad_point(series, time, quantity, value, requirement)),
        None => Ok(()),
    }
}

pub(crate) fn bad_point(
    series: &Series,
    time: f64,
    quantity: &'static str,
    value: f64,
    requirement: &'static str,
) -> Error {
    FitError::Point { series: series.name().to_owned(), time, quantity, value, requirement }.into()
}
