//! The driver: takes accepted steps, fixed or adaptive, over a stretch where the system is smooth.

mod stiff;

use num_traits::{Float, Zero};

use super::fixed_grid::plan_steps;
use super::step_control::{StepControl, least_step};
use super::stiffness::StiffnessDetector;
use super::{Controller, Gains};
use crate::error::{Error, Result};
use crate::methods::{
    Formula, Implicit, Interpolant, Method, Rodas, Scheme, Step, TimeClamped, Tolerance, Troughs,
    Workspace, all_finite, is_finite,
};
use crate::scalar::{Real, with_avx2};
use crate::system::{OdeSystem, State, Vector};

/// An explicit method is called stuck only after this many steps, as stiffness may pass.
const STEPS_BEFORE_GIVING_UP: u64 = 500;

pub(crate) type FormulaOf<M> = <<M as Method>::Scheme as Scheme>::Formula;

/// How far [`Driver::step_on`] goes. Either way its last step is left in `step`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stride {
    /// The caller may look inside the step.
    OneStep,
    AsFarAsPossible,
}

#[derive(Debug)]
pub(super) struct Driver<Y: State, M> {
    /// The earliest and the latest time at which the system may be evaluated.
    pub bounds: (Y::Real, Y::Real),
    pub step: Step<Y::Real, Y::Working>,
    pub control: StepControl<Y::Real, M>,
    end: Y::Real,
    pub tolerance: Tolerance<Y::Real, Y::Working>,
    troughs: Option<Troughs>,
    /// Whether the infection has yet to arrive in some compartment.
    awaits_infection: bool,
    /// The longest step that a switch has cut short.
    longest_cut: f64,
    /// Whether `step` is a Rosenbrock step, and whether the next one is to be.
    stiff: bool,
    stiff_next: bool,
    detector: StiffnessDetector,
    workspace: Workspace<Y::Real>,
}

impl<Y: State, M: Method> Driver<Y, M> {
    const IMPLICIT: Implicit = M::Scheme::IMPLICIT;
    const CAN_BE_EXPLICIT: bool = !matches!(Self::IMPLICIT, Implicit::Always);
    const CAN_BE_IMPLICIT: bool = !matches!(Self::IMPLICIT, Implicit::Never);

    #[inline]
    pub fn new((start, end): (Y::Real, Y::Real), state: &Y, method: &M) -> Result<Self> {
        let n = state.as_ref().len();
        let mut y = Y::Working::filled(n, start);
        y.as_mut().copy_from_slice(state.as_ref());
        let (settings, grid) = plan_steps(method, (start, end), n)?;
        let tolerance = settings.tolerance(&y, start);
        let implicit_slots = if Self::CAN_BE_IMPLICIT { Rodas::SLOTS } else { 0 };
        Ok(Self {
            bounds: (start, start),
            step: Step::new(start, y, FormulaOf::<M>::SLOTS.max(implicit_slots)),
            control: StepControl::new(&settings, grid, (end - start).widen()),
            end,
            tolerance,
            troughs: settings.troughs.filter(|_| M::ADAPTIVE),
            awaits_infection: false,
            longest_cut: 0.0,
            stiff: !Self::CAN_BE_EXPLICIT,
            stiff_next: !Self::CAN_BE_EXPLICIT,
            detector: StiffnessDetector::after(if Self::CAN_BE_IMPLICIT {
                8
            } else {
                STEPS_BEFORE_GIVING_UP
            }),
            workspace: Workspace::default(),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clamped<'a, F: ?Sized>(&self, system: &'a F) -> TimeClamped<'a, F, Y::Real> {
        TimeClamped { inner: system, earliest: self.bounds.0, latest: self.bounds.1 }
    }

    /// Starts afresh from `step.t` and `step.y`, after a jump in the state or the system.
    fn restart(&mut self, system: &(impl OdeSystem<Y::Real> + ?Sized)) -> Result<()> {
        self.stiff = self.stiff_next;
        self.step.restart(&self.clamped(system));
        self.control.stats.evaluations += 1;
        if !all_finite(self.step.k[0].as_ref()) {
            return Err(Error::NotFinite { quantity: "the derivative", time: self.step.t.widen() });
        }
        if let Some(troughs) = self.troughs {
            let (is_start, can_rebound) =
                (self.control.stats.steps == 0, |i| system.can_rebound(i));
            self.awaits_infection =
                troughs.on_restart(&self.step, is_start, &mut self.tolerance, can_rebound) != 0;
        }
        self.choose_first_step(system);
        Ok(())
    }

    #[inline]
    fn choose_first_step(&mut self, system: &(impl OdeSystem<Y::Real> + ?Sized)) {
        let system = &self.clamped(system);
        if M::ADAPTIVE {
            let (length, mut h) = (self.end - self.step.t, self.control.controller.h);
            if h.is_zero() {
                let order = FormulaOf::<M>::ERROR_ORDER;
                h = Controller::first_step(
                    &mut self.step,
                    system,
                    &self.tolerance,
                    length.widen(),
                    order,
                );
                self.control.stats.evaluations += 1;
            }
            self.control
                .controller
                .resume(h.abs().max(Y::Real::of(4.0) * least_step(self.step.t)).copysign(length));
        }
    }

    /// Ends the accepted step early, at a switch. The next step is shortened to match, since
    /// switches often come in quick succession.
    pub fn cut(&mut self, end: Y::Real, interpolant: &mut Interpolant<Y::Working>) {
        let whole = self.step.h.abs().widen();
        interpolant.shorten(FormulaOf::<M>::TERMS, &mut self.step, end);
        self.longest_cut = self.longest_cut.max(whole);
        let enough =
            (4.0 * self.step.h.abs().widen()).max(0.1 * whole).max(1e-6 * self.longest_cut);
        self.control.controller.h = self.control.controller.h.abs().min(Y::Real::of(enough));
    }

    /// Takes one accepted step or more toward `stop`: from `step.t` and `step.y` if it `restarts`,
    /// and otherwise from the end of the last.
    ///
    /// Unless the system's right-hand side `INLINES`, a second copy of the steps for wider vectors
    /// would only add to the time that compiling takes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step_on<const INLINES: bool>(
        &mut self,
        system: &(impl OdeSystem<Y::Real> + ?Sized),
        restarts: bool,
        stop: Y::Real,
        stride: Stride,
    ) -> Result<()> {
        if restarts {
            self.restart(system)?;
        } else {
            self.stiff = self.stiff_next;
        }
        let mut advances = !restarts;
        loop {
            let outcome = if Self::CAN_BE_EXPLICIT && !(Self::CAN_BE_IMPLICIT && self.stiff) {
                self.run_explicit::<INLINES>(system, advances, stop, stride)
            } else if Self::CAN_BE_IMPLICIT {
                if advances {
                    self.step.advance();
                }
                self.run_implicit(system, stop, stride)
            } else {
                Ok(())
            };
            match outcome {
                Err(Error::StepTooSmall { .. } | Error::NotFinite { .. }) if self.relax(system) => {
                    self.choose_first_step(system);
                    advances = false;
                }
                outcome => return outcome,
            }
        }
    }

    /// Gives up following the digits of any infection that has just made the steps fail.
    #[cold]
    fn relax(&mut self, system: &(impl OdeSystem<Y::Real> + ?Sized)) -> bool {
        let (Some(troughs), system) = (self.troughs, self.clamped(system)) else { return false };
        let least = least_step(self.step.t).copysign(self.end - self.step.t);
        let any = troughs.on_failure(&mut self.step, &system, least, &mut self.tolerance);
        self.control.controller.h = Zero::zero();
        self.awaits_infection |= any;
        any
    }

    /// Follows the digits of any infection that has arrived in the accepted step.
    #[inline(never)]
    fn note_arrivals(&mut self, system: &(impl OdeSystem<Y::Real> + ?Sized)) {
        if let Some(troughs) = self.troughs {
            let can_rebound = |i| system.can_rebound(i);
            self.awaits_infection = troughs.on_step(
                (&self.step.y, &self.step.next),
                true,
                &mut self.tolerance,
                can_rebound,
            ) != 0;
        }
    }

    #[inline(never)]
    fn run_explicit<const INLINES: bool>(
        &mut self,
        system: &(impl OdeSystem<Y::Real> + ?Sized),
        mut advances: bool,
        stop: Y::Real,
        stride: Stride,
    ) -> Result<()> {
        loop {
            let inner_stride = if self.awaits_infection { Stride::OneStep } else { stride };
            if INLINES {
                with_avx2(
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    || self.take_explicit_steps(system, advances, stop, inner_stride),
                )?;
            } else {
                self.take_explicit_steps(system, advances, stop, Stride::OneStep)?;
            }
            if M::ADAPTIVE && self.awaits_infection {
                self.note_arrivals(system);
            }
            if M::ADAPTIVE && self.detector.is_due(self.control.stats.steps) {
                self.test_for_stiffness(system)?;
            }
            if self.pauses(stop, stride) {
                return Ok(());
            }
            advances = true;
        }
    }

    /// Goes on until the caller, or the test for stiffness, must see a step. If it `advances`, it
    /// begins at the end of the last; a copy made beforehand, in vectors, would wait for every store.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_explicit_steps(
        &mut self,
        system: &(impl OdeSystem<Y::Real> + ?Sized),
        advances: bool,
        stop: Y::Real,
        stride: Stride,
    ) -> Result<()> {
        let system = &self.clamped(system);
        let Self { step, control, tolerance, detector, .. } = self;
        let (slots, order) = (FormulaOf::<M>::SLOTS, FormulaOf::<M>::ERROR_ORDER);
        step.in_registers(
            slots,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |step| {
                if advances {
                    FormulaOf::<M>::advance(step);
                }
                loop {
                    let planned = control.choose_end(step, stop)?;
                    control.stats.evaluations += FormulaOf::<M>::attempt(step, system);
                    let accepted = step.inspect(
                        if M::ADAPTIVE { slots } else { 0 },
                        #[cfg_attr(not(debug_assertions), inline(always))]
                        |step| {
                            let error = if M::ADAPTIVE {
                                FormulaOf::<M>::error(step, tolerance)
                            } else {
                                Zero::zero()
                            };
                            control.assess(step, error, Gains::explicit(order), planned, stop)
                        },
                    )?;
                    if accepted {
                        let test_is_due = M::ADAPTIVE && detector.is_due(control.stats.steps);
                        if test_is_due || step.end == stop || stride == Stride::OneStep {
                            return Ok(());
                        }
                        FormulaOf::<M>::advance(step);
                    }
                }
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pauses(&self, stop: Y::Real, stride: Stride) -> bool {
        let switches =
            Self::CAN_BE_EXPLICIT && Self::CAN_BE_IMPLICIT && self.stiff != self.stiff_next;
        self.step.end == stop || stride == Stride::OneStep || switches
    }

    /// Computes the interpolant of the accepted step.
    pub fn interpolant(
        &mut self,
        system: &(impl OdeSystem<Y::Real> + ?Sized),
        interpolant: &mut Interpolant<Y::Working>,
    ) -> Result<()> {
        let system = &self.clamped(system);
        if Self::CAN_BE_IMPLICIT && self.stiff {
            Rodas::interpolant(&self.step, interpolant);
        } else {
            self.control.stats.evaluations +=
                FormulaOf::<M>::interpolant(&mut self.step, system, interpolant);
        }
        if interpolant.terms[..FormulaOf::<M>::TERMS].iter().all(is_finite) {
            Ok(())
        } else {
            Err(Error::NotFinite {
                quantity: "the solution between steps",
                time: self.step.t.widen(),
            })
        }
    }
}
