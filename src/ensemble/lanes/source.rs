//! Drawing runs from a user's function, in batches that share their flows.

use super::front::Sizes;
use super::run::{Outline, Run};
use crate::compartmental::{Bare, Model, screen, structure_of};
use crate::ensemble::worker::RunInputs;
use crate::solve::check_start;
use crate::structure::Structure;
use crate::system::State;

/// The runs of one batch, with the model's type erased.
pub(in crate::ensemble) trait Runs {
    fn sizes(&self) -> Sizes;
    fn is_infected(&self, compartment: usize) -> bool;
    /// The graph of the bare flows.
    fn structure(&self) -> Structure;

    /// Writes the index, parameters and start of the next run, and shows `plan` any that may have
    /// stops. Those that fail a check or that `plan` refuses go to `alone`. Returns false at the
    /// batch's end.
    fn next(&mut self, run: &mut Run, plan: Plan<'_>, alone: &mut Vec<usize>) -> bool;
}

pub(super) type Plan<'a> = &'a mut dyn FnMut(&mut Run, Outline<'_>, &dyn Fn() -> Structure) -> bool;

pub(super) struct Source<'a, M, Y> {
    run: &'a RunInputs<'a, M, Y>,
    indices: &'a mut dyn Iterator<Item = usize>,
    span: (f64, f64),
    /// The batch's first model, once there is a batch.
    first: Option<M>,
    /// A run that has passed its checks, and has not been taken.
    waiting: Option<(usize, M, Y)>,
}

impl<'a, M: Model, Y: State<Real = f64>> Source<'a, M, Y> {
    pub fn new(
        run: &'a RunInputs<'a, M, Y>,
        indices: &'a mut dyn Iterator<Item = usize>,
        span: (f64, f64),
    ) -> Self {
        Self { run, indices, span, first: None, waiting: None }
    }

    /// The first model and start of the next batch.
    pub fn begin_batch(&mut self, alone: &mut Vec<usize>) -> Option<(M, Y)> {
        self.waiting = self.draw(alone);
        let (_, model, start) = self.waiting.clone()?;
        self.first = Some(model.clone());
        Some((model, start))
    }

    /// Passes over the batch's first run, and returns its index.
    pub fn skip(&mut self) -> Option<usize> {
        self.waiting.take().map(|run| run.0)
    }

    #[inline]
    fn draw(&mut self, alone: &mut Vec<usize>) -> Option<(usize, M, Y)> {
        if self.waiting.is_some() {
            return self.waiting.take();
        }
        loop {
            let index = self.indices.next()?;
            let (model, start) = (self.run)(index);
            if !model.is_quicker_alone()
                && check_start(&model, start.as_ref()).is_ok()
                && model.shares_bare_flows_with(&model)
            {
                return Some((index, model, start));
            }
            alone.push(index);
        }
    }

    fn first(&self) -> &M {
        self.first.as_ref().unwrap_or_else(|| unreachable!("a batch has begun"))
    }
}

impl<M: Model, Y: State<Real = f64>> Runs for Source<'_, M, Y> {
    fn sizes(&self) -> Sizes {
        let (compartments, parameters) =
            (self.first().compartment_count(), self.first().parameter_count());
        Sizes { compartments, parameters, slopes: if M::SCHEDULED { parameters } else { 0 } }
    }

    fn is_infected(&self, compartment: usize) -> bool {
        self.first().can_rebound(compartment)
    }

    fn structure(&self) -> Structure {
        structure_of(&Bare(self.first()), &[])
    }

    fn next(&mut self, run: &mut Run, plan: Plan<'_>, alone: &mut Vec<usize>) -> bool {
        while let Some((index, model, start)) = self.draw(alone) {
            let sizes = (start.as_ref().len(), model.parameter_count());
            if sizes != (run.state.len(), run.parameters.len())
                || !self.first().shares_bare_flows_with(&model)
            {
                self.waiting = Some((index, model, start));
                break;
            }
            (run.index, run.is_plain) = (index, true);
            run.state.copy_from_slice(start.as_ref());
            for (j, value) in run.parameters.iter_mut().enumerate() {
                *value = model.parameter(j);
            }
            let (roughness, has_pulses) = screen(&model, self.span);
            let (breakpoints, timetable) = (model.breakpoints(), model.timetable());
            let outline = Outline { breakpoints, timetable, roughness, has_pulses };
            if outline.is_plain() || plan(run, outline, &|| self.structure()) {
                return true;
            }
            alone.push(index);
        }
        false
    }
}
