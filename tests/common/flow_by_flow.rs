//! A model with none of the optional methods.

use epiode::compartmental::Context;
use epiode::{Model, Names};

/// The same model, with its right-hand side summed one flow at a time, and its counts taken from
/// its names.
#[derive(Clone)]
pub struct FlowByFlow<M>(pub M);

impl<M: Model> Model for FlowByFlow<M> {
    fn compartment_names(&self) -> Names {
        self.0.compartment_names()
    }
    fn parameter_names(&self) -> Names {
        self.0.parameter_names()
    }
    fn is_infected(&self, compartment: usize) -> bool {
        self.0.is_infected(compartment)
    }
    fn parameter(&self, index: usize) -> f64 {
        self.0.parameter(index)
    }
    fn set_parameter(&mut self, index: usize, value: f64) {
        self.0.set_parameter(index, value);
    }
    #[inline(always)]
    fn flows<C: Context>(&self, cx: &mut C) {
        self.0.flows(cx);
    }
    fn shares_flows_with(&self, _other: &Self) -> bool {
        false
    }
}

epiode::ode_system!([M: Model] FlowByFlow<M>);
