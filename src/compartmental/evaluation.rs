//! Running a model's flows, in any kind of number.

use super::{Context, Model};
use crate::scalar::{Num, Number};
use crate::structure::Flow;
use crate::support::sealed::Sealed;
use crate::system::Names;

impl Flow {
    /// Its ends as a declaration writes them, such as `S -> _`.
    pub(crate) fn ends(self, names: &Names) -> String {
        self.ends_by(|index| &names[index])
    }
}

/// What it takes to evaluate flows.
pub(crate) trait Flows {
    fn report<C: Context>(&self, cx: &mut C);
    fn carries_infection(&self, compartment: usize) -> bool;
}

impl<M: Model> Flows for M {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report<C: Context>(&self, cx: &mut C) {
        self.flows(cx);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn carries_infection(&self, compartment: usize) -> bool {
        self.is_infected(compartment)
    }
}

/// A model's flows, for time and parameters that have already passed through its timetable.
pub(crate) struct Bare<'a, M>(pub &'a M);

impl<M: Model> Flows for Bare<'_, M> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report<C: Context>(&self, cx: &mut C) {
        self.0.bare_flows(cx);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn carries_infection(&self, compartment: usize) -> bool {
        self.0.is_infected(compartment)
    }
}

/// The flows of a model, in the order declared.
#[must_use]
pub fn flows_of(model: &impl Model) -> Vec<Flow> {
    let mut flows = Vec::new();
    evaluate(model, 0.0, |_| 1.0, |_| 1.0, |flow, _| flows.push(flow), |_, _, _| {});
    flows
}

/// Each occurrence of each of a model's pulses, in the order declared.
pub(crate) fn pulses_of(model: &impl Model) -> Vec<Flow> {
    let mut pulses = Vec::new();
    evaluate(model, 0.0, |_| 1.0, |_| 1.0, |_, _| {}, |pulse, _, _| pulses.push(pulse));
    pulses
}

/// Calls `sink(from, to, rate)` for each flow.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn for_each_flow<N: Number>(
    model: &impl Flows,
    time: N,
    state: impl Fn(usize) -> N,
    parameter: impl Fn(usize) -> N,
    mut sink: impl FnMut(Option<usize>, Option<usize>, N),
) {
    evaluate(
        model,
        time,
        state,
        parameter,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |flow, rate| sink(flow.from, flow.to, rate),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |_, _, _| {},
    );
}

/// Calls `sink` with each flow and its rate, and `pulse` with each pulse, its time and its amount.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn evaluate<N: Number>(
    model: &impl Flows,
    time: N,
    state: impl Fn(usize) -> N,
    parameter: impl Fn(usize) -> N,
    sink: impl FnMut(Flow, N),
    pulse: impl FnMut(Flow, N, N),
) {
    model.report(&mut Evaluation { time, state, parameter, sink, pulse });
}

struct Evaluation<N, Y, P, S, U> {
    time: N,
    state: Y,
    parameter: P,
    sink: S,
    pulse: U,
}

impl<N, Y, P, S, U> Sealed for Evaluation<N, Y, P, S, U> {}

impl<N, Y, P, S, U> Context for Evaluation<N, Y, P, S, U>
where
    N: Number,
    Y: Fn(usize) -> N,
    P: Fn(usize) -> N,
    S: FnMut(Flow, N),
    U: FnMut(Flow, N, N),
{
    type Number = N;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn time(&self) -> Num<N> {
        Num(self.time)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn state(&self, compartment: usize) -> Num<N> {
        Num((self.state)(compartment))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn parameter(&self, index: usize) -> Num<N> {
        Num((self.parameter)(index))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flow(&mut self, from: Option<usize>, to: Option<usize>, rate: Num<N>, label: &'static str) {
        (self.sink)(Flow { from, to, label }, rate.0);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pulse(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        time: Num<N>,
        amount: Num<N>,
        label: &'static str,
    ) {
        (self.pulse)(Flow { from, to, label }, time.0, amount.0);
    }
}
