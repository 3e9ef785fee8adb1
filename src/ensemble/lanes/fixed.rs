//! Fixed steps in lanes. A lane that stops between two times of the grid falls a step behind.

use super::batch::Batch;
use super::compiled::FixedSteps;
use super::run::Planner;
use crate::scalar::Lane;
use crate::solve::FixedGrid;

#[inline]
pub(super) fn solve<L: Lane>(batch: Batch<'_, L>, steps: &dyn FixedSteps<L>, grid: FixedGrid) {
    if !grid.is_clear_of_rounding() {
        return batch.refuse();
    }
    let zero = batch.zero;
    zero.vectorize(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || drive(batch, steps, grid),
    );
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn drive<L: Lane>(mut batch: Batch<'_, L>, steps: &dyn FixedSteps<L>, grid: FixedGrid) {
    let (span, zero, is_observed) = (batch.span, *batch.zero, batch.observer.sees_steps());
    // Each stop may cost a step. The lanes share one count of earlier steps, which a stop would reset.
    let spare = batch.settings.max_steps as f64 - grid.steps_between(span.0, span.1) - 2.0;
    let mut planner =
        Planner::new(span, false, if steps.is_multistep() { 0 } else { spare as usize });
    let mut crew = batch.crew(batch.slots);
    loop {
        let mut busy = batch.load(Batch::<L>::ALL, &mut crew, &mut planner);
        if busy == 0 {
            return;
        }
        crew.front.step.t = zero.splat(span.0);
        batch.restart(&mut crew.front);
        batch.begin(busy, &mut crew);
        let mut index = zero.splat(1.0);
        while busy != 0 {
            let (stop, front) = (crew.front.legs.stop, &mut crew.front);
            let (arrives, is_plain) = grid.choose_ends(&mut front.step, &mut index, stop);
            front.step.whole = grid.is_whole(front.step.h.get(0));
            let mut more = grid.steps_between(front.step.end, stop);
            if is_observed {
                // The last of the steps may be the one that the observer is waiting for.
                let unseen = match batch.observer.next_time() {
                    Some(&time) => grid.steps_between(front.step.end, time) + zero.splat(1.0),
                    None => zero,
                };
                more = L::select(unseen.below(more), unseen, more);
            }
            let all_go_on = busy & !L::bits(is_plain & zero.splat(1.0).at_most(more)) == 0;
            let more = if all_go_on { least(busy, &more) as u32 } else { 0 };
            steps.take(front, &grid, &index, more);
            index = index + zero.splat(f64::from(more));
            if is_observed {
                batch.observer.step(busy, front);
            }
            steps.advance(&mut front.step);

            let arrived = busy & L::bits(arrives);
            if arrived != 0 {
                let arrivals = batch.arrive(arrived, &mut crew, &mut planner);
                batch.unload(arrivals.ended, arrivals.refused, &crew);
                busy &= !(arrivals.ended | arrivals.refused);
                if arrivals.resumed != 0 {
                    batch.restart(&mut crew.front);
                }
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn least<L: Lane>(lanes: u64, values: &L) -> f64 {
    // Lanes often agree, and otherwise each pass leaves about half of them.
    let (mut least, mut lower) = (f64::INFINITY, lanes);
    while lower != 0 {
        least = values.get(lower.trailing_zeros() as usize);
        lower &= L::bits(values.below(values.splat(least)));
    }
    least
}
