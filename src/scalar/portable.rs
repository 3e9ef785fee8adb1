//! Numbers for runs by chance, which must be the same to the bit on every machine.
//!
//! They use the elementary functions of the vector lanes, not those of the system's library. They
//! also take 0 / 0 for 0, since the prevalence in a group that has emptied must not spoil the others.

use std::f64::consts::FRAC_PI_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{Interval, Number, elementary};
use crate::support::sealed::Sealed;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable(pub f64);

/// Bounds on a [`Portable`] number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds(pub Interval);

macro_rules! from_lanes {
    ($($function:ident($($argument:ident),+))*) => {$(
        fn $function($($argument: f64),+) -> f64 {
            #[inline(always)]
            fn first<S: Simd>(simd: S, $($argument: f64),+) -> f64 {
                elementary::$function::<S>($(S::f64s::splat(simd, $argument)),+)[0]
            }
            dispatch!(Level::baseline(), simd => first(simd, $($argument),+))
        }
    )*};
}

from_lanes!(exp(x) ln(x) sin(x) cos(x) tanh(x) powf(x, y));

macro_rules! arithmetic {
    ($($Type:ident)*) => {$(
        arithmetic!($Type: Add add, Sub sub, Mul mul);

        impl Sealed for $Type {}

        impl Neg for $Type {
            type Output = Self;
            #[inline]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }
    )*};
    ($Type:ident: $($Op:ident $op:ident),*) => {$(
        impl $Op for $Type {
            type Output = Self;
            #[inline]
            fn $op(self, other: Self) -> Self {
                Self(self.0.$op(other.0))
            }
        }
    )*};
}

arithmetic!(Portable Bounds);

impl Div for Portable {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        #[cold]
        fn over_zero(dividend: f64, zero: f64) -> f64 {
            if std::hint::black_box(dividend) == 0.0 { 0.0 } else { dividend / zero }
        }
        Self(if other.0 == 0.0 { over_zero(self.0, other.0) } else { self.0 / other.0 })
    }
}

impl Div for Bounds {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        if self.vanishes() && !other.0.is_undefined() { self } else { Self(self.0 / other.0) }
    }
}

/// What both kinds of number leave to the one inside.
macro_rules! plain {
    () => {
        #[inline]
        fn constant(self, value: f64) -> Self {
            Self(self.0.constant(value))
        }

        #[inline]
        fn sqrt(self) -> Self {
            Self(Number::sqrt(self.0))
        }

        #[inline]
        fn floor(self) -> Self {
            Self(Number::floor(self.0))
        }

        #[inline]
        fn switch_at(self, threshold: Self, before: Self, after: Self) -> Self {
            Self(self.0.switch_at(threshold.0, before.0, after.0))
        }

        #[inline]
        fn vanishes(self) -> bool {
            self.0.vanishes()
        }
    };
}

macro_rules! functions {
    ($($function:ident)*, |$x:ident, $f:ident| $value:expr) => {$(
        #[inline]
        fn $function(self) -> Self {
            let ($x, $f) = (self.0, $function);
            Self($value)
        }
    )*};
}

impl Number for Portable {
    plain!();
    functions!(exp ln sin cos tanh, |x, function| function(x));

    #[inline]
    fn powf(self, exponent: Self) -> Self {
        Self(powf(self.0, exponent.0))
    }

    /// This rounds as a model's graph does.
    #[inline]
    fn rem_euclid(self, period: Self) -> Self {
        let period = period.abs();
        self - period * (self / period).floor()
    }
}

impl Number for Bounds {
    plain!();
    functions!(exp ln tanh, |x, function| x.map(function));
    functions!(sin, |x, function| x.wave(function, FRAC_PI_2));
    functions!(cos, |x, function| x.wave(function, 0.0));

    #[inline]
    fn powf(self, exponent: Self) -> Self {
        Self(self.0.power(exponent.0, powf))
    }
}
