//! The variational equations of a model, by dual numbers.
//!
//! The solver's state is the model's, `y`, followed for each direction by `y + s`, where `s` is
//! the derivative of `y` times a typical change of the input. A sensitivity that vanishes or is
//! mere rounding noise is then judged against its compartment's size, and cannot stall the solver.

use crate::compartmental::{Model, for_each_flow};
use crate::scalar::{Dual, Number};
use crate::system::OdeSystem;

/// An input to differentiate by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Parameter(usize),
    /// A start value; `source` loses what it gains.
    Start {
        compartment: usize,
        source: Option<usize>,
    },
}

/// A model and the inputs to differentiate it by.
#[derive(Debug)]
pub(crate) struct Variation<'a, M> {
    pub model: &'a M,
    pub directions: &'a [Input],
    /// A typical change of each input; positive.
    pub scales: &'a [f64],
    /// Choices of flows. The running total of each follows the compartments in `y`.
    pub tallies: &'a [Vec<bool>],
}

impl<M: Model> Variation<'_, M> {
    /// The length of `y`.
    #[inline]
    pub(super) fn width(&self) -> usize {
        self.model.compartment_count() + self.tallies.len()
    }

    /// How fast a parameter changes along a direction.
    #[inline]
    pub(super) fn seed(&self, direction: usize, parameter: usize) -> f64 {
        let chosen = self.directions.get(direction) == Some(&Input::Parameter(parameter));
        if chosen { self.scales[direction] } else { 0.0 }
    }

    /// Calls `add(i, rate)` for each term of the derivative of `y[i]`.
    #[inline(always)]
    pub(super) fn terms<N: Number>(
        &self,
        time: N,
        state: impl Fn(usize) -> N,
        parameter: impl Fn(usize) -> N,
        mut add: impl FnMut(usize, N),
    ) {
        let (compartments, mut flow) = (self.model.compartment_count(), 0);
        for_each_flow(
            self.model,
            time,
            state,
            parameter,
            #[inline(always)]
            |from, to, rate| {
                if let Some(from) = from {
                    add(from, -rate);
                }
                if let Some(to) = to {
                    add(to, rate);
                }
                for (tally, chosen) in self.tallies.iter().enumerate() {
                    if chosen[flow] {
                        add(compartments + tally, rate);
                    }
                }
                flow += 1;
            },
        );
    }

    /// Differentiates the equations by the time (`None`) or an element of `y`, with each `y + s`
    /// held fixed. Calls `add(equation, derivative)` for each term.
    fn differentiate(
        &self,
        t: f64,
        all: &[f64],
        by: Option<usize>,
        mut add: impl FnMut(usize, f64),
    ) {
        let width = self.width();
        // Block 0 is `y` itself, a direction of no length.
        for (block, shifted) in all.chunks_exact(width).enumerate() {
            let state = |i: usize| {
                let y = Dual::seeded(all[i], by == Some(i));
                let s =
                    if block == 0 { Dual::constant(0.0) } else { Dual::constant(shifted[i]) - y };
                Dual::new(y, s)
            };
            let parameter = |index: usize| {
                let seed =
                    block.checked_sub(1).map_or(0.0, |direction| self.seed(direction, index));
                Dual::new(Dual::constant(self.model.parameter(index)), Dual::constant(seed))
            };
            let time = Dual::constant(Dual::seeded(t, by.is_none()));
            self.terms(time, state, parameter, |i, rate| {
                add(block * width + i, (rate.value() + rate.slope()).slope());
            });
        }
    }
}

impl<M: Model> OdeSystem for Variation<'_, M> {
    fn rhs(&self, t: f64, all: &[f64], rates: &mut [f64]) {
        let width = self.width();
        let (y, blocks) = all.split_at(width);
        rates.fill(0.0);
        let (dydt, block_rates) = rates.split_at_mut(width);
        self.terms(t, |i| y[i], |index| self.model.parameter(index), |i, rate| dydt[i] += rate);
        for direction in 0..self.directions.len() {
            let shifted = &blocks[direction * width..][..width];
            let rates = &mut block_rates[direction * width..][..width];
            self.terms(
                Dual::constant(t),
                |i| Dual::new(y[i], shifted[i] - y[i]),
                |index| Dual::new(self.model.parameter(index), self.seed(direction, index)),
                |i, rate| rates[i] += rate.slope(),
            );
            rates.iter_mut().zip(&*dydt).for_each(|(rate, plain)| *rate += plain);
        }
    }

    /// Each block depends on itself as `y` does on `y`, and on `y` through second derivatives.
    fn jacobian(&self, t: f64, all: &[f64], jacobian: &mut [f64]) -> bool {
        let (size, width) = (all.len(), self.width());
        for j in 0..self.model.compartment_count() {
            self.differentiate(t, all, Some(j), |i, term| jacobian[i * size + j] += term);
        }
        for corner in (width..size).step_by(width) {
            for i in 0..width {
                jacobian.copy_within(i * size..i * size + width, (corner + i) * size + corner);
            }
        }
        true
    }

    fn time_derivative(&self, t: f64, all: &[f64], dfdt: &mut [f64]) -> bool {
        self.differentiate(t, all, None, |i, term| dfdt[i] += term);
        true
    }

    fn can_rebound(&self, component: usize) -> bool {
        component < self.model.compartment_count() && self.model.can_rebound(component)
    }

    fn breakpoints(&self) -> &[f64] {
        self.model.breakpoints()
    }
}
