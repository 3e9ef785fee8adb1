//! What is kept of each run. One implementation serves a single run and a vector of them.

use crate::compartmental::{Model, derivative, for_each_flow};
use crate::error::Result;
use crate::methods::{Field, Interpolant, Step};
use crate::scalar::{Lane, Number};
use crate::system::{State, Vector};

/// A way to sum up a run as it goes.
pub(super) trait Reduction<Y>: Sync {
    type Output: ?Sized;
    /// What is known so far of the run in each lane.
    type Tally<L: Lane>;
    /// Whether it looks at steps at all.
    const FOLLOWS_STEPS: bool = true;

    /// A tally for runs like this one.
    fn tally<L: Lane>(&self, model: &impl Model, start: &Y, zero: L) -> Result<Self::Tally<L>>;

    /// A run starts from (`t`, `y`) in each of `lanes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<L: Lane>(&self, _tally: &mut Self::Tally<L>, _lanes: u64, _t: L, _y: &[L]) {}

    /// Notes a step that `lanes` accept. Returns those for which it needs the interpolant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note<L: Lane, V: Vector<L>>(
        &self,
        _tally: &mut Self::Tally<L>,
        _lanes: u64,
        _step: &Step<L, V>,
    ) -> u64 {
        0
    }

    /// Looks inside the step, for the `lanes` that asked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn examine<L: Lane + Number, V: Vector<L>>(
        &self,
        _tally: &mut Self::Tally<L>,
        _lanes: u64,
        _curve: &Curve<'_, L, V>,
        _rates: &Rates<'_, impl Model, L>,
    ) {
    }

    /// The result of the run that has ended at `y` in `lane`, unless it is not finite.
    fn finish<'t, L: Lane>(
        &self,
        tally: &'t mut Self::Tally<L>,
        lane: usize,
        y: &[L],
    ) -> Option<&'t Self::Output>;
}

/// A step with its interpolant.
pub(super) struct Curve<'a, L, V> {
    pub step: &'a Step<L, V>,
    pub interpolant: &'a Interpolant<V>,
    pub terms: usize,
}

impl<L: Lane, V: Vector<L>> Curve<'_, L, V> {
    /// Component `i` at the share `theta` of the step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(&self, theta: L, i: usize) -> L {
        self.interpolant.value(self.terms, self.step, theta, i)
    }
}

/// A model with its own parameters in each lane, for times within a span.
pub(super) struct Rates<'a, M, L> {
    pub model: &'a M,
    pub parameters: &'a [L],
    pub span: (f64, f64),
}

impl<M: Model, L: Lane + Number> Rates<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clamp(&self, t: L) -> L {
        let (start, end) = self.span;
        t.larger(t.splat(start.min(end))).smaller(t.splat(start.max(end)))
    }

    /// Calls `sink` with the rate of each flow in turn.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn each_flow(&self, t: L, y: &[L], mut sink: impl FnMut(L)) {
        for_each_flow(
            self.model,
            self.clamp(t),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |i| y[i],
            #[cfg_attr(not(debug_assertions), inline(always))]
            |j| self.parameters[j],
            #[cfg_attr(not(debug_assertions), inline(always))]
            |_, _, rate| sink(rate),
        );
    }
}

impl<M: Model, L: Lane + Number> Field<L> for Rates<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slope(&self, t: L, y: &[L], dydt: &mut [L]) {
        let n = self.model.compartment_count();
        let (y, parameters) = (&y[..n], &self.parameters[..self.model.parameter_count()]);
        derivative(
            self.model,
            self.clamp(t),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |i| y[i],
            #[cfg_attr(not(debug_assertions), inline(always))]
            |j| parameters[j],
            &mut dydt[..n],
        );
    }
}

/// Keeps the last state.
pub(super) struct End;

impl<Y: State<Real = f64>> Reduction<Y> for End {
    type Output = Y;
    type Tally<L: Lane> = Y;
    const FOLLOWS_STEPS: bool = false;

    fn tally<L: Lane>(&self, _model: &impl Model, start: &Y, _zero: L) -> Result<Y> {
        Ok(start.clone())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<'t, L: Lane>(&self, state: &'t mut Y, lane: usize, y: &[L]) -> Option<&'t Y> {
        for (value, lanes) in state.as_mut().iter_mut().zip(y) {
            *value = lanes.get(lane);
        }
        Some(state)
    }
}
