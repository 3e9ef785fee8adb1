//! The variational equations of a model, by dual numbers.
//!
//! The solver's state is the model's, `y`, followed for each direction by `y + s`, where `s` is
//! the derivative of `y` times a typical change of the input. A sensitivity that vanishes or is
//! mere rounding noise is then judged against its compartment's size, and cannot stall the solver.
//!
//! Each such block depends on itself as `y` does on `y`, and on `y` through second derivatives. So
//! a stiff step factors only the model's own Jacobian, however many directions there are.

use std::cell::RefCell;
use std::ops::Range;

use super::problem::{Input, Variation};
use crate::compartmental::{DynModel, Flow, Point, bundle, transfer};
use crate::error::Result;
use crate::hybrid::{Evaluator, Hybrid, Lockable, LockedModel, Regime};
use crate::scalar::{BUNDLED, Bundle, Dual};
use crate::structure::SparseJacobian;
use crate::system::OdeSystem;

pub(super) struct Equations<'a> {
    pub model: &'a dyn DynModel,
    pub compartments: usize,
    pub flows: Vec<Flow>,
    pub parameters: Vec<f64>,
    /// For each direction, the parameters with their slopes along it.
    pub seeded: Vec<Vec<Dual>>,
    /// The same for each bundle of directions.
    bundled: Vec<Vec<Bundle>>,
    /// The start state, and then each `y + s` there.
    pub start: Vec<f64>,
    hybrid: Option<&'a Hybrid>,
    buffers: RefCell<Buffers>,
}

#[derive(Default)]
struct Buffers {
    state: Vec<Bundle>,
    /// The state and its derivative.
    both: Vec<Bundle>,
    evaluators: (Evaluator, Evaluator<Bundle>, Evaluator<Dual<Dual>>),
    /// The state, the parameters and the rates.
    nested: [Vec<Dual<Dual>>; 3],
    change: Vec<f64>,
}

impl<'a> Equations<'a> {
    pub fn new(
        Variation { model, directions, scales, .. }: Variation<'a>,
        y: &[f64],
        hybrid: Option<&'a Hybrid>,
    ) -> Self {
        let (parameters, mut start, mut seeded) = (model.parameter_list(), y.to_vec(), Vec::new());
        for (&direction, &scale) in directions.iter().zip(scales) {
            let mut seed: Vec<_> = parameters.iter().map(|&value| Dual::constant(value)).collect();
            let mut shifted = y.to_vec();
            match direction {
                Input::Parameter(index) => seed[index] = Dual::new(parameters[index], scale),
                Input::Start { compartment, source } => {
                    transfer(&mut shifted, source, Some(compartment), scale);
                }
            }
            start.extend(shifted);
            seeded.push(seed);
        }
        let together = |seeds: &[Vec<Dual>]| {
            let slopes =
                |i: usize| std::array::from_fn(|k| seeds.get(k).map_or(0.0, |own| own[i].slope()));
            parameters
                .iter()
                .enumerate()
                .map(|(i, &value)| Bundle::varying(value, slopes(i)))
                .collect()
        };
        let (bundled, buffers) =
            (seeded.chunks(BUNDLED).map(together).collect(), RefCell::default());
        let (compartments, flows) = (y.len(), model.flow_list());
        Self { model, compartments, flows, parameters, seeded, bundled, start, hybrid, buffers }
    }

    /// Calls `visit` with the index of each bundle's first direction, and its point in the solver's
    /// state `all`, of which only a `part` of the compartments is up to date. `state` is a buffer.
    pub fn each_bundle(
        &self,
        time: f64,
        (all, part): (&[f64], Range<usize>),
        state: &mut Vec<Bundle>,
        mut visit: impl FnMut(usize, Point<'_, Bundle>),
    ) {
        let (n, time) = (self.compartments, Bundle::fixed(time));
        state.resize(n, time);
        for (index, parameters) in self.bundled.iter().enumerate() {
            let shifted = &all[(1 + index * BUNDLED) * n + part.start..];
            bundle(&all[part.clone()], shifted, n, &mut state[part.clone()]);
            visit(index * BUNDLED, Point { time, state, parameters });
        }
    }

    /// Adds to `out` how fast the equations of the blocks from `first` on change, as the time and
    /// `y` do at these rates with each `y + s` held fixed.
    fn differentiate(
        &self,
        regime: Option<&Regime>,
        (time, change): (Dual, Option<&[f64]>),
        all: &[f64],
        first: usize,
        out: &mut [f64],
    ) {
        let (n, time) = (self.compartments, Dual::constant(time));
        let Buffers { evaluators, nested: [state, parameters, rates], change: sums, .. } =
            &mut *self.buffers.borrow_mut();
        rates.resize(self.flows.len(), time);
        sums.resize(n, 0.0);
        let blocks = all.chunks_exact(n).enumerate().skip(first);
        for ((block, shifted), out) in blocks.zip(out.chunks_exact_mut(n)) {
            state.clear();
            state.extend((0..n).map(|i| {
                let y = Dual::sloping(all[i], change.map_or(0.0, |change| change[i]));
                // The first-order terms in the change of `y` cancel, so `s` itself is held instead.
                Dual::new(y, Dual::constant(shifted[i] - all[i]))
            }));
            let seeds = block.checked_sub(1).map(|direction| &self.seeded[direction]);
            parameters.clear();
            parameters.extend(self.parameters.iter().enumerate().map(|(index, &value)| {
                match seeds.filter(|seeds| seeds[index].varies()) {
                    Some(seeds) => {
                        Dual::new(Dual::constant(value), Dual::constant(seeds[index].slope()))
                    }
                    None => Dual::constant(Dual::constant(value)),
                }
            }));
            let at = Point { time, state, parameters };
            let part = |rate: &Dual<Dual>| {
                if change.is_some() {
                    rate.slope().slope()
                } else {
                    (rate.value() + rate.slope()).slope()
                }
            };
            if let Some(regime) = regime {
                let rates = evaluators.2.rates(regime, at);
                regime.sum(|flow| part(&rates[flow]), sums);
            } else {
                self.model.nested_dual_rates(at, rates);
                sums.fill(0.0);
                self.flows
                    .iter()
                    .zip(&*rates)
                    .for_each(|(flow, rate)| transfer(sums, flow.from, flow.to, part(rate)));
            }
            // As in a Jacobian, an infinite derivative is left out.
            out.iter_mut()
                .zip(&*sums)
                .filter(|pair| pair.1.is_finite())
                .for_each(|(out, sum)| *out += sum);
        }
    }
}

impl OdeSystem for Equations<'_> {
    fn rhs(&self, time: f64, all: &[f64], out: &mut [f64]) {
        if self.seeded.is_empty() {
            return self.model.exact_rhs(time, all, out);
        }
        let (n, buffer) = (self.compartments, &mut self.buffers.borrow_mut().both);
        let ((y, shifted), (dydt, blocks)) = (all.split_at(n), out.split_at_mut(n));
        for (index, parameters) in self.bundled.iter().enumerate() {
            let first = index * BUNDLED * n;
            let out = (&mut *dydt, &mut blocks[first..]);
            self.model.bundled_derivative(time, (y, &shifted[first..]), parameters, out, buffer);
        }
    }

    fn block_length(&self) -> Option<usize> {
        Some(self.compartments)
    }

    fn jacobian(&self, t: f64, all: &[f64], jacobian: &mut [f64]) -> bool {
        let (n, constant) = (self.compartments, |&value: &f64| Dual::constant(value));
        if !self.model.jacobian(t, &all[..n], jacobian) {
            let mut state: Vec<_> = all[..n].iter().map(constant).collect();
            let (parameters, mut column): (Vec<_>, _) =
                (self.parameters.iter().map(constant).collect(), state.clone());
            for j in 0..n {
                state[j] = Dual::variable(all[j]);
                self.model.dual_derivative(
                    Point { time: Dual::constant(t), state: &state, parameters: &parameters },
                    &mut column,
                );
                (0..n).for_each(|i| jacobian[i * n + j] = column[i].slope());
                state[j] = Dual::constant(all[j]);
            }
        }
        true
    }

    fn sparse_jacobian(&self) -> Option<Box<SparseJacobian>> {
        self.model.sparse_jacobian()
    }

    fn couple(&self, t: f64, all: &[f64], change: &[f64], later: &mut [f64]) {
        self.differentiate(None, (Dual::constant(t), Some(change)), all, 1, later);
    }

    fn time_derivative(&self, t: f64, all: &[f64], dfdt: &mut [f64]) -> bool {
        self.differentiate(None, (Dual::variable(t), None), all, 0, dfdt);
        true
    }

    fn can_rebound(&self, component: usize) -> bool {
        component < self.compartments && self.model.can_rebound(component)
    }

    fn breakpoints(&self) -> &[f64] {
        self.model.breakpoints()
    }

    /// Even fixed steps must find the switches, or the sensitivities would miss their jumps.
    fn hybrid(&self, _span: (f64, f64), _adaptive: bool) -> Result<Option<Box<Hybrid>>> {
        Ok(self.hybrid.cloned().map(Box::new))
    }

    fn lockable(&self) -> Option<&dyn Lockable> {
        Some(self)
    }
}

impl Lockable for Equations<'_> {
    fn locked_rhs(&self, regime: &Regime, time: f64, all: &[f64], out: &mut [f64]) {
        let (n, Buffers { state, evaluators, .. }) =
            (self.compartments, &mut *self.buffers.borrow_mut());
        let (dydt, blocks) = out.split_at_mut(n);
        let rates = evaluators
            .0
            .rates(regime, Point { time, state: &all[..n], parameters: &self.parameters });
        regime.sum(|flow| rates[flow], dydt);
        self.each_bundle(time, (all, 0..n), state, |first, at| {
            let rates = evaluators.1.rates(regime, at);
            for (k, block) in blocks[first * n..].chunks_exact_mut(n).take(BUNDLED).enumerate() {
                regime.sum(|flow| rates[flow].slope()[k], block);
                block.iter_mut().zip(&*dydt).for_each(|(rate, plain)| *rate += plain);
            }
        });
    }

    fn locked_jacobian(&self, regime: &Regime, t: f64, all: &[f64], jacobian: &mut [f64]) -> bool {
        let evaluator = &mut self.buffers.borrow_mut().evaluators.0;
        let model =
            LockedModel { parameters: &self.parameters, evaluator: RefCell::new(evaluator) };
        model.locked_jacobian(regime, t, &all[..self.compartments], jacobian)
    }

    fn locked_couple(
        &self,
        regime: &Regime,
        t: f64,
        all: &[f64],
        change: &[f64],
        later: &mut [f64],
    ) {
        self.differentiate(Some(regime), (Dual::constant(t), Some(change)), all, 1, later);
    }
}
