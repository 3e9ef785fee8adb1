//! What the direct method does when a run cannot simply have its next event.

use super::budget::review;
use crate::error::{Error, Result, StochasticError};
use crate::stochastic::plan::Plan;
use crate::stochastic::run::Run;

/// Sees to a run whose next event would be at `next`, which is NaN if its rates are not sound.
/// Unless it passes a stop, the run then makes the same draw again.
pub(super) fn attend(plan: &Plan<'_>, run: &mut Run, next: f64) -> Result<()> {
    if run.has_ended(plan) {
        Ok(())
    } else if next.is_nan() {
        let mut fault = plan.fault(run.at(run.clock(plan)));
        // Stepwise rates are computed midway between two stops, but are at fault already.
        if let Error::Stochastic(StochasticError::InvalidRate { time, .. }) = &mut fault {
            *time = run.record.time;
        }
        Err(fault)
    } else if next >= run.stop() {
        // Waits have no memory, so the draw is dropped.
        (run.count, run.mark) = (run.count + 1.0, run.mark + 1.0);
        (0..2).for_each(|_| _ = run.sequence.next(u64::wrapping_add));
        run.pass_stop(plan)
    } else {
        run.save_before(plan, next);
        if run.count >= run.mark {
            run.mark = run.count + review(plan, run, run.count - run.stops as f64)?;
        }
        Ok(())
    }
}
