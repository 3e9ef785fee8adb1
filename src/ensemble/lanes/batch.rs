//! Loading runs into lanes, taking them past their stops and unloading them, for any kind of step.

use super::front::{Front, Rates, System, set_lane};
use super::observer::Observer;
use super::run::{Planner, Run};
use super::source::{Plan, Runs};
use crate::methods::Settings;
use crate::scalar::{Lane, lanes_in};

/// The indices of the runs that the lanes have given up.
#[derive(Default)]
pub(in crate::ensemble) struct Leftovers {
    /// Those that explicit steps would take too long for.
    pub stiff: Vec<usize>,
    pub alone: Vec<usize>,
}

/// Runs that share their flows, and all that is compiled for them.
pub(in crate::ensemble) struct Batch<'a, L> {
    pub runs: &'a mut dyn Runs,
    pub rates: &'a dyn Rates<L>,
    pub observer: &'a mut dyn Observer<L>,
    pub settings: &'a Settings<'a>,
    /// How many of a step's slots the explicit formula uses.
    pub slots: usize,
    pub span: (f64, f64),
    pub left: &'a mut Leftovers,
    pub zero: &'a L,
}

/// A run in each lane.
pub(super) struct Crew<L> {
    pub front: Front<L>,
    /// Boxed, since they move from one crew to another.
    #[allow(clippy::vec_box)]
    pub runs: Vec<Box<Run>>,
    /// The lanes whose runs are not plain.
    pub planned: u64,
}

/// What has become of the lanes that reached a stop.
#[derive(Clone, Copy, Default)]
pub(super) struct Arrivals {
    pub resumed: u64,
    pub ended: u64,
    pub refused: u64,
}

impl<L: Lane> Batch<'_, L> {
    pub const ALL: u64 = u64::MAX >> (u64::BITS as usize - L::COUNT);

    /// Leaves all runs to be solved alone.
    pub fn refuse(self) {
        let mut run = Run::new(self.runs.sizes(), self.span);
        while self.runs.next(&mut run, &mut |_, _, _| false, &mut self.left.alone) {
            self.left.alone.push(run.index);
        }
    }

    #[inline(never)]
    pub(super) fn crew(&self, slots: usize) -> Crew<L> {
        let (sizes, start) = (self.runs.sizes(), self.zero.splat(self.span.0));
        let runs = (0..L::COUNT).map(|_| Box::new(Run::new(sizes, self.span))).collect();
        Crew { front: Front::new(sizes, slots, self.settings, &start), runs, planned: 0 }
    }

    /// Puts new runs in `lanes`, after any pulses at their start. Returns the lanes filled, which
    /// are fewer at the batch's end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn load(&mut self, lanes: u64, crew: &mut Crew<L>, planner: &mut Planner) -> u64 {
        let (Front { step, legs, .. }, (start, end)) = (&mut crew.front, self.span);
        let (mut loaded, chosen) = (0, self.zero.mask(lanes));
        legs.earliest = L::select(chosen, self.zero.splat(start.min(end)), legs.earliest);
        legs.latest = L::select(chosen, self.zero.splat(start.max(end)), legs.latest);
        legs.stop = L::select(chosen, self.zero.splat(end), legs.stop);
        crew.planned &= !lanes;
        for lane in lanes_in(lanes) {
            let run = &mut *crew.runs[lane];
            let plan: Plan<'_> = &mut |run, outline, graph| planner.plan(run, outline, graph);
            if !self.runs.next(run, plan, &mut self.left.alone) {
                break;
            }
            legs.set_constants(lane, &run.parameters);
            set_lane(&mut step.y, lane, if run.has_jumped() { &run.after } else { &run.state });
            if !run.is_plain {
                run.set_leg(lane, legs);
                crew.planned |= 1 << lane;
            }
            loaded |= 1 << lane;
        }
        loaded
    }

    /// Shows the observer the start of the runs in `lanes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn begin(&mut self, lanes: u64, Crew { front, runs, planned }: &mut Crew<L>) {
        if !self.observer.sees_steps() {
            return;
        }
        let jumped = || lanes_in(lanes & *planned).filter(|&lane| runs[lane].has_jumped());
        for lane in jumped() {
            set_lane(&mut front.step.y, lane, &runs[lane].state);
        }
        self.observer.begin(lanes, &front.step.t, &front.step.y);
        for lane in jumped() {
            set_lane(&mut front.step.y, lane, &runs[lane].after);
            self.observer.jump(lane, self.span.0, &runs[lane].after, &runs[lane].moved);
        }
    }

    /// Takes the slope at the start of the step afresh. It is the same to the bit in lanes that have
    /// not met a stop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn restart(&self, Front { step, legs, .. }: &mut Front<L>) {
        step.restart(&System { rates: self.rates, legs });
    }

    /// Makes the pulses of the runs that have reached a stop in `lanes`, and puts them on their next legs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn arrive(
        &mut self,
        lanes: u64,
        crew: &mut Crew<L>,
        planner: &mut Planner,
    ) -> Arrivals {
        let Front { step, legs, .. } = &mut crew.front;
        let mut arrivals = Arrivals { ended: lanes & !crew.planned, ..Arrivals::default() };
        for lane in lanes_in(lanes & crew.planned) {
            let (run, time) = (&mut *crew.runs[lane], legs.stop.get(lane));
            if run.pass(time) {
                for (value, lanes) in run.state.iter_mut().zip(&step.y) {
                    *value = lanes.get(lane);
                }
                if !planner.pulse(run, time) {
                    arrivals.refused |= 1 << lane;
                    continue;
                }
                set_lane(&mut step.y, lane, &run.after);
                self.observer.jump(lane, time, &run.after, &run.moved);
            }
            if time == self.span.1 {
                arrivals.ended |= 1 << lane;
            } else {
                run.set_leg(lane, legs);
                arrivals.resumed |= 1 << lane;
            }
        }
        arrivals
    }

    /// Reports the runs that have `ended`, and gives up those that have `failed`.
    ///
    /// Once a state is not finite it stays so, and needs checking only here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn unload(&mut self, ended: u64, failed: u64, Crew { front, runs, .. }: &Crew<L>) {
        if ended | failed == 0 {
            return;
        }
        // Multiplying by zero gives NaN for a value that is not finite, and zero otherwise.
        let (zero, y) = (*self.zero, &front.step.y);
        let mut zero_or_nan = zero;
        for (&value, &slope) in y.iter().zip(&front.step.k[0]) {
            zero_or_nan = value.times_plus(zero, slope.times_plus(zero, zero_or_nan));
        }
        let valid = L::bits(zero_or_nan.at_most(zero)) & !failed;
        for lane in lanes_in(ended | failed) {
            if valid >> lane & 1 == 0 || !self.observer.finish(lane, runs[lane].index, y) {
                self.left.alone.push(runs[lane].index);
            }
        }
    }
}
