//! Keeping each run's state at chosen times.

use super::reduction::{DenseStep, FlowRates, Reduction, unpack};
use crate::compartmental::Model;
use crate::error::Result;
use crate::methods::{Step, all_finite};
use crate::scalar::{Lane, Number, lanes_in};
use crate::solve::check_times;
use crate::stochastic::{Record, Watch};
use crate::system::{State, Vector};

pub(super) struct Trajectory<'a> {
    pub times: &'a [f64],
    pub span: (f64, f64),
}

pub(super) struct Saved<L, Y> {
    /// The first lane's states at every time, then the second lane's, and so on.
    states: Vec<Y>,
    /// How many times each lane has saved.
    counts: Vec<usize>,
    /// Each lane's next time, or NaN if it has no more.
    due: L,
}

impl Trajectory<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn time(&self, index: usize) -> f64 {
        self.times.get(index).copied().unwrap_or(f64::NAN)
    }

    /// The lanes whose next time is not past `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn reached<L: Lane>(&self, due: L, end: L) -> u64 {
        L::bits(if self.span.0 <= self.span.1 { due.at_most(end) } else { end.at_most(due) })
    }

    /// Saves `values` as the state at the next time of each of `lanes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn save<L: Lane, Y: State<Real = f64>>(
        &self,
        saved: &mut Saved<L, Y>,
        lanes: u64,
        values: &[L],
    ) {
        let mut due = saved.due;
        for lane in lanes_in(lanes) {
            let count = &mut saved.counts[lane];
            let state = saved.states[lane * self.times.len() + *count].as_mut();
            for (value, lanes) in state.iter_mut().zip(values) {
                *value = lanes.get(lane);
            }
            *count += 1;
            // Storing one lane would stall the next load of them all.
            due = L::select(due.mask(1 << lane), due.splat(self.time(*count)), due);
        }
        saved.due = due;
    }
}

impl<Y: State<Real = f64>> Reduction<Y> for Trajectory<'_> {
    type Output = [Y];
    type Accumulator<L: Lane> = (Saved<L, Y>, Vec<L>);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accumulator<L: Lane>(
        &self,
        _model: &impl Model,
        start: &Y,
        zero: L,
    ) -> Result<Self::Accumulator<L>> {
        check_times("a time to keep", self.times, self.span)?;
        let states = vec![start.clone(); L::COUNT * self.times.len()];
        let saved = Saved { states, counts: vec![0; L::COUNT], due: zero.splat(f64::NAN) };
        Ok((saved, vec![zero; start.as_ref().len()]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<L: Lane>(&self, (saved, _): &mut Self::Accumulator<L>, lanes: u64, t: L, y: &[L]) {
        for lane in lanes_in(lanes) {
            saved.counts[lane] = 0;
        }
        saved.due = L::select(t.mask(lanes), t.splat(self.time(0)), saved.due);
        while lanes & self.reached(saved.due, t) != 0 {
            self.save(saved, lanes, y);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_step<L: Lane, V: Vector<L>>(
        &self,
        (saved, _): &mut Self::Accumulator<L>,
        lanes: u64,
        step: &Step<L, V>,
    ) -> u64 {
        lanes & self.reached(saved.due, step.end)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_time<'t, L: Lane>(&self, (saved, _): &'t Self::Accumulator<L>) -> Option<&'t L> {
        Some(&saved.due)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_interpolant<L: Lane + Number, V: Vector<L>>(
        &self,
        (saved, values): &mut Self::Accumulator<L>,
        mut lanes: u64,
        dense: &DenseStep<'_, L, V>,
        _system: &impl FlowRates<L>,
    ) {
        let step = dense.step;
        while lanes != 0 {
            let theta = (saved.due - step.t) / step.h;
            let inside = theta.below(theta.splat(1.0));
            for (i, &next) in step.next.as_ref().iter().enumerate() {
                values[i] = L::select(inside, dense.value(theta, i), next);
            }
            self.save(saved, lanes, values);
            lanes &= self.reached(saved.due, step.end);
        }
    }

    /// The state at the time of a jump is the one after it.
    fn observe_jumps<L: Lane>(
        &self,
        (saved, _): &mut Self::Accumulator<L>,
        lane: usize,
        t: f64,
        y: &[f64],
        _moved: &[(usize, f64)],
    ) {
        let states = &mut saved.states[lane * self.times.len()..];
        let rows = self.times[..saved.counts[lane]].iter().zip(states).rev();
        rows.take_while(|row| *row.0 == t).for_each(|row| row.1.as_mut().copy_from_slice(y));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<'t, L: Lane>(
        &self,
        (saved, _): &'t mut Self::Accumulator<L>,
        lane: usize,
        _y: &[L],
    ) -> Option<&'t [Y]> {
        let states = &saved.states[lane * self.times.len()..][..self.times.len()];
        states.iter().all(|state| all_finite(state.as_ref())).then_some(states)
    }

    fn watch(&self, _model: &impl Model) -> Result<Watch<'_>> {
        check_times("a time to keep", self.times, self.span).map(|()| Watch::Times(self.times))
    }

    fn present(&self, record: &Record, states: &mut Vec<Y>, keep: impl FnOnce(&[Y])) {
        unpack(&record.saved, (self.times.len(), record.state.len()), states);
        keep(states);
    }
}
