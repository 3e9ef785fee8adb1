//! What a study asks of its ensemble, whatever the model and the method.

use std::ops::{ControlFlow, Range};

use crate::bands::Bands;
use crate::compartmental::Model;
use crate::ensemble::{Ensemble, Progress, Simulator};
use crate::error::Result;
use crate::system::State;

pub(super) trait Source: Send + Sync {
    fn runs(&self) -> Range<usize>;
    fn span(&self) -> (f64, f64);
    /// The method and its settings, in words.
    fn method(&self) -> String;
    /// A hash of the inputs of every `stride`th of `runs`.
    fn inputs(&self, runs: Range<usize>, stride: usize) -> u64;
    /// The bands of some of the runs. Their progress is reported if it is known what came `before`.
    fn bands(&self, runs: Range<usize>, before: Option<Progress>) -> Result<Bands>;
    /// Calls the progress callback, if there is one.
    fn report(&self, progress: Progress) -> ControlFlow<()>;
}

pub(super) struct Simulation<'a, M, Y, S, F> {
    pub ensemble: Ensemble<'a, M, Y>,
    pub method: S,
    pub bands: F,
}

impl<'a, M, Y, S, F> Source for Simulation<'a, M, Y, S, F>
where
    M: Model,
    Y: State<Real = f64>,
    S: Simulator,
    F: Fn(&Ensemble<'a, M, Y>, S) -> Result<Bands> + Send + Sync,
{
    fn runs(&self) -> Range<usize> {
        self.ensemble.extent().0
    }

    fn span(&self) -> (f64, f64) {
        self.ensemble.extent().1
    }

    fn method(&self) -> String {
        self.method.description()
    }

    fn inputs(&self, runs: Range<usize>, stride: usize) -> u64 {
        self.ensemble.portion(runs, None).hash_inputs(stride)
    }

    fn bands(&self, runs: Range<usize>, before: Option<Progress>) -> Result<Bands> {
        (self.bands)(&self.ensemble.portion(runs, before), self.method.clone())
    }

    fn report(&self, progress: Progress) -> ControlFlow<()> {
        self.ensemble.report(progress)
    }
}
