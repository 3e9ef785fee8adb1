//! The random numbers and probability functions that runs by chance, fits and sampling share.

mod binomial;
mod gamma;
#[cfg(feature = "analysis")]
mod probability;
mod queue;
#[cfg(feature = "analysis")]
mod random;
#[cfg(feature = "analysis")]
mod ranks;
mod sequence;
mod stream;

pub(crate) use binomial::{Binomials, POISSON_TRIALS};
pub(crate) use gamma::unit_gamma;
#[cfg(feature = "analysis")]
pub(crate) use probability::{beta_cdf, normal_cdf, normal_quantile, t_critical, t_p_value};
#[cfg(feature = "analysis")]
pub(crate) use random::Random;
#[cfg(feature = "analysis")]
pub(crate) use ranks::centred_ranks;
pub(crate) use sequence::Sequence;
pub(crate) use stream::{Purpose, Stream, as_integers, exponential, uniform};
