//! Runs of one shape passing through the lanes: what fixed and adaptive steps have in common.

use super::reduction::{Curve, Rates, Reduction};
use super::worker::Worker;
use crate::compartmental::Model;
use crate::methods::{Formula, Interpolant, Method, Settings, Step};
use crate::scalar::{Lane, Number, lanes_in};
use crate::solve::{FormulaOf, Grid};
use crate::system::{State, Vector};

/// No `Lane` has more, since masks are read as `u64`.
const MOST_LANES: usize = 64;

pub(super) struct Batch<'b, 'a, M, Y, Me, R: Reduction<Y>, L: Lane> {
    pub worker: &'b mut Worker<'a, M, Y, Me, R>,
    /// The model whose flows all the runs share.
    pub lead: &'b M,
    pub tally: R::Tally<L>,
    pub zero: L,
}

/// What the run in each lane was given.
pub(super) struct Inputs<L> {
    pub indices: [usize; MOST_LANES],
    pub parameters: Vec<L>,
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>, L: Lane + Number>
    Batch<'_, '_, M, Y, Me, R, L>
{
    /// Solves runs until the next one has other flows, keeping states in a `V`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve<V: Vector<L>>(self, settings: &Settings<'_>, grid: Grid) {
        if Me::ADAPTIVE { self.solve_adaptive::<V>(settings) } else { self.solve_fixed::<V>(grid) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn inputs(&self) -> Inputs<L> {
        Inputs {
            indices: [0; MOST_LANES],
            parameters: vec![self.zero; self.lead.parameter_count()],
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn state<V: Vector<L>>(&self) -> V {
        V::filled(self.lead.compartment_count(), self.zero)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step<V: Vector<L>>(&self) -> Step<L, V> {
        Step::new(self.zero.splat(self.worker.span.0), self.state(), FormulaOf::<Me>::SLOTS)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn interpolant<V: Vector<L>>(&self) -> Interpolant<V> {
        let length = if R::FOLLOWS_STEPS { self.lead.compartment_count() } else { 0 };
        Interpolant::new(FormulaOf::<Me>::TERMS, length, self.zero)
    }

    /// Puts new runs in `lanes`. Returns the lanes filled, which are fewer when runs run out.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load(&mut self, lanes: u64, inputs: &mut Inputs<L>, y: &mut [L]) -> u64 {
        let mut loaded = 0;
        for lane in lanes_in(lanes & (u64::MAX >> (MOST_LANES - L::COUNT))) {
            let Some((index, model, start)) = self.worker.next_like(self.lead) else { break };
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

    /// Shows the reduction a step that `lanes` accept.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn follow<V: Vector<L>>(
        &mut self,
        lanes: u64,
        step: &mut Step<L, V>,
        interpolant: &mut Interpolant<V>,
        rates: &Rates<'_, M, L>,
    ) {
        let asking = self.worker.reduction.note(&mut self.tally, lanes, step);
        if R::FOLLOWS_STEPS && asking != 0 {
            FormulaOf::<Me>::interpolant(step, rates, interpolant);
            let curve = Curve { step, interpolant, terms: FormulaOf::<Me>::TERMS };
            self.worker.reduction.examine(&mut self.tally, asking, &curve, rates);
        }
    }

    /// Hands over the runs that have ended in `lanes`, and solves alone those that gave `trouble`.
    ///
    /// Once a state is not finite it stays so, and needs checking only here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unload<V: Vector<L>>(
        &mut self,
        lanes: u64,
        trouble: u64,
        inputs: &Inputs<L>,
        step: &Step<L, V>,
    ) {
        let mut poison = self.zero;
        for (&value, &slope) in step.y.as_ref().iter().zip(step.k[0].as_ref()) {
            poison = value.times_plus(self.zero, slope.times_plus(self.zero, poison));
        }
        let sound = L::bits(poison.at_most(self.zero)) & !trouble;
        for lane in lanes_in(lanes) {
            let output = self.worker.reduction.finish(&mut self.tally, lane, step.y.as_ref());
            match output.filter(|_| sound >> lane & 1 == 1) {
                Some(output) => (self.worker.sink)(inputs.indices[lane], Ok(output)),
                None => self.worker.solve_alone(inputs.indices[lane]),
            }
        }
    }
}
