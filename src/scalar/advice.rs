//! Compile errors that say what to write instead.
//!
//! Each implementation here needs a trait that the numbers in a model lack. The compiler
//! reports that trait's message in place of a list of the types that can be multiplied or summed.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, BitXor, Div, Mul, Sub};

use super::{Dual, Num};

/// Integers are refused because `1 / 14 * x` would silently be zero.
#[diagnostic::on_unimplemented(
    message = "a whole number in a model's formula needs a decimal point",
    label = "write `2.0`, not `2`; convert a variable with `as f64`"
)]
pub trait DecimalPoint {}

#[diagnostic::on_unimplemented(
    message = "a model's numbers cannot be compared, since one may stand for many runs",
    label = "for `if x < limit {{ a }} else {{ b }}`, write `x.switch_at(limit, a, b)`",
    note = "there are also `x.min(y)` and `x.max(y)`"
)]
pub trait SwitchAt {}

/// Without this step, the compiler would give its own message when both sides are of one type.
impl<N: SwitchAt> SwitchAt for Num<N> {}

#[diagnostic::on_unimplemented(
    message = "`^` is not a power in Rust",
    label = "write `x.powi(2)` or `x.powf(0.5)`"
)]
pub trait Powi {}

/// The numbers that can make the zero of an empty sum from nothing, which vector lanes cannot.
#[diagnostic::on_unimplemented(
    message = "`.sum()` cannot add up a model's rates",
    label = "in a hand-written model, write `cx.sum(terms)`; in `model!`, use `+`"
)]
pub trait ContextSum: Sized {
    fn total(terms: impl Iterator<Item = Num<Self>>) -> Num<Self>;
}

impl ContextSum for Dual {
    fn total(terms: impl Iterator<Item = Num<Self>>) -> Num<Self> {
        terms.fold(0.0.into(), Add::add)
    }
}

/// In costs and observations, as `y.iter().sum::<Differentiable>()`.
impl<N: ContextSum> Sum for Num<N> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        N::total(terms)
    }
}

macro_rules! refuse {
    ($(impl<$($T:ident $(: $Advice:ident)?),+> $Op:ident<$Right:ty>::$op:ident for $Left:ty;)*) => {$(
        #[doc(hidden)]
        impl<$($T $(: $Advice)?),+> $Op<$Right> for $Left {
            type Output = Num<N>;
            fn $op(self, _: $Right) -> Num<N> {
                unreachable!()
            }
        }
    )*};
}

refuse! {
    impl<N: DecimalPoint> Add<Num<N>>::add for i32;
    impl<N: DecimalPoint> Add<i32>::add for Num<N>;
    impl<N: DecimalPoint> Sub<Num<N>>::sub for i32;
    impl<N: DecimalPoint> Sub<i32>::sub for Num<N>;
    impl<N: DecimalPoint> Mul<Num<N>>::mul for i32;
    impl<N: DecimalPoint> Mul<i32>::mul for Num<N>;
    impl<N: DecimalPoint> Div<Num<N>>::div for i32;
    impl<N: DecimalPoint> Div<i32>::div for Num<N>;
    impl<N, R: Powi> BitXor<R>::bitxor for Num<N>;
}

#[doc(hidden)]
impl<N, R: SwitchAt> PartialEq<R> for Num<N> {
    fn eq(&self, _: &R) -> bool {
        unreachable!()
    }
}

#[doc(hidden)]
impl<N, R: SwitchAt> PartialOrd<R> for Num<N> {
    fn partial_cmp(&self, _: &R) -> Option<Ordering> {
        unreachable!()
    }
}
