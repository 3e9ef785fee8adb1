//! A model's rates, with its own parameters in each lane.

use std::cell::RefCell;

use super::reduction::FlowRates;
use crate::compartmental::{Model, for_each_flow};
use crate::hybrid::{Evaluator, Stretch};
use crate::scalar::{Lane, Number};
use crate::structure::Point;

/// The flows of one run with its switches locked.
pub(super) struct LockedRates<'a> {
    pub stretch: &'a Stretch,
    pub parameters: &'a [f64],
    pub evaluator: &'a RefCell<Evaluator>,
}

impl FlowRates<f64> for LockedRates<'_> {
    fn each_flow(&self, t: f64, state: &[f64], sink: impl FnMut(f64)) {
        let at = Point { time: self.stretch.clamp(t), state, parameters: self.parameters };
        self.evaluator.borrow_mut().rates(&self.stretch.regime, at).iter().copied().for_each(sink);
    }
}

/// A model with its own parameters in each lane, for times within a span.
pub(super) struct LaneModel<'a, M, L> {
    pub model: &'a M,
    pub parameters: &'a [L],
    pub span: (f64, f64),
}

impl<M: Model, L: Lane + Number> LaneModel<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clamp(&self, t: L) -> L {
        let (start, end) = self.span;
        t.larger(t.splat(start.min(end))).smaller(t.splat(start.max(end)))
    }
}

impl<M: Model, L: Lane + Number> FlowRates<L> for LaneModel<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_flow(&self, t: L, y: &[L], mut sink: impl FnMut(L)) {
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
