//! Fixed steps in whole individuals, across lanes. Even one run is made this way.
//!
//! Those who leave a compartment are one binomial draw. They are then shared among its flows by a
//! further draw for each flow but the last, which makes the exits multinomial.

use fearless_simd::prelude::*;

use super::lanes::{Block, Progress, Tape};
use super::plan::{LARGEST_COUNT, MOST_PER_HEAD, Plan};
use super::run::{Run, Runs};
use super::watch::{Move, Watch};
use crate::error::{Error, Result, require_at_most};
use crate::scalar::elementary::exp;
use crate::scalar::lanes_in;
use crate::statistics::{Binomials, POISSON_TRIALS, as_integers, unit_gamma};

/// The last few draws of a step are retried on their own, and a wide block shares that cost.
const LANES: usize = 256;
/// Below this hazard, 1 − e⁻ˣ comes from its series.
const SMALL_HAZARD: f64 = 1.0 / 16.0;

/// Times closer than this differ only by rounding.
pub(super) fn slack((start, end): (f64, f64), step: f64) -> f64 {
    (4.0 * f64::EPSILON * start.abs().max(end.abs())).min(0.25 * step)
}

pub(super) fn check_grid(span: (f64, f64), step: f64, limit: u64) -> Result<()> {
    let remedy = "take longer steps, or raise it with `.max_steps(..)` on the method";
    require_at_most(limit, (span.1 - span.0 - slack(span, step)) / step, "steps", remedy)?;
    let time = span.0.abs().max(span.1.abs());
    if span.0 < span.1 && step < 16.0 * f64::EPSILON * time {
        return Err(Error::StepTooSmall { time, step });
    }
    Ok(())
}

/// `noises` says which flows each noise acts on, and its intensity.
pub(super) fn make_runs<'a>(mut runs: Runs<'a>, step: f64, noises: &'a [(Vec<bool>, f64)]) {
    let mut first = Run::default();
    if runs.start(&mut first) {
        fearless_simd::dispatch!(runs.plan.level, simd => {
            Stepper::new(simd, runs, first, step, noises).run();
        });
    }
}

/// The flows that leave one compartment, or one flow from outside.
struct Exits {
    source: Option<usize>,
    flows: Vec<usize>,
}

struct Stepper<'a, S: Simd> {
    runs: Runs<'a>,
    block: Block<S>,
    step: f64,
    slack: f64,
    noises: &'a [(Vec<bool>, f64)],
    /// Those with the most flows come first.
    exits: Vec<Exits>,
    binomials: Binomials<S>,
    /// For each vector, the end of its step.
    ends: Vec<S::f64s>,
    /// A row for each flow: how many are expected along it in the step, and how many then moved.
    expected: Vec<S::f64s>,
    moved: Vec<S::f64s>,
}

impl<'a, S: Simd> Stepper<'a, S> {
    fn new(
        simd: S,
        mut runs: Runs<'a>,
        first: Run,
        step: f64,
        noises: &'a [(Vec<bool>, f64)],
    ) -> Self {
        let (plan, flows) = (runs.plan, runs.plan.flows());
        let block = Block::new(simd, &mut runs, first, LANES);

        let mut order: Vec<_> = (0..flows.len()).collect();
        order.sort_by_key(|&k| flows[k].from);
        let groups =
            order.chunk_by(|&a, &b| flows[a].from.is_some() && flows[a].from == flows[b].from);
        let mut exits: Vec<_> =
            groups.map(|own| Exits { source: flows[own[0]].from, flows: own.to_vec() }).collect();
        exits.sort_by_key(|exits| std::cmp::Reverse(exits.flows.len()));

        let rows = |count: usize| vec![S::f64s::splat(simd, 0.0); count * block.stride];
        let (ends, expected, moved) = (rows(1), rows(flows.len()), rows(flows.len()));
        let binomials = Binomials::new(simd, plan.seed, exits.len() * block.stride);
        let slack = slack(plan.span, step);
        Self { runs, block, step, slack, noises, exits, binomials, ends, expected, moved }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run(mut self) {
        loop {
            self.block.pack(self.runs.plan);
            if self.block.busy == 0 {
                return;
            }
            self.choose_ends();
            self.block.compute_rates();
            if self.expect() {
                self.add_noise();
                self.draw_exits();
                self.share_exits();
                self.advance();
            }
        }
    }

    /// The next time on the grid. Multiplying, not summing, keeps rounding from drifting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn grid(&self, own: &Progress<S>) -> S::f64s {
        (own.mark + 1.0) * self.step + self.runs.plan.span.0
    }

    /// Finds where each step ends, and saves the states that are wanted before then.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn choose_ends(&mut self) {
        for vector in 0..self.block.used {
            let own = &self.block.progress[vector];
            let grid = self.grid(own);
            let end = (own.stop - grid).simd_le(self.slack).select(own.stop, grid);
            self.ends[vector] = end;
            // A rate that is linear in time has its mean in the middle of the step.
            self.block.values[Tape::TIME * self.block.stride + vector] =
                own.time + (end - own.time) * 0.5;
            for k in lanes_in(own.busy & own.next_to_save.simd_lt(end - self.slack).to_bitmask()) {
                let (lane, time) = (vector * S::f64s::LEN + k, self.ends[vector][k] - self.slack);
                self.block.read(lane).save_before(self.runs.plan, time);
                self.block.write_saved(self.runs.plan, lane);
            }
        }
    }

    /// Multiplies the rates by the steps. Returns false if some run failed, and was replaced.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self) -> bool {
        let (plan, mut is_ready) = (self.runs.plan, true);
        for vector in 0..self.block.used {
            let (block, own) = (&self.block, &self.block.progress[vector]);
            let (length, busy) = (self.ends[vector] - own.time, own.busy);
            let (is_busy, zero) =
                (S::mask64s::from_bitmask(block.simd, busy), S::f64s::splat(block.simd, 0.0));
            let mut is_sound = is_busy;
            for (k, flow) in plan.flows().iter().enumerate() {
                let rate = block.rate(k, vector);
                is_sound &= block.is_sound(rate, flow.from, vector);
                let expected = (rate * length).min(MOST_PER_HEAD);
                self.expected[k * block.stride + vector] = is_busy.select(expected, zero);
            }
            for k in lanes_in(busy & !is_sound.to_bitmask()) {
                let time = self.block.values[Tape::TIME * self.block.stride + vector][k];
                let lane = vector * S::f64s::LEN + k;
                let fault = plan.fault(self.block.read(lane).at(time));
                self.block.resume(&mut self.runs, lane, Err(fault));
                is_ready = false;
            }
        }
        is_ready
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add_noise(&mut self) {
        let (plan, block) = (self.runs.plan, &self.block);
        for (noise, (chosen, intensity)) in self.noises.iter().enumerate() {
            for (vector, own) in block.progress[..block.used].iter().enumerate() {
                let shape = (self.ends[vector] - own.time) / (intensity * intensity);
                let factor = unit_gamma::<S>(plan.seed, shape, own.index, counter(own, noise));
                for k in (0..plan.flows().len()).filter(|&k| chosen[k]) {
                    self.expected[k * block.stride + vector] *= factor;
                }
            }
        }
    }

    /// Draws how many leave each compartment or arrive, and gives them all to the last of its flows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn draw_exits(&mut self) {
        let (block, stride) = (&self.block, self.block.stride);
        for (place, Exits { source, flows }) in self.exits.iter().enumerate() {
            for (vector, own) in block.progress[..block.used].iter().enumerate() {
                let expected = sum::<S>(&self.expected, flows, stride, vector);
                let (n, p) = match *source {
                    Some(source) => {
                        let n = block.values[block.state(source, vector)];
                        (n, chance_of_leaving::<S>(expected / n.max(1.0)))
                    }
                    None => (
                        S::f64s::splat(block.simd, POISSON_TRIALS),
                        expected * POISSON_TRIALS.recip(),
                    ),
                };
                let counter = counter(own, flows[flows.len() - 1]);
                self.binomials.ask(place * stride + vector, n, p, own.index, counter);
            }
        }
        self.binomials.draw();
        for (place, Exits { flows, .. }) in self.exits.iter().enumerate() {
            for vector in 0..block.used {
                self.moved[flows[flows.len() - 1] * stride + vector] =
                    self.binomials.at(place * stride + vector);
            }
        }
    }

    /// Lets each of a compartment's other flows in turn take its share from the last.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn share_exits(&mut self) {
        let (block, stride) = (&self.block, self.block.stride);
        for turn in 0.. {
            let exits = &self.exits[..self.exits.partition_point(|own| own.flows.len() > turn + 1)];
            if exits.is_empty() {
                return;
            }
            for (place, Exits { flows, .. }) in exits.iter().enumerate() {
                for (vector, own) in block.progress[..block.used].iter().enumerate() {
                    let left = self.moved[flows[flows.len() - 1] * stride + vector];
                    let all = sum::<S>(&self.expected, &flows[turn..], stride, vector);
                    let share = self.expected[flows[turn] * stride + vector] / all;
                    let counter = counter(own, flows[turn]);
                    self.binomials.ask(place * stride + vector, left, share, own.index, counter);
                }
            }
            self.binomials.draw();
            for (place, Exits { flows, .. }) in exits.iter().enumerate() {
                for vector in 0..block.used {
                    let taken = self.binomials.at(place * stride + vector);
                    self.moved[flows[turn] * stride + vector] = taken;
                    self.moved[flows[flows.len() - 1] * stride + vector] -= taken;
                }
            }
        }
    }

    /// Makes the moves, and sees to the runs that have reached a stop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) {
        let (plan, stride) = (self.runs.plan, self.block.stride);
        for vector in 0..self.block.used {
            let (grid, end) = (self.grid(&self.block.progress[vector]), self.ends[vector]);
            let (block, mut largest) = (&mut self.block, S::f64s::splat(grid.token(), 0.0));
            // All leave before any arrive, so that no count passes through more than it ends with.
            for (k, flow) in plan.flows().iter().enumerate() {
                if let Some(from) = flow.from.map(|from| block.state(from, vector)) {
                    block.values[from] -= self.moved[k * stride + vector];
                }
            }
            for (k, flow) in plan.flows().iter().enumerate() {
                if let Some(to) = flow.to.map(|to| block.state(to, vector)) {
                    block.values[to] += self.moved[k * stride + vector];
                    largest = largest.max(block.values[to]);
                }
            }
            let own = &mut block.progress[vector];
            own.mark = (grid - end).simd_le(self.slack).select(own.mark + 1.0, own.mark);
            (own.time, own.count) = (end, own.count + 1.0);
            if !plan.weights.is_empty() {
                for (k, &weight) in plan.weights[..plan.flows().len()].iter().enumerate() {
                    own.tally += self.moved[k * stride + vector] * weight;
                }
                own.note_tally();
            }
            let is_due = end.simd_ge(own.stop)
                | own.tally.simd_le(plan.watch.floor())
                | largest.simd_gt(LARGEST_COUNT);
            let due =
                if matches!(plan.watch, Watch::Moves(_)) { u64::MAX } else { is_due.to_bitmask() };
            for k in lanes_in(own.busy & due) {
                self.attend(vector, k);
            }
        }
    }

    #[inline(never)]
    fn attend(&mut self, vector: usize, k: usize) {
        let (plan, lane, stride) = (self.runs.plan, vector * S::f64s::LEN + k, self.block.stride);
        let run = self.block.read(lane);
        let outcome = settle(plan, run, &|flow| self.moved[flow * stride + vector][k]);
        self.block.resume(&mut self.runs, lane, outcome);
    }
}

/// Ends a step in which `moved(flow)` passed along each flow.
fn settle(plan: &Plan<'_>, run: &mut Run, moved: &dyn Fn(usize) -> f64) -> Result<()> {
    let time = run.record.time;
    plan.require_countable(time, &run.record.state)?;
    for transfer in 0..plan.flows().len() {
        run.list(plan, Move { time, transfer, count: moved(transfer) })?;
    }
    if time >= run.stop() && run.record.tally > plan.watch.floor() {
        run.arrive(plan)
    } else {
        Ok(())
    }
}

/// The counter of the random numbers for a flow or a noise in this step.
#[cfg_attr(not(debug_assertions), inline(always))]
fn counter<S: Simd>(own: &Progress<S>, which: usize) -> S::u64s {
    as_integers::<S>(own.count) | (which as u64) << 32
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn sum<S: Simd>(values: &[S::f64s], rows: &[usize], stride: usize, vector: usize) -> S::f64s {
    let mut sum = values[rows[0] * stride + vector];
    for row in &rows[1..] {
        sum += values[row * stride + vector];
    }
    sum
}

/// 1 − e⁻ˣ, with all its digits for the least `hazard` too.
#[cfg_attr(not(debug_assertions), inline(always))]
fn chance_of_leaving<S: Simd>(hazard: S::f64s) -> S::f64s {
    let (x, square) = (hazard, hazard * hazard);
    let low = (x * (-1.0 / 2.0) + 1.0) + (x * (-1.0 / 24.0) + 1.0 / 6.0) * square;
    let high = (x * (-1.0 / 720.0) + 1.0 / 120.0) + (x * (-1.0 / 40320.0) + 1.0 / 5040.0) * square;
    let series = x * (low + high * (square * square));
    let is_small = x.simd_lt(SMALL_HAZARD);
    if is_small.all_true() { series } else { is_small.select(series, -exp::<S>(-x) + 1.0) }
}
