//! What is known of the steps before any is taken: where fixed ones end, and how many at least.

use crate::error::{Error, Result, require_at_most};
use crate::methods::{Method, Settings, Step};
use crate::scalar::{Lane, Real};

/// The times t₀ + k·h. Multiplying, not summing, keeps rounding from drifting.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FixedGrid {
    origin: f64,
    /// With the sign of time's direction.
    step: f64,
    direction: f64,
    /// Times closer than this differ only by rounding.
    slack: f64,
    /// The k of the next time.
    index: f64,
    next: f64,
}

impl FixedGrid {
    /// Refuses a step that is too small for the budget or for the number type.
    #[inline]
    fn new<T: Real>((start, end): (T, T), size: f64, max_steps: u64) -> Result<Self> {
        let (origin, length) = (start.widen(), end.widen() - start.widen());
        let farthest = if start.abs() > end.abs() { start } else { end }.widen();
        let rounding = T::epsilon().widen() * farthest.abs().max(T::min_positive_value().widen());
        let slack = (4.0 * rounding).min(0.25 * size);
        require_steps((length.abs() - slack) / size, max_steps)?;
        if length != 0.0 && size < rounding {
            return Err(Error::StepTooSmall { time: farthest, step: size });
        }
        let direction = length.signum();
        let step = size * direction;
        Ok(Self { origin, step, direction, slack, index: 1.0, next: origin + step })
    }

    /// The end of the step from `t`, which is `stop` at most, and whether that step is whole.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose_end<T: Real>(&mut self, t: T, stop: T) -> (T, bool) {
        while (T::of(self.next) - t).widen() * self.direction <= self.slack {
            self.index += 1.0;
            self.next = self.origin + self.index * self.step;
        }
        let next = T::of(self.next);
        let end = if (stop - next).widen() * self.direction <= self.slack { stop } else { next };
        (end, self.is_whole((end - t).widen()))
    }

    /// Whether `h` is the grid's step, but for rounding.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn is_whole(&self, h: f64) -> bool {
        (h - self.step).abs() <= 2.0 * self.slack
    }

    /// Whether a step is far longer than the rounding of a time, as the methods for lanes assume.
    pub fn is_clear_of_rounding(&self) -> bool {
        16.0 * self.slack < self.step.abs()
    }

    /// The time with this `index`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn time<L: Lane>(&self, index: L) -> L {
        index.splat(self.origin) + index * index.splat(self.step)
    }

    /// `choose_end` for lanes, each with the `index` of its own next time. Returns the lanes that
    /// arrive at `stop`, and those that go from one time of the grid to the next.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose_ends<L: Lane>(
        &self,
        step: &mut Step<L, Vec<L>>,
        index: &mut L,
        stop: L,
    ) -> (L::Mask, L::Mask) {
        let (t, one) = (step.t, stop.splat(1.0));
        let (direction, slack) = (t.splat(self.direction), t.splat(self.slack));
        let is_passed = ((self.time(*index) - t) * direction).at_most(slack);
        *index = L::select(is_passed, *index + one, *index);
        let next = self.time(*index);
        let arrives = ((stop - next) * direction).at_most(slack);
        let is_plain = !arrives & (self.time(*index - one) - t).magnitude().at_most(t.splat(0.0));
        step.set_end(L::select(arrives, stop, next));
        // The same size for all plain steps spares the lanes some work in each.
        step.h = L::select(is_plain, t.splat(self.step), step.h);
        (arrives, is_plain)
    }

    /// No more than the number of plain steps that follow `time` before `stop`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn steps_between<L: Lane>(&self, time: L, stop: L) -> L {
        (stop - time).times_plus(time.splat(1.0 / self.step), time.splat(-0.125))
    }
}

/// A method's checked settings for `n` equations, and its grid if its steps are fixed.
#[inline]
pub(crate) fn plan_steps<T: Real, M: Method>(
    method: &M,
    span: (T, T),
    n: usize,
) -> Result<(Settings<'_>, FixedGrid)> {
    let settings = method.settings::<T>(n)?;
    match settings.step {
        Some(size) if !M::ADAPTIVE => {
            Ok((settings, FixedGrid::new(span, size, settings.max_steps)?))
        }
        _ => {
            let fewest = (span.1 - span.0).abs().widen() / settings.max_step;
            require_steps(fewest.max(f64::from(span.0 != span.1)), settings.max_steps)?;
            Ok((settings, FixedGrid::default()))
        }
    }
}

/// Refuses a solve that is known to need more steps than it may take.
#[inline]
fn require_steps(needed: f64, limit: u64) -> Result<()> {
    let remedy = "allow longer steps, or raise it with `.max_steps(..)` on the method";
    require_at_most(limit, needed, "steps", remedy)
}
