//! Where each attempt at a step ends, whether it is accepted, and how much work has been done.

use std::marker::PhantomData;
use std::time::Instant;

use super::{Controller, FixedGrid, Gains};
use crate::error::{Error, Result};
use crate::methods::{Method, Settings, Step};
use crate::scalar::Real;
use crate::system::Vector;

/// The work that a solve took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Accepted steps.
    pub steps: u64,
    /// Steps that were tried and taken again, shorter.
    pub rejections: u64,
    /// Calls of the right-hand side, those for finite differences included.
    pub evaluations: u64,
    /// Jacobians: one for each step of a stiff method.
    pub jacobians: u64,
}

#[derive(Debug)]
pub(super) struct StepControl<T, M> {
    pub stats: Stats,
    pub controller: Controller<T>,
    pub max_steps: u64,
    deadline: Option<Instant>,
    /// The fixed step, or the limit on adaptive ones.
    pub longest_step: f64,
    grid: FixedGrid,
    /// Whether the last attempt ended at a finite state and slope.
    finite: bool,
    method: PhantomData<M>,
}

impl<T: Real, M: Method> StepControl<T, M> {
    /// For a span of signed `length`.
    #[inline]
    pub fn new(settings: &Settings<'_>, grid: FixedGrid, length: f64) -> Self {
        let first_step = T::of(settings.step.unwrap_or(0.0).copysign(length));
        Self {
            stats: Stats::default(),
            controller: Controller::new(first_step, settings.max_step),
            max_steps: settings.max_steps,
            deadline: settings.deadline,
            longest_step: settings.step.filter(|_| !M::ADAPTIVE).unwrap_or(settings.max_step),
            grid,
            finite: true,
            method: PhantomData,
        }
    }

    /// Sets the end of the next attempt. Returns the size on which the controller bases the step after.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn choose_end(&mut self, step: &mut Step<T, impl Vector<T>>, stop: T) -> Result<T> {
        if !M::ADAPTIVE {
            let (end, whole) = self.grid.choose_end(step.t, stop);
            step.set_end(end);
            step.whole = whole;
            return Ok(step.h);
        }
        if self.stats.steps + self.stats.rejections >= self.max_steps {
            return Err(Error::StepLimit { time: step.t.widen(), limit: self.max_steps });
        }
        let (size, arrives) = self.controller.choose_end(step, stop);
        if !arrives && self.controller.h.abs() < least_step(step.t) {
            let time = step.t.widen();
            return Err(if self.finite {
                Error::StepTooSmall { time, step: self.controller.h.abs().widen() }
            } else {
                Error::NotFinite { quantity: "the solution", time }
            });
        }
        Ok(size)
    }

    /// Whether the attempt is accepted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn assess(
        &mut self,
        step: &Step<T, impl Vector<T>>,
        error: T,
        gains: Gains,
        planned: T,
        stop: T,
    ) -> Result<bool> {
        self.finite = step.ends_finite();
        if M::ADAPTIVE {
            let (unclipped, error) =
                (self.controller.h, T::select_seldom(!self.finite, T::infinity(), error));
            if !self.controller.assess(planned, error, gains) {
                self.stats.rejections += 1;
                return Ok(false);
            }
            if step.end == stop && unclipped.abs() > self.controller.h.abs() {
                self.controller.h = unclipped;
            }
        } else if !self.finite {
            return Err(Error::NotFinite { quantity: "the solution", time: step.end.widen() });
        }
        self.stats.steps += 1;
        Ok(true)
    }

    /// Fails once the steps or the time have run out. Fixed steps are counted in advance, but
    /// events may add any number.
    pub fn require_budget(&self, time: T) -> Result<()> {
        if self.stats.steps >= self.max_steps {
            return Err(Error::StepLimit { time: time.widen(), limit: self.max_steps });
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::TimeLimit);
        }
        Ok(())
    }
}

/// The shortest step by which time advances from `t`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn least_step<T: Real>(t: T) -> T {
    T::of(4.0) * T::epsilon() * t.abs() + T::min_positive_value()
}
