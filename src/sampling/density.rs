//! A distribution as a density, which is what a fit needs of a prior.

use std::f64::consts::TAU;
use std::fmt;

use special::{Beta, Gamma};

use super::distribution::{Distribution, Family};
use crate::error::Result;
use crate::support::text::Rounded;

/// A distribution that has been checked, and cut to a range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Density {
    /// Its cuts are the ends of its support.
    distribution: Distribution,
    /// The logarithm of the constant that makes it integrate to 1.
    log_divisor: f64,
}

/// The negative logarithm of a density, or of one of its factors.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Penalty {
    pub value: f64,
    pub slope: f64,
    /// The second derivative where that is positive, or a guide to it.
    pub curvature: f64,
}

impl Penalty {
    /// That of `|x - origin|` to a power.
    pub fn power(x: f64, origin: f64, exponent: f64) -> Self {
        if exponent == 0.0 || origin.is_infinite() {
            return Self::default();
        }
        let distance = x - origin;
        Self {
            value: -exponent * distance.abs().ln(),
            slope: -exponent / distance,
            curvature: exponent.max(0.0) / distance / distance,
        }
    }

    /// That of the standard normal density at `z`, which changes at `rate`.
    fn normal(z: f64, rate: f64) -> Self {
        Self { value: 0.5 * z * z, slope: z * rate, curvature: rate * rate }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            slope: self.slope + other.slope,
            curvature: self.curvature + other.curvature,
        }
    }
}

impl Density {
    pub fn new(whole: Distribution, lower: f64, upper: f64) -> Result<Self> {
        whole.mass()?;
        let root_tau = TAU.sqrt();
        let (least, most, log_divisor) = match whole.family {
            Family::Uniform { low, high } => (low, high, (high - low).ln()),
            Family::LogUniform { low, high } => (low, high, (high.ln() - low.ln()).ln()),
            Family::Triangular { low, high, .. } => (low, high, (0.5 * (high - low)).ln()),
            Family::Normal { deviation, .. } => {
                (f64::NEG_INFINITY, f64::INFINITY, (root_tau * deviation).ln())
            }
            Family::LogNormal { sigma, .. } => (0.0, f64::INFINITY, (root_tau * sigma).ln()),
            Family::Gamma { shape, scale } => {
                (0.0, f64::INFINITY, Gamma::ln_gamma(shape).0 + shape * scale.ln())
            }
            Family::Beta { a, b } => (0.0, 1.0, a.ln_beta(b)),
        };
        let (low, high) = (whole.low.max(least).max(lower), whole.high.min(most).min(upper));
        if low >= high {
            let requirement = "positive; widen the bounds or move the prior";
            return Err(crate::Error::invalid(
                "its probability within the bounds",
                0.0,
                requirement,
            ));
        }
        let distribution = Distribution { low, high, ..whole };
        Ok(Self { distribution, log_divisor: log_divisor + distribution.mass()?.1.ln() })
    }

    pub fn support(&self) -> (f64, f64) {
        (self.distribution.low, self.distribution.high)
    }

    /// `x` must lie within the support.
    pub fn penalty(&self, x: f64) -> Penalty {
        let constant = |value| Penalty { value, ..Penalty::default() };
        let shape =
            match self.distribution.family {
                Family::Uniform { .. } => Penalty::default(),
                Family::LogUniform { .. } => Penalty::power(x, 0.0, -1.0),
                Family::Triangular { low, mode, high } => {
                    let foot = if x < mode || mode == high { low } else { high };
                    Penalty::power(x, foot, 1.0).plus(constant((mode - foot).abs().ln()))
                }
                Family::Normal { mean, deviation } => {
                    Penalty::normal((x - mean) / deviation, deviation.recip())
                }
                Family::LogNormal { .. } if x == 0.0 => constant(f64::INFINITY),
                Family::LogNormal { median, sigma } => {
                    Penalty::normal((x.ln() - median.ln()) / sigma, (sigma * x).recip())
                        .plus(Penalty::power(x, 0.0, -1.0))
                }
                Family::Gamma { shape, scale } => Penalty::power(x, 0.0, shape - 1.0)
                    .plus(Penalty { value: x / scale, slope: scale.recip(), curvature: 0.0 }),
                Family::Beta { a, b } => {
                    Penalty::power(x, 0.0, a - 1.0).plus(Penalty::power(x, 1.0, b - 1.0))
                }
            };
        shape.plus(constant(self.log_divisor))
    }

    /// `probability` must lie strictly between 0 and 1.
    pub fn quantile(&self, probability: f64) -> Result<f64> {
        let mut value = probability;
        self.distribution.transform(std::iter::once(&mut value)).map(|()| value)
    }
}

/// The family and its numbers, as the constructor takes them.
impl fmt::Display for Density {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, numbers) = match self.distribution.family {
            Family::Uniform { .. } => ("uniform", Vec::from(<[f64; 2]>::from(self.support()))),
            Family::LogUniform { low, high } => ("log-uniform", vec![low, high]),
            Family::Triangular { low, mode, high } => ("triangular", vec![low, mode, high]),
            Family::Normal { mean, deviation } => ("normal", vec![mean, deviation]),
            Family::LogNormal { median, sigma } => ("log-normal", vec![median, sigma]),
            Family::Gamma { shape, scale } => ("gamma", vec![shape, scale]),
            Family::Beta { a, b } => ("beta", vec![a, b]),
        };
        let numbers: Vec<String> = numbers.into_iter().map(|x| Rounded(x).to_string()).collect();
        write!(out, "{name}({})", numbers.join(", "))
    }
}
