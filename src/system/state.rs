//! Where a system's values are kept.

use std::fmt::Debug;

use super::Aligned;
use crate::linalg::{LinearSolver, Matrices};
use crate::scalar::{Lane, Real};
use crate::support::sealed::Sealed;

/// The longest array that is a state. Solvers keep some thirty copies on the stack.
const LONGEST_ARRAY: usize = 1024;

/// The longest array whose matrices, or vector lanes, are kept on the stack too.
pub(crate) const SHORT_ARRAY: usize = 32;

/// A state: an array or a `Vec`, of `f64` or `f32`; with their features, a vector of nalgebra or
/// ndarray in an `interop::AsState` too. This trait is sealed.
///
/// Arrays are faster for small systems, since they stay in registers and never allocate. One of
/// more than 1,024 numbers is refused when compiling, as it could overflow the stack.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a state",
    note = "use an array or a `Vec` of `f64` or `f32`, such as `[999.0, 1.0, 0.0]`",
    note = "to start from a slice, such as an equilibrium's state, add `.to_vec()`"
)]
pub trait State:
    Sealed
    + Vector<Self::Real>
    + AsRef<[Self::Real]>
    + AsMut<[Self::Real]>
    + Clone
    + Debug
    + Send
    + Sync
    + 'static
{
    /// The type of each component, and of time.
    type Real: Real;

    /// The same container, holding lanes.
    #[doc(hidden)]
    type Of<L: Lane>: Vector<L>;

    /// What the steps of one run hold its numbers in.
    #[doc(hidden)]
    type Working: Vector<Self::Real> + Debug + Send + Sync + 'static;

    /// Lends a linear solver of this state's size.
    #[doc(hidden)]
    fn with_solver<R>(
        length: usize,
        heap: &mut Matrices<Self::Real>,
        work: impl FnOnce(LinearSolver<'_, Self::Real>) -> R,
    ) -> R;
}

/// What a stepper asks of a state, of floats or of lanes.
pub trait Vector<L>: Clone + AsRef<[L]> + AsMut<[L]> {
    /// The length, if the type fixes it.
    const LENGTH: Option<usize>;

    /// `length` copies of `value`, or as many as the type fixes.
    fn filled(length: usize, value: L) -> Self;

    /// A copy of `values`, which are not empty.
    fn copy_of(values: &[L]) -> Self
    where
        L: Copy,
    {
        let mut copy = Self::filled(values.len(), values[0]);
        copy.as_mut().copy_from_slice(values);
        copy
    }

    /// `K` copies of itself.
    fn repeated<const K: usize>(&self) -> [Self; K] {
        std::array::from_fn(|_| self.clone())
    }

    /// Takes the values of `other`, and leaves any values there.
    fn take_from(&mut self, other: &mut Self);

    /// Whether it may be a long state of one run in `f64`. Only then do the next two give anything.
    const MAY_BE_LONG: bool = false;

    fn floats(&self) -> &[f64] {
        &[]
    }

    fn floats_mut(&mut self) -> &mut [f64] {
        &mut []
    }
}

impl<L: Copy, const N: usize> Vector<L> for [L; N] {
    const LENGTH: Option<usize> = Some(N);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn filled(_length: usize, value: L) -> Self {
        const { assert!(N <= LONGEST_ARRAY, "use a `Vec` for a state of over 1,024 numbers") };
        [value; N]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copy_of(values: &[L]) -> Self {
        match values.first_chunk() {
            Some(first) => *first,
            None => unreachable!("a state keeps its length"),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn repeated<const K: usize>(&self) -> [Self; K] {
        [*self; K]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_from(&mut self, other: &mut Self) {
        *self = *other;
    }
}

impl<L: Copy> Vector<L> for Vec<L> {
    const LENGTH: Option<usize> = None;

    #[inline]
    fn filled(length: usize, value: L) -> Self {
        vec![value; length]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_from(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
    }
}

impl<T: Real, const N: usize> Sealed for [T; N] {}

impl<T: Real, const N: usize> State for [T; N] {
    type Real = T;
    type Of<L: Lane> = [L; N];
    type Working = Self;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_solver<R>(
        _length: usize,
        heap: &mut Matrices<T>,
        work: impl FnOnce(LinearSolver<'_, T>) -> R,
    ) -> R {
        if const { N <= SHORT_ARRAY } {
            LinearSolver::on_stack::<N, R>(work)
        } else {
            work(heap.solver(N))
        }
    }
}

impl<T: Real> Sealed for Vec<T> {}

impl<T: Real> State for Vec<T> {
    type Real = T;
    type Of<L: Lane> = Vec<L>;
    type Working = Aligned<T>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn with_solver<R>(
        length: usize,
        heap: &mut Matrices<T>,
        work: impl FnOnce(LinearSolver<'_, T>) -> R,
    ) -> R {
        work(heap.solver(length))
    }
}
