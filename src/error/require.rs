//! The checks of arguments that all modules share.

use num_traits::AsPrimitive;

use super::{Error, Result};

/// Refuses `value` unless `holds`.
#[inline]
pub(crate) fn require(
    holds: bool,
    argument: &'static str,
    value: f64,
    requirement: &'static str,
) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::invalid(argument, value, requirement)) }
}

#[inline]
pub(crate) fn require_finite(argument: &'static str, value: f64) -> Result<()> {
    require(value.is_finite(), argument, value, "finite")
}

#[inline]
pub(crate) fn require_positive(argument: &'static str, value: f64) -> Result<()> {
    require(value > 0.0 && value.is_finite(), argument, value, "positive and finite")
}

#[inline]
pub(crate) fn require_not_negative(argument: &'static str, value: f64) -> Result<()> {
    require(value >= 0.0 && value.is_finite(), argument, value, "finite and not negative")
}

#[inline]
pub(crate) fn require_length(argument: &'static str, found: usize, expected: usize) -> Result<()> {
    if found == expected { Ok(()) } else { Err(Error::WrongLength { argument, expected, found }) }
}

/// Refuses a time that a solution from `start` to `end`, forward or backward, does not cover.
#[inline]
pub(crate) fn require_covered(time: f64, (start, end): (f64, f64)) -> Result<()> {
    let is_covered = start.min(end) <= time && time <= start.max(end);
    if is_covered { Ok(()) } else { Err(Error::OutsideSolution { time, start, end }) }
}

/// Refuses a job that needs more than `limit` of `unit`.
#[inline]
pub(crate) fn require_at_most(
    limit: impl AsPrimitive<u64>,
    needed: impl AsPrimitive<f64>,
    unit: &'static str,
    remedy: &'static str,
) -> Result<()> {
    let (limit, needed): (u64, f64) = (limit.as_(), needed.as_());
    if needed > limit as f64 {
        return Err(Error::TooLarge { unit, needed: needed.ceil(), limit, remedy });
    }
    Ok(())
}
