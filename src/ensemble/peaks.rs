//! Keeping each run's peak.

use super::reduction::{DenseStep, FlowRates, Reduction};
use super::{Ensemble, Simulator};
use crate::compartmental::Model;
use crate::error::Result;
use crate::methods::{END, MOST_TERMS, Step};
use crate::scalar::{Lane, Number, lanes_in};
use crate::solve::{Peak, highest_point};
use crate::stochastic::{Record, Watch};
use crate::system::{State, Total, Vector, total_of};

impl<M: Model, Y: State<Real = f64>> Ensemble<'_, M, Y> {
    /// The time and height of each run's highest value of a compartment, or of a [`Total`].
    /// Peaks between steps are found on the interpolant.
    #[must_use]
    pub fn peaks(
        &self,
        method: impl Simulator,
        compartments: impl Total + Sync,
    ) -> Vec<Result<Peak>> {
        self.collect(&method, &Highest(&compartments), 0, &|_, &peak| peak)
    }
}

struct Highest<'a>(&'a (dyn Total + Sync));

struct Best<L> {
    members: Vec<usize>,
    time: L,
    value: L,
    finished: Peak,
}

impl<Y: State> Reduction<Y> for Highest<'_> {
    type Output = Peak;
    type Accumulator<L: Lane> = Best<L>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn accumulator<L: Lane>(&self, model: &impl Model, _start: &Y, zero: L) -> Result<Best<L>> {
        let members =
            self.0.indices_in(Some(&model.compartment_names()), model.compartment_count())?;
        Ok(Best { members, time: zero, value: zero, finished: Peak { time: 0.0, value: 0.0 } })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<L: Lane>(&self, best: &mut Best<L>, lanes: u64, t: L, y: &[L]) {
        best.time = L::select(t.mask(lanes), t, best.time);
        best.value = L::select(t.mask(lanes), total_of(y, &best.members), best.value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_step<L: Lane, V: Vector<L>>(
        &self,
        best: &mut Best<L>,
        lanes: u64,
        step: &Step<L, V>,
    ) -> u64 {
        let (members, zero) = (&best.members[..], step.h.splat(0.0));
        let (from, to) =
            (total_of(step.y.as_ref(), members), total_of(step.next.as_ref(), members));
        let higher = zero.mask(lanes) & best.value.below(to);
        best.time = L::select(higher, step.end, best.time);
        best.value = L::select(higher, to, best.value);

        // A curve turns inside the step if it rises somewhere and later falls.
        let (first, last) = (
            step.h * total_of(step.k[0].as_ref(), members),
            step.h * total_of(step.k[END].as_ref(), members),
        );
        let rises_then_falls = |earlier: L, later: L| zero.below(earlier) & later.below(zero);
        lanes
            & L::bits(
                rises_then_falls(first, last)
                    | rises_then_falls(first, to - from)
                    | rises_then_falls(to - from, last),
            )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn observe_interpolant<L: Lane + Number, V: Vector<L>>(
        &self,
        best: &mut Best<L>,
        lanes: u64,
        dense: &DenseStep<'_, L, V>,
        _system: &impl FlowRates<L>,
    ) {
        let (members, step) = (&best.members[..], dense.step);
        let start = total_of(step.y.as_ref(), members);
        let mut totals = [start; MOST_TERMS];
        for (total, term) in totals.iter_mut().zip(&dense.interpolant.terms[..dense.terms]) {
            *total = total_of(term.as_ref(), members);
        }
        for lane in lanes_in(lanes) {
            let terms = totals.map(|total| total.get(lane));
            let (theta, value) = highest_point(start.get(lane), &terms[..dense.terms], 1.0);
            if theta < 1.0 && value > best.value.get(lane) {
                best.value.set(lane, value);
                best.time.set(lane, step.t.get(lane) + theta * step.h.get(lane));
            }
        }
    }

    fn observe_jumps<L: Lane>(
        &self,
        best: &mut Best<L>,
        lane: usize,
        t: f64,
        y: &[f64],
        _moved: &[(usize, f64)],
    ) {
        let value = total_of(y, &best.members);
        if value > best.value.get(lane) {
            best.time.set(lane, t);
            best.value.set(lane, value);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish<'t, L: Lane>(
        &self,
        best: &'t mut Best<L>,
        lane: usize,
        _y: &[L],
    ) -> Option<&'t Peak> {
        best.finished = Peak { time: best.time.get(lane), value: best.value.get(lane) };
        best.finished.value.is_finite().then_some(&best.finished)
    }

    fn watch(&self, model: &impl Model) -> Result<Watch<'_>> {
        let names = model.compartment_names();
        self.0.indices_in(Some(&names), names.len()).map(Watch::Peak)
    }

    fn present(&self, record: &Record, _states: &mut Vec<Y>, keep: impl FnOnce(&Peak)) {
        keep(&Peak { time: record.highest_at, value: record.highest });
    }
}
