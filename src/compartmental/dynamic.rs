//! A model with its type erased, so that analysis, control and fitting are compiled only once.

use super::switches::{hybrid_of, structure_of};
use super::{Flow, Model, derivative, flows_of, for_each_flow, parameter_values};
use crate::error::Result;
use crate::hybrid::{Hybrid, Scope};
use crate::scalar::{BUNDLED, Bundle, Dual, Number};
use crate::structure::{Point, Structure};
use crate::system::OdeSystem;

/// The bundles of a model with no more compartments than this need no buffer.
const MOST_IN_REGISTERS: usize = 8;

/// The part of [`Model`] that can stand behind `dyn`, in each kind of number that is needed.
///
/// The methods for rates write one number for each flow, and those for the derivative one for each
/// compartment.
pub(crate) trait DynModel: OdeSystem + Send + Sync {
    fn flow_list(&self) -> Vec<Flow>;
    fn parameter_list(&self) -> Vec<f64>;
    fn structure(&self) -> Structure;
    fn hybrid_for(&self, scope: Scope<'_>) -> Result<Option<Box<Hybrid>>>;
    /// A copy with the parameters at these indices changed.
    fn with_values(&self, changes: &[(usize, f64)]) -> Box<dyn DynModel + '_>;

    fn rates(&self, at: Point<'_>, rates: &mut [f64]);
    fn dual_rates(&self, at: Point<'_, Dual>, rates: &mut [Dual]);
    fn nested_dual_rates(&self, at: Point<'_, Dual<Dual>>, rates: &mut [Dual<Dual>]);

    fn derivative(&self, at: Point<'_>, dydt: &mut [f64]);
    fn dual_derivative(&self, at: Point<'_, Dual>, dydt: &mut [Dual]);
    /// The derivative at `y`, and the linear guess at it for each of up to four `shifted` states,
    /// one after another. The slopes of the parameters are their shifts.
    fn bundled_derivative(
        &self,
        time: f64,
        y_and_shifted: (&[f64], &[f64]),
        parameters: &[Bundle],
        dydt_and_shifted: (&mut [f64], &mut [f64]),
        buffer: &mut Vec<Bundle>,
    );
}

impl<M: Model> DynModel for M {
    fn flow_list(&self) -> Vec<Flow> {
        flows_of(self)
    }

    fn parameter_list(&self) -> Vec<f64> {
        parameter_values(self)
    }

    fn with_values(&self, changes: &[(usize, f64)]) -> Box<dyn DynModel + '_> {
        let mut model = self.clone();
        changes.iter().for_each(|&(index, value)| model.set_parameter(index, value));
        Box::new(model)
    }

    fn rates(&self, at: Point<'_>, rates: &mut [f64]) {
        write_rates(self, at, rates);
    }

    fn dual_rates(&self, at: Point<'_, Dual>, rates: &mut [Dual]) {
        write_rates(self, at, rates);
    }

    fn nested_dual_rates(&self, at: Point<'_, Dual<Dual>>, rates: &mut [Dual<Dual>]) {
        write_rates(self, at, rates);
    }

    fn structure(&self) -> Structure {
        structure_of(self, &[])
    }

    fn hybrid_for(&self, scope: Scope<'_>) -> Result<Option<Box<Hybrid>>> {
        hybrid_of(self, scope)
    }

    fn derivative(&self, at: Point<'_>, dydt: &mut [f64]) {
        let dydt = &mut dydt[..M::COMPARTMENTS.unwrap_or(at.state.len())];
        derivative(self, at.time, |i| at.state[i], |i| at.parameters[i], dydt);
    }

    fn dual_derivative(&self, at: Point<'_, Dual>, dydt: &mut [Dual]) {
        let dydt = &mut dydt[..M::COMPARTMENTS.unwrap_or(at.state.len())];
        derivative(self, at.time, |i| at.state[i], |i| at.parameters[i], dydt);
    }

    fn bundled_derivative(
        &self,
        time: f64,
        (y, shifted): (&[f64], &[f64]),
        parameters: &[Bundle],
        (dydt, out): (&mut [f64], &mut [f64]),
        buffer: &mut Vec<Bundle>,
    ) {
        let (n, zero) = (M::COMPARTMENTS.unwrap_or(y.len()), Bundle::fixed(0.0));
        let mut registers;
        let (state, sums) = if const { matches!(M::COMPARTMENTS, Some(..=MOST_IN_REGISTERS)) } {
            registers = [zero; 2 * MOST_IN_REGISTERS];
            registers[..2 * n].split_at_mut(n)
        } else {
            buffer.clear();
            buffer.resize(2 * n, zero);
            buffer.split_at_mut(n)
        };
        bundle(&y[..n], shifted, n, state);
        // Every input varies, so this needs none of the tests that general dual numbers make.
        let varying = |number: Bundle| Bundle::varying(number.value(), number.slope());
        let add = |end: Option<usize>, rate: Bundle, dydt: &mut [Bundle]| {
            if let Some(end) = end {
                dydt[end] = varying(dydt[end]) + rate;
            }
        };
        for_each_flow(
            self,
            Bundle::fixed(time),
            |i| varying(state[i]),
            |i| varying(parameters[i]),
            #[inline(always)]
            |from, to, rate| {
                add(from, -rate, sums);
                add(to, rate, sums);
            },
        );
        dydt[..n].iter_mut().zip(&*sums).for_each(|(rate, sum)| *rate = sum.value());
        for k in 0..BUNDLED {
            let Some(block) = out.get_mut(k * n..(k + 1) * n) else { break };
            block
                .iter_mut()
                .zip(&*sums)
                .for_each(|(rate, sum)| *rate = sum.value() + sum.slope()[k]);
        }
    }
}

/// Writes `y` with its distances to the first four `shifted` states, `stride` apart, as its slopes.
/// Any that are missing give directions of no length.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn bundle(y: &[f64], shifted: &[f64], stride: usize, state: &mut [Bundle]) {
    let n = y.len();
    let block = |k: usize| shifted.get(k * stride..k * stride + n).unwrap_or(y);
    let (a, b, c, d) = (block(0), block(1), block(2), block(3));
    for (i, number) in state[..n].iter_mut().enumerate() {
        *number = Bundle::varying(y[i], [a[i] - y[i], b[i] - y[i], c[i] - y[i], d[i] - y[i]]);
    }
}

fn write_rates<N: Number>(model: &impl Model, at: Point<'_, N>, rates: &mut [N]) {
    let mut flow = 0;
    let write = |_, _, rate| {
        rates[flow] = rate;
        flow += 1;
    };
    for_each_flow(model, at.time, |i| at.state[i], |i| at.parameters[i], write);
}
