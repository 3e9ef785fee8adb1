//! Showing a reduction the runs in the lanes.

use std::marker::PhantomData;

use super::flows::OnLegs;
use super::front::{Front, System};
use crate::compartmental::{Bare, Model};
use crate::ensemble::reduction::{DenseStep, Reduction};
use crate::error::Result;
use crate::methods::{Formula, Implicit, Interpolant, Rodas, Scheme};
use crate::scalar::{Lane, Split};

/// A [`Reduction`] with its accumulator.
pub(in crate::ensemble) trait Observer<L> {
    fn sees_steps(&self) -> bool;
    fn next_time(&self) -> Option<&L>;
    fn begin(&mut self, lanes: u64, t: &L, y: &[L]);
    /// Observes a step that was accepted in `lanes`, and has kept its stages.
    fn step(&mut self, lanes: u64, front: &mut Front<L>);
    fn jump(&mut self, lane: usize, t: f64, y: &[f64], moved: &[(usize, f64)]);
    /// Hands over the result of the run `index`, which has ended at `y`. Returns false if there is none.
    fn finish(&mut self, lane: usize, index: usize, y: &[L]) -> bool;
}

type Sink<'a, T> = &'a mut dyn FnMut(usize, Result<&T>);

pub(super) struct Observing<'a, M, Y, S, R: Reduction<Y>, L: Lane> {
    model: &'a M,
    reduction: &'a R,
    sink: Sink<'a, R::Output>,
    accumulator: R::Accumulator<L>,
    interpolant: Option<Interpolant<Vec<L>>>,
    is_stiff: bool,
    scheme: PhantomData<S>,
}

impl<'a, M: Model, Y, S: Scheme, R: Reduction<Y>, L: Lane> Observing<'a, M, Y, S, R, L> {
    pub fn new(
        (model, reduction, sink): (&'a M, &'a R, Sink<'a, R::Output>),
        accumulator: R::Accumulator<L>,
        is_stiff: bool,
        zero: &L,
    ) -> Self {
        let interpolant = R::OBSERVES_STEPS
            .then(|| Interpolant::new(S::Formula::TERMS, model.compartment_count(), *zero));
        Self { model, reduction, sink, accumulator, interpolant, is_stiff, scheme: PhantomData }
    }
}

impl<M: Model, Y, S: Scheme, R: Reduction<Y>, L: Split> Observer<L>
    for Observing<'_, M, Y, S, R, L>
{
    fn sees_steps(&self) -> bool {
        R::OBSERVES_STEPS
    }

    fn next_time(&self) -> Option<&L> {
        self.reduction.next_time(&self.accumulator)
    }

    fn begin(&mut self, lanes: u64, t: &L, y: &[L]) {
        t.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || self.reduction.begin(&mut self.accumulator, lanes, *t, y),
        );
    }

    fn step(&mut self, lanes: u64, Front { step, legs, .. }: &mut Front<L>) {
        if const { !R::OBSERVES_STEPS } {
            return;
        }
        let Self { model, reduction, accumulator, is_stiff, .. } = self;
        let Some(interpolant) = &mut self.interpolant else { return };
        legs.stop.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                let lanes = reduction.observe_step(accumulator, lanes, step);
                if lanes == 0 {
                    return;
                }
                if const { !matches!(S::IMPLICIT, Implicit::Never) } && *is_stiff {
                    Rodas::interpolant(step, interpolant);
                } else {
                    let system = System { rates: &Bare(*model), legs };
                    S::Formula::interpolant(step, &system, interpolant);
                }
                let dense = DenseStep { step, interpolant, terms: S::Formula::TERMS };
                reduction.observe_interpolant(
                    accumulator,
                    lanes,
                    &dense,
                    &OnLegs { model: *model, legs },
                );
            },
        );
    }

    fn jump(&mut self, lane: usize, t: f64, y: &[f64], moved: &[(usize, f64)]) {
        self.reduction.observe_jumps(&mut self.accumulator, lane, t, y, moved);
    }

    fn finish(&mut self, lane: usize, index: usize, y: &[L]) -> bool {
        let output = self.reduction.finish(&mut self.accumulator, lane, y);
        output.map(|output| (self.sink)(index, Ok(output))).is_some()
    }
}
