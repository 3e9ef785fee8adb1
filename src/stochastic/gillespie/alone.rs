//! The direct method for one run, on the model's compiled rates.

use super::direct::attend;
use super::draws::{Draws, LENGTH};
use crate::compartmental::{Model, for_each_flow};
use crate::error::Result;
use crate::scalar::Portable;
use crate::stochastic::plan::{MOST_PER_HEAD, Plan};
use crate::stochastic::run::Run;
use crate::stochastic::watch::{Move, Watch};
use crate::structure::transfer;

pub(super) const MOST_COMPARTMENTS: usize = 32;
pub(super) const MOST_FLOWS: usize = 64;

/// Events that follow one another with nothing else to see to.
pub(in crate::stochastic) struct Burst<'a> {
    state: &'a mut [f64],
    parameters: &'a [f64],
    /// The time that the rates are computed at.
    clock: f64,
    time: f64,
    /// No event may be this late.
    due: f64,
    waits: &'a [f64],
    picks: &'a [f64],
    /// The time and flow of each event.
    events: &'a mut [[f64; 2]],
    /// How many there were.
    count: usize,
    /// The time of the event that was not made, or NaN if the rates were not sound.
    next: f64,
}

/// Makes an event for each draw, until one is due or the rates are not sound.
///
/// The processor cannot foretell which flow is picked, and waiting for each event's rates would leave
/// it idle. So the rates of two events before make a guess, which is seldom wrong, and it goes ahead
/// on that while the true rates check the guess.
#[inline(never)]
pub(in crate::stochastic) fn fire_events<M: Model>(model: &M, burst: &mut Burst<'_>) {
    let n = M::COMPARTMENTS.unwrap_or(burst.state.len());
    if n > MOST_COMPARTMENTS {
        return;
    }
    let mut y = [0.0; MOST_COMPARTMENTS];
    // For each flow the sum of the rates up to its own: now, and at the last two events.
    let [mut sums, mut old, mut older] = [[0.0; MOST_FLOWS]; 3];
    y[..n].copy_from_slice(&burst.state[..n]);
    let count =
        if M::COMPARTMENTS.is_some() { model.parameter_count() } else { burst.parameters.len() };
    let (parameters, clock) = (&burst.parameters[..count], Portable(burst.clock));
    let (mut time, due, mut made) = (burst.time, burst.due, 0);
    for ((&wait, &pick), event) in burst.waits.iter().zip(burst.picks).zip(&mut *burst.events) {
        let (mut total, mut is_sound, mut k) = (-0.0, true, 0);
        for_each_flow(
            model,
            clock,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |i| Portable(y[i]),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |j| Portable(parameters[j]),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |from, _, Portable(rate)| {
                is_sound &= rate >= 0.0 && from.is_none_or(|from| y[from] != 0.0 || rate == 0.0);
                total += rate;
                (sums[k % MOST_FLOWS], k) = (total, k + 1);
            },
        );
        let next = time + wait / total.abs();
        if !(is_sound && total <= MOST_PER_HEAD && next < due) {
            burst.next = if is_sound && total <= MOST_PER_HEAD { next } else { f64::NAN };
            break;
        }
        let last = (k - 1) % MOST_FLOWS;
        let (target, guess) = (pick * total, pick * older[last]);
        let (mut reached, mut flow, mut k) = (1.0, 0.0, 0);
        // Only the ends of the flows are used here, so the optimiser drops their rates.
        for_each_flow(
            model,
            0.0,
            |_| 1.0,
            |_| 1.0,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |from, to, _| {
                let (own, mut passed) = (k % MOST_FLOWS, 0.0);
                if own < last {
                    passed = if older[own] <= guess { 1.0 } else { 0.0 };
                    if (older[own] <= guess) != (sums[own] <= target) {
                        passed = corrected(passed);
                    }
                }
                (older[own], old[own]) = (old[own], sums[own]);
                transfer(&mut y, from, to, reached - passed);
                (reached, flow, k) = (passed, flow + passed, k + 1);
            },
        );
        (*event, time, made) = ([next, flow], next, made + 1);
    }
    burst.state[..n].copy_from_slice(&y[..n]);
    (burst.time, burst.count) = (time, made);
}

/// The optimiser must not see that this leaves the true answer, or it would wait for that.
#[cold]
#[inline(always)]
fn corrected(guess: f64) -> f64 {
    1.0 - std::hint::black_box(guess)
}

/// Takes a run to its end.
pub(super) fn complete(
    plan: &Plan<'_>,
    run: &mut Run,
    fire: &dyn Fn(&mut Burst<'_>),
) -> Result<()> {
    let (mut draws, mut events) = (Draws::new(run, plan.level), [[0.0; 2]; LENGTH]);
    let is_watched = !matches!(plan.watch, Watch::Nothing | Watch::Times(_));
    while !run.has_ended(plan) {
        let (waits, picks) = draws.from(run.count as u64);
        let allowed = waits.len().min((run.mark - run.count) as usize);
        let due = run.stop().min(run.next_to_save(plan).next_up());
        let mut burst = Burst {
            clock: run.clock(plan),
            state: &mut run.record.state,
            parameters: &run.parameters,
            time: run.record.time,
            // A run that is due for review only looks at its next event.
            due: if allowed == 0 { f64::NEG_INFINITY } else { due },
            waits: &waits[..allowed.max(1)],
            picks,
            events: &mut events,
            count: 0,
            next: f64::NAN,
        };
        fire(&mut burst);
        let Burst { time, count, next, .. } = burst;
        for &[time, flow] in &events[..if is_watched { count } else { 0 }] {
            run.record.time = time;
            run.observe(plan, Move { time, transfer: flow as usize, count: 1.0 })?;
            run.record.note_tally();
            if run.has_ended(plan) {
                return Ok(());
            }
        }
        (run.record.time, run.count) = (time, run.count + count as f64);
        if count < allowed.max(1) {
            attend(plan, run, next)?;
        }
    }
    Ok(())
}
