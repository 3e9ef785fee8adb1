//! Makes `.plot()` name the feature that it needs, where the compiler would say "no such method".

use super::Solution;
use crate::system::State;

/// No type has this.
#[diagnostic::on_unimplemented(
    message = "`.plot()` needs epiode's feature `plot`",
    label = "in Cargo.toml, add `features = [\"plot\"]` to the dependency on epiode"
)]
pub trait PlotFeature {}

impl<Y: State> Solution<Y> {
    #[doc(hidden)]
    pub fn plot(&self)
    where
        Y: PlotFeature,
    {
    }
}
