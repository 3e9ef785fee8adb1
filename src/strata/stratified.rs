//! A model that is split into strata.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::layout::Layout;
use super::outline::Outline;
use super::parameters::{Role, qualified};
use super::{Strata, flows, vectorised};
use crate::compartmental::{Context, Model};
use crate::error::{Error, Result};
use crate::system::{Names, OdeSystem};

/// From this many on, vectors of strata beat vectors of runs, whose states soon outgrow the caches.
const MANY_STRATA: usize = 16;

/// A base model with a copy of its compartments and flows in each stratum. It is a [`Model`]
/// itself; see the [module](super) for an example.
///
/// A compartment is named after its stratum on each axis, as in `I[elder,yes]`. The state holds
/// every stratum of the first compartment, then of the second; the last axis changes fastest.
#[derive(Clone)]
#[must_use]
pub struct Stratified<M> {
    base: M,
    pub(super) layout: Arc<Layout>,
    /// Shared values never change, so their address tells that they are the same as before.
    values: Arc<[f64]>,
    breakpoints: Vec<f64>,
}

impl<M: Model> Stratified<M> {
    /// The model as one stratum, with no axis yet.
    pub fn new(base: M) -> Self {
        match Layout::new(&Outline::of(&base), Vec::new()) {
            Ok(layout) => Self::assemble(base, layout, &HashMap::new()),
            Err(_) => unreachable!("only an axis can be at fault"),
        }
    }

    /// Splits every stratum along one more axis.
    ///
    /// # Errors
    /// If the axis names what the model lacks, repeats a name, has a list or matrix of the wrong
    /// size or with unusable numbers, or leaves mixing or births unsaid; if the base model refuses
    /// a stratum's parameters; or past 4 million compartments.
    pub fn by(self, strata: Strata) -> Result<Self> {
        let axes = self.layout.axes.iter().cloned().chain([strata]).collect();
        let layout = Layout::new(&Outline::of(&self.base), axes)?;
        let current =
            self.layout.parameters.names.iter().zip(self.values.iter().copied()).collect();
        let model = Self::assemble(self.base, layout, &current);
        model.check()?;
        Ok(model)
    }

    /// The model that was split, with the parameters that it was given with.
    pub fn base(&self) -> &M {
        &self.base
    }

    /// Parameters take their `current` values, if they have them.
    fn assemble(base: M, layout: Layout, current: &HashMap<&str, f64>) -> Self {
        let parameters = layout.parameters.names.iter().zip(&layout.parameters.initial);
        let values = parameters.map(|(name, first)| *current.get(name).unwrap_or(first)).collect();
        let mut model = Self { base, layout: Arc::new(layout), values, breakpoints: Vec::new() };
        model.gather_breakpoints();
        model
    }

    /// Shows `visit` the base model with the parameters of each stratum in turn.
    fn try_each_stratum<E>(
        &self,
        mut visit: impl FnMut(usize, &M) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut model, mut slots) = (self.base.clone(), self.values.to_vec());
        self.layout.parameters.multiply(&mut slots);
        (0..self.layout.strata).try_for_each(|stratum| {
            for (index, &slot) in self.layout.parameters.base_slots(stratum).iter().enumerate() {
                model.set_parameter(index, slots[slot as usize]);
            }
            visit(stratum, &model)
        })
    }

    /// The base model's breakpoints may be parameters, and so differ between strata.
    fn gather_breakpoints(&mut self) {
        if self.base.breakpoints().is_empty() {
            return;
        }
        let mut all = Vec::new();
        let Ok(()) = self.try_each_stratum::<std::convert::Infallible>(|_, model| {
            if !all.ends_with(model.breakpoints()) {
                all.extend(model.breakpoints());
            }
            Ok(())
        });
        all.sort_by(f64::total_cmp);
        all.dedup();
        self.breakpoints = all;
    }

    /// Adds the stratum to the name of a parameter that the base model refuses.
    #[cold]
    fn in_stratum(&self, stratum: usize, mut error: Error) -> Error {
        if let (Error::InvalidParameter { name, .. }, [_, ..]) = (&mut error, &self.layout.axes[..])
        {
            *name = qualified(name, &self.layout.stratum_name(stratum));
        }
        error
    }
}

impl<M: Model> Model for Stratified<M> {
    fn compartment_names(&self) -> Names {
        self.layout.names.clone()
    }

    fn parameter_names(&self) -> Names {
        self.layout.parameters.names.clone()
    }

    #[inline]
    fn compartment_count(&self) -> usize {
        self.layout.names.len()
    }

    #[inline]
    fn parameter_count(&self) -> usize {
        self.values.len()
    }

    #[inline]
    fn is_infected(&self, compartment: usize) -> bool {
        self.base.is_infected(compartment / self.layout.strata)
    }

    #[inline]
    fn parameter(&self, index: usize) -> f64 {
        self.values[index]
    }

    fn set_parameter(&mut self, index: usize, value: f64) {
        Arc::make_mut(&mut self.values)[index] = value;
        self.gather_breakpoints();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flows<C: Context>(&self, cx: &mut C) {
        flows::report(&self.base, &self.layout, cx);
    }

    #[inline]
    fn sum_flows(
        &self,
        t: f64,
        y: &[f64],
        adjust: Option<impl Fn(usize, f64) -> f64>,
        dydt: &mut [f64],
    ) -> bool {
        vectorised::sum_flows(&self.base, &self.layout, (&self.values, adjust), t, y, dydt);
        true
    }

    #[inline]
    fn is_quicker_alone(&self) -> bool {
        self.layout.strata >= MANY_STRATA
    }

    fn shares_flows_with(&self, other: &Self) -> bool {
        (Arc::ptr_eq(&self.layout, &other.layout) || self.layout.has_flows_of(&other.layout))
            && self.base.shares_flows_with(&other.base)
    }

    fn flow_breakpoints(&self) -> &[f64] {
        &self.breakpoints
    }

    fn check_parameters(&self) -> Result<()> {
        let parameters = &self.layout.parameters;
        let is_negative = |&index: &usize| {
            self.values[index] < 0.0 && !matches!(parameters.roles[index], Role::Value(_))
        };
        if let Some(index) = (0..self.values.len()).find(is_negative) {
            let (name, value) = (&parameters.names[index], self.values[index]);
            return Err(Error::invalid_parameter(name, value, "at least 0"));
        }
        self.try_each_stratum(|stratum, model| {
            // All strata have the same flows, so one check of those is enough.
            let outcome = if stratum == 0 { model.check() } else { model.check_parameters() };
            outcome.map_err(|error| self.in_stratum(stratum, error))
        })
    }
}

crate::ode_system!([M: Model] Stratified<M>);

impl<M: PartialEq> PartialEq for Stratified<M> {
    fn eq(&self, other: &Self) -> bool {
        (&self.base, &self.values) == (&other.base, &other.values)
            && self.layout.axes == other.layout.axes
    }
}

impl<M: fmt::Debug> fmt::Debug for Stratified<M> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let axes: Vec<_> = self.layout.axes.iter().map(|strata| &strata.axis).collect();
        let parameters: Vec<_> = self.layout.parameters.names.iter().zip(&*self.values).collect();
        formatter
            .debug_struct("Stratified")
            .field("base", &self.base)
            .field("axes", &axes)
            .field("parameters", &parameters)
            .finish_non_exhaustive()
    }
}
