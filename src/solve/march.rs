//! The driver: takes accepted steps, fixed or adaptive, over a stretch where the system is smooth.

use std::marker::PhantomData;

use num_traits::{Float, Zero};

use super::grid::plan;
use super::stiffness::{Evidence, steps_worth_leaving};
use super::{Controller, Grid};
use crate::error::{Error, Result};
use crate::methods::{
    Bounded, END, Formula, Implicit, Interpolant, Method, Rosenbrock, Scheme, Step, Tolerance,
    all_finite,
};
use crate::scalar::Real;
use crate::system::{Matrices, OdeSystem, State};

/// An explicit method is called stuck only after this many steps, as stiffness may pass.
const STEPS_BEFORE_GIVING_UP: u64 = 500;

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

pub(crate) type FormulaOf<M> = <<M as Method>::Scheme as Scheme>::Formula;

/// How far [`March::run`] goes. Either way its last step is left in `step`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stride {
    /// The caller may look inside the step.
    OneStep,
    AsFarAsPossible,
}

#[derive(Debug)]
pub(super) struct March<'a, F: ?Sized, Y: State, M> {
    pub field: Bounded<'a, F, Y::Real>,
    pub step: Step<Y::Real, Y>,
    pub stats: Stats,
    end: Y::Real,
    tolerance: Tolerance<Y::Real, Y>,
    controller: Controller<Y::Real>,
    grid: Grid,
    max_steps: u64,
    /// Whether `step` is a Rosenbrock step, and whether the next one is to be.
    stiff: bool,
    stiff_next: bool,
    evidence: Evidence,
    matrices: Matrices<Y::Real>,
    method: PhantomData<M>,
}

impl<'a, F: OdeSystem<Y::Real> + ?Sized, Y: State, M: Method> March<'a, F, Y, M> {
    const IMPLICIT: Implicit = M::Scheme::IMPLICIT;
    const CAN_BE_EXPLICIT: bool = !matches!(Self::IMPLICIT, Implicit::Always);
    const CAN_BE_IMPLICIT: bool = !matches!(Self::IMPLICIT, Implicit::Never);

    #[inline]
    pub fn new(system: &'a F, (start, end): (Y::Real, Y::Real), y: Y, method: &M) -> Result<Self> {
        let n = y.as_ref().len();
        let (settings, grid) = plan(method, (start, end), n)?;
        let (size, length) = (settings.step.unwrap_or(0.0), (end - start).widen());
        if !Self::CAN_BE_EXPLICIT {
            require_room_for_matrices(n)?;
        }
        let implicit_slots = if Self::CAN_BE_IMPLICIT { Rosenbrock::<f64>::SLOTS } else { 0 };
        Ok(Self {
            field: Bounded { system, earliest: start, latest: start },
            step: Step::new(start, y, FormulaOf::<M>::SLOTS.max(implicit_slots)),
            stats: Stats::default(),
            end,
            tolerance: settings.tolerance(n, start),
            controller: Controller::new(Y::Real::of(size.copysign(length)), settings.max_step),
            grid,
            max_steps: settings.max_steps,
            stiff: !Self::CAN_BE_EXPLICIT,
            stiff_next: !Self::CAN_BE_EXPLICIT,
            evidence: Evidence::after(if Self::CAN_BE_IMPLICIT {
                8
            } else {
                STEPS_BEFORE_GIVING_UP
            }),
            matrices: Matrices::default(),
            method: PhantomData,
        })
    }

    /// Starts afresh from `step.t` and `step.y`, after a jump in the state or the system.
    pub fn restart(&mut self) -> Result<()> {
        self.stiff = self.stiff_next;
        self.step.restart(&self.field);
        self.stats.evaluations += 1;
        if !all_finite(self.step.k[0].as_ref()) {
            return Err(Error::NotFinite { quantity: "the derivative", time: self.step.t.widen() });
        }
        if M::ADAPTIVE {
            let (length, mut h) = (self.end - self.step.t, self.controller.h);
            if h.is_zero() {
                let order = FormulaOf::<M>::ERROR_ORDER;
                h = Controller::first_step(
                    &mut self.step,
                    &self.field,
                    &self.tolerance,
                    length.widen(),
                    order,
                );
                self.stats.evaluations += 1;
            }
            self.controller
                .resume(h.abs().max(Y::Real::of(4.0) * self.least_step()).copysign(length));
        }
        Ok(())
    }

    /// Moves on from the accepted step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self) {
        FormulaOf::<M>::advance(&mut self.step);
        self.stiff = self.stiff_next;
    }

    /// Takes one accepted step or more toward `stop`.
    #[inline]
    pub fn run(&mut self, stop: Y::Real, stride: Stride) -> Result<()> {
        if Self::CAN_BE_EXPLICIT && !(Self::CAN_BE_IMPLICIT && self.stiff) {
            self.run_explicit(stop, stride)
        } else if Self::CAN_BE_IMPLICIT {
            self.run_implicit(stop, stride)
        } else {
            Ok(())
        }
    }

    #[inline(never)]
    fn run_explicit(&mut self, stop: Y::Real, stride: Stride) -> Result<()> {
        loop {
            let planned = self.aim(stop)?;
            self.stats.evaluations += FormulaOf::<M>::attempt(&mut self.step, &self.field);
            let error = if M::ADAPTIVE {
                FormulaOf::<M>::error(&self.step, &self.tolerance)
            } else {
                Zero::zero()
            };
            if !self.judge(error, FormulaOf::<M>::ERROR_ORDER, planned, stop)? {
                continue;
            }
            if M::ADAPTIVE && self.evidence.is_due(self.stats.steps) {
                self.test_for_stiffness()?;
            }
            if self.pauses(stop, stride) {
                return Ok(());
            }
            FormulaOf::<M>::advance(&mut self.step);
        }
    }

    #[inline(never)]
    fn run_implicit(&mut self, stop: Y::Real, stride: Stride) -> Result<()> {
        let mut matrices = std::mem::take(&mut self.matrices);
        let outcome = Y::with_matrices(
            self.step.y.as_ref().len(),
            &mut matrices,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |pair, order| {
                let mut rosenbrock = Rosenbrock::new(pair, order);
                let mut linearised = false;
                loop {
                    let planned = self.aim(stop)?;
                    if !linearised {
                        self.stats.evaluations +=
                            rosenbrock.linearise(&mut self.step, &self.field, &self.tolerance);
                        self.stats.jacobians += 1;
                        linearised = true;
                    }
                    self.stats.evaluations += rosenbrock.attempt(&mut self.step, &self.field);
                    let mut error = Rosenbrock::error(&self.step, &self.tolerance);
                    if M::ADAPTIVE && stride == Stride::OneStep && error <= Y::Real::of(1.0) {
                        let inside =
                            rosenbrock.error_inside(&mut self.step, &self.field, &self.tolerance);
                        error = if inside <= error { error } else { inside };
                        self.stats.evaluations += 1;
                    }
                    if !self.judge(error, Rosenbrock::<f64>::ERROR_ORDER, planned, stop)? {
                        continue;
                    }
                    if Self::CAN_BE_EXPLICIT && self.evidence.is_due(self.stats.steps) {
                        // A step cut short by a stop says nothing about the steps that are possible.
                        let reach =
                            rosenbrock.stiffness(&self.step) * (self.controller.h / self.step.h);
                        self.stiff_next =
                            !self.evidence.note(self.stats.steps, reach < Y::Real::of(1.0));
                    }
                    if self.pauses(stop, stride) {
                        return Ok(());
                    }
                    self.step.advance();
                    linearised = false;
                }
            },
        );
        self.matrices = matrices;
        outcome
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pauses(&self, stop: Y::Real, stride: Stride) -> bool {
        let switches =
            Self::CAN_BE_EXPLICIT && Self::CAN_BE_IMPLICIT && self.stiff != self.stiff_next;
        self.step.end == stop || stride == Stride::OneStep || switches
    }

    /// Sets the end of the next attempt. Returns the size from which the one after is reckoned.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn aim(&mut self, stop: Y::Real) -> Result<Y::Real> {
        let t = self.step.t;
        if !M::ADAPTIVE {
            let (end, whole) = self.grid.aim(t, stop);
            self.step.aim_at(end);
            self.step.whole = whole;
            return Ok(self.step.h);
        }
        if self.stats.steps + self.stats.rejections >= self.max_steps {
            return Err(self.step_limit());
        }
        let (end, arrives) = self.controller.aim(t, stop);
        if !arrives && self.controller.h.abs() < self.least_step() {
            return Err(self.stuck());
        }
        self.step.aim_at(end);
        Ok(if arrives { self.step.h } else { self.controller.h })
    }

    /// Whether the attempt is accepted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn judge(
        &mut self,
        error: Y::Real,
        order: u32,
        planned: Y::Real,
        stop: Y::Real,
    ) -> Result<bool> {
        let finite = self.attempt_is_finite();
        if M::ADAPTIVE {
            let unclipped = self.controller.h;
            if !finite || !self.controller.judge(planned, error, order) {
                if !finite {
                    self.controller.judge(planned, Float::infinity(), order);
                }
                self.stats.rejections += 1;
                return Ok(false);
            }
            if self.step.end == stop && unclipped.abs() > self.controller.h.abs() {
                self.controller.h = unclipped;
            }
        } else if !finite {
            return Err(Error::NotFinite { quantity: "the solution", time: self.step.end.widen() });
        }
        self.stats.steps += 1;
        Ok(true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attempt_is_finite(&self) -> bool {
        all_finite(self.step.next.as_ref()) & all_finite(self.step.k[END].as_ref())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn least_step(&self) -> Y::Real {
        Y::Real::of(4.0) * Y::Real::epsilon() * self.step.t.abs() + Float::min_positive_value()
    }

    /// Fixed steps are counted in advance, but events may add any number.
    pub fn require_budget(&self) -> Result<()> {
        if self.stats.steps >= self.max_steps { Err(self.step_limit()) } else { Ok(()) }
    }

    #[cold]
    fn step_limit(&self) -> Error {
        Error::StepLimit { time: self.step.t.widen(), limit: self.max_steps }
    }

    #[cold]
    fn stuck(&self) -> Error {
        let time = self.step.t.widen();
        if self.attempt_is_finite() {
            Error::StepTooSmall { time, step: self.controller.h.abs().widen() }
        } else {
            Error::NotFinite { quantity: "the solution", time }
        }
    }

    /// Switches to Rosenbrock steps if they pay, or gives up if explicit ones cannot finish.
    #[inline(never)]
    fn test_for_stiffness(&mut self) -> Result<()> {
        let (n, steps) = (self.step.y.as_ref().len(), self.stats.steps);
        let steps_needed = ((self.end - self.step.end) / self.controller.h).widen();
        let hopeless = steps_needed > self.max_steps.saturating_sub(steps) as f64;
        let may_switch = Self::CAN_BE_IMPLICIT && n <= Rosenbrock::<f64>::MOST_EQUATIONS;
        let matters = hopeless || (may_switch && steps_needed > steps_worth_leaving(n));
        if !self
            .evidence
            .note(steps, matters && FormulaOf::<M>::looks_stiff(&self.step, &self.tolerance))
        {
            return Ok(());
        }
        if !Self::CAN_BE_IMPLICIT {
            return Err(Error::Stiff { time: self.step.t.widen(), steps_needed });
        }
        self.stiff_next = true;
        require_room_for_matrices(n)
    }

    /// Computes the interpolant of the accepted step.
    pub fn interpolant(&mut self, interpolant: &mut Interpolant<Y>) -> Result<()> {
        if Self::CAN_BE_IMPLICIT && self.stiff {
            Rosenbrock::interpolant(&self.step, interpolant);
        } else {
            self.stats.evaluations +=
                FormulaOf::<M>::interpolant(&mut self.step, &self.field, interpolant);
        }
        if interpolant.terms[..FormulaOf::<M>::TERMS].iter().all(|term| all_finite(term.as_ref())) {
            Ok(())
        } else {
            Err(Error::NotFinite {
                quantity: "the solution between steps",
                time: self.step.t.widen(),
            })
        }
    }
}

fn require_room_for_matrices(equations: usize) -> Result<()> {
    let limit = Rosenbrock::<f64>::MOST_EQUATIONS;
    if equations > limit {
        return Err(Error::TooLarge {
            unit: "equations in a stiff method",
            needed: equations as f64,
            limit: limit as u64,
            remedy: "use an explicit method such as `Tsit5`, with a higher `max_steps`",
        });
    }
    Ok(())
}
