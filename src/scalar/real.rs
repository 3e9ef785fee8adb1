//! The two floating-point types that problems are solved in.

use std::fmt::{Debug, Display};

use num_traits::Float;

use super::Lane;
use super::lane::bit_log::{CARRIER, OCTAVE, SHIFT, UNITY};
use crate::support::sealed::Sealed;

/// `f64` or `f32`. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not `f64` or `f32`",
    label = "write each number with a decimal point, as in `100.0` or `1.0 / 7.0`"
)]
pub trait Real:
    Sealed + Float + Lane<Mask = bool> + Into<f64> + Debug + Display + Default + Send + Sync + 'static
{
    /// The nearest value to `value`.
    #[doc(hidden)]
    fn of(value: f64) -> Self;

    /// The same value as an `f64`.
    #[doc(hidden)]
    #[inline]
    fn widen(self) -> f64 {
        self.into()
    }

    /// The next representable value on the side of `target`, or `self` if it is `target`.
    #[doc(hidden)]
    fn next_toward(self, target: Self) -> Self;

    /// The same numbers, if they are `f64` already.
    #[doc(hidden)]
    fn as_f64(values: &[Self]) -> Option<&[f64]>;

    /// The same numbers, if they are `f64` already.
    #[doc(hidden)]
    fn as_f64_mut(values: &mut [Self]) -> Option<&mut [f64]>;
}

macro_rules! real {
    ($($T:ident: |$values:pat_param| $as_f64:expr),*) => {$(
        impl Sealed for $T {}

        impl Real for $T {
            #[inline]
            fn of(value: f64) -> Self {
                value as $T
            }

            #[inline]
            fn as_f64($values: &[Self]) -> Option<&[f64]> {
                $as_f64
            }

            #[inline]
            fn as_f64_mut($values: &mut [Self]) -> Option<&mut [f64]> {
                $as_f64
            }

            #[inline]
            fn next_toward(self, target: Self) -> Self {
                if self < target {
                    self.next_up()
                } else if self > target {
                    self.next_down()
                } else {
                    self
                }
            }
        }

        impl Lane for $T {
            type Mask = bool;
            const COUNT: usize = 1;

            #[inline]
            fn get(&self, _lane: usize) -> f64 {
                self.widen()
            }

            #[inline]
            fn set(&mut self, _lane: usize, value: f64) {
                *self = Self::of(value);
            }

            #[inline]
            fn load(self, values: &[f64]) -> Self {
                Self::of(values[0])
            }

            #[inline]
            fn store(self, values: &mut [f64]) {
                values[0] = self.widen();
            }

            #[inline]
            fn bits(mask: bool) -> u64 {
                mask.into()
            }

            #[inline]
            fn mask(self, bits: u64) -> bool {
                bits & 1 == 1
            }

            #[inline]
            fn splat(self, value: f64) -> Self {
                Self::of(value)
            }

            // Without compiler flags `mul_add` is a library call.
            #[inline]
            fn times_plus(self, factor: Self, term: Self) -> Self {
                self * factor + term
            }

            #[inline]
            fn magnitude(self) -> Self {
                self.abs()
            }

            #[inline]
            fn below(self, other: Self) -> bool {
                self < other
            }

            #[inline]
            fn at_most(self, other: Self) -> bool {
                self <= other
            }

            #[inline]
            fn select(mask: bool, chosen: Self, otherwise: Self) -> Self {
                if mask { chosen } else { otherwise }
            }

            #[inline]
            fn rough_log2(self) -> Self {
                let carried = f64::from_bits((self.widen().to_bits() >> SHIFT) | CARRIER.to_bits());
                Self::of((carried - UNITY) * (1.0 / OCTAVE))
            }

            #[inline]
            fn rough_exp2(self) -> Self {
                Self::of(f64::from_bits((self.widen() * OCTAVE + UNITY).to_bits() << SHIFT))
            }

            // Integer arithmetic throughout saves two moves between integer and vector registers.
            #[inline]
            fn rough_power(self, exponent: f64, log_scale: Self) -> Self {
                let log = (self.widen().to_bits() & (u64::MAX >> 1)).wrapping_sub(1_f64.to_bits());
                let product = i128::from(log as i64) * i128::from((exponent * (1_u128 << 64) as f64) as i64);
                let scale = log_scale.widen().rough_exp2().to_bits();
                Self::of(f64::from_bits(scale.wrapping_add((product >> 64) as u64)))
            }

            #[inline(always)]
            fn select_seldom(mask: bool, chosen: Self, otherwise: Self) -> Self {
                if mask {
                    seldom();
                    return chosen;
                }
                otherwise
            }

            #[inline]
            fn larger(self, other: Self) -> Self {
                if self > other { self } else { other }
            }

            #[inline]
            fn smaller(self, other: Self) -> Self {
                if self < other { self } else { other }
            }
        }
    )*};
}

real!(f32: |_| None, f64: |values| Some(values));

/// Keeps the branch that calls it a branch, where the optimiser would compute both sides.
#[cold]
#[inline(always)]
fn seldom() {
    std::hint::black_box(());
}
