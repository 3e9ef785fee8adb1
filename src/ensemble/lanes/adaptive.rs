//! Adaptive steps in lanes. Each lane has its own time, step and stops, and takes a new run as its
//! own ends.

use super::batch::{Batch, Crew};
use super::compiled::Attempts;
use super::front::{Front, System};
use super::run::Planner;
use super::stiff::Stiff;
use crate::methods::{Implicit, Rodas, Tolerance};
use crate::scalar::{Lane, Number, blend, lanes_in};
use crate::solve::{Controller, Gains, break_even_steps};

/// The attempts after which a run is first checked for whether it should leave the lanes.
const FIRST_CHECK: f64 = 32.0;
/// The most attempts between two checks of a run with explicit steps.
const CHECK_INTERVAL: f64 = 64.0;
/// What a Rosenbrock step costs, in explicit ones.
const ROSENBROCK_COST: f64 = 4.0;
/// A test for stiffness holds up all the lanes, so none is made to save fewer explicit steps than this.
const LEAST_GAIN: f64 = 256.0;

pub(super) enum Stepper<'a, L: Lane> {
    Explicit(&'a dyn Attempts<L>, Implicit),
    Rosenbrock(&'a mut Stiff<L>),
}

#[inline]
pub(super) fn solve<L: Lane + Number>(batch: Batch<'_, L>, stepper: Stepper<'_, L>) {
    let (slots, order, gains) = match stepper {
        Stepper::Explicit(attempts, _) => {
            (batch.slots, attempts.error_order(), Gains::explicit(attempts.error_order()))
        }
        Stepper::Rosenbrock(_) => {
            (Rodas::SLOTS, Rodas::ERROR_ORDER, Gains::rosenbrock(Rodas::ERROR_ORDER))
        }
    };
    let (zero, crew) = (*batch.zero, batch.crew(slots));
    let mut driver = Driver {
        planner: Planner::new(batch.span, true, usize::MAX),
        infected: (0..batch.runs.sizes().compartments).map(|i| batch.runs.is_infected(i)).collect(),
        queue: Queue {
            crew: batch.crew(1),
            first_step: zero,
            lanes: 0,
            awaiting: 0,
            is_last: false,
        },
        spare: crew.front.tolerance.clone(),
        controller: Controller::new(zero, batch.settings.max_step),
        tries: zero,
        next_check: zero,
        busy: 0,
        waiting: 0,
        awaiting: 0,
        crew,
        batch,
        stepper,
        order,
        gains,
    };
    zero.vectorize(
        #[cfg_attr(not(debug_assertions), inline(always))]
        || {
            while driver.change_over() {
                driver.take_steps();
            }
        },
    );
}

/// The next run of each lane. Its first slope and step are found in advance, for many lanes at
/// once, so that changing runs costs only a blend.
struct Queue<L> {
    crew: Crew<L>,
    first_step: L,
    lanes: u64,
    awaiting: u64,
    /// Whether the batch has no more runs than these.
    is_last: bool,
}

struct Driver<'a, 's, L: Lane> {
    batch: Batch<'a, L>,
    stepper: Stepper<'s, L>,
    order: u32,
    gains: Gains,
    planner: Planner,
    infected: Vec<bool>,
    crew: Crew<L>,
    queue: Queue<L>,
    spare: Tolerance<L, Vec<L>>,
    controller: Controller<L>,
    tries: L,
    next_check: L,
    /// The lanes that are taking steps.
    busy: u64,
    /// Those that have reached a stop or the end, and stand still there.
    waiting: u64,
    /// Those in which the infection has yet to arrive in some compartment.
    awaiting: u64,
}

impl<L: Lane + Number> Driver<'_, '_, L> {
    /// Changing over costs about as much as this many attempts in one lane, so it is put off until
    /// waiting has lost as many.
    const PATIENCE: u32 = L::COUNT as u32 / 2;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_steps(&mut self) {
        let (zero, is_observed) = (*self.batch.zero, self.batch.observer.sees_steps());
        let (mut lost, mut left) = (0, 0);
        while self.busy != 0 && lost < Self::PATIENCE {
            let (front, earlier, busy) = (&mut self.crew.front, self.controller, self.busy);
            let (tried, arrives) = earlier.choose_end(&mut front.step, front.legs.stop);
            self.tries = L::select(zero.mask(busy), self.tries + zero.splat(1.0), self.tries);
            let due = busy & L::bits(self.next_check.at_most(self.tries));
            match &mut self.stepper {
                Stepper::Explicit(attempts, _) => attempts.attempt(front, is_observed || due != 0),
                Stepper::Rosenbrock(stiff) => stiff.attempt(front, self.batch.rates, is_observed),
            }
            let accepted = zero.mask(busy) & self.controller.assess(tried, front.error, self.gains);
            let arrived = L::bits(accepted & arrives);
            if self.crew.planned != 0 {
                self.controller.recall(&earlier, !zero.mask(busy), accepted & arrives);
            }
            if due != 0 {
                left |= self.check(due, arrived);
            }

            let front = &mut self.crew.front;
            if is_observed {
                self.batch.observer.step(L::bits(accepted) & !left, front);
            }
            if let Some(troughs) = self.batch.settings.troughs.filter(|_| self.awaiting != 0) {
                let states = (&front.step.y, &front.step.next);
                self.awaiting &=
                    troughs.on_step(states, accepted, &mut front.tolerance, |i| self.infected[i]);
            }
            front.step.advance_where(accepted);
            self.waiting |= arrived & !left;
            self.busy &= !(arrived | left);
            lost += (self.waiting | left).count_ones();
        }
    }

    /// Gives up those of `lanes` whose runs are stuck, out of steps or in need of another kind of
    /// step, and returns them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check(&mut self, lanes: u64, arrived: u64) -> u64 {
        let (front, tries, h) = (&self.crew.front, self.tries, self.controller.h);
        let (end, limit) =
            (h.splat(self.batch.span.1), h.splat(self.batch.settings.max_steps as f64));
        let have_ended =
            arrived & L::bits((front.legs.stop - end).magnitude().at_most(h.splat(0.0)));
        let (due, lanes) = (h.mask(lanes), lanes & !have_ended);
        let min_step = front.step.t.magnitude() * h.splat(64.0 * f64::EPSILON)
            + end.magnitude() * h.splat(1e-40);
        let mut stuck = lanes & !L::bits(min_step.below(h.magnitude()) & tries.below(limit));
        let (mut stiff, interval);
        match &mut self.stepper {
            Stepper::Explicit(attempts, implicit) => {
                let mut budget = limit - tries;
                if *implicit != Implicit::Never {
                    // Rosenbrock steps would begin again from the start.
                    let overhead = h.splat(LEAST_GAIN + break_even_steps(self.infected.len()));
                    budget = budget.smaller(tries.times_plus(h.splat(ROSENBROCK_COST), overhead));
                }
                let is_slow = budget.below((end - front.step.t) / h);
                stiff = lanes & !stuck & L::bits(is_slow);
                if stiff != 0 {
                    stiff &= attempts.looks_stiff(front);
                }
                // One step can hide the signs of stiffness.
                let soon = (tries * h.splat(0.125)).smaller(h.splat(CHECK_INTERVAL));
                interval = L::select(is_slow, soon, h.splat(CHECK_INTERVAL));
            }
            Stepper::Rosenbrock(rosenbrock) => {
                stuck |= rosenbrock.at_risk(lanes & !stuck, &front.step.y);
                (stiff, interval) = (0, tries * h.splat(3.0));
            }
        }
        self.next_check = L::select(due, (tries + interval).smaller(limit), self.next_check);
        let index = |lane: usize| self.crew.runs[lane].index;
        self.batch.left.alone.extend(lanes_in(stuck).map(index));
        self.batch.left.stiff.extend(lanes_in(stiff).map(index));
        stuck | stiff
    }

    /// Takes the waiting lanes past their stops, and gives new runs to all that are free. Returns
    /// false once there is nothing left to do.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn change_over(&mut self) -> bool {
        let (zero, arrived) = (*self.batch.zero, std::mem::take(&mut self.waiting));
        let awaiting = arrived & self.awaiting & self.crew.planned;
        if awaiting != 0 {
            // The rule for troughs looks there for the state before a pulse.
            let step = &mut self.crew.front.step;
            step.next.copy_from_slice(&step.y);
        }
        let arrivals = self.batch.arrive(arrived, &mut self.crew, &mut self.planner);
        self.batch.unload(arrivals.ended, arrivals.refused, &self.crew);
        self.busy |= arrivals.resumed;
        self.enter(Batch::<L>::ALL & !self.busy);
        self.awaiting &= self.busy;

        let front = &mut self.crew.front;
        if arrivals.resumed != 0 {
            self.batch.restart(front);
        }
        let awaiting = awaiting & arrivals.resumed;
        if let Some(troughs) = self.batch.settings.troughs.filter(|_| awaiting != 0) {
            self.spare.absolute.copy_from_slice(&front.tolerance.absolute);
            let still =
                troughs.on_restart(&front.step, false, &mut self.spare, |i| self.infected[i]);
            blend(zero.mask(awaiting), &self.spare.absolute, &mut front.tolerance.absolute);
            self.awaiting &= still | !awaiting;
        }
        self.busy != 0 || self.queue.lanes != 0
    }

    /// Starts queued runs in the `free` lanes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, free: u64) {
        if free == 0 {
            return;
        }
        if free & !self.queue.lanes != 0 && !self.queue.is_last {
            self.fill();
        }
        if let Stepper::Rosenbrock(stiff) = &mut self.stepper {
            stiff.has_new_runs = true;
        }
        let (zero, queue, crew) = (*self.batch.zero, &mut self.queue, &mut self.crew);
        let lanes = free & queue.lanes;
        (self.busy, queue.lanes) = (self.busy | lanes, queue.lanes & !lanes);
        self.awaiting = self.awaiting & !lanes | queue.awaiting & lanes;
        crew.planned = crew.planned & !free | queue.crew.planned & lanes;
        for lane in lanes_in(lanes) {
            std::mem::swap(&mut crew.runs[lane], &mut queue.crew.runs[lane]);
        }
        let (chosen, own, queued) = (zero.mask(lanes), &mut crew.front, &queue.crew.front);
        own.legs.take(chosen, &queued.legs);
        blend(chosen, &queued.tolerance.absolute, &mut own.tolerance.absolute);
        blend(chosen, &queued.step.y, &mut own.step.y);
        blend(chosen, &queued.step.k[0], &mut own.step.k[0]);
        // A lane without a run stands at its stop, where its steps have no length.
        let time = L::select(zero.mask(free), own.legs.stop, own.step.t);
        own.step.t = L::select(chosen, queued.step.t, time);
        self.controller.begin(chosen, queue.first_step);
        let first_check = FIRST_CHECK.min(self.batch.settings.max_steps as f64);
        self.tries = L::select(chosen, zero, self.tries);
        self.next_check = L::select(chosen, zero.splat(first_check), self.next_check);
        self.batch.begin(lanes, crew);
    }

    /// Queues a run for each lane that has none.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(&mut self) {
        let (batch, queue) = (&mut self.batch, &mut self.queue);
        let empty = Batch::<L>::ALL & !queue.lanes;
        let loaded = batch.load(empty, &mut queue.crew, &mut self.planner);
        (queue.lanes, queue.is_last) = (queue.lanes | loaded, loaded != empty);
        batch.restart(&mut queue.crew.front);

        let Front { step, tolerance, legs, .. } = &mut queue.crew.front;
        if let Some(troughs) = batch.settings.troughs {
            tolerance.absolute.fill(batch.zero.splat(troughs.usual));
            queue.awaiting = troughs.on_restart(step, true, tolerance, |i| self.infected[i]);
        }
        let (system, length) = (System { rates: batch.rates, legs }, batch.span.1 - batch.span.0);
        queue.first_step = match batch.settings.step {
            Some(size) => batch.zero.splat(size.copysign(length)),
            None => Controller::first_step(step, &system, tolerance, length, self.order),
        };
    }
}
