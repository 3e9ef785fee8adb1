//! What is believed about one input.

use std::ops::{Bound, Range, RangeInclusive};

use special::Gamma;

use crate::error::{Result, require, require_finite, require_positive};
use crate::roots::invert_rising;
use crate::statistics::{beta_cdf, normal_cdf, normal_quantile};
use crate::support::arguments::RealRange;

/// The distribution of an input, or a prior. A range such as `0.1..=0.5` converts to a uniform one.
///
/// Its numbers are checked when a sample is drawn, so that the error can name the input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Distribution {
    pub(super) family: Family,
    /// Where it is cut off.
    pub(super) low: f64,
    pub(super) high: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Family {
    Uniform { low: f64, high: f64 },
    LogUniform { low: f64, high: f64 },
    Triangular { low: f64, mode: f64, high: f64 },
    Normal { mean: f64, deviation: f64 },
    LogNormal { median: f64, sigma: f64 },
    Gamma { shape: f64, scale: f64 },
    Beta { a: f64, b: f64 },
}

impl Distribution {
    fn whole(family: Family) -> Self {
        Self { family, low: f64::NEG_INFINITY, high: f64::INFINITY }
    }

    /// Every value from `low` to `high` is as likely.
    pub fn uniform(low: f64, high: f64) -> Self {
        Self::whole(Family::Uniform { low, high })
    }

    /// The logarithm is uniform: for a rate known only to its order of magnitude.
    pub fn log_uniform(low: f64, high: f64) -> Self {
        Self::whole(Family::LogUniform { low, high })
    }

    /// Likeliest at `mode`, falling in straight lines to `low` and `high`.
    pub fn triangular(low: f64, mode: f64, high: f64) -> Self {
        Self::whole(Family::Triangular { low, mode, high })
    }

    /// Normal. For a rate, cut it off with [`truncated(0.0..)`](Self::truncated).
    pub fn normal(mean: f64, standard_deviation: f64) -> Self {
        Self::whole(Family::Normal { mean, deviation: standard_deviation })
    }

    /// The natural logarithm is normal, with mean `ln(median)` and standard deviation `sigma`.
    pub fn log_normal(median: f64, sigma: f64) -> Self {
        Self::whole(Family::LogNormal { median, sigma })
    }

    /// Gamma, with mean `shape * scale`. The shape may be from 0.001 to a million.
    pub fn gamma(shape: f64, scale: f64) -> Self {
        Self::whole(Family::Gamma { shape, scale })
    }

    /// Beta, for a proportion with mean `a / (a + b)`. Each shape may be from 0.001 to a million.
    pub fn beta(a: f64, b: f64) -> Self {
        Self::whole(Family::Beta { a, b })
    }

    /// The same distribution, given that the value lies in `range`. This replaces any earlier cut.
    pub fn truncated(self, range: impl RealRange) -> Self {
        let end = |bound: Bound<&f64>, inward: fn(f64) -> f64, open| match bound {
            Bound::Included(&end) => end,
            Bound::Excluded(&end) => inward(end),
            Bound::Unbounded => open,
        };
        let low = end(range.start_bound(), f64::next_up, f64::NEG_INFINITY);
        Self { low, high: end(range.end_bound(), f64::next_down, f64::INFINITY), ..self }
    }

    /// Checks the numbers, and gives the probabilities below the cuts and between them.
    pub(super) fn mass(&self) -> Result<(f64, f64)> {
        let Self { family, low, high } = *self;
        family.check()?;
        require(low < high, "the start of the truncation", low, "below its end")?;
        let below = family.cdf(low);
        let within = family.cdf(high) - below;
        require(within >= 1e-9, "the probability left by truncation", within, "at least 1e-9")?;
        Ok((below, within))
    }

    /// Replaces probabilities strictly between 0 and 1 with their quantiles.
    pub(super) fn transform<'a>(&self, values: impl Iterator<Item = &'a mut f64>) -> Result<()> {
        let (Self { family, low, high }, (below, within)) = (*self, self.mass()?);
        for value in values {
            let probability = (below + *value * within).clamp(f64::MIN_POSITIVE, 1f64.next_down());
            *value = family.quantile(probability).clamp(low, high);
            require_finite("a value drawn", *value)?;
        }
        Ok(())
    }
}

impl From<RangeInclusive<f64>> for Distribution {
    fn from(range: RangeInclusive<f64>) -> Self {
        Self::uniform(*range.start(), *range.end())
    }
}

impl From<Range<f64>> for Distribution {
    fn from(range: Range<f64>) -> Self {
        Self::uniform(range.start, range.end)
    }
}

impl Family {
    fn check(self) -> Result<()> {
        let shape = |x| require((1e-3..=1e6).contains(&x), "the shape", x, "from 0.001 to 1e6");
        let range = |low: f64, high: f64| {
            require_finite("the low end", low)?;
            let sound = high > low && (high - low).is_finite();
            require(sound, "the high end", high, "finite and above the low end")
        };
        match self {
            Self::Uniform { low, high } => range(low, high),
            Self::LogUniform { low, high } => {
                require_positive("the low end", low).and(range(low, high))
            }
            Self::Triangular { low, mode, high } => {
                range(low, high)?;
                require((low..=high).contains(&mode), "the mode", mode, "between the ends")
            }
            Self::Normal { mean, deviation } => require_finite("the mean", mean)
                .and(require_positive("the standard deviation", deviation)),
            Self::LogNormal { median, sigma } => {
                require_positive("the median", median).and(require_positive("sigma", sigma))
            }
            Self::Gamma { shape: k, scale } => shape(k).and(require_positive("the scale", scale)),
            Self::Beta { a, b } => shape(a).and(shape(b)),
        }
    }

    fn cdf(self, x: f64) -> f64 {
        let share = |x: f64, low: f64, high: f64| ((x - low) / (high - low)).clamp(0.0, 1.0);
        let ln = |x: f64| x.max(0.0).ln();
        match self {
            Self::Uniform { low, high } => share(x, low, high),
            Self::LogUniform { low, high } => share(ln(x), low.ln(), high.ln()),
            Self::Triangular { low, mode, high } => {
                match (share(x, low, high), share(mode, low, high)) {
                    (x, mode) if x < mode => x * x / mode,
                    (1.0, _) => 1.0,
                    (x, mode) => 1.0 - (1.0 - x) * (1.0 - x) / (1.0 - mode),
                }
            }
            Self::Normal { mean, deviation } => normal_cdf((x - mean) / deviation),
            Self::LogNormal { median, sigma } => normal_cdf((ln(x) - median.ln()) / sigma),
            Self::Gamma { shape, scale } => (x / scale).max(0.0).inc_gamma(shape),
            Self::Beta { a, b } => beta_cdf(x.clamp(0.0, 1.0), a, b),
        }
    }

    fn quantile(self, p: f64) -> f64 {
        let between = |share: f64, low: f64, high: f64| (low + share * (high - low)).min(high);
        match self {
            Self::Uniform { low, high } => between(p, low, high),
            Self::LogUniform { low, high } => {
                between(p, low.ln(), high.ln()).exp().clamp(low, high)
            }
            Self::Triangular { low, mode, high } => {
                let peak = (mode - low) / (high - low);
                let falling = 1.0 - ((1.0 - p) * (1.0 - peak)).sqrt();
                between(if p < peak { (p * peak).sqrt() } else { falling }, low, high)
            }
            Self::Normal { mean, deviation } => mean + deviation * normal_quantile(p),
            Self::LogNormal { median, sigma } => median * (sigma * normal_quantile(p)).exp(),
            Self::Gamma { shape, scale } => scale * invert_rising(|x| x.inc_gamma(shape), p, 1e7),
            Self::Beta { a, b } => invert_rising(|x| beta_cdf(x, a, b), p, 1.0),
        }
    }
}
