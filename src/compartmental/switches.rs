//! From a model's flows to its structure, and from that to its switches and pulses.

use std::cell::{Cell, RefCell};

use super::evaluation::evaluate;
use super::{Flows, Model, parameter_values};
use crate::error::Result;
use crate::hybrid::{Hybrid, Scope};
use crate::scalar::Number;
use crate::structure::{
    Graph, Op, Pulse, Recording, Roughness, Screen, Structure, straight_switch_times,
};

#[doc(hidden)]
pub type __Found = Result<Option<Box<Hybrid>>>;

/// The model as a graph, in which the parameters at the indices `controls` vary in time.
pub(crate) fn structure_of(model: &impl Flows, controls: &[usize]) -> Structure {
    let graph = RefCell::new(Graph::new(controls));
    let (mut flows, mut pulses) = (Vec::new(), Vec::new());
    let input = |op| Recording::new(&graph, op);
    evaluate(
        model,
        input(Op::Time),
        |index| input(Op::State(index)),
        |index| input(Op::Parameter(index)),
        |flow, rate| flows.push((flow, rate.node)),
        |pulse, time, amount| pulses.push((pulse, Pulse { time: time.node, amount: amount.node })),
    );
    Structure::new(graph.into_inner(), flows, pulses)
}

/// How rough a model's rates may be in a span, and whether it has any pulse.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn screen(model: &impl Model, span: (f64, f64)) -> (Roughness, bool) {
    let (time, roughest, has_pulses) =
        (Screen::time(span), Cell::new(Roughness::Smooth), Cell::new(false));
    evaluate(
        model,
        time,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |_| Screen::STATE,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |index| time.constant(model.parameter(index)),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |_, rate| roughest.set(roughest.get().max(rate.roughness)),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |_, _, _| has_pulses.set(true),
    );
    (roughest.get(), has_pulses.get())
}

/// The model's switches and pulses. For a declared model that has none, this compiles to nothing.
#[inline]
pub(crate) fn hybrid_of(model: &impl Model, scope: Scope<'_>) -> __Found {
    let (roughness, has_pulses) = screen(model, scope.span);
    // The screen takes the controls for constants.
    let may_switch = roughness != Roughness::Smooth || !scope.controls.is_empty();
    if has_pulses || (scope.switches && may_switch) { build(model, scope) } else { Ok(None) }
}

#[inline(never)]
fn build(model: &impl Model, scope: Scope<'_>) -> __Found {
    let (structure, parameters) = (structure_of(model, scope.controls), parameter_values(model));
    let names = model.compartment_names().iter().map(str::to_owned).collect();
    Hybrid::new(structure, names, parameters, model.breakpoints(), scope)
}

#[doc(hidden)]
#[inline]
pub fn __hybrid(model: &impl Model, span: (f64, f64), adaptive: bool) -> __Found {
    hybrid_of(model, Scope { span, switches: adaptive, derivatives: false, controls: &[] })
}

#[doc(hidden)]
pub fn __switch_times(model: &impl Model) -> Vec<f64> {
    straight_switch_times(&structure_of(model, &[]).graph, &parameter_values(model))
}
