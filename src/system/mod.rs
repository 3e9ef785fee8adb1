//! Systems of ordinary differential equations, and their states.
//!
//! Any closure `|t, y, dydt|` is an [`OdeSystem`]. A type can give its Jacobian too:
//!
//! ```
//! use epiode::methods::Rodas5P;
//! use epiode::{Ivp, OdeSystem};
//!
//! struct Logistic;
//!
//! impl OdeSystem for Logistic {
//!     fn rhs(&self, _t: f64, y: &[f64], dydt: &mut [f64]) {
//!         dydt[0] = y[0] * (1.0 - y[0]);
//!     }
//!
//!     fn jacobian(&self, _t: f64, y: &[f64], jacobian: &mut [f64]) -> bool {
//!         jacobian[0] = 1.0 - 2.0 * y[0];
//!         true
//!     }
//! }
//!
//! let method = Rodas5P.adaptive().rtol(1e-10);
//! let end = Ivp::new(&Logistic, (0.0, 1.0), [0.5]).final_state(method)?;
//! assert!((end[0] - 1.0 / (1.0 + (-1.0_f64).exp())).abs() < 1e-9);
//! # Ok::<(), epiode::Error>(())
//! ```

mod aligned;
mod axes;
mod choice;
mod names;
mod state;

pub(crate) use aligned::Aligned;
pub(crate) use axes::{Axes, Axis, Pattern};
pub(crate) use choice::total_of;
pub use choice::{NameOrIndex, Total};
pub use names::Names;
pub use state::State;
pub(crate) use state::{SHORT_ARRAY, Vector};

use crate::error::Result;
use crate::hybrid::{Hybrid, Lockable};
use crate::structure::SparseJacobian;

/// The system y′ = f(t, y). Only [`rhs`](Self::rhs) is required.
///
/// Solvers call these methods with times inside the span and with slices as long as the state.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a system of ODEs in `{T}`",
    note = "give a closure its types: `|t: f64, y: &[f64], dydt: &mut [f64]| ..`",
    note = "a declared model needs a state of `f64`, such as `[999.0, 1.0, 0.0]`",
    note = "a hand-written `Model` needs the line `epiode::ode_system!(YourModel);`"
)]
pub trait OdeSystem<T = f64> {
    /// Writes f(t, y) into every element of `dydt`.
    fn rhs(&self, t: T, y: &[T], dydt: &mut [T]);

    /// Writes ∂fᵢ/∂yⱼ at `jacobian[i * n + j]`, which arrives filled with zeros, and returns true.
    /// The default returns false, and stiff methods then use finite differences.
    #[allow(unused_variables)]
    fn jacobian(&self, t: T, y: &[T], jacobian: &mut [T]) -> bool {
        false
    }

    /// Writes ∂f/∂t into `dfdt`, which arrives filled with zeros, and returns true.
    /// The default returns false, and stiff methods then use finite differences.
    #[allow(unused_variables)]
    fn time_derivative(&self, t: T, y: &[T], dfdt: &mut [T]) -> bool {
        false
    }

    /// The number of equations, if it is fixed. A state of another length is then refused.
    fn dimension(&self) -> Option<usize> {
        None
    }

    /// A name for each component, for figures and tables.
    fn names(&self) -> Option<Names> {
        None
    }

    /// The times at which f jumps or bends. No step straddles one.
    fn breakpoints(&self) -> &[T] {
        &[]
    }

    /// A model's switches and pulses in a span, if it has any. Steps that are not `adaptive` take
    /// only the pulses.
    #[doc(hidden)]
    #[inline]
    fn hybrid(&self, _span: (f64, f64), _adaptive: bool) -> Result<Option<Box<Hybrid>>> {
        Ok(None)
    }

    /// A large model's Jacobian, unless it is nearly full.
    #[doc(hidden)]
    #[inline]
    fn sparse_jacobian(&self) -> Option<Box<SparseJacobian>> {
        None
    }

    /// The length of each block, if the state falls into blocks that depend only on themselves and
    /// on the first, each on itself as the first does. The Jacobians are then the first block's.
    #[doc(hidden)]
    #[inline]
    fn block_length(&self) -> Option<usize> {
        None
    }

    /// Adds to the `later` blocks the change in their f that a `change` of the first block makes.
    #[doc(hidden)]
    #[inline]
    fn couple(&self, _t: T, _y: &[T], _change: &[T], _later: &mut [T]) {}

    /// The modes that a model's conditions are locked in, or `None` while it slides on a switch.
    #[doc(hidden)]
    #[inline]
    fn modes(&self) -> Option<&[Option<f64>]> {
        Some(&[])
    }

    /// [`rhs`](Self::rhs), for slices that are known to be exactly as long as the state.
    #[doc(hidden)]
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exact_rhs(&self, t: T, y: &[T], dydt: &mut [T]) {
        self.rhs(t, y, dydt);
    }

    /// The equations beside a switch, for a system that adds components to those of its `hybrid`.
    #[doc(hidden)]
    #[inline]
    fn lockable(&self) -> Option<&dyn Lockable> {
        None
    }

    /// The times at which a model switches on a straight line in time. Solvers do not use this.
    #[doc(hidden)]
    fn switch_times(&self) -> Vec<T> {
        Vec::new()
    }

    /// Whether a component may all but vanish and come back, so that its digits always matter.
    #[doc(hidden)]
    #[inline]
    fn can_rebound(&self, _component: usize) -> bool {
        false
    }

    /// Called once before solving.
    ///
    /// # Errors
    /// If the system cannot be solved as it stands, as when a parameter is NaN.
    fn check(&self) -> Result<()> {
        Ok(())
    }
}

impl<T, F: Fn(T, &[T], &mut [T])> OdeSystem<T> for F {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rhs(&self, t: T, y: &[T], dydt: &mut [T]) {
        self(t, y, dydt);
    }
}
