//! The arithmetic that code is generic over: floats, dual numbers and vector lanes.
//!
//! A model's rates are formulas in [`Num`]. The library runs the same formula on plain numbers to
//! solve, on dual numbers to differentiate, and on vector lanes to make many runs at once.
//!
//! ```
//! use epiode::scalar::{Differentiable, Num, Number};
//!
//! /// A piece of a rate that several models can share.
//! fn saturating<N: Number>(i: Num<N>) -> Num<N> {
//!     i / (1.0 + i)
//! }
//!
//! let incidence = saturating(Differentiable::variable(3.0));
//! assert_eq!((incidence.value(), incidence.slope()), (0.75, 0.0625));
//! ```

mod advice;
mod dual;
pub(crate) mod elementary;
mod interval;
mod kernel;
mod lane;
mod lanes;
mod num;
mod number;
mod piecewise;
mod portable;
mod real;

#[cfg(feature = "analysis")]
pub(crate) use dual::{BUNDLED, Bundle};
pub(crate) use dual::{Dual, Jet};
pub(crate) use interval::Interval;
pub(crate) use kernel::Kernel;
pub(crate) use lane::{Lane, blend, lanes_in};
pub(crate) use lanes::{Lanes, Split};
pub use num::{Differentiable, Num, Operand};
pub use number::Number;
pub(crate) use piecewise::{Piece, Piecewise};
pub(crate) use portable::{Bounds, Portable};
pub use real::Real;

/// Runs `body` once for each listed `index` below `count`, written out so that `index` is a
/// constant there. The optimiser does not unroll loops that hold a whole right-hand side.
macro_rules! unroll {
    ($index:ident < $count:expr, [$($value:literal)*], $body:block) => {
        $(if $value < $count {
            #[allow(non_upper_case_globals)]
            const $index: usize = $value;
            $body
        })*
    };
}
pub(crate) use unroll;

/// Does `work`, which must inline, with AVX2's instructions if the processor has them. Nothing is
/// fused, so the result is the same to the bit. Debug builds would gain nothing, and compile it once.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(all(target_arch = "x86_64", not(target_feature = "avx2"), not(debug_assertions)))]
    if let Some(simd) = fearless_simd::Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(simd, work);
    }
    work()
}
