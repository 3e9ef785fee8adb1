//! The checks that keep NaN out of the models' closed forms.

use std::collections::BTreeMap;

use crate::compartmental::Model;
use crate::error::{Error, Result, require, require_finite};

/// Refuses a model with a parameter that is negative or not finite.
pub(super) fn require_rates(model: &impl Model) -> Result<()> {
    let is_rate = |index: &usize| (0.0..f64::INFINITY).contains(&model.parameter(*index));
    match (0..model.parameter_count()).find(|index| !is_rate(index)) {
        None => Ok(()),
        Some(index) => Err(Error::InvalidParameter {
            name: model.parameter_names()[index].to_owned(),
            value: model.parameter(index),
            requirement: "finite and not negative",
        }),
    }
}

/// Passes on a number that a formula is about to divide by.
pub(super) fn divisor(name: &'static str, value: f64) -> Result<f64> {
    require(value > 0.0 && value.is_finite(), name, value, "positive and finite")?;
    Ok(value)
}

/// Passes on an amount given by the caller.
pub(super) fn amount(name: &'static str, value: f64) -> Result<f64> {
    require(value >= 0.0 && value.is_finite(), name, value, "finite and not negative")?;
    Ok(value)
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
