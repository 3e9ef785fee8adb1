//! The random numbers and probability functions that analyses, fits and sampling share.

mod probability;
mod random;
mod ranks;

pub(crate) use probability::{beta_cdf, normal_cdf, normal_quantile, t_critical, t_p_value};
pub(crate) use random::Random;
pub(crate) use ranks::centred_ranks;
