//! The limit on a run's events, and the forecast that spares running up to it.

use crate::error::{Result, StochasticError};
use crate::scalar::Portable;
use crate::stochastic::plan::{Plan, portable};
use crate::stochastic::run::Run;
use crate::structure::{Inputs, Point, Program, Values, transfer};

/// After its start, a run is reviewed at this many events, and then at every fourfold of that.
const FIRST_REVIEW: f64 = 262_144.0;
/// A lower limit than this is soon reached, so runs that end within it are given their chance.
const QUICK: f64 = 1e7;
/// The forecast takes this many steps at most, and fewer for a large model early in its run.
const MOST_STEPS: usize = 2000;
const FIRST_OPERATIONS: f64 = 4e6;
/// In a step of the forecast, no compartment changes by more than this share.
const CHANGE: f64 = 0.1;

/// Refuses a run that has had, or is set to have, too many `events`. Otherwise returns how many more
/// it may have before the next review.
pub(super) fn review(plan: &Plan<'_>, run: &Run, events: f64) -> Result<f64> {
    let limit = plan.limit as f64;
    if events >= limit {
        return Err(StochasticError::EventLimit { time: run.record.time, limit: plan.limit }.into());
    }
    // The forecast is rough, so it needs a margin.
    let most = 2.0 * limit.max(QUICK);
    let at_this_pace = events * (plan.span.1 - plan.span.0) / (run.record.time - plan.span.0);
    if at_this_pace > most / 10.0 || run.record.state.iter().sum::<f64>() > most / 200.0 {
        let operations = FIRST_OPERATIONS + 16.0 * events;
        let steps = MOST_STEPS.min(operations as usize / plan.cone.len().max(1));
        let expected = events + forecast(plan, run, steps, most);
        if expected > most {
            return Err(StochasticError::TooManyEvents { expected, limit: plan.limit }.into());
        }
    }
    Ok((3.0 * events).max(FIRST_REVIEW).min(limit - events))
}

/// The events that the model's equations foretell, by Euler's method, until there are `most`. It
/// stops short at a pulse, at the watched extinction, and after so many `steps`.
fn forecast(plan: &Plan<'_>, run: &Run, steps: usize, most: f64) -> f64 {
    let program = Program::new(&plan.structure.graph, &plan.cone);
    let (mut state, parameters) = (portable(&run.record.state), portable(&run.parameters));
    let (mut time, mut events, mut values) = (run.record.time, 0.0, Values::default());
    let end = run.agenda.next_pulse(time).unwrap_or(plan.span.1);
    let (longest, mut slopes) = ((end - time) / 64.0, vec![0.0; state.len()]);
    let mut outflows = slopes.clone();
    for _ in 0..steps {
        let at = Point { time: Portable(time), state: &state, parameters: &parameters };
        program.run(Inputs::locked(at, &[]), &mut values);
        slopes.fill(0.0);
        outflows.fill(0.0);
        let mut total = 0.0;
        for (flow, &rate) in plan.flows().iter().zip(&plan.structure.rates) {
            let rate = values[rate].0.max(0.0);
            transfer(&mut slopes, flow.from, flow.to, rate);
            transfer(&mut outflows, None, flow.from, rate);
            total += rate;
        }
        let mut step = longest.min(end - time);
        for ((size, slope), outflow) in state.iter().zip(&slopes).zip(&outflows) {
            // Growth from nothing is followed no more closely than growth from a hundred.
            let scale = size.0 + if *slope > 0.0 { 100.0 } else { 1.0 };
            step = step.min(CHANGE * scale / slope.abs()).min((size.0 + 1.0) / outflow);
        }
        let watched = plan.watch.members().iter().map(|&k| state[k].0);
        let is_extinct = watched.sum::<f64>() < plan.watch.floor() + 0.5;
        if !(total.is_finite() && step > 0.0) || is_extinct || events > most {
            break;
        }
        state.iter_mut().zip(&slopes).for_each(|(y, slope)| y.0 = (y.0 + step * slope).max(0.0));
        (time, events) = (time + step, events + step * total);
    }
    events
}
