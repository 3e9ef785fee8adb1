//! Small helpers that every layer uses, and that know nothing of models or solvers.

pub(crate) mod arguments;
#[cfg(all(doctest, feature = "analysis", feature = "data", feature = "plot"))]
mod doctests;
#[cfg(feature = "analysis")]
pub(crate) mod monitor;
pub(crate) mod records;
pub(crate) mod sealed;
pub(crate) mod text;
pub(crate) mod threads;
