//! Vectors and matrices of ndarray and nalgebra, behind features of those names.
//!
//! | as | nalgebra | ndarray |
//! | --- | --- | --- |
//! | a [`State`](crate::State) | a `DVector` or `SVector` in an [`AsState`] | an `Array1` in one |
//! | a [matrix of strata](crate::strata::IntoWeights) | any `Matrix` | any array of two dimensions |
//! | a [`Solution`](crate::Solution)'s states | `to_nalgebra()` | `to_ndarray()` |

#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "ndarray")]
mod ndarray;

use std::ops::Deref;

/// Another crate's vector as a [`State`](crate::State), which must be a mutable slice, as these
/// are not. Make one with `from`. It dereferences to the vector.
///
/// ```
/// use epiode::{Ivp, interop::AsState, methods::Auto, models::Sir};
///
/// # #[cfg(feature = "ndarray")] {
/// let start = AsState::from(ndarray::array![999.0, 1.0, 0.0]);
/// let end = Ivp::new(&Sir::default(), (0.0, 40.0), start).final_state(Auto.adaptive())?;
/// assert!((end.sum() - 1000.0).abs() < 1e-9);
/// # }
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AsState<V>(V);

impl<V> AsState<V> {
    /// The vector itself.
    pub fn into_inner(self) -> V {
        self.0
    }
}

impl<V> Deref for AsState<V> {
    type Target = V;

    fn deref(&self) -> &V {
        &self.0
    }
}

/// Makes a vector a state that is solved as the `Plain` one is. `from` converts from that, and
/// the last two lend the vector's numbers.
macro_rules! state_like {
    (
        [$($generics:tt)*] $State:ty, $Plain:ty, $from:expr,
        |$vector:ident| $slice:expr, $mutable:expr $(,)?
    ) => {
        impl<$($generics)*> AsRef<[T]> for $State {
            #[inline]
            fn as_ref(&self) -> &[T] {
                let $vector = &self.0;
                $slice
            }
        }

        impl<$($generics)*> AsMut<[T]> for $State {
            #[inline]
            fn as_mut(&mut self) -> &mut [T] {
                let $vector = &mut self.0;
                $mutable
            }
        }

        impl<$($generics)*> $crate::support::sealed::Sealed for $State {}

        impl<$($generics)*> $crate::system::Vector<T> for $State {
            const LENGTH: Option<usize> = <$Plain as $crate::system::Vector<T>>::LENGTH;

            #[inline]
            fn filled(length: usize, value: T) -> Self {
                Self($from(<$Plain as $crate::system::Vector<T>>::filled(length, value)))
            }

            #[inline]
            fn take_from(&mut self, other: &mut Self) {
                std::mem::swap(self, other);
            }
        }

        impl<$($generics)*> $crate::State for $State {
            type Real = T;
            type Of<L: $crate::scalar::Lane> = <$Plain as $crate::State>::Of<L>;
            type Working = <$Plain as $crate::State>::Working;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn with_solver<R>(
                length: usize,
                heap: &mut $crate::linalg::Matrices<T>,
                work: impl FnOnce($crate::linalg::LinearSolver<'_, T>) -> R,
            ) -> R {
                <$Plain as $crate::State>::with_solver(length, heap, work)
            }
        }
    };
}
use state_like;
