//! Steps that watch for switches on the state, and end at the first.

use std::cell::RefCell;

use super::driver::{Driver, FormulaOf, Stride};
use super::locked::{Erased, Locked};
use crate::error::Result;
use crate::hybrid::{Hybrid, Lockable, LockedModel, Look, Trigger};
use crate::methods::{Formula, Interpolant, Method, Step};
use crate::scalar::{Interval, Real};
use crate::structure::Point;
use crate::system::{OdeSystem, State};

impl<Y: State, M: Method> Driver<Y, M> {
    /// Takes one accepted step toward `stop` in the hybrid's present regime, and computes its
    /// interpolant. The step ends early at the trigger, if there is one.
    ///
    /// Far from every switch, the compiled system takes the step unwatched, which is far quicker.
    #[inline]
    pub fn take_watched_step(
        &mut self,
        system: &(impl OdeSystem<Y::Real> + ?Sized),
        hybrid: &mut Hybrid,
        (mut restarts, stop): (bool, Y::Real),
        interpolant: &mut Interpolant<Y::Working>,
    ) -> Result<Option<Trigger>> {
        if hybrid.is_far_from_switches {
            let h = self.control.controller.h;
            if self.step_on::<true>(system, restarts, stop, Stride::OneStep).is_ok() {
                if self.interpolant(system, interpolant).is_ok()
                    && self.keeps_clear(hybrid, interpolant, 1.0)
                {
                    return Ok(None);
                }
                self.control.stats.steps -= 1;
                self.control.stats.rejections += 1;
            }
            self.step.next.as_mut().copy_from_slice(self.step.y.as_ref());
            (self.control.controller.h, restarts) = (h, true);
        }
        self.take_locked_step(
            (&Erased(system), system.lockable()),
            hybrid,
            (restarts, stop),
            interpolant,
        )
    }

    /// Whether no switch lies within `reach` times the last step's own extent of it. The stages of
    /// a step lie within a reach of 1.
    fn keeps_clear(
        &self,
        hybrid: &mut Hybrid,
        interpolant: &Interpolant<Y::Working>,
        reach: f64,
    ) -> bool {
        let Step { t, end, y, next, .. } = &self.step;
        let bound = |i: usize| {
            let terms = interpolant.terms[..FormulaOf::<M>::TERMS].iter();
            let radius = reach * terms.map(|term| term.as_ref()[i].widen().abs()).sum::<f64>();
            let (from, to) = (y.as_ref()[i].widen(), next.as_ref()[i].widen());
            Interval { low: from.min(to) - radius, high: from.max(to) + radius }
        };
        hybrid.is_clear((t.widen(), end.widen()), bound)
    }

    #[inline(never)]
    fn take_locked_step(
        &mut self,
        (compiled, lockable): (&dyn OdeSystem<Y::Real>, Option<&dyn Lockable>),
        hybrid: &mut Hybrid,
        (restarts, stop): (bool, Y::Real),
        interpolant: &mut Interpolant<Y::Working>,
    ) -> Result<Option<Trigger>> {
        let Hybrid { next: stretch, parameters, guards, evaluator, gaps, .. } = hybrid;
        let (regime, model) =
            (&stretch.regime, LockedModel { parameters, evaluator: RefCell::new(evaluator) });
        let lockable = lockable.unwrap_or(&model);
        let system = Locked { compiled, lockable, regime, parameters, values: RefCell::new(gaps) };
        self.step_on::<false>(&system, restarts, stop, Stride::OneStep)?;
        self.interpolant(&system, interpolant)?;

        let (step, mut state, mut varied) = (&self.step, self.step.y.clone(), parameters.clone());
        let mut visit = |time: f64, look: Look<'_>| {
            interpolant.read(FormulaOf::<M>::TERMS, step, Y::Real::of(time), state.as_mut());
            let (time, state) =
                (stretch.clamp(time), Y::Real::as_f64(state.as_ref()).unwrap_or_default());
            lockable.vary(time, state, &mut varied);
            look(Point { time, state, parameters: &varied });
        };
        let trigger =
            guards.first_trigger(regime, (step.t.widen(), step.end.widen()), &mut visit)?;
        if let Some(end) =
            trigger.map(|trigger| Y::Real::of(trigger.time)).filter(|&end| end != step.end)
        {
            self.cut(end, interpolant);
        }
        hybrid.is_far_from_switches =
            trigger.is_none() && self.keeps_clear(hybrid, interpolant, 3.0);
        Ok(trigger)
    }
}
