//! What happens where a step ends: switches, pulses and events.

use num_traits::Float;

use super::Integrator;
use crate::error::{Error, Result};
use crate::hybrid::{Hybrid, Trigger};
use crate::methods::{Method, all_finite};
use crate::scalar::Real;
use crate::solve::Occurrence;
use crate::solve::event_tracker::Root;
use crate::system::{OdeSystem, State};

impl<F: OdeSystem<Y::Real> + ?Sized, Y: State, M: Method> Integrator<'_, F, Y, M> {
    /// The system's switches and pulses, if it has any, at the start of a solve.
    #[inline]
    pub(super) fn start_hybrid(
        system: &F,
        (start, end): (Y::Real, Y::Real),
        y: &Y,
    ) -> Result<Option<Box<Hybrid>>> {
        let mut hybrid = system.hybrid((start.widen(), end.widen()), M::ADAPTIVE)?;
        if let Some(hybrid) = &mut hybrid {
            vary(system, hybrid, start.widen(), y);
            hybrid.start(start.widen(), as_f64(y));
        }
        Ok(hybrid)
    }

    /// Tells the hybrid where the step has ended, and lets it change its regime at a `trigger`.
    #[inline(never)]
    pub(super) fn arrive(&mut self, trigger: Option<Trigger>) -> Result<()> {
        let Some(hybrid) = &mut self.hybrid else { return Ok(()) };
        let time = hybrid.next.clamp(self.time.widen());
        vary(self.system, hybrid, time, &self.state);
        hybrid.arrive(time, as_f64(&self.state));
        if let Some(trigger) = trigger {
            hybrid.cross(
                trigger,
                self.driver.tolerance.relative.widen(),
                as_f64(&self.driver.step.y),
            )?;
            if hybrid.jumps.iter().any(|jump| !jump.moved.is_empty()) {
                self.before_jump = Some(self.state.clone());
            }
            adopt(hybrid, &mut self.state);
            self.interrupted = true;
        }
        Ok(())
    }

    /// Moves to the step's end or its first interruption. Records the events before that time, and
    /// leaves in `roots` those at it.
    pub(super) fn follow_conditions(&mut self) -> Result<()> {
        self.last_step()?;
        let (step, Some(interpolant)) = (&self.driver.step, &self.interpolant) else {
            return Ok(());
        };
        let state_at =
            |time, state: &mut [Y::Real]| interpolant.read(Self::TERMS, step, time, state);
        let mut state = self.state.clone();
        self.tracker.scan((step.t, step.end), state.as_mut(), &state_at, &mut self.roots)?;

        let interruption = self.roots.iter().find(|root| self.events[root.event].interrupts());
        let time = interruption.map_or(step.end, |root| root.time);
        for root in self.roots.extract_if(.., |root| root.time != time) {
            state_at(root.time, state.as_mut());
            self.fired.push(Occurrence {
                event: root.event,
                time: root.time,
                state: state.clone(),
            });
        }
        state_at(time, state.as_mut());
        for root in &self.roots {
            self.tracker.note_firing(root.event, time, state.as_ref(), self.end)?;
        }
        (self.time, self.state) = (time, state);
        Ok(())
    }

    /// Fires what is due at the present time: pulses, the events in `roots`, and those set for it.
    #[inline]
    pub(in crate::solve) fn fire(&mut self) -> Result<()> {
        let time = self.time;
        self.interrupted |= self.stops.pass(time, |event| self.roots.push(Root { event, time }));
        self.finished = time == self.end;
        if self.roots.is_empty() && self.hybrid.is_none() { Ok(()) } else { self.jump() }
    }

    #[inline(never)]
    fn jump(&mut self) -> Result<()> {
        if let Some(hybrid) = &mut self.hybrid
            && hybrid.pulse(self.time.widen())?
        {
            self.before_jump.get_or_insert_with(|| self.state.clone());
            adopt(hybrid, &mut self.state);
        }
        self.act()?;
        if let Some(hybrid) = self.hybrid.as_mut().filter(|_| self.interrupted && !self.finished) {
            let bounds = self.stops.bounds();
            let time = self.time.max(bounds.0).min(bounds.1).widen();
            vary(self.system, hybrid, time, &self.state);
            hybrid.resume(time, as_f64(&self.state), (bounds.0.widen(), bounds.1.widen()));
        }
        Ok(())
    }

    fn act(&mut self) -> Result<()> {
        self.roots.sort_by_key(|root| root.event);
        for &Root { event: index, time } in &self.roots {
            let event = &self.events[index];
            self.fired.push(Occurrence { event: index, time, state: self.state.clone() });
            self.finished |= event.stops;
            if let Some(action) = &event.action {
                let mut changed = self.state.clone();
                action(time, changed.as_mut());
                if !all_finite(changed.as_ref()) {
                    return Err(Error::NotFinite {
                        quantity: "the state after an event",
                        time: time.widen(),
                    });
                }
                self.before_jump.get_or_insert(std::mem::replace(&mut self.state, changed));
                self.interrupted = true;
            }
        }
        Ok(())
    }
}

/// Only systems in `f64` have a hybrid.
fn as_f64<T: Real>(state: &impl AsRef<[T]>) -> &[f64] {
    T::as_f64(state.as_ref()).unwrap_or_default()
}

/// Gives `hybrid` the values that a system's parameters have at a time.
fn vary<Y: State>(
    system: &(impl OdeSystem<Y::Real> + ?Sized),
    hybrid: &mut Hybrid,
    time: f64,
    state: &Y,
) {
    if let Some(lockable) = system.lockable() {
        lockable.vary(time, as_f64(state), &mut hybrid.parameters);
    }
}

/// Copies the compartments of a `hybrid` into the first components of a state.
fn adopt<Y: State>(hybrid: &Hybrid, state: &mut Y) {
    for (own, &value) in state.as_mut().iter_mut().zip(hybrid.state()) {
        *own = Y::Real::of(value);
    }
}
