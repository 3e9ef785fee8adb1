//! The driver's Rosenbrock steps, and when to take them.

use super::{Driver, FormulaOf, Stride};
use crate::error::{Error, Result};
use crate::methods::{Formula, Method, Rodas, Rosenbrock, Workspace};
use crate::scalar::Real;
use crate::solve::Gains;
use crate::solve::stiffness::{SPARSE_BREAK_EVEN_STEPS, break_even_steps};
use crate::system::{OdeSystem, State};

impl<Y: State, M: Method> Driver<Y, M> {
    #[inline(never)]
    pub(super) fn run_implicit(
        &mut self,
        system: &(impl OdeSystem<Y::Real> + ?Sized),
        stop: Y::Real,
        stride: Stride,
    ) -> Result<()> {
        let system = &self.clamped(system);
        let size = system.matrix_size(&self.step.y);
        self.workspace.prepare(system.inner, size)?;
        let mut workspace = std::mem::take(&mut self.workspace);
        let (matrices, invariants, mut sparse) = workspace.parts();
        let outcome = Y::with_solver(
            size,
            matrices,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |solver| {
                let mut rosenbrock = Rosenbrock::new(solver);
                let mut linearised = false;
                loop {
                    let planned = self.control.choose_end(&mut self.step, stop)?;
                    if !linearised {
                        self.control.stats.evaluations += rosenbrock.linearise(
                            &mut self.step,
                            system,
                            &self.tolerance,
                            sparse.as_deref_mut(),
                        );
                        self.control.stats.jacobians += 1;
                        linearised = true;
                    }
                    self.control.stats.evaluations += rosenbrock.attempt(&mut self.step, system);
                    let mut error = Rodas::error(&self.step, &self.tolerance);
                    if M::ADAPTIVE && stride == Stride::OneStep && error <= Y::Real::of(1.0) {
                        let inside = rosenbrock.reborrow().error_inside(
                            &mut self.step,
                            system,
                            &self.tolerance,
                        );
                        error = if inside <= error { error } else { inside };
                        self.control.stats.evaluations += 1;
                    }
                    if !self.control.assess(
                        &self.step,
                        error,
                        Gains::rosenbrock(Rodas::ERROR_ORDER),
                        planned,
                        stop,
                    )? {
                        continue;
                    }
                    if M::ADAPTIVE && self.awaits_infection {
                        self.note_arrivals(system.inner);
                    }
                    rosenbrock.keep(invariants, &mut self.step, &self.tolerance, size);
                    if Self::CAN_BE_EXPLICIT && self.detector.is_due(self.control.stats.steps) {
                        // A step cut short by a stop says nothing about the steps that are possible.
                        let reach = rosenbrock.reborrow().stiffness(&self.step, size)
                            * (self.control.controller.h / self.step.h);
                        self.stiff_next =
                            !self.detector.note(self.control.stats.steps, reach < Y::Real::of(1.0));
                    }
                    if self.pauses(stop, stride) {
                        return Ok(());
                    }
                    self.step.advance();
                    linearised = false;
                }
            },
        );
        self.workspace = workspace;
        outcome
    }

    /// Switches to Rosenbrock steps if they pay, or gives up if explicit ones cannot finish.
    #[inline(never)]
    pub(super) fn test_for_stiffness(
        &mut self,
        system: &(impl OdeSystem<Y::Real> + ?Sized),
    ) -> Result<()> {
        let (n, steps) = (self.clamped(system).matrix_size(&self.step.y), self.control.stats.steps);
        let steps_needed = ((self.end - self.step.end) / self.control.controller.h).widen();
        let hopeless = steps_needed > self.control.max_steps.saturating_sub(steps) as f64;
        let dense_pays = Workspace::<Y::Real>::has_room(n) && steps_needed > break_even_steps(n);
        let is_due = hopeless || (Self::CAN_BE_IMPLICIT && dense_pays);
        let sparse_pays = Self::CAN_BE_IMPLICIT && steps_needed > SPARSE_BREAK_EVEN_STEPS;
        let sign = (is_due || sparse_pays)
            && FormulaOf::<M>::looks_stiff(&self.step, &self.tolerance)
            && (is_due || self.workspace.is_sparse(system, n));
        if !self.detector.note(steps, sign) {
            return Ok(());
        }
        if !Self::CAN_BE_IMPLICIT {
            return Err(Error::Stiff { time: self.step.t.widen(), steps_needed });
        }
        self.stiff_next = true;
        Ok(())
    }
}
