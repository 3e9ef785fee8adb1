//! The random numbers and probability functions that `fit` and `sampling` share.
#![allow(dead_code, unused_imports)]

mod probability;
mod random;

pub(crate) use probability::{
    beta_cdf, chi_squared_quantile, invert_rising, normal_cdf, normal_quantile, t_critical,
    t_p_value,
};
pub(crate) use random::Random;
