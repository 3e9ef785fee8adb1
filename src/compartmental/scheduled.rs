//! A model whose parameters follow schedules.

use std::sync::Arc;

use super::{Context, Model, Schedule, Timetable};
use crate::error::{Result, require_finite};
use crate::scalar::Num;
use crate::support::sealed::Sealed;
use crate::system::Names;

/// A model with some of its parameters on a [`Schedule`]. It is a [`Model`] itself, and solvers
/// stop at each of the schedules' corners without being told.
///
/// [`Model::parameter`] still reads a parameter's own value, on which its schedule acts.
///
/// ```
/// use epiode::compartmental::{Schedule, Scheduled};
/// use epiode::methods::Auto;
/// use epiode::Ivp;
/// use epiode::models::Sir;
///
/// let lockdown = Schedule::steps([(20.0, 0.25), (60.0, 1.0)])?.relative();
/// let model = Scheduled::new(Sir::default()).with("beta", lockdown)?;
/// let solution = Ivp::new(&model, (0.0, 200.0), Sir::INITIAL).solve(Auto.adaptive())?;
/// assert!(solution.at(60.0)?[1] < solution.at(20.0)?[1]);
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Scheduled<M> {
    model: M,
    timetable: Timetable,
    corners: Arc<[f64]>,
}

impl<M: Model> Scheduled<M> {
    /// The model, with nothing scheduled yet.
    pub fn new(model: M) -> Self {
        Self::frozen_if(model, None)
    }

    /// Puts the named parameter on `schedule`, in place of any that it had.
    ///
    /// # Errors
    /// If no parameter has that name, or the model refuses the schedule's least or greatest value.
    pub fn with(mut self, parameter: &str, schedule: Schedule) -> Result<Self> {
        let index = self.model.parameter_names().find("parameter", parameter)?;
        self.model.check()?;
        let mut trial = self.model.clone();
        for value in schedule.extremes(self.model.parameter(index)) {
            trial.set_parameter(index, value);
            trial.check()?;
        }
        // Gathering afresh would cost the square of the number of schedules.
        self.corners = sorted(self.corners.iter().copied().chain(schedule.corners()).collect());
        if self.timetable.set(index, schedule) {
            self.gather_corners();
        }
        Ok(self)
    }

    pub(super) fn frozen_if(model: M, time: Option<f64>) -> Self {
        let corners = match model.breakpoints() {
            [] => Arc::default(),
            own => own.into(),
        };
        Self { timetable: Timetable::new(model.parameter_count(), time), corners, model }
    }

    /// The model without its schedules.
    pub fn unscheduled(&self) -> &M {
        &self.model
    }

    fn gather_corners(&mut self) {
        let scheduled = self.timetable.iter().flat_map(|(_, schedule)| schedule.corners());
        self.corners = sorted(self.model.breakpoints().iter().copied().chain(scheduled).collect());
    }
}

/// The same times, rising and each once.
fn sorted(times: Arc<[f64]>) -> Arc<[f64]> {
    if times.is_sorted_by(|earlier, later| earlier < later) {
        return times;
    }
    let mut times = times.to_vec();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times.into()
}

impl<M: Model> Model for Scheduled<M> {
    const COMPARTMENTS: Option<usize> = M::COMPARTMENTS;
    const SCHEDULED: bool = true;

    fn compartment_names(&self) -> Names {
        self.model.compartment_names()
    }

    fn parameter_names(&self) -> Names {
        self.model.parameter_names()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compartment_count(&self) -> usize {
        self.model.compartment_count()
    }

    #[inline]
    fn parameter_count(&self) -> usize {
        self.model.parameter_count()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_infected(&self, compartment: usize) -> bool {
        self.model.is_infected(compartment)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter(&self, index: usize) -> f64 {
        self.model.parameter(index)
    }

    fn set_parameter(&mut self, index: usize, value: f64) {
        self.model.set_parameter(index, value);
        // The model's own corners may be parameters.
        if !self.model.breakpoints().is_empty() {
            self.gather_corners();
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flows<C: Context>(&self, cx: &mut C) {
        let time = match self.timetable.frozen_at {
            Some(time) => cx.constant(time),
            None => cx.time(),
        };
        self.model.flows(&mut OnSchedule { cx, time, timetable: &self.timetable });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum_flows(
        &self,
        t: f64,
        y: &[f64],
        adjust: Option<impl Fn(usize, f64) -> f64>,
        dydt: &mut [f64],
    ) -> bool {
        let (time, is_adjusted) = (self.timetable.frozen_at.unwrap_or(t), adjust.is_some());
        let adjust = |index, own| adjust.as_ref().map_or(own, |adjust| adjust(index, own));
        let on_schedule = |index: usize, own| match self.timetable.get(index) {
            Some(schedule) => schedule.value_at(time, adjust(index, own)),
            None => adjust(index, own),
        };
        let is_small = M::COMPARTMENTS.is_some() && self.parameter_count() <= Timetable::FIRST;
        if !is_small || M::SCHEDULED || is_adjusted {
            return self.model.sum_flows(time, y, Some(on_schedule), dydt);
        }
        // Asking each parameter for its schedule would cost more than a declared model's flows.
        let mut now = self.model.clone();
        for (index, schedule) in self.timetable.among_first() {
            now.set_parameter(index, schedule.line_at(time, self.model.parameter(index)).0);
        }
        now.rhs(time, y, dydt);
        true
    }

    #[inline]
    fn timetable(&self) -> Option<&Timetable> {
        Some(&self.timetable)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bare_flows<C: Context>(&self, cx: &mut C) {
        self.model.flows(cx);
    }

    #[inline]
    fn shares_bare_flows_with(&self, other: &Self) -> bool {
        self.model.shares_flows_with(&other.model)
    }

    #[inline]
    fn is_quicker_alone(&self) -> bool {
        self.model.is_quicker_alone()
    }

    fn shares_flows_with(&self, other: &Self) -> bool {
        self.timetable.is_same_as(&other.timetable) && self.shares_bare_flows_with(other)
    }

    fn flow_breakpoints(&self) -> &[f64] {
        if self.timetable.frozen_at.is_some() { &[] } else { &self.corners }
    }

    fn check_parameters(&self) -> Result<()> {
        require_finite("the time in `frozen_at`", self.timetable.frozen_at.unwrap_or(0.0))?;
        self.model.check()
    }
}

crate::ode_system!([M: Model] Scheduled<M>);

/// A context whose parameters have passed through their schedules.
struct OnSchedule<'a, C: Context> {
    cx: &'a mut C,
    time: Num<C::Number>,
    timetable: &'a Timetable,
}

impl<C: Context> Sealed for OnSchedule<'_, C> {}

impl<C: Context> Context for OnSchedule<'_, C> {
    type Number = C::Number;
    const COMPUTES_PARAMETERS: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn time(&self) -> Num<C::Number> {
        self.time
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn state(&self, compartment: usize) -> Num<C::Number> {
        self.cx.state(compartment)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter(&self, index: usize) -> Num<C::Number> {
        let own = self.cx.parameter(index);
        match self.timetable.get(index) {
            Some(schedule) => schedule.evaluate(self.time, own),
            None => own,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flow(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        rate: Num<C::Number>,
        label: &'static str,
    ) {
        self.cx.flow(from, to, rate, label);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pulse(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        time: Num<C::Number>,
        amount: Num<C::Number>,
        label: &'static str,
    ) {
        if self.timetable.frozen_at.is_none() {
            self.cx.pulse(from, to, time, amount, label);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mix(&mut self, name: &'static str, value: Num<C::Number>) -> Num<C::Number> {
        self.cx.mix(name, value)
    }
}
