//! A solve in progress: the driver, with the stops, switches and events that interrupt it.

mod interruptions;

use num_traits::Zero;

use super::driver::{Driver, FormulaOf, Stride};
use super::event_tracker::{EventTracker, Root};
use super::stops::Stops;
use super::{Event, Ivp, Occurrence, Stats, checksum};
use crate::error::{Error, Result, require_covered};
use crate::hybrid::Hybrid;
use crate::methods::{Formula, Interpolant, Method, Step};
use crate::scalar::Real;
use crate::system::{OdeSystem, State, Vector};

type DenseStep<'a, Y> =
    (&'a Step<<Y as State>::Real, <Y as State>::Working>, &'a Interpolant<<Y as State>::Working>);

/// A solve that is taken one step at a time, in constant memory. [`Ivp::integrator`] makes one.
///
/// ```
/// use epiode::Ivp;
/// use epiode::methods::Tsit5;
///
/// let growth = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt[0] = y[0];
/// let ivp = Ivp::new(&growth, (0.0, 100.0), [1.0]);
/// let mut integrator = ivp.integrator(Tsit5.adaptive())?;
/// while integrator.state()[0] < 1000.0 && integrator.step()? {}
/// assert!((6.9..7.2).contains(&integrator.time()));
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Debug)]
pub struct Integrator<'a, F: ?Sized, Y: State, M> {
    system: &'a F,
    driver: Driver<Y, M>,
    /// A model's switches and pulses, if it has any.
    hybrid: Option<Box<Hybrid>>,
    end: Y::Real,
    time: Y::Real,
    state: Y,
    /// The state on arriving at `time`, if a pulse or an action then changed it.
    before_jump: Option<Y>,
    /// Whether the next step cannot simply go on from the last.
    interrupted: bool,
    finished: bool,
    failure: Option<Error>,
    interpolant: Option<Interpolant<Y::Working>>,
    has_interpolant: bool,
    stops: Stops<Y::Real>,
    events: &'a [Event<'a, Y::Real>],
    tracker: EventTracker<'a, Y::Real>,
    roots: Vec<Root<Y::Real>>,
    fired: Vec<Occurrence<Y>>,
}

impl<F: OdeSystem<Y::Real> + ?Sized, Y: State> Ivp<'_, F, Y> {
    /// Solves, and keeps only the last state. With an array and no events it allocates nothing.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    #[inline]
    pub fn final_state(&self, method: impl Method) -> Result<Y> {
        self.check()?;
        let mut integrator = Integrator::new(self, &method)?;
        integrator.fire()?;
        integrator.finish()?;
        Ok(integrator.state().clone())
    }

    /// Starts a solve to be stepped by hand. Events set for the start have fired.
    ///
    /// # Errors
    /// If an argument makes no sense or the job is past a limit.
    pub fn integrator<M: Method>(&self, method: M) -> Result<Integrator<'_, F, Y, M>> {
        self.check()?;
        let mut integrator = Integrator::new(self, &method)?;
        integrator.fire()?;
        Ok(integrator)
    }
}

impl<'a, F: OdeSystem<Y::Real> + ?Sized, Y: State, M: Method> Integrator<'a, F, Y, M> {
    pub(crate) const TERMS: usize = FormulaOf::<M>::TERMS;
    /// Fixed steps follow switches only for sensitivities, whose state is a `Vec`.
    const CAN_LOCK: bool = M::ADAPTIVE || <Y as Vector<Y::Real>>::LENGTH.is_none();

    #[inline]
    pub(super) fn new(ivp: &'a Ivp<'a, F, Y>, method: &M) -> Result<Self> {
        let driver = Driver::new(ivp.span, &ivp.start, method)?;
        let hybrid = Self::start_hybrid(ivp.system, ivp.span, &ivp.start)?;
        let breakpoints = [&ivp.breakpoints[..], ivp.system.breakpoints()];
        Ok(Self {
            system: ivp.system,
            driver,
            end: ivp.span.1,
            time: ivp.span.0,
            state: ivp.start.clone(),
            before_jump: None,
            interrupted: true,
            finished: false,
            failure: None,
            interpolant: None,
            has_interpolant: false,
            stops: Stops::new(ivp.span, breakpoints, &ivp.events, hybrid.as_deref())?,
            hybrid,
            events: &ivp.events,
            tracker: EventTracker::new(&ivp.events),
            roots: Vec::new(),
            fired: Vec::new(),
        })
    }

    /// Takes one accepted step, and fires the events in it. Returns false, and does nothing, once
    /// the end is reached or an event has stopped the solve.
    ///
    /// # Errors
    /// If no step can be taken, or an event fails. The time and state are then the last good ones,
    /// and further calls give the same error.
    #[inline]
    pub fn step(&mut self) -> Result<bool> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        }
        self.proceed(Stride::OneStep).inspect_err(|error| self.failure = Some(error.clone()))
    }

    /// The time reached.
    pub fn time(&self) -> Y::Real {
        self.time
    }

    /// The state at that time, after any pulse and any event's action.
    pub fn state(&self) -> &Y {
        &self.state
    }

    /// The events that fired in the last step, or at the start before any step.
    pub fn events(&self) -> &[Occurrence<Y>] {
        &self.fired
    }

    /// The work so far.
    pub fn stats(&self) -> Stats {
        self.driver.control.stats
    }

    /// The state at a time within the last step.
    ///
    /// # Errors
    /// [`Error::OutsideSolution`] for any other time.
    pub fn at(&mut self, time: Y::Real) -> Result<Y> {
        let start = if self.failure.is_some() { self.time } else { self.driver.step.t };
        require_covered(time.widen(), (start.widen(), self.time.widen()))?;
        let mut state = self.state.clone();
        if time != self.time {
            let (step, interpolant) = self.last_step()?;
            interpolant.read(Self::TERMS, step, time, state.as_mut());
        }
        Ok(state)
    }

    pub(super) fn longest_step(&self) -> f64 {
        self.driver.control.longest_step
    }

    pub(crate) fn before_jump(&self) -> Option<&Y> {
        self.before_jump.as_ref()
    }

    pub(crate) fn hybrid(&self) -> Option<&Hybrid> {
        self.hybrid.as_deref()
    }

    /// After a jump, the components that follow the compartments may be changed to match.
    #[cfg(feature = "analysis")]
    pub(crate) fn hybrid_and_state(&mut self) -> Option<(&Hybrid, &mut [Y::Real])> {
        Some((self.hybrid.as_deref()?, self.state.as_mut()))
    }

    /// The [`checksum`] of the system's own slope at the start of the last step.
    #[inline]
    pub(super) fn checksum(&self) -> f64 {
        let step = &self.driver.step;
        match self.hybrid().filter(|hybrid| !hybrid.last.regime.is_free()) {
            Some(hybrid) => {
                let (time, mut slopes) = (hybrid.last.clamp(step.t.widen()), step.y.clone());
                self.system.rhs(Y::Real::of(time), step.y.as_ref(), slopes.as_mut());
                checksum(slopes.as_ref())
            }
            None => checksum(step.k[0].as_ref()),
        }
    }

    pub(crate) fn bare_step(&self) -> &Step<Y::Real, Y::Working> {
        &self.driver.step
    }

    /// The last step, as it was before any event cut it short, and its interpolant.
    pub(crate) fn last_step(&mut self) -> Result<DenseStep<'_, Y>> {
        let interpolant =
            self.interpolant.get_or_insert_with(|| Self::blank_interpolant(&self.state));
        if !self.has_interpolant {
            self.driver.interpolant(self.system, interpolant)?;
            self.has_interpolant = true;
        }
        Ok((&self.driver.step, interpolant))
    }

    fn blank_interpolant(state: &Y) -> Interpolant<Y::Working> {
        Interpolant::new(Self::TERMS, state.as_ref().len(), Zero::zero())
    }

    /// A function that writes the state at a time in the last step, or its components from one on.
    #[cfg(feature = "analysis")]
    pub(crate) fn reader<T: Real>(&mut self) -> Result<impl Fn(T, usize, &mut [T])>
    where
        Y: State<Real = T>,
    {
        let (step, interpolant) = self.last_step()?;
        Ok(move |time, first, state: &mut [T]| {
            interpolant.read_from(Self::TERMS, step, time, first, state)
        })
    }

    /// Runs to the end, pausing only where something must be done.
    #[inline]
    pub(crate) fn finish(&mut self) -> Result<()> {
        let stride = if self.tracker.is_idle() { Stride::AsFarAsPossible } else { Stride::OneStep };
        while self.proceed(stride)? {}
        Ok(())
    }

    fn proceed(&mut self, stride: Stride) -> Result<bool> {
        if self.finished {
            return Ok(false);
        }
        self.driver.control.require_budget(self.time)?;
        if self.interrupted {
            self.driver.bounds = self.stops.bounds();
            self.driver.step.t = self.time;
            self.driver.step.y.as_mut().copy_from_slice(self.state.as_ref());
            self.tracker.reset(self.time, self.state.as_ref());
        }
        let (restarts, stop, mut trigger) = (self.interrupted, self.stops.next(), None);
        match &mut self.hybrid {
            Some(hybrid) if Self::CAN_LOCK && !hybrid.next.regime.is_free() => {
                let interpolant =
                    self.interpolant.get_or_insert_with(|| Self::blank_interpolant(&self.state));
                trigger = self.driver.take_watched_step(
                    self.system,
                    hybrid,
                    (restarts, stop),
                    interpolant,
                )?;
                self.has_interpolant = true;
            }
            _ => {
                self.driver.step_on::<true>(self.system, restarts, stop, stride)?;
                self.has_interpolant = false;
            }
        }
        (self.interrupted, self.before_jump) = (false, None);
        self.fired.clear();
        self.roots.clear();

        if self.tracker.is_idle() {
            self.time = self.driver.step.end;
            self.state.as_mut().copy_from_slice(self.driver.step.next.as_ref());
        } else {
            self.follow_conditions()?;
        }
        if self.hybrid.is_some() {
            // An event may have ended the step before its trigger.
            self.arrive(trigger.filter(|_| self.time == self.driver.step.end))?;
        }
        self.fire().map(|()| true)
    }
}
