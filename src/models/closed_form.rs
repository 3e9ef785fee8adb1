//! The checks that keep NaN out of the models' closed forms.

use std::collections::BTreeMap;

use crate::compartmental::{Model, require_parameters};
use crate::error::{Result, require, require_finite, require_not_negative, require_positive};

/// Refuses a model with a parameter that is negative or not finite.
pub(super) fn require_rates(model: &impl Model) -> Result<()> {
    require_parameters(
        model,
        |rate| (0.0..f64::INFINITY).contains(&rate),
        "finite and not negative",
    )
}

/// Passes on a number that a formula is about to divide by.
pub(super) fn divisor(name: &'static str, value: f64) -> Result<f64> {
    require_positive(name, value).map(|()| value)
}

/// Passes on an amount given by the caller.
pub(super) fn amount(name: &'static str, value: f64) -> Result<f64> {
    require_not_negative(name, value).map(|()| value)
}

/// Passes on a reproduction number, unless it overflowed.
pub(super) fn finite_r0(r0: f64) -> Result<f64> {
    require_finite("R0", r0)?;
    Ok(r0)
}

/// Passes on an equilibrium, unless it overflowed.
pub(super) fn finite_state<const N: usize>(state: [f64; N]) -> Result<[f64; N]> {
    state.iter().try_for_each(|&value| require_finite("a compartment at equilibrium", value))?;
    Ok(state)
}

/// Collects the elasticities of `r0`, which has none when it is zero.
pub(super) fn elasticities(
    r0: f64,
    by_name: impl IntoIterator<Item = (&'static str, f64)>,
) -> Result<BTreeMap<&'static str, f64>> {
    require(r0 > 0.0, "R0", r0, "positive to have elasticities")?;
    by_name
        .into_iter()
        .map(|(name, value)| require_finite("an elasticity of R0", value).map(|()| (name, value)))
        .collect()
}
