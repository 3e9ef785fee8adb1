//! The size of adaptive steps: a first guess, then proportional-integral control.
//!
//! The gains are those of Hairer's DOPRI5. The control works on rough logarithms, since a step
//! size needs only two digits and `powf` would cost as much as a small model's whole step.

use crate::methods::{END, RightHandSide, Step, Tolerance};
use crate::scalar::Lane;
use crate::system::Vector;

/// The limits on the ratio of a step to the one before.
const MOST_SHRINKING: f64 = 0.2;
const MOST_GROWTH: f64 = 10.0;
/// log₂ of the least squared error that is remembered.
const ERROR_FLOOR: f64 = -26.6;
/// A step is stretched by up to this factor, so that no tiny step is left at the end.
const STRETCH: f64 = 1.01;

/// How strongly a method's step size responds to its error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gains {
    /// The power of the step size that the error estimate follows.
    order: u32,
    /// log₂ of the safety factor.
    safety: f64,
}

impl Gains {
    /// A safety factor of 0.8. The usual 0.9 has more steps rejected, and so takes more work for
    /// the same achieved error.
    pub const fn explicit(order: u32) -> Self {
        Self { order, safety: -0.32 }
    }

    /// A safety factor of 0.9: with less, the rounding in these estimates would hold steps back.
    pub const fn rosenbrock(order: u32) -> Self {
        Self { order, safety: -0.152 }
    }
}

/// The control of one run, or of one in each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Controller<L> {
    /// The step to try next, with the sign of time's direction.
    pub h: L,
    /// log₂ of the last accepted step's squared error.
    last_error: L,
    /// The growth allowed next.
    most_growth: L,
    max_step: L,
}

impl<L: Lane> Controller<L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(h: L, max_step: f64) -> Self {
        let max_step = h.splat(max_step);
        Self {
            h: h.smaller(max_step).larger(-max_step),
            last_error: h.splat(-2.0),
            most_growth: h.splat(MOST_GROWTH),
            max_step,
        }
    }

    /// Begins anew in the `chosen` lanes, with a step of `h`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn begin(&mut self, chosen: L::Mask, h: L) {
        let fresh = Self::new(h, f64::INFINITY);
        self.resume(L::select(chosen, h, self.h));
        self.last_error = L::select(chosen, fresh.last_error, self.last_error);
        self.most_growth = L::select(chosen, fresh.most_growth, self.most_growth);
    }

    /// Goes on with a step of `h`, or the longest allowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn resume(&mut self, h: L) {
        let longest = h.smaller(self.max_step).larger(-self.max_step);
        self.h = L::select_seldom(!h.magnitude().at_most(self.max_step), longest, h);
    }

    /// Sets the end of `step`. Returns its intended size, and whether it arrives at `stop`.
    ///
    /// The last two steps before `stop` are equal, which errs less than a long one and a short.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose_end(&self, step: &mut Step<L, impl Vector<L>>, stop: L) -> (L, L::Mask) {
        let (left, size) = (stop - step.t, self.h.magnitude());
        let reach = (size * size.splat(STRETCH)).smaller(self.max_step * size.splat(1.0 + 1e-10));
        let (arrives, is_near) =
            (left.magnitude().at_most(reach), left.magnitude().at_most(size + size));
        let h = L::select_seldom(is_near, L::select(arrives, left, left * left.splat(0.5)), self.h);
        step.set_end(L::select_seldom(arrives, stop, step.t + h));
        (h, arrives)
    }

    /// Sets the next step after one of size `tried` had the squared `error`, which may be NaN.
    /// Returns whether that step is accepted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn assess(&mut self, tried: L, error: L, Gains { order, safety }: Gains) -> L::Mask {
        // The exponents are halved because the error is squared.
        let (proportional, integral) = (-0.85 / f64::from(2 * order), 0.2 / f64::from(2 * order));
        let (accepted, log) = (error.at_most(error.splat(1.0)), error.rough_log2());
        let safety = log.splat(safety);
        let memory = self.last_error.times_plus(log.splat(integral), safety);
        let factor = error.rough_power(proportional, L::select_seldom(!accepted, safety, memory));

        self.resume(tried * factor.larger(log.splat(MOST_SHRINKING)).smaller(self.most_growth));
        self.last_error = L::select(accepted, log.larger(log.splat(ERROR_FLOOR)), self.last_error);
        self.most_growth = L::select(accepted, log.splat(MOST_GROWTH), log.splat(1.0));
        accepted
    }

    /// Goes back to the `earlier` control in the `idle` lanes. Those that have `arrived` at a stop
    /// keep the step that it cut short.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn recall(&mut self, earlier: &Self, idle: L::Mask, arrived: L::Mask) {
        let was_cut = arrived & self.h.magnitude().below(earlier.h.magnitude());
        self.h = L::select(idle | was_cut, earlier.h, self.h);
        self.last_error = L::select(idle, earlier.last_error, self.last_error);
        self.most_growth = L::select(idle, earlier.most_growth, self.most_growth);
    }

    /// A first step for `step`, whose slope is known, within a span of signed `length`.
    ///
    /// An Euler step that changes the state by 1% shows how fast the slope turns. Unlike Hairer's
    /// guess this has no unit of time built in, and components that start at zero do not shrink it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn first_step<V: Vector<L>>(
        step: &mut Step<L, V>,
        system: &impl RightHandSide<L>,
        tolerance: &Tolerance<L, V>,
        length: f64,
        order: u32,
    ) -> L {
        let like = step.t;
        let (zero, span) = (like.splat(0.0), like.splat(length.abs()));
        let mut rate = zero;
        for i in 0..step.y.as_ref().len() {
            let (size, absolute) = (step.y.as_ref()[i].magnitude(), tolerance.absolute.as_ref()[i]);
            let own_rate = step.k[0].as_ref()[i].magnitude() / size;
            rate = L::select(absolute.below(size) & rate.below(own_rate), own_rate, rate);
        }
        let probe = L::select(zero.below(rate), like.splat(0.01) / rate, span * like.splat(1e-6));
        let probe = probe.smaller(span * like.splat(0.01)) * like.splat(length.signum());

        for i in 0..step.y.as_ref().len() {
            step.next.as_mut()[i] = step.k[0].as_ref()[i].times_plus(probe, step.y.as_ref()[i]);
        }
        system.slope(step.t + probe, step.next.as_ref(), step.k[END].as_mut());
        let turn = tolerance.distance(step, probe, &step.k[END], &step.k[0]);
        let change = tolerance.distance(step, like.splat(1.0), &step.next, &step.y).larger(turn);

        // With w the share by which the slope turns in the probe, a step of x probes errs by about
        // change · x · (w·x)^(order − 1) / 100.
        let w = (turn / change).larger(like.splat(0.01));
        let root = ((like.splat(100.0) * w / change).rough_log2()
            * like.splat(1.0 / f64::from(order)))
        .rough_exp2();
        let probes = L::select(
            change.at_most(zero),
            like.splat(100.0),
            (root / w).smaller(like.splat(100.0)),
        );
        let sound = turn.below(like.splat(f64::INFINITY)) & zero.below(probes);
        probe * L::select(sound, probes, like.splat(0.01))
    }
}
