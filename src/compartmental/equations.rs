//! A model's differential equations and their exact derivatives, from its flows.

use super::switches::structure_of;
use super::{Flows, Model, for_each_flow, parameter_values};
use crate::scalar::{Dual, Number, unroll};
use crate::structure::{SparseJacobian, transfer};
use crate::system::SHORT_ARRAY;

/// Up to this many compartments, sums live in registers and Jacobian columns are written out.
const SMALL: usize = 8;

/// Writes each compartment's inflows less its outflows into `dydt`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn derivative<N: Number>(
    model: &impl Flows,
    time: N,
    state: impl Fn(usize) -> N,
    parameter: impl Fn(usize) -> N,
    dydt: &mut [N],
) {
    // Adding to −0.0 changes nothing, so the optimiser drops it; it may not drop adding to +0.0.
    let nothing = time.constant(-0.0);
    if dydt.len() > SMALL {
        dydt.fill(nothing);
        for_each_flow(
            model,
            time,
            state,
            parameter,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |from, to, rate| transfer(dydt, from, to, rate),
        );
        return;
    }

    // A small model's speed is the length of its longest chain of operations. Separate sums keep
    // chains short, and infections, the slowest rates to compute, join last.
    let [mut gains, mut losses, mut infections] = [[nothing; SMALL]; 3];
    for_each_flow(
        model,
        time,
        state,
        parameter,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |from, to, rate| match (from, to) {
            (Some(source), Some(target))
                if !model.carries_infection(source) && model.carries_infection(target) =>
            {
                transfer(&mut infections, from, to, rate);
            }
            _ => {
                transfer(&mut losses, None, from, rate);
                transfer(&mut gains, None, to, rate);
            }
        },
    );
    unroll!(i < dydt.len(), [0 1 2 3 4 5 6 7], {
        dydt[i] = (gains[i] - losses[i]) + infections[i];
    });
}

/// Adds the derivative along time (`None`) or a compartment to `out[i * stride]` for equation i.
#[cfg_attr(not(debug_assertions), inline(always))]
fn add_slopes(
    model: &impl Model,
    t: f64,
    y: &[f64],
    along: Option<usize>,
    out: &mut [f64],
    stride: usize,
) {
    for_each_flow(
        model,
        Dual::seeded(t, along.is_none()),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |i| Dual::seeded(y[i], along == Some(i)),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |index| Dual::constant(model.parameter(index)),
        #[cfg_attr(not(debug_assertions), inline(always))]
        |from, to, rate| {
            if rate.varies() {
                transfer(out, from.map(|i| i * stride), to.map(|i| i * stride), rate.slope());
            }
        },
    );
}

#[doc(hidden)]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn __rhs(model: &impl Model, n: usize, t: f64, y: &[f64], dydt: &mut [f64]) {
    if model.sum_flows(t, y, None::<fn(usize, f64) -> f64>, dydt) {
        return;
    }
    let y = &y[..n];
    derivative(
        model,
        t,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |i| y[i],
        #[cfg_attr(not(debug_assertions), inline(always))]
        |index| model.parameter(index),
        &mut dydt[..n],
    );
}

#[doc(hidden)]
#[inline]
pub fn __jacobian(model: &impl Model, t: f64, y: &[f64], jacobian: &mut [f64]) {
    let n = model.compartment_count();
    let (y, jacobian) = (&y[..n], &mut jacobian[..n * n]);
    jacobian.fill(-0.0);
    if n <= SMALL {
        unroll!(j < n, [0 1 2 3 4 5 6 7], {
            add_slopes(model, t, y, Some(j), &mut jacobian[j..], n);
        });
    } else {
        for j in 0..n {
            add_slopes(model, t, y, Some(j), &mut jacobian[j..], n);
        }
    }
}

#[doc(hidden)]
pub type __Sparse = Option<Box<SparseJacobian>>;

#[doc(hidden)]
#[inline]
pub fn __sparse_jacobian<M: Model>(model: &M) -> __Sparse {
    if const { matches!(M::COMPARTMENTS, Some(..=SHORT_ARRAY)) } {
        return None;
    }
    SparseJacobian::new(
        structure_of(model, &[]),
        model.compartment_count(),
        parameter_values(model),
    )
}

#[doc(hidden)]
#[inline]
pub fn __time_derivative(model: &impl Model, t: f64, y: &[f64], dfdt: &mut [f64]) {
    dfdt.fill(0.0);
    add_slopes(model, t, y, None, dfdt, 1);
}

/// Makes a hand-written [`Model`] an [`OdeSystem`](crate::OdeSystem), with an exact Jacobian.
///
/// For a generic type, put its parameters first: `ode_system!([M: Model] Wrapper<M>)`.
///
/// ```
/// use epiode::compartmental::Context;
/// use epiode::methods::Auto;
/// use epiode::{Ivp, Model, Names};
///
/// /// An illness that passes through any number of stages.
/// #[derive(Clone)]
/// struct Stages {
///     count: usize,
///     rate: f64,
/// }
///
/// impl Model for Stages {
///     fn compartment_names(&self) -> Names {
///         (1..=self.count).map(|stage| format!("i{stage}")).collect()
///     }
///     fn parameter_names(&self) -> Names { Names::from(&["rate"]) }
///     fn is_infected(&self, _compartment: usize) -> bool { true }
///     fn parameter(&self, _index: usize) -> f64 { self.rate }
///     fn set_parameter(&mut self, _index: usize, value: f64) { self.rate = value }
///     fn shares_flows_with(&self, other: &Self) -> bool { self.count == other.count }
///
///     #[inline(always)]
///     fn flows<C: Context>(&self, cx: &mut C) {
///         for stage in 0..self.count {
///             let next = (stage + 1 < self.count).then_some(stage + 1);
///             cx.flow(Some(stage), next, cx.parameter(0) * cx.state(stage), "rate * i");
///         }
///     }
/// }
///
/// epiode::ode_system!(Stages);
///
/// let model = Stages { count: 3, rate: 1.0 };
/// let end = Ivp::new(&model, (0.0, 1.0), vec![1.0, 0.0, 0.0]).final_state(Auto.adaptive())?;
/// assert!((end[2] - 0.5 * (-1.0_f64).exp()).abs() < 1e-8);
/// # Ok::<(), epiode::Error>(())
/// ```
#[macro_export]
macro_rules! ode_system {
    ([$($generics:tt)*] $model:ty) => {
        impl<$($generics)*> $crate::OdeSystem for $model {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn rhs(&self, __t: f64, __y: &[f64], __dydt: &mut [f64]) {
                $crate::compartmental::__rhs(self, $crate::Model::compartment_count(self), __t, __y, __dydt);
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn exact_rhs(&self, __t: f64, __y: &[f64], __dydt: &mut [f64]) {
                let __n = <Self as $crate::Model>::COMPARTMENTS.unwrap_or(__y.len());
                $crate::compartmental::__rhs(self, __n, __t, __y, __dydt);
            }

            fn sparse_jacobian(&self) -> $crate::compartmental::__Sparse {
                $crate::compartmental::__sparse_jacobian(self)
            }

            #[inline]
            fn jacobian(&self, __t: f64, __y: &[f64], __jacobian: &mut [f64]) -> bool {
                $crate::compartmental::__jacobian(self, __t, __y, __jacobian);
                true
            }

            #[inline]
            fn time_derivative(&self, __t: f64, __y: &[f64], __dfdt: &mut [f64]) -> bool {
                $crate::compartmental::__time_derivative(self, __t, __y, __dfdt);
                true
            }

            #[inline]
            fn dimension(&self) -> ::core::option::Option<usize> {
                ::core::option::Option::Some($crate::Model::compartment_count(self))
            }

            fn names(&self) -> ::core::option::Option<$crate::Names> {
                ::core::option::Option::Some($crate::Model::compartment_names(self))
            }

            #[inline]
            fn breakpoints(&self) -> &[f64] {
                $crate::Model::flow_breakpoints(self)
            }

            #[inline]
            fn hybrid(&self, __span: (f64, f64), __adaptive: bool) -> $crate::compartmental::__Found {
                $crate::compartmental::__hybrid(self, __span, __adaptive)
            }

            #[inline]
            fn switch_times(&self) -> ::std::vec::Vec<f64> {
                $crate::compartmental::__switch_times(self)
            }

            #[inline]
            fn can_rebound(&self, __component: usize) -> bool {
                $crate::Model::is_infected(self, __component)
            }

            #[inline]
            fn check(&self) -> $crate::Result<()> {
                $crate::compartmental::__check(self)
            }
        }
    };
    ($model:ty) => {
        $crate::ode_system!([] $model);
    };
}
