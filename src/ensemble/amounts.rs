//! Keeping the amount that passes along flows in each run.

use super::reduction::{DenseStep, FlowRates, Reduction};
use super::{Ensemble, Simulator};
use crate::compartmental::quadrature::integrate;
use crate::compartmental::{Along, Model};
use crate::error::Result;
use crate::methods::Step;
use crate::scalar::{Lane, Number};
use crate::stochastic::{Record, Watch};
use crate::system::{State, Vector};

impl<M: Model, Y: State<Real = f64>> Ensemble<'_, M, Y> {
    /// The amount that passes along some flows in each run, such as all new infections.
    #[must_use]
    pub fn amounts(&self, method: impl Simulator, along: &Along) -> Vec<Result<f64>> {
        self.collect(&method, along, 0, &|_, &total| total)
    }
}

pub(super) struct Total<L> {
    chosen: Vec<bool>,
    sum: L,
    state: Vec<L>,
    finished: f64,
}

impl<Y: State> Reduction<Y> for Along {
    type Output = f64;
    type Accumulator<L: Lane> = Total<L>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accumulator<L: Lane>(&self, model: &impl Model, _start: &Y, zero: L) -> Result<Total<L>> {
        let state = vec![zero; model.compartment_count()];
        Ok(Total { chosen: self.select(model)?, sum: zero, state, finished: 0.0 })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<L: Lane>(&self, total: &mut Total<L>, lanes: u64, t: L, _y: &[L]) {
        total.sum = L::select(t.mask(lanes), t.splat(0.0), total.sum);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_step<L: Lane, V: Vector<L>>(
        &self,
        _total: &mut Total<L>,
        lanes: u64,
        _step: &Step<L, V>,
    ) -> u64 {
        lanes
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_interpolant<L: Lane + Number, V: Vector<L>>(
        &self,
        total: &mut Total<L>,
        lanes: u64,
        dense: &DenseStep<'_, L, V>,
        system: &impl FlowRates<L>,
    ) {
        let (h, state) = (dense.step.h, &mut total.state[..dense.step.y.as_ref().len()]);
        let amount = integrate(
            h.mask(lanes),
            total.sum,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |theta| {
                for (i, value) in state.iter_mut().enumerate() {
                    *value = dense.value(h.splat(theta), i);
                }
                let (mut sum, mut chosen) = (h.splat(0.0), total.chosen.iter());
                system.each_flow(
                    dense.step.time_at(theta),
                    state,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |rate| {
                        if chosen.next() == Some(&true) {
                            sum = sum + rate;
                        }
                    },
                );
                sum * h.magnitude()
            },
        );
        total.sum = total.sum + amount;
    }

    fn observe_jumps<L: Lane>(
        &self,
        total: &mut Total<L>,
        lane: usize,
        _t: f64,
        _y: &[f64],
        moved: &[(usize, f64)],
    ) {
        let amounts = moved.iter().filter(|moved| total.chosen[moved.0]).map(|moved| moved.1);
        total.sum.set(lane, total.sum.get(lane) + amounts.sum::<f64>());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<'t, L: Lane>(
        &self,
        total: &'t mut Total<L>,
        lane: usize,
        _y: &[L],
    ) -> Option<&'t f64> {
        total.finished = total.sum.get(lane);
        total.finished.is_finite().then_some(&total.finished)
    }

    fn watch(&self, model: &impl Model) -> Result<Watch<'_>> {
        self.select(model).map(Watch::Amount)
    }

    fn present(&self, record: &Record, _states: &mut Vec<Y>, keep: impl FnOnce(&f64)) {
        keep(&record.tally);
    }
}
