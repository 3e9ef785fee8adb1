//! The direct method across lanes. Each lane has its own time, and takes a new run as its own ends.

use std::cell::Cell;

use fearless_simd::prelude::*;

use super::alone::{Burst, complete};
use super::direct::attend;
use crate::scalar::lanes_in;
use crate::statistics::{Sequence, exponential, uniform};
use crate::stochastic::lanes::{Block, Tape};
use crate::stochastic::plan::MOST_PER_HEAD;
use crate::stochastic::run::{Run, Runs};
use crate::stochastic::watch::Watch;

const LANES: usize = 96;
/// Fewer runs than this are quicker one by one.
const FEWEST_RUNS: usize = 10;

pub(super) fn make_runs(mut runs: Runs<'_>, fire: &dyn Fn(&mut Burst<'_>)) {
    let (plan, mut run) = (runs.plan, Run::default());
    let mut unfinished = Vec::new();
    if runs.source.remaining() >= FEWEST_RUNS
        && !matches!(plan.watch, Watch::Moves(_))
        && runs.start(&mut run)
    {
        let first = std::mem::take(&mut run);
        unfinished =
            fearless_simd::dispatch!(plan.level, simd => Events::new(simd, &mut runs, first).run());
    }
    while unfinished.pop().map(|next| run = next).is_some() || runs.start(&mut run) {
        let outcome = complete(plan, &mut run, fire);
        runs.finish(&mut run, outcome);
    }
}

/// One vector's next events, as they are worked out.
#[derive(Clone, Copy)]
struct Event<S: Simd> {
    /// The random numbers that come after these.
    sequence: Sequence<S::u64s>,
    /// The wait at unit rate, and then the event's time.
    time: S::f64s,
    /// A uniform number, and then that share of the total rate, or −1 if there is no event.
    target: S::f64s,
    /// It is negative if some rate is, or leaves an empty compartment.
    margin: S::f64s,
    /// A bit for each run that cannot have its event.
    waiting: u64,
}

struct Events<'a, 'r, S: Simd> {
    runs: &'r mut Runs<'a>,
    block: Block<S>,
    events: Vec<Event<S>>,
    /// A row of zeros, and then for each flow the sum of the rates up to its own.
    sums: Vec<S::f64s>,
    /// A row that takes the moves to and from the outside.
    outside: Vec<S::f64s>,
}

impl<'a, 'r, S: Simd> Events<'a, 'r, S> {
    fn new(simd: S, runs: &'r mut Runs<'a>, first: Run) -> Self {
        let (block, zero) = (Block::new(simd, runs, first, LANES), S::f64s::splat(simd, 0.0));
        let sequence = Sequence([zero.to_bits(); 2]);
        let event = Event { sequence, time: zero, target: zero, margin: zero, waiting: 0 };
        let sums = vec![zero; (runs.plan.flows().len() + 1) * block.stride];
        Self {
            events: vec![event; block.stride],
            sums,
            outside: vec![zero; block.stride],
            runs,
            block,
        }
    }

    /// Returns the last few runs unfinished.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(mut self) -> Vec<Run> {
        while self.block.busy >= FEWEST_RUNS {
            if self.block.busy + S::f64s::LEN <= self.block.used * S::f64s::LEN {
                self.block.pack(self.runs.plan);
            }
            self.block.compute_rates();
            self.draw();
            self.add_up_rates();
            let is_any_waiting = self.advance();
            self.make_moves();
            if is_any_waiting {
                self.attend();
            }
        }
        let busy: Vec<_> = (0..self.block.runs.len()).filter(|&k| self.block.is_busy(k)).collect();
        busy.into_iter().map(|lane| std::mem::take(self.block.read(lane))).collect()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn draw(&mut self) {
        let zero = S::f64s::splat(self.block.simd, 0.0);
        for (event, own) in self.events.iter_mut().zip(&self.block.progress[..self.block.used]) {
            let mut sequence = own.sequence;
            event.time = S::f64s::from_bits(sequence.next(std::ops::Add::add));
            event.target = uniform::<S>(sequence.next(std::ops::Add::add));
            (event.sequence, event.margin) = (sequence, zero);
        }
        // The processor overlaps more of these long chains in a loop of their own.
        for event in &mut self.events[..self.block.used] {
            event.time = exponential::<S>(event.time.to_bits());
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_up_rates(&mut self) {
        let Block { values, stride, used, tape, .. } = &self.block;
        let row = |row: usize| &values[row * stride..][..*used];
        for (k, (flow, &rate)) in self.runs.plan.flows().iter().zip(&tape.rates).enumerate() {
            // A flow from outside is its own source here, which passes the test.
            let (rates, sources) =
                (row(rate), row(flow.from.map_or(rate, |from| Tape::STATE + from)));
            let (earlier, sums) = self.sums[k * stride..].split_at_mut(*stride);
            let (events, earlier, sums) =
                (&mut self.events[..*used], &earlier[..*used], &mut sums[..*used]);
            for v in 0..*used {
                let room = (sources[v] * MOST_PER_HEAD - rates[v]).min(rates[v]);
                (sums[v], events[v].margin) = (earlier[v] + rates[v], events[v].margin.min(room));
            }
        }
    }

    /// Takes each run that can have its event to that time. Returns whether any cannot.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) -> bool {
        let (simd, floor, mut waiting) = (self.block.simd, self.runs.plan.watch.floor(), 0);
        let (zero, one) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, 1.0));
        let totals = &self.sums[self.sums.len() - self.block.stride..][..self.block.used];
        for ((event, own), &total) in
            self.events.iter_mut().zip(&mut self.block.progress).zip(totals)
        {
            let is_sound = event.margin.simd_ge(0.0) & total.simd_le(MOST_PER_HEAD);
            let next = is_sound.select(own.time + event.time / total, zero + f64::NAN);
            // Idle lanes stand still, since their mark is 0.
            let fires = next.simd_lt(own.stop)
                & next.simd_le(own.next_to_save)
                & own.count.simd_lt(own.mark)
                & own.tally.simd_gt(floor);
            (event.time, event.target) = (next, fires.select(event.target * total, -one));
            event.waiting = own.busy & !fires.to_bitmask();
            (own.time, own.count) =
                (fires.select(next, own.time), fires.select(own.count + one, own.count));
            own.sequence.0[0] = fires.select(event.sequence.0[0], own.sequence.0[0]);
            own.sequence.0[1] = fires.select(event.sequence.0[1], own.sequence.0[1]);
            waiting |= event.waiting;
        }
        waiting != 0
    }

    /// Moves one individual along the first flow whose sum passes the target.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn make_moves(&mut self) {
        let (plan, Block { simd, values, stride, used, progress, .. }) =
            (self.runs.plan, &mut self.block);
        let (stride, used, one) = (*stride, *used, S::f64s::splat(*simd, 1.0));
        let values = Cell::from_mut(&mut values[..]).as_slice_of_cells();
        let outside = Cell::from_mut(&mut self.outside[..]).as_slice_of_cells();
        let row = |end: Option<usize>| {
            &end.map_or(outside, |end| &values[(Tape::STATE + end) * stride..])[..used]
        };
        let (events, progress) = (&self.events[..used], &mut progress[..used]);
        for (k, flow) in plan.flows().iter().enumerate() {
            let (from, to) = (row(flow.from), row(flow.to));
            let (earlier, sums) =
                (&self.sums[k * stride..][..used], &self.sums[(k + 1) * stride..][..used]);
            let weight = plan.weights.get(k).copied().unwrap_or(0.0);
            for v in 0..used {
                let fires =
                    earlier[v].simd_le(events[v].target) & events[v].target.simd_lt(sums[v]);
                from[v].set(fires.select(from[v].get() - one, from[v].get()));
                to[v].set(fires.select(to[v].get() + one, to[v].get()));
                if weight != 0.0 {
                    progress[v].tally = fires.select(progress[v].tally + weight, progress[v].tally);
                }
            }
        }
        if !plan.weights.is_empty() {
            for own in progress {
                own.note_tally();
            }
        }
    }

    #[inline(never)]
    fn attend(&mut self) {
        for (vector, event) in self.events[..self.block.used].iter().enumerate() {
            for k in lanes_in(event.waiting) {
                let lane = vector * S::f64s::LEN + k;
                let outcome = attend(self.runs.plan, self.block.read(lane), event.time[k]);
                self.block.resume(self.runs, lane, outcome);
            }
        }
    }
}
