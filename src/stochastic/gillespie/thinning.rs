//! Exact runs by thinning, for rates that vary in time and for large models.
//!
//! Candidates arrive at an upper bound on each rate, and are kept in proportion to the true rate at
//! their time (Lewis and Shedler 1979). The bounds hold over a window of time and brackets of the
//! state, so most events change few of them, and a lower bound spares most exact rates (Thanh,
//! Priami and Zunino 2014). Windows and brackets change the work, and never the law.

use super::budget::review;
use super::circuit::{Circuit, Work};
use super::draws::Draws;
use super::wiring::{GATE_COST, Wiring};
use crate::error::{Result, require_at_most};
use crate::scalar::Interval;
use crate::stochastic::plan::{MOST_PER_HEAD, Plan};
use crate::stochastic::run::{Run, Runs};
use crate::stochastic::watch::Move;
use crate::structure::transfer;

const FIRST_SLACK: f64 = 1.0 / 32.0;
const WIDEST_SLACK: f64 = 1.0 / 4.0;
const NARROWEST_SLACK: f64 = 1e-7;
/// A run gives up after so many candidates and windows with no event among them.
const MOST_TRIES: f64 = 1e6;

pub(super) fn make_runs(mut runs: Runs<'_>, is_small: bool) {
    let (plan, mut run) = (runs.plan, Run::default());
    let wiring = Wiring::new(plan, is_small);
    let mut thinning = Thinning {
        plan,
        wiring: &wiring,
        circuit: Circuit::new(plan, &wiring),
        tree: vec![0.0; 2 * plan.flows().len().next_power_of_two()],
        review_interval: 16 * (GATE_COST * (wiring.gates.len() + 8) + wiring.terms.len()),
        length: 1.0,
        window_end: 0.0,
        is_suspect: false,
        in_window: Score::default(),
    };
    while runs.start(&mut run) {
        let outcome = thinning.complete(&mut run);
        runs.finish(&mut run, outcome);
    }
}

/// How many candidates were events, and how many were work in vain.
#[derive(Clone, Copy, Default)]
struct Score {
    events: usize,
    misses: usize,
}

struct Thinning<'a> {
    plan: &'a Plan<'a>,
    wiring: &'a Wiring,
    circuit: Circuit<'a>,
    /// The flows' rates of candidates are its leaves, and each other entry is the sum of two.
    tree: Vec<f64>,
    /// The work between reviews of the brackets. It is far more than that of changing them all.
    review_interval: usize,
    /// The length of a window, and the end of the present one.
    length: f64,
    window_end: f64,
    /// Whether the bounds say that some flow is no event.
    is_suspect: bool,
    in_window: Score,
}

impl Thinning<'_> {
    fn complete(&mut self, run: &mut Run) -> Result<()> {
        let (plan, mut draws, mut events) = (self.plan, Draws::new(run, self.plan.level), 0.0);
        let mut most_draws = MOST_TRIES;
        plan.require_sound_rates(run.at(run.record.time))?;
        self.circuit.set_parameters(&run.parameters);
        self.length = 1.0;
        self.rebuild(run, FIRST_SLACK);
        while !run.has_ended(plan) {
            let remedy = "shorten the span, or simplify how the rates depend on time";
            if run.count > most_draws {
                require_at_most(MOST_TRIES, MOST_TRIES + 1.0, "tries to find an event", remedy)?;
            }
            let (waits, picks) = draws.from(run.count as u64);
            run.count += 1.0;
            if std::mem::take(&mut self.is_suspect) {
                plan.require_sound_rates(run.at(run.record.time))?;
            }
            let total = self.tree[1];
            if total.is_nan() || total > MOST_PER_HEAD {
                self.tighten(run)?;
                continue;
            }
            let next = run.record.time + waits[0] / total;
            if next >= self.window_end {
                self.pass_window(run)?;
                continue;
            }
            run.save_before(plan, next);
            run.record.time = next;
            if let Some(flow) = self.judge(run, picks[0] * total)? {
                if events >= run.mark {
                    run.mark = events + review(plan, run, events)?;
                }
                (events, most_draws) = (events + 1.0, run.count + MOST_TRIES);
                self.fire(run, flow)?;
            }
            self.adapt(run);
        }
        Ok(())
    }

    /// The flow that `target`, a share of the total, falls in, unless the candidate is rejected.
    #[inline]
    fn judge(&mut self, run: &Run, mut target: f64) -> Result<Option<usize>> {
        let (leaves, mut entry) = (self.tree.len() / 2, 1);
        while entry < leaves {
            let left = self.tree[2 * entry];
            let goes_right = target >= left;
            target -= if goes_right { left } else { 0.0 };
            entry = 2 * entry + usize::from(goes_right);
        }
        // What is left of the target is uniform below the flow's bound.
        let flow = entry - leaves;
        if flow >= self.plan.flows().len() {
            return Ok(None);
        }
        let mut rate = self.circuit.bounds(flow).low;
        if target >= rate {
            rate = self.circuit.exact(flow, run.record.time);
            self.in_window.misses += 1;
        }
        let is_empty = self.plan.flows()[flow].from.is_some_and(|i| run.record.state[i] == 0.0);
        if rate.is_nan() || rate < 0.0 || (is_empty && rate > 0.0) {
            self.plan.require_sound_rates(run.at(run.record.time))?;
        }
        Ok((target < rate && !is_empty).then_some(flow))
    }

    #[inline]
    fn fire(&mut self, run: &mut Run, flow: usize) -> Result<()> {
        let (ends, state) = (self.plan.flows()[flow], &mut run.record.state);
        transfer(state, ends.from, ends.to, 1.0);
        for end in [ends.from, ends.to].into_iter().flatten() {
            self.circuit.set(self.wiring.states[end], Interval::point(state[end]));
        }
        self.settle(run);
        self.in_window.events += 1;
        run.observe(self.plan, Move { time: run.record.time, transfer: flow, count: 1.0 })?;
        run.record.note_tally();
        Ok(())
    }

    /// How many misses cost about as much as computing every bound.
    #[inline]
    fn patience(&self) -> usize {
        8 + self.wiring.gates.len() / 8
    }

    /// Balances the two costs of brackets, and halves a window that causes too many misses.
    #[inline]
    fn adapt(&mut self, run: &Run) {
        let (Work { showing, refining }, slack) = (self.circuit.work, self.circuit.slack);
        let Score { events, misses } = self.in_window;
        if showing + refining > self.review_interval {
            self.circuit.work = Work::default();
            if refining > 2 * showing {
                self.rebuild(run, narrower(slack, 2.0));
            } else if showing > 2 * refining && slack < WIDEST_SLACK {
                self.rebuild(run, (2.0 * slack).max(NARROWEST_SLACK));
            }
        } else if misses > self.patience() + events / 4 && self.wiring.time.is_some() {
            self.length /= 2.0;
            self.move_window(run);
        }
    }

    /// Narrows the window and the brackets, since some bound is not finite.
    #[cold]
    fn tighten(&mut self, run: &Run) -> Result<()> {
        let (time, slack) = (run.record.time, self.circuit.slack);
        self.plan.require_sound_rates(run.at(time))?;
        let is_instant = self.wiring.time.is_none() || self.window_end <= time.next_up();
        if is_instant && slack == 0.0 {
            return Err(self.plan.fault(run.at(time)));
        }
        self.length = (self.window_end - time) / 2.0;
        self.rebuild(run, narrower(slack, 4.0));
        Ok(())
    }

    /// Goes on to the window's end, with no event on the way.
    fn pass_window(&mut self, run: &mut Run) -> Result<()> {
        if self.window_end >= run.stop() {
            run.pass_stop(self.plan)?;
            self.rebuild(run, self.circuit.slack);
            return Ok(());
        }
        run.record.time = self.window_end;
        if self.in_window.misses <= self.patience() / 2 + self.in_window.events / 8 {
            self.length *= 2.0;
        }
        self.move_window(run);
        Ok(())
    }

    /// Starts a window, and returns the times in it. Its end belongs to the next.
    fn open_window(&mut self, run: &Run) -> Interval {
        let time = run.record.time;
        self.length = self.length.max(time.next_up() - time);
        let end = if self.wiring.time.is_some() { time + self.length } else { f64::INFINITY };
        (self.window_end, self.in_window) = (end.min(run.stop()), Score::default());
        Interval { low: time, high: self.window_end.next_down().max(time) }
    }

    fn move_window(&mut self, run: &Run) {
        let window = self.open_window(run);
        self.circuit.set(self.wiring.time, window);
        self.settle(run);
    }

    fn rebuild(&mut self, run: &Run, slack: f64) {
        let window = self.open_window(run);
        (self.circuit.slack, self.circuit.work, self.is_suspect) = (slack, Work::default(), false);
        self.circuit.rebuild(window, &run.record.state);
        self.circuit.changed.extend(0..self.plan.flows().len());
        self.settle(run);
    }

    /// Brings the bounds, and the tree of their sums, up to date.
    #[inline]
    fn settle(&mut self, run: &Run) {
        self.circuit.settle();
        let leaves = self.tree.len() / 2;
        let are_many = self.circuit.changed.len() > leaves / 8;
        while let Some(flow) = self.circuit.changed.pop() {
            let Interval { low, high } = self.circuit.bounds(flow);
            let is_empty = self.plan.flows()[flow].from.is_some_and(|i| run.record.state[i] == 0.0);
            self.is_suspect |= high < 0.0 || (is_empty && low > 0.0);
            // A rate that may be negative has candidates too, so that it is found out.
            let (mut entry, mut sum) = (leaves + flow, high.abs().max(low.abs()));
            self.tree[entry] = sum;
            while entry > 1 && !are_many {
                sum += self.tree[entry ^ 1];
                entry /= 2;
                self.tree[entry] = sum;
            }
        }
        if are_many {
            for entry in (1..leaves).rev() {
                self.tree[entry] = self.tree[2 * entry] + self.tree[2 * entry + 1];
            }
        }
    }
}

fn narrower(slack: f64, factor: f64) -> f64 {
    if slack > NARROWEST_SLACK { slack / factor } else { 0.0 }
}
