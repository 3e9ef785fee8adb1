//! The trait that everything about a model is derived from.

use super::{Context, Scheduled, Timetable};

use crate::error::Result;
use crate::system::{Names, OdeSystem};

/// A compartmental model: names, parameters and flows.
///
/// [`model!`](crate::model) writes this trait. Write it by hand for a model whose size is known
/// only at run time, and add [`ode_system!`](crate::ode_system), which shows how.
///
/// Compartments and parameters are numbered from 0 in the order of their names. The methods that
/// take an index may panic past the end, as a slice does; the library never passes such an index.
#[diagnostic::on_unimplemented(note = "declare a model with `epiode::model!`")]
pub trait Model: OdeSystem + Clone + Send + Sync {
    /// How many compartments there are, if the type fixes that. Otherwise solvers go by the length
    /// of the state, since counting may mean making every name.
    #[doc(hidden)]
    const COMPARTMENTS: Option<usize> = None;

    /// Whether the model has a [`timetable`](Self::timetable).
    #[doc(hidden)]
    const SCHEDULED: bool = false;

    /// The compartments, in the order of the state.
    fn compartment_names(&self) -> Names;

    /// The parameters. These are what can be fitted, controlled, scheduled and differentiated by.
    fn parameter_names(&self) -> Names;

    /// Whether those in a compartment carry the infection. A flow into such a compartment from
    /// any other kind, or from outside, is a new infection.
    fn is_infected(&self, compartment: usize) -> bool;

    /// The value of a parameter.
    fn parameter(&self, index: usize) -> f64;

    /// Changes a parameter.
    fn set_parameter(&mut self, index: usize, value: f64);

    /// Reports every flow to `cx`: the same flows in the same order at each call.
    ///
    /// Parameters must be read from `cx`, not from `self`, since `cx` may be differentiating by
    /// them or holding those of many runs. Mark this `#[inline(always)]` for ensembles to be fast.
    fn flows<C: Context>(&self, cx: &mut C);

    /// Whether `other` is the same in all but the values of its parameters, so that the two can
    /// share vector lanes in an ensemble. Returning false is always safe, and slower.
    fn shares_flows_with(&self, other: &Self) -> bool;

    /// How many compartments there are.
    #[inline]
    fn compartment_count(&self) -> usize {
        self.compartment_names().len()
    }

    /// How many parameters there are.
    #[inline]
    fn parameter_count(&self) -> usize {
        self.parameter_names().len()
    }

    /// The times at which a flow's rate jumps or bends. They become the model's
    /// [`breakpoints`](OdeSystem::breakpoints).
    #[inline]
    fn flow_breakpoints(&self) -> &[f64] {
        &[]
    }

    /// Refuses values that make no sense in this model. [`check`](OdeSystem::check) calls it once
    /// the parameters are known to be finite, before the model is solved or analysed.
    ///
    /// # Errors
    /// None by default. Make one with [`Error::invalid_parameter`](crate::Error::invalid_parameter).
    #[inline]
    fn check_parameters(&self) -> Result<()> {
        Ok(())
    }

    /// Writes the sums of the flows into `dydt` and returns true, if the model has a quicker way
    /// than adding them one by one. `adjust(index, own)` is the value that a parameter takes, if
    /// any differs from its own.
    #[doc(hidden)]
    #[allow(unused_variables)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum_flows(
        &self,
        t: f64,
        y: &[f64],
        adjust: Option<impl Fn(usize, f64) -> f64>,
        dydt: &mut [f64],
    ) -> bool {
        false
    }

    /// The schedules that the parameters pass through before they reach the `bare_flows`.
    #[doc(hidden)]
    #[inline]
    fn timetable(&self) -> Option<&Timetable> {
        None
    }

    /// The flows beneath the timetable.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bare_flows<C: Context>(&self, cx: &mut C) {
        self.flows(cx);
    }

    /// Whether `other` is the same in all but its timetable and the values of its parameters.
    #[doc(hidden)]
    #[inline]
    fn shares_bare_flows_with(&self, other: &Self) -> bool {
        self.shares_flows_with(other)
    }

    /// Whether one run makes better use of vectors by itself than beside others in an ensemble.
    #[doc(hidden)]
    #[inline]
    fn is_quicker_alone(&self) -> bool {
        false
    }

    /// The same model with one parameter, chosen by name, changed.
    ///
    /// # Errors
    /// If no parameter has that name.
    fn with_parameter(mut self, name: &str, value: f64) -> Result<Self> {
        self.set_parameter(self.parameter_names().find("parameter", name)?, value);
        Ok(self)
    }

    /// The same model with every rate that depends on time, by a schedule or in a formula, held at
    /// its value at `time`. Its analysis gives R0 and the equilibria of that moment's rates.
    ///
    /// A time that is not finite is an error when the model is used.
    fn frozen_at(self, time: f64) -> Scheduled<Self> {
        Scheduled::frozen_if(self, Some(time))
    }
}

/// The value of each parameter.
pub(crate) fn parameter_values(model: &impl Model) -> Vec<f64> {
    (0..model.parameter_count()).map(|index| model.parameter(index)).collect()
}

/// Whether each compartment is infected.
pub(crate) fn infected_flags(model: &impl Model) -> Vec<bool> {
    (0..model.compartment_count()).map(|index| model.is_infected(index)).collect()
}
