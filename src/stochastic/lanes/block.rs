//! Moving runs into lanes and out of them.

use fearless_simd::prelude::*;

use super::Tape;
use crate::error::Result;
use crate::statistics::Sequence;
use crate::stochastic::plan::{MOST_PER_HEAD, Plan};
use crate::stochastic::run::{Run, Runs};

/// A block is made narrower than asked if its rows would take more bytes than this.
const MOST_BYTES: usize = 1 << 20;

/// How far the runs in one vector have come. The fields are those of [`Run`] and its record.
#[derive(Clone, Copy)]
pub(in crate::stochastic) struct Progress<S: Simd> {
    pub index: S::u64s,
    pub sequence: Sequence<S::u64s>,
    pub time: S::f64s,
    pub count: S::f64s,
    pub mark: S::f64s,
    pub stop: S::f64s,
    pub next_to_save: S::f64s,
    pub tally: S::f64s,
    pub highest: S::f64s,
    pub highest_at: S::f64s,
    /// A bit for each lane that holds a run.
    pub busy: u64,
}

impl<S: Simd> Progress<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_tally(&mut self) {
        let is_higher = self.tally.simd_gt(self.highest);
        self.highest = is_higher.select(self.tally, self.highest);
        self.highest_at = is_higher.select(self.time, self.highest_at);
    }
}

pub(in crate::stochastic) struct Block<S: Simd> {
    pub simd: S,
    pub tape: Tape,
    /// The tape's rows, each `stride` vectors long.
    pub values: Vec<S::f64s>,
    pub stride: usize,
    /// No later vector holds a run.
    pub used: usize,
    pub progress: Vec<Progress<S>>,
    /// The run in each lane. Its record is up to date only after `read`.
    pub runs: Vec<Run>,
    pub busy: usize,
}

impl<S: Simd> Block<S> {
    /// A block of about so many `lanes` at most, filled with `first` and the next of `runs`.
    pub fn new(simd: S, runs: &mut Runs<'_>, first: Run, lanes: usize) -> Self {
        let (tape, zero) =
            (Tape::new(runs.plan, first.parameters.len()), S::f64s::splat(simd, 0.0));
        let lanes = lanes.min(runs.source.remaining().saturating_add(1));
        let room = MOST_BYTES / (size_of::<S::f64s>() * (tape.rows + tape.rates.len()));
        let stride = lanes.div_ceil(S::f64s::LEN).min(room).max(1);
        let idle = Progress {
            index: zero.to_bits(),
            sequence: Sequence([zero.to_bits(); 2]),
            time: zero,
            count: zero,
            mark: zero,
            stop: zero,
            next_to_save: zero,
            tally: zero,
            highest: zero,
            highest_at: zero,
            busy: 0,
        };
        let mut block = Self {
            simd,
            // Idle lanes are computed too, and ones keep them off the slow paths of functions.
            values: vec![S::f64s::splat(simd, 1.0); tape.rows * stride],
            tape,
            stride,
            used: stride,
            progress: vec![idle; stride],
            runs: std::iter::repeat_with(Run::default).take(stride * S::f64s::LEN).collect(),
            busy: 0,
        };
        block.runs[0] = first;
        block.write(runs.plan, 0);
        (1..block.runs.len()).for_each(|lane| block.refill(runs, lane));
        block
    }

    fn refill(&mut self, runs: &mut Runs<'_>, lane: usize) {
        if runs.start(&mut self.runs[lane]) {
            self.write(runs.plan, lane);
        } else {
            self.vacate(lane);
        }
    }

    /// Lets the run in `lane` go on after it was seen to, or replaces it if it has ended or failed.
    pub fn resume(&mut self, runs: &mut Runs<'_>, lane: usize, outcome: Result<()>) {
        if outcome.is_ok() && !self.runs[lane].has_ended(runs.plan) {
            self.write(runs.plan, lane);
        } else {
            runs.finish(&mut self.runs[lane], outcome);
            self.refill(runs, lane);
        }
    }

    pub fn is_busy(&self, lane: usize) -> bool {
        self.progress[lane / S::f64s::LEN].busy >> (lane % S::f64s::LEN) & 1 == 1
    }

    /// Brings the run in `lane` up to date.
    pub fn read(&mut self, lane: usize) -> &mut Run {
        let (vector, k, run) = (lane / S::f64s::LEN, lane % S::f64s::LEN, &mut self.runs[lane]);
        let (own, record) = (&self.progress[vector], &mut run.record);
        (record.time, run.count, run.mark) = (own.time[k], own.count[k], own.mark[k]);
        run.sequence = Sequence([own.sequence.0[0][k], own.sequence.0[1][k]]);
        (record.tally, record.highest, record.highest_at) =
            (own.tally[k], own.highest[k], own.highest_at[k]);
        for (i, count) in record.state.iter_mut().enumerate() {
            *count = self.values[(Tape::STATE + i) * self.stride + vector][k];
        }
        run
    }

    /// Brings `lane` up to date with its run.
    fn write(&mut self, plan: &Plan<'_>, lane: usize) {
        let (vector, k, run) = (lane / S::f64s::LEN, lane % S::f64s::LEN, &self.runs[lane]);
        let (own, record) = (&mut self.progress[vector], &run.record);
        self.busy += usize::from(own.busy >> k & 1 == 0);
        own.busy |= 1 << k;
        (own.index[k], own.time[k]) = (run.index as u64, record.time);
        (own.count[k], own.mark[k]) = (run.count, run.mark);
        (own.sequence.0[0][k], own.sequence.0[1][k]) = run.sequence.0.into();
        (own.stop[k], own.next_to_save[k]) = (run.stop(), run.next_to_save(plan));
        (own.tally[k], own.highest[k], own.highest_at[k]) =
            (record.tally, record.highest, record.highest_at);
        let clock = [run.clock(plan)];
        for (row, &value) in clock.iter().chain(&record.state).chain(&run.parameters).enumerate() {
            self.values[row * self.stride + vector][k] = value;
        }
    }

    /// Notes that the run in `lane` has saved some states, and changed in no other way.
    pub fn write_saved(&mut self, plan: &Plan<'_>, lane: usize) {
        self.progress[lane / S::f64s::LEN].next_to_save[lane % S::f64s::LEN] =
            self.runs[lane].next_to_save(plan);
    }

    fn vacate(&mut self, lane: usize) {
        self.busy -= usize::from(self.is_busy(lane));
        let (own, k) = (&mut self.progress[lane / S::f64s::LEN], lane % S::f64s::LEN);
        own.busy &= !(1 << k);
        own.mark[k] = 0.0;
    }

    /// Moves the last runs into idle lanes, if that frees a vector.
    pub fn pack(&mut self, plan: &Plan<'_>) {
        let (needed, mut idle) = (self.busy.div_ceil(S::f64s::LEN), 0);
        for lane in needed * S::f64s::LEN..self.used * S::f64s::LEN {
            if self.is_busy(lane) {
                while self.is_busy(idle) {
                    idle += 1;
                }
                self.read(lane);
                self.vacate(lane);
                self.runs.swap(idle, lane);
                self.write(plan, idle);
            }
        }
        self.used = needed;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compute_rates(&mut self) {
        self.tape.run(self.simd, &mut self.values, self.stride, self.used);
    }

    /// Where a compartment's vector is among the `values`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn state(&self, compartment: usize, vector: usize) -> usize {
        (Tape::STATE + compartment) * self.stride + vector
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn rate(&self, flow: usize, vector: usize) -> S::f64s {
        self.values[self.tape.rates[flow] * self.stride + vector]
    }

    /// The lanes in which `rate` can be that of events that leave `source`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_sound(&self, rate: S::f64s, source: Option<usize>, vector: usize) -> S::mask64s {
        let most = match source {
            Some(source) => self.values[self.state(source, vector)].min(1.0) * MOST_PER_HEAD,
            None => S::f64s::splat(self.simd, MOST_PER_HEAD),
        };
        rate.simd_ge(0.0) & rate.simd_le(most)
    }
}
