//! What an ensemble asks of a method, be it for differential equations or by chance.
#![allow(private_bounds, private_interfaces, reason = "the hidden methods serve this crate alone")]

use std::fmt::Debug;
use std::ops::Range;

use super::reduction::Reduction;
use super::vectors::{Vectors, dispatch};
use super::worker::{RunInputs, Worker};
use crate::compartmental::Model;
use crate::error::Result;
use crate::methods::Method;
use crate::support::sealed::Sealed;
use crate::system::State;

/// A way to make an ensemble's runs: any [`Method`] for differential equations, or one that works
/// by chance. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a method with its steps or its seed chosen",
    note = "write `Auto.adaptive()` or `Rk4.fixed(0.1)`; by chance, `Gillespie.seed(1)` or \
            `EulerMultinomial.fixed(0.25).seed(1)`"
)]
pub trait Simulator: Sealed + Clone + Debug + Send + Sync {
    /// Whether runs are made by chance, in whole individuals.
    #[doc(hidden)]
    const BY_CHANCE: bool = false;

    /// The method, its settings and any seed, on one line. Methods that differ give different texts.
    #[doc(hidden)]
    fn description(&self) -> String {
        format!("{self:?}")
    }

    /// Refuses settings with which no run of `compartments` compartments could be made.
    #[doc(hidden)]
    fn check_settings(&self, compartments: usize) -> Result<()>;

    /// Refuses a model of which no run could be made, whatever its parameters.
    #[doc(hidden)]
    fn check_model(&self, _model: &impl Model, _span: (f64, f64)) -> Result<()> {
        Ok(())
    }

    /// Makes some runs, and hands over the result of each.
    #[doc(hidden)]
    fn make_runs<M: Model, Y: State<Real = f64>, R: Reduction<Y>>(&self, chunk: Chunk<'_, M, Y, R>);
}

/// The runs that one thread makes at a time.
pub(super) struct Chunk<'a, M, Y, R: Reduction<Y>> {
    pub runs: Range<usize>,
    pub run: &'a RunInputs<'a, M, Y>,
    pub span: (f64, f64),
    pub vectors: Vectors,
    pub reduction: &'a R,
    pub sink: &'a mut dyn FnMut(usize, Result<&R::Output>),
}

#[diagnostic::do_not_recommend]
impl<Me: Method> Simulator for Me {
    fn description(&self) -> String {
        self.recipe()
    }

    fn check_settings(&self, compartments: usize) -> Result<()> {
        self.settings::<f64>(compartments).map(drop)
    }

    #[inline]
    fn make_runs<M: Model, Y: State<Real = f64>, R: Reduction<Y>>(
        &self,
        chunk: Chunk<'_, M, Y, R>,
    ) {
        let Chunk { runs, run, span, vectors, reduction, sink } = chunk;
        dispatch(vectors, Worker { run, span, method: self, reduction, sink, runs });
    }
}
