//! What is kept of each run. One implementation serves a single run and a vector of them.

use crate::compartmental::Model;
use crate::error::Result;
use crate::methods::{Interpolant, Step};
use crate::scalar::{Lane, Number};
use crate::stochastic::{Record, Watch};
use crate::system::{State, Vector};

/// Computes a summary of a run from its steps, as they are taken.
pub(super) trait Reduction<Y>: Sync {
    type Output: ?Sized;
    /// What is known so far of the run in each lane.
    type Accumulator<L: Lane>;
    /// Whether it looks at steps at all.
    const OBSERVES_STEPS: bool = true;

    /// An empty accumulator for runs with the flows of `model`.
    fn accumulator<L: Lane>(
        &self,
        model: &impl Model,
        start: &Y,
        zero: L,
    ) -> Result<Self::Accumulator<L>>;

    /// A run starts from (`t`, `y`) in each of `lanes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<L: Lane>(
        &self,
        _accumulator: &mut Self::Accumulator<L>,
        _lanes: u64,
        _t: L,
        _y: &[L],
    ) {
    }

    /// Observes a step accepted in `lanes`. Returns the lanes for which it needs the interpolant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_step<L: Lane, V: Vector<L>>(
        &self,
        _accumulator: &mut Self::Accumulator<L>,
        _lanes: u64,
        _step: &Step<L, V>,
    ) -> u64 {
        0
    }

    /// A time in each lane before which it has no use for steps, if it can tell. NaN is never.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_time<'t, L: Lane>(&self, _accumulator: &'t Self::Accumulator<L>) -> Option<&'t L> {
        None
    }

    /// Observes the step's interpolant, in the `lanes` that `observe_step` returned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_interpolant<L: Lane + Number, V: Vector<L>>(
        &self,
        _accumulator: &mut Self::Accumulator<L>,
        _lanes: u64,
        _dense: &DenseStep<'_, L, V>,
        _system: &impl FlowRates<L>,
    ) {
    }

    /// Observes a jump of the run in `lane` to (`t`, `y`), which `moved` amounts along transfers.
    fn observe_jumps<L: Lane>(
        &self,
        _accumulator: &mut Self::Accumulator<L>,
        _lane: usize,
        _t: f64,
        _y: &[f64],
        _moved: &[(usize, f64)],
    ) {
    }

    /// The result of the run that has ended at `y` in `lane`, unless it is not finite.
    fn finish<'t, L: Lane>(
        &self,
        accumulator: &'t mut Self::Accumulator<L>,
        lane: usize,
        y: &[L],
    ) -> Option<&'t Self::Output>;

    /// What a run by chance must keep for this summary.
    fn watch(&self, model: &impl Model) -> Result<Watch<'_>>;

    /// Gives `keep` the result of a run by chance. `states` is room for it.
    fn present(&self, record: &Record, states: &mut Vec<Y>, keep: impl FnOnce(&Self::Output));
}

/// A step with its interpolant.
pub(super) struct DenseStep<'a, L, V> {
    pub step: &'a Step<L, V>,
    pub interpolant: &'a Interpolant<V>,
    pub terms: usize,
}

impl<L: Lane, V: Vector<L>> DenseStep<'_, L, V> {
    /// Component `i` at the fraction `theta` of the step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(&self, theta: L, i: usize) -> L {
        self.interpolant.value(self.terms, self.step, theta, i)
    }
}

pub(super) trait FlowRates<L> {
    /// Calls `sink` with the rate of each flow in turn.
    fn each_flow(&self, t: L, y: &[L], sink: impl FnMut(L));
}

/// Keeps the last state.
pub(super) struct FinalState;

impl<Y: State<Real = f64>> Reduction<Y> for FinalState {
    type Output = Y;
    type Accumulator<L: Lane> = Y;
    const OBSERVES_STEPS: bool = false;

    fn accumulator<L: Lane>(&self, _model: &impl Model, start: &Y, _zero: L) -> Result<Y> {
        Ok(start.clone())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<'t, L: Lane>(&self, state: &'t mut Y, lane: usize, y: &[L]) -> Option<&'t Y> {
        for (value, lanes) in state.as_mut().iter_mut().zip(y) {
            *value = lanes.get(lane);
        }
        Some(state)
    }

    fn watch(&self, _model: &impl Model) -> Result<Watch<'_>> {
        Ok(Watch::Nothing)
    }

    fn present(&self, record: &Record, states: &mut Vec<Y>, keep: impl FnOnce(&Y)) {
        unpack(&record.state, (1, record.state.len()), states);
        keep(&states[0]);
    }
}

/// Makes `states` the `count` states in `values`, each of `length` numbers.
pub(super) fn unpack<Y: State<Real = f64>>(
    values: &[f64],
    (count, length): (usize, usize),
    states: &mut Vec<Y>,
) {
    states.retain(|state| state.as_ref().len() == length);
    states.resize_with(count, || Y::filled(length, 0.0));
    for (k, state) in states.iter_mut().enumerate() {
        state.as_mut().copy_from_slice(&values[k * length..][..length]);
    }
}
