//! Adaptive steps in lanes. Each lane has its own time and step, and takes a new run as its own
//! ends.

use super::batch::{Batch, Inputs};
use super::lane_model::LaneModel;
use super::reduction::Reduction;
use crate::compartmental::Model;
use crate::methods::{Formula, Implicit, Method, Scheme, Settings, Step, Tolerance};
use crate::scalar::{Lane, Number, blend, lanes_in};
use crate::solve::{Controller, FormulaOf, Gains, break_even_steps};
use crate::system::{State, Vector};

/// The number of attempted steps between checks of whether a run should leave the lanes.
const CHECK_INTERVAL: f64 = 64.0;

/// The next run of each lane. Its first slope and step are found in advance, for many lanes at
/// once, so that changing runs costs only a blend.
struct Prefetched<L, V> {
    inputs: Inputs<L>,
    start: V,
    step: Step<L, V>,
    first_step: L,
    tolerance: Tolerance<L, V>,
    lanes: u64,
    /// The lanes in which the infection has yet to arrive in some compartment.
    awaiting: u64,
}

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>, L: Lane + Number>
    Batch<'_, '_, M, Y, Me, R, L>
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn solve_adaptive<V: Vector<L>>(mut self, settings: &Settings<'_>) {
        let (span, zero) = (self.worker.span, self.zero);
        let (start, stop, limit) =
            (zero.splat(span.0), zero.splat(span.1), settings.max_steps as f64);
        let mut tolerance = settings.tolerance(&self.state::<V>(), zero);
        let mut queue = Prefetched {
            inputs: self.inputs(),
            start: self.state(),
            step: self.step(),
            first_step: zero,
            tolerance: tolerance.clone(),
            lanes: 0,
            awaiting: 0,
        };
        let (mut inputs, mut step, mut interpolant) =
            (self.inputs(), self.step::<V>(), self.interpolant());
        let mut controller = Controller::new(zero, settings.max_step);
        let (mut tries, mut next_check) = (zero, zero);
        let (mut busy, mut awaiting, mut earlier) = (0, 0, (zero, self.state::<V>()));
        let mut free = L::bits(zero.at_most(zero));
        loop {
            if free & !queue.lanes != 0 {
                self.fill(&mut queue, settings);
            }
            let entering = free & queue.lanes;
            (busy, queue.lanes) = (busy | entering, queue.lanes & !entering);
            if busy == 0 && queue.lanes == 0 {
                return;
            }
            awaiting |= entering & queue.awaiting;
            for lane in lanes_in(entering) {
                inputs.indices[lane] = queue.inputs.indices[lane];
            }
            let chosen = zero.mask(entering);
            blend(chosen, &queue.inputs.parameters, &mut inputs.parameters);
            blend(chosen, queue.tolerance.absolute.as_ref(), tolerance.absolute.as_mut());
            blend(chosen, queue.step.y.as_ref(), step.y.as_mut());
            blend(chosen, queue.step.k[0].as_ref(), step.k[0].as_mut());
            // An idle lane waits at the end, where its steps have no length.
            step.t = L::select(chosen, start, L::select(zero.mask(busy), step.t, stop));
            controller.begin(chosen, queue.first_step);
            tries = L::select(chosen, zero, tries);
            next_check = L::select(chosen, zero.splat(CHECK_INTERVAL.min(limit)), next_check);
            self.worker.reduction.begin(
                &mut self.accumulator,
                entering,
                start,
                queue.step.y.as_ref(),
            );

            let system = LaneModel { model: self.prototype, parameters: &inputs.parameters, span };
            if awaiting != 0 {
                earlier.0 = step.t;
                earlier.1.clone_from(&step.y);
            }
            let (mut ended, mut abandoned) = (0, 0);
            let mut pauses = false;
            while !pauses {
                let (tried, arrives) = controller.choose_end(&mut step, stop);
                FormulaOf::<Me>::attempt(&mut step, &system);
                let error = FormulaOf::<Me>::error(&step, &tolerance);
                let accepted =
                    controller.assess(tried, error, Gains::explicit(FormulaOf::<Me>::ERROR_ORDER));
                tries = tries + zero.splat(1.0);
                ended = busy & L::bits(accepted & arrives);

                let due = busy & !ended & L::bits(next_check.at_most(tries));
                if due != 0 {
                    abandoned = Self::to_abandon(
                        due,
                        &step,
                        &tolerance,
                        controller.h,
                        stop,
                        zero.splat(limit) - tries,
                    );
                    let later = (tries + zero.splat(CHECK_INTERVAL)).smaller(zero.splat(limit));
                    next_check = L::select(zero.mask(due), later, next_check);
                }
                self.observe(busy & L::bits(accepted), &mut step, &mut interpolant, &system);
                step.advance_where(accepted);
                pauses = ended | abandoned | awaiting != 0;
            }
            // This is kept out of the loop above, which it would slow for all models.
            if let Some(troughs) = settings.troughs.filter(|_| awaiting != 0) {
                let (accepted, states) =
                    (zero.below((step.t - earlier.0).magnitude()), (&earlier.1, &step.y));
                awaiting = busy
                    & troughs.on_step(states, accepted, &mut tolerance, |i| {
                        self.prototype.can_rebound(i)
                    });
            }
            free = ended | abandoned;
            busy &= !free;
            self.unload(free, abandoned, &inputs, &step);
        }
    }

    /// Queues a run for each lane that has none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill<V: Vector<L>>(&mut self, queue: &mut Prefetched<L, V>, settings: &Settings<'_>) {
        let loaded = self.load(!queue.lanes, &mut queue.inputs, queue.start.as_mut());
        if loaded == 0 {
            return;
        }
        queue.lanes |= loaded;
        let span = self.worker.span;
        let system =
            LaneModel { model: self.prototype, parameters: &queue.inputs.parameters, span };
        queue.step.y.clone_from(&queue.start);
        queue.step.restart(&system);
        queue.tolerance = settings.tolerance(&queue.start, self.zero);
        if let Some(troughs) = settings.troughs {
            let can_rebound = |i| self.prototype.can_rebound(i);
            queue.awaiting =
                troughs.on_restart(&queue.step, true, &mut queue.tolerance, can_rebound);
        }
        queue.first_step = match settings.step {
            Some(size) => self.zero.splat(size.copysign(span.1 - span.0)),
            None => Controller::first_step(
                &mut queue.step,
                &system,
                &queue.tolerance,
                span.1 - span.0,
                FormulaOf::<Me>::ERROR_ORDER,
            ),
        };
    }

    /// Those of `lanes` whose runs are stuck, out of steps or stiff. They go to the single-run
    /// driver, which can switch methods and explain failures.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn to_abandon<V: Vector<L>>(
        lanes: u64,
        step: &Step<L, V>,
        tolerance: &Tolerance<L, V>,
        h: L,
        stop: L,
        steps_left: L,
    ) -> u64 {
        let min_step =
            step.t.magnitude() * h.splat(64.0 * f64::EPSILON) + stop.magnitude() * h.splat(1e-40);
        let moving = min_step.below(h.magnitude()) & h.splat(0.0).below(steps_left);
        let step_budget = match Me::Scheme::IMPLICIT {
            Implicit::Never => steps_left,
            _ => steps_left.smaller(h.splat(break_even_steps(step.y.as_ref().len()))),
        };
        let slow = lanes & L::bits(step_budget.below((stop - step.t) / h));
        let stiff = if slow == 0 {
            0
        } else {
            slow & L::bits(FormulaOf::<Me>::looks_stiff(step, tolerance))
        };
        (lanes & !L::bits(moving)) | stiff
    }
}
