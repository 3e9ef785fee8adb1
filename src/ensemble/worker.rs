//! One thread's work: sends each run to the lanes, or solves it alone.
//!
//! Whether a run leaves the lanes depends on that run only, and it is then solved again from the
//! start. That is what keeps its result independent of its neighbours.

use std::ops::Range;

use super::batch::Batch;
use super::reduction::{Curve, Rates, Reduction};
use super::vectors::{Job, Vectors};
use crate::compartmental::{Model, parameter_values};
use crate::error::{Error, Result};
use crate::methods::{Formula, Implicit, Method, Scheme};
use crate::scalar::{Lane, Number};
use crate::solve::{FormulaOf, Ivp, check_span, check_start, plan};
use crate::system::{SHORT_ARRAY, State};

/// A run by its index: its model and its start.
pub(super) type Run<'a, M, Y> = dyn Fn(usize) -> (M, Y) + Sync + 'a;

pub(super) struct Worker<'a, M, Y, Me, R: Reduction<Y>> {
    pub run: &'a Run<'a, M, Y>,
    pub span: (f64, f64),
    pub method: &'a Me,
    pub reduction: &'a R,
    pub sink: &'a mut dyn FnMut(usize, Result<&R::Output>),
    pub remaining: Range<usize>,
    /// A run that is fit for lanes, and is the next to enter them.
    pub waiting: Option<(usize, M, Y)>,
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>> Worker<'_, M, Y, Me, R> {
    /// The next run for the lanes, if it has the same flows as `lead`.
    #[inline]
    pub fn next_like(&mut self, lead: &M) -> Option<(usize, M, Y)> {
        self.look_ahead();
        self.waiting.take_if(|(_, model, _)| {
            lead.shares_flows_with(model)
                && lead.compartment_count() == model.compartment_count()
                && lead.parameter_count() == model.parameter_count()
        })
    }

    /// Solves runs alone until one that is fit for lanes is waiting.
    #[inline]
    fn look_ahead(&mut self) {
        while self.waiting.is_none() {
            let Some(index) = self.remaining.next() else { return };
            let (model, start) = (self.run)(index);
            let fit = model.breakpoints().is_empty()
                && check_start(&model, start.as_ref()).is_ok()
                && (!Me::ADAPTIVE || model.switch_times().is_empty())
                && model.shares_flows_with(&model);
            if fit {
                self.waiting = Some((index, model, start));
            } else {
                self.solve_given(index, &model, &start);
            }
        }
    }

    #[inline(never)]
    pub fn solve_alone(&mut self, index: usize) {
        let (model, start) = (self.run)(index);
        self.solve_given(index, &model, &start);
    }

    #[inline(never)]
    fn solve_given(&mut self, index: usize, model: &M, start: &Y) {
        if let Err(error) = self.try_alone(index, model, start) {
            (self.sink)(index, Err(error));
        }
    }

    fn try_alone(&mut self, index: usize, model: &M, start: &Y) -> Result<()> {
        let (reduction, ivp) = (self.reduction, Ivp::new(model, self.span, start.clone()));
        let mut integrator = ivp.integrator(self.method.clone())?;
        let mut tally = reduction.tally(model, start, 0.0)?;
        if R::FOLLOWS_STEPS {
            let parameters = parameter_values(model);
            let rates = Rates { model, parameters: &parameters, span: self.span };
            reduction.begin(&mut tally, 1, self.span.0, start.as_ref());
            while integrator.step()? {
                if reduction.note(&mut tally, 1, integrator.bare_step()) != 0 {
                    let (step, interpolant) = integrator.last_step()?;
                    let curve = Curve { step, interpolant, terms: FormulaOf::<Me>::TERMS };
                    reduction.examine(&mut tally, 1, &curve, &rates);
                }
            }
        } else {
            integrator.finish()?;
        }
        let output = reduction.finish(&mut tally, 0, integrator.state().as_ref());
        (self.sink)(
            index,
            output.ok_or(Error::NotFinite { quantity: "the result of a run", time: self.span.1 }),
        );
        Ok(())
    }
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>> Job for Worker<'_, M, Y, Me, R> {
    type Output = ();
    const ADAPTIVE: bool = Me::ADAPTIVE;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_lanes<L: Lane + Number>(mut self, _vectors: Vectors, zero: L) {
        if const { matches!(Me::Scheme::IMPLICIT, Implicit::Always) } {
            return self.one_by_one();
        }
        if self.span.0 == self.span.1 || check_span(self.span).is_err() {
            return self.one_by_one();
        }
        loop {
            self.look_ahead();
            let Some((index, lead, start)) = self.waiting.clone() else { return };
            let planned = plan(self.method, self.span, start.as_ref().len());
            let (Ok((settings, grid)), Ok(tally)) =
                (planned, self.reduction.tally(&lead, &start, zero))
            else {
                self.waiting = None;
                self.solve_given(index, &lead, &start);
                continue;
            };
            let batch = Batch { worker: &mut self, lead: &lead, tally, zero };
            if const { matches!(Y::LENGTH, Some(0..=SHORT_ARRAY)) } {
                batch.solve::<Y::Of<L>>(&settings, grid);
            } else {
                batch.solve::<Vec<L>>(&settings, grid);
            }
        }
    }

    #[inline(never)]
    fn one_by_one(mut self) {
        for index in self.remaining.clone() {
            self.solve_alone(index);
        }
    }
}
