//! One thread's share of the runs. It supplies the lanes, and solves alone the runs they cannot take.
//!
//! Whether a run leaves the lanes depends on that run only, and it is then solved again from the
//! start. That is what keeps its result independent of its neighbours.

use std::ops::Range;

use super::lane_model::{LaneModel, LockedRates};
use super::reduction::{DenseStep, Reduction};
use crate::compartmental::{Model, parameter_values, screen};
use crate::error::{Error, Result};
use crate::methods::{Formula, Method};
use crate::solve::{FormulaOf, Ivp, check_start};
use crate::structure::Roughness;
use crate::system::State;

/// Gives the model and start state of the run with an index.
pub(super) type RunInputs<'a, M, Y> = dyn Fn(usize) -> (M, Y) + Sync + 'a;

pub(super) struct Worker<'a, M, Y, Me, R: Reduction<Y>> {
    pub run: &'a RunInputs<'a, M, Y>,
    pub span: (f64, f64),
    pub method: &'a Me,
    pub reduction: &'a R,
    pub sink: &'a mut dyn FnMut(usize, Result<&R::Output>),
    pub remaining: Range<usize>,
    /// The next run that the lanes can take.
    pub waiting: Option<(usize, M, Y)>,
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>> Worker<'_, M, Y, Me, R> {
    /// The next run for the lanes, if it has the same flows as `prototype`.
    #[inline]
    pub fn next_matching(&mut self, prototype: &M) -> Option<(usize, M, Y)> {
        self.look_ahead();
        self.waiting.take_if(|(_, model, _)| {
            prototype.shares_flows_with(model)
                && prototype.compartment_count() == model.compartment_count()
                && prototype.parameter_count() == model.parameter_count()
        })
    }

    /// Solves runs alone until it finds one that the lanes can take.
    #[inline]
    pub fn look_ahead(&mut self) {
        while self.waiting.is_none() {
            let Some(index) = self.remaining.next() else { return };
            let (model, start) = (self.run)(index);
            let suits_lanes = model.breakpoints().is_empty()
                && check_start(&model, start.as_ref()).is_ok()
                && Self::is_uninterrupted(screen(&model, self.span))
                && model.shares_flows_with(&model);
            if suits_lanes {
                self.waiting = Some((index, model, start));
            } else {
                self.solve_given(index, &model, &start);
            }
        }
    }

    /// Lanes stop for nothing. Fixed steps pass over switches anyway, and adaptive ones can follow bends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_uninterrupted((roughness, has_pulses): (Roughness, bool)) -> bool {
        !has_pulses && (!Me::ADAPTIVE || roughness <= Roughness::Bent)
    }

    #[inline(never)]
    pub fn solve_alone(&mut self, index: usize) {
        let (model, start) = (self.run)(index);
        self.solve_given(index, &model, &start);
    }

    #[inline(never)]
    pub fn solve_given(&mut self, index: usize, model: &M, start: &Y) {
        if let Err(error) = self.try_alone(index, model, start) {
            (self.sink)(index, Err(error));
        }
    }

    fn try_alone(&mut self, index: usize, model: &M, start: &Y) -> Result<()> {
        let (reduction, ivp) = (self.reduction, Ivp::new(model, self.span, start.clone()));
        let mut integrator = ivp.integrator(self.method.clone())?;
        let mut accumulator = reduction.accumulator(model, start, 0.0)?;
        if R::OBSERVES_STEPS {
            let (parameters, evaluator) = (parameter_values(model), Default::default());
            let system = LaneModel { model, parameters: &parameters, span: self.span };
            reduction.begin(&mut accumulator, 1, self.span.0, start.as_ref());
            loop {
                for jump in integrator.hybrid().map_or(&[][..], |hybrid| &hybrid.jumps) {
                    let (time, state) = (integrator.time(), integrator.state().as_ref());
                    reduction.observe_jumps(&mut accumulator, 0, time, state, &jump.moved);
                }
                if !integrator.step()? {
                    break;
                }
                if reduction.observe_step(&mut accumulator, 1, integrator.bare_step()) != 0 {
                    let stretch = integrator.hybrid().map(|hybrid| hybrid.last.clone());
                    let (step, interpolant) = integrator.last_step()?;
                    let dense = DenseStep { step, interpolant, terms: FormulaOf::<Me>::TERMS };
                    match stretch.filter(|stretch| !stretch.regime.is_free()) {
                        Some(stretch) => {
                            let rates = LockedRates {
                                stretch: &stretch,
                                parameters: &parameters,
                                evaluator: &evaluator,
                            };
                            reduction.observe_interpolant(&mut accumulator, 1, &dense, &rates);
                        }
                        None => reduction.observe_interpolant(&mut accumulator, 1, &dense, &system),
                    }
                }
            }
        } else {
            integrator.finish()?;
        }
        let output = reduction.finish(&mut accumulator, 0, integrator.state().as_ref());
        (self.sink)(
            index,
            output.ok_or(Error::NotFinite { quantity: "the result of a run", time: self.span.1 }),
        );
        Ok(())
    }
}
