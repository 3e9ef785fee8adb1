//! Makes `.plot()` name the feature that it needs, where the compiler would say "no such method".

use crate::system::State;

/// No type implements this trait. It exists for its error message.
#[diagnostic::on_unimplemented(
    message = "this method needs epiode's feature `plot`",
    label = "in Cargo.toml, add `features = [\"plot\"]` to the dependency on epiode",
    note = "`to_csv` comes with the feature `data` too"
)]
pub trait PlotFeature {}

/// The bound has a lifetime so that it fails where the method is called, and not here.
macro_rules! absent {
    ([$($generics:tt)*] $Type:ty: $($method:ident($($argument:ty),*)),+) => {
        impl<$($generics)*> $Type {
            $(
                #[doc(hidden)]
                pub fn $method(&self $(, _: $argument)*) -> Self
                where
                    for<'a> &'a Self: PlotFeature,
                {
                    unreachable!()
                }
            )+
        }
    };
}

absent!([Y: State] crate::Solution<Y>: plot(), plot_compartments(impl Sized));
#[cfg(not(feature = "data"))]
absent!([Y: State] crate::Solution<Y>: to_csv(), to_tidy_csv());
absent!([Y] crate::stochastic::Path<Y>: plot(), plot_compartments(impl Sized));
#[cfg(not(feature = "data"))]
absent!([Y] crate::stochastic::Path<Y>: to_csv(), to_tidy_csv());
absent!([] crate::strata::Strata: plot(impl Sized));
absent!([] crate::strata::Weights: plot());
#[cfg(feature = "data")]
absent!([] crate::data::Matrix: plot());
absent!([] crate::compartmental::Elasticities: plot());
absent!([] crate::ensemble::Bands: plot(impl Sized));
#[cfg(not(feature = "data"))]
absent!([] crate::ensemble::Bands: to_csv(impl Sized), to_tidy_csv(impl Sized, impl Sized));

#[cfg(feature = "analysis")]
mod analyses {
    use super::PlotFeature;

    absent!([] crate::analysis::BifurcationDiagram: plot(), plot_compartment(impl Sized));
    absent!([] crate::analysis::NamedMatrix: plot());
    absent!([] crate::analysis::R0Grid: plot());
    absent!([] crate::control::Plan: plot(), plot_compartments(impl Sized));
    absent!([M, Y] crate::fit::Fitted<'_, M, Y>: plot(impl Sized));
    #[cfg(not(feature = "data"))]
    absent!([M, Y] crate::fit::Fitted<'_, M, Y>: to_csv(impl Sized));
    absent!([] crate::fit::Profile: plot());
    absent!([T] crate::sampling::Ranking<T>: plot());
}

#[cfg(feature = "bayes")]
mod posteriors {
    use super::PlotFeature;
    use crate::fit::{Draws, Posterior};

    absent!([M, Y] Posterior<'_, M, Y>: plot(impl Sized), plot_traces(), plot_densities(), plot_pairs());
    #[cfg(not(feature = "data"))]
    absent!([M, Y] Posterior<'_, M, Y>: to_csv());
    absent!([] Draws: plot(), plot_trace());
}
