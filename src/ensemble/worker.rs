//! One thread's share of the runs. It solves alone those that the lanes cannot take.
//!
//! Whether a run leaves the lanes depends on that run only, and it is then solved again from the
//! start. That is what keeps its result independent of its neighbours.

use std::cell::RefCell;
use std::ops::Range;

use super::alone::{self, Problem, Witness};
use super::lane_model::{LaneModel, LockedRates};
use super::lanes::Precompiled;
use super::reduction::{DenseStep, Reduction};
use super::vectors::{Job, Vectors};
use crate::compartmental::{Model, parameter_values};
use crate::error::{Error, Result};
use crate::hybrid::{Evaluator, Stretch};
use crate::methods::{Method, Step};
use crate::solve::{Ivp, check_span, check_start};
use crate::system::{Aligned, State};

/// Gives the model and start state of the run with an index.
pub(super) type RunInputs<'a, M, Y> = dyn Fn(usize) -> (M, Y) + Sync + 'a;

pub(super) struct Worker<'a, M, Y, Me, R: Reduction<Y>> {
    pub run: &'a RunInputs<'a, M, Y>,
    pub span: (f64, f64),
    pub method: &'a Me,
    pub reduction: &'a R,
    pub sink: &'a mut dyn FnMut(usize, Result<&R::Output>),
    pub runs: Range<usize>,
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>> Job for Worker<'_, M, Y, Me, R> {
    type Output = ();
    const ADAPTIVE: bool = Me::ADAPTIVE;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn in_lanes<L: Precompiled>(mut self, _vectors: Vectors, zero: L) {
        if const { Self::HAS_LANES } {
            self.solve_in_lanes(&zero).into_iter().for_each(|index| self.solve_alone(index));
        } else {
            self.one_by_one();
        }
    }

    fn one_by_one(mut self) {
        self.runs.clone().for_each(|index| self.solve_alone(index));
    }
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>> Worker<'_, M, Y, Me, R> {
    #[inline(never)]
    fn solve_alone(&mut self, index: usize) {
        let (model, start) = (self.run)(index);
        if let Err(error) = self.try_alone(index, &model, &start) {
            (self.sink)(index, Err(error));
        }
    }

    fn try_alone(&mut self, index: usize, model: &M, start: &Y) -> Result<()> {
        let (reduction, span, y) = (self.reduction, self.span, start.as_ref());
        check_span(span)?;
        check_start(model, y)?;
        let mut accumulator = reduction.accumulator(model, start, 0.0)?;
        let problem: Problem<'_> = Ivp::new(model, span, y.to_vec());
        let end = if const { R::OBSERVES_STEPS } {
            reduction.begin(&mut accumulator, 1, span.0, y);
            let witness = &mut Reducing {
                reduction,
                accumulator: &mut accumulator,
                system: LaneModel { model, parameters: &parameter_values(model), span },
                evaluator: RefCell::default(),
            };
            alone::solve(&problem, self.method, y.len(), Some(witness))?
        } else {
            alone::solve(&problem, self.method, y.len(), None)?
        };
        let output = reduction.finish(&mut accumulator, 0, &end);
        let not_finite = Error::NotFinite { quantity: "the result of a run", time: span.1 };
        (self.sink)(index, output.ok_or(not_finite));
        Ok(())
    }
}

/// A reduction of one run.
struct Reducing<'a, M, Y, R: Reduction<Y>> {
    reduction: &'a R,
    accumulator: &'a mut R::Accumulator<f64>,
    system: LaneModel<'a, M, f64>,
    evaluator: RefCell<Evaluator>,
}

impl<M: Model, Y, R: Reduction<Y>> Witness for Reducing<'_, M, Y, R> {
    fn jump(&mut self, t: f64, y: &[f64], moved: &[(usize, f64)]) {
        self.reduction.observe_jumps(self.accumulator, 0, t, y, moved);
    }

    fn step(&mut self, step: &Step<f64, Aligned<f64>>) -> bool {
        self.reduction.observe_step(self.accumulator, 1, step) != 0
    }

    fn interpolant(&mut self, dense: &DenseStep<'_, f64, Aligned<f64>>, locked: Option<&Stretch>) {
        let Self { reduction, accumulator, system, evaluator } = self;
        match locked {
            Some(stretch) => {
                let rates = LockedRates { stretch, parameters: system.parameters, evaluator };
                reduction.observe_interpolant(accumulator, 1, dense, &rates);
            }
            None => reduction.observe_interpolant(accumulator, 1, dense, system),
        }
    }
}
