//! Where a system's values are kept.

use std::fmt::Debug;

use crate::scalar::{Lane, Real};
use crate::sealed::Sealed;

/// A state: an array or a `Vec`, of `f64` or `f32`. This trait is sealed.
///
/// Arrays are faster for small systems, since they stay in registers and never allocate.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a state",
    note = "use an array or a `Vec` of `f64` or `f32`, such as `[999.0, 1.0, 0.0]`"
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

    /// Room for a square matrix, row by row.
    #[doc(hidden)]
    type Matrix: Send + Sync;

    /// Room for an index for each component.
    #[doc(hidden)]
    type Indices: AsRef<[usize]> + AsMut<[usize]> + Send + Sync;

    #[doc(hidden)]
    fn filled<L: Lane>(&self, value: L) -> Self::Of<L>;
    #[doc(hidden)]
    fn matrix(&self) -> Self::Matrix;
    #[doc(hidden)]
    fn entries(matrix: &mut Self::Matrix) -> &mut [Self::Real];
    #[doc(hidden)]
    fn indices(&self) -> Self::Indices;
}

/// What a stepper asks of a state, of floats or of lanes.
pub trait Vector<L>: Clone + AsRef<[L]> + AsMut<[L]> {
    /// The length, if the type fixes it.
    const LENGTH: Option<usize>;
}

impl<L: Copy, const N: usize> Vector<L> for [L; N] {
    const LENGTH: Option<usize> = Some(N);
}

impl<L: Copy> Vector<L> for Vec<L> {
    const LENGTH: Option<usize> = None;
}

impl<T: Real, const N: usize> Sealed for [T; N] {}

impl<T: Real, const N: usize> State for [T; N] {
    type Real = T;
    type Of<L: Lane> = [L; N];
    type Matrix = Square<T, N>;
    type Indices = [usize; N];

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn filled<L: Lane>(&self, value: L) -> [L; N] {
        [value; N]
    }

    #[inline]
    fn matrix(&self) -> Square<T, N> {
        let heap = if N * N > INLINE_ENTRIES { vec![T::zero(); N * N] } else { Vec::new() };
        Square { inline: [[T::zero(); INLINE_SIDE]; N], heap }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entries(matrix: &mut Square<T, N>) -> &mut [T] {
        if N * N > INLINE_ENTRIES {
            &mut matrix.heap[..N * N]
        } else {
            &mut matrix.inline.as_flattened_mut()[..N * N]
        }
    }

    #[inline]
    fn indices(&self) -> [usize; N] {
        [0; N]
    }
}

const INLINE_SIDE: usize = 32;
const INLINE_ENTRIES: usize = INLINE_SIDE * INLINE_SIDE;

/// A matrix on the stack, unless it is large enough to overflow it.
#[derive(Debug)]
pub struct Square<T, const N: usize> {
    inline: [[T; INLINE_SIDE]; N],
    heap: Vec<T>,
}

impl<T: Real> Sealed for Vec<T> {}

impl<T: Real> State for Vec<T> {
    type Real = T;
    type Of<L: Lane> = Vec<L>;
    type Matrix = Vec<T>;
    type Indices = Vec<usize>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn filled<L: Lane>(&self, value: L) -> Vec<L> {
        vec![value; self.len()]
    }

    fn matrix(&self) -> Vec<T> {
        vec![T::zero(); self.len() * self.len()]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn entries(matrix: &mut Vec<T>) -> &mut [T] {
        matrix
    }

    fn indices(&self) -> Vec<usize> {
        vec![0; self.len()]
    }
}
