//! Loading runs into lanes and unloading their results, for both fixed and adaptive steps.

use super::lane_model::LaneModel;
use super::reduction::{DenseStep, Reduction};
use super::worker::Worker;
use crate::compartmental::Model;
use crate::methods::{Formula, Interpolant, Method, Step};
use crate::scalar::{Lane, Number, lanes_in};
use crate::solve::FormulaOf;
use crate::system::{State, Vector};

/// No `Lane` is wider, since masks are read as `u64`.
const MOST_LANES: usize = 64;

pub(super) struct Batch<'b, 'a, M, Y, Me, R: Reduction<Y>, L: Lane> {
    pub worker: &'b mut Worker<'a, M, Y, Me, R>,
    /// The batch's first model. Every other run has its flows, with other parameter values.
    pub prototype: &'b M,
    pub accumulator: R::Accumulator<L>,
    pub zero: L,
}

/// The index and parameters of the run in each lane.
pub(super) struct Inputs<L> {
    pub indices: [usize; MOST_LANES],
    pub parameters: Vec<L>,
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>, L: Lane + Number>
    Batch<'_, '_, M, Y, Me, R, L>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn inputs(&self) -> Inputs<L> {
        Inputs {
            indices: [0; MOST_LANES],
            parameters: vec![self.zero; self.prototype.parameter_count()],
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn state<V: Vector<L>>(&self) -> V {
        V::filled(self.prototype.compartment_count(), self.zero)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step<V: Vector<L>>(&self) -> Step<L, V> {
        Step::new(self.zero.splat(self.worker.span.0), self.state(), FormulaOf::<Me>::SLOTS)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn interpolant<V: Vector<L>>(&self) -> Interpolant<V> {
        let length = if R::OBSERVES_STEPS { self.prototype.compartment_count() } else { 0 };
        Interpolant::new(FormulaOf::<Me>::TERMS, length, self.zero)
    }

    /// Puts new runs in `lanes`. Returns the lanes filled, which are fewer at the batch's end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load(&mut self, lanes: u64, inputs: &mut Inputs<L>, y: &mut [L]) -> u64 {
        let mut loaded = 0;
        for lane in lanes_in(lanes & (u64::MAX >> (MOST_LANES - L::COUNT))) {
            let Some((index, model, start)) = self.worker.next_matching(self.prototype) else {
                break;
            };
            inputs.indices[lane] = index;
            for (j, parameter) in
                inputs.parameters[..model.parameter_count()].iter_mut().enumerate()
            {
                parameter.set(lane, model.parameter(j));
            }
            for (component, &value) in y.iter_mut().zip(start.as_ref()) {
                component.set(lane, value);
            }
            loaded |= 1 << lane;
        }
        loaded
    }

    /// Passes the reduction a step accepted in `lanes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn observe<V: Vector<L>>(
        &mut self,
        lanes: u64,
        step: &mut Step<L, V>,
        interpolant: &mut Interpolant<V>,
        system: &LaneModel<'_, M, L>,
    ) {
        let interpolated = self.worker.reduction.observe_step(&mut self.accumulator, lanes, step);
        if R::OBSERVES_STEPS && interpolated != 0 {
            FormulaOf::<Me>::interpolant(step, system, interpolant);
            let dense = DenseStep { step, interpolant, terms: FormulaOf::<Me>::TERMS };
            self.worker.reduction.observe_interpolant(
                &mut self.accumulator,
                interpolated,
                &dense,
                system,
            );
        }
    }

    /// Reports the runs that have ended in `lanes`, and solves again alone those `abandoned`.
    ///
    /// Once a state is not finite it stays so, and needs checking only here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unload<V: Vector<L>>(
        &mut self,
        lanes: u64,
        abandoned: u64,
        inputs: &Inputs<L>,
        step: &Step<L, V>,
    ) {
        // Multiplying by zero gives NaN for a value that is not finite, and zero otherwise.
        let mut zero_or_nan = self.zero;
        for (&value, &slope) in step.y.as_ref().iter().zip(step.k[0].as_ref()) {
            zero_or_nan = value.times_plus(self.zero, slope.times_plus(self.zero, zero_or_nan));
        }
        let valid = L::bits(zero_or_nan.at_most(self.zero)) & !abandoned;
        for lane in lanes_in(lanes) {
            let output = self.worker.reduction.finish(&mut self.accumulator, lane, step.y.as_ref());
            match output.filter(|_| valid >> lane & 1 == 1) {
                Some(output) => (self.worker.sink)(inputs.indices[lane], Ok(output)),
                None => self.worker.solve_alone(inputs.indices[lane]),
            }
        }
    }
}
