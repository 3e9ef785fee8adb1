//! One number for each of several runs, held in the processor's vectors.
//!
//! Everything here must inline into the function that enables the instruction set, so it is written
//! out. A loop in each operation would also run fast, but takes ten times as long to compile.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;

use super::lane::bit_log::{CARRIER, OCTAVE, SHIFT, UNITY};
use super::{Lane, Number, elementary};
use crate::sealed::Sealed;

/// Two native vectors. The second hides the latency of each operation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lanes<S: Simd>([S::f64s; 2]);

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd>([S::mask64s; 2]);

/// `Wrapper([value, value])`, with `value` computed for each vector `k`.
macro_rules! each {
    ($Wrapper:ident, |$k:ident| $value:expr) => {
        $Wrapper([
            {
                let $k = 0;
                $value
            },
            {
                let $k = 1;
                $value
            },
        ])
    };
}

impl<S: Simd> Lanes<S> {
    const WIDTH: usize = S::f64s::LEN;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn zero(simd: S) -> Self {
        Self([S::f64s::splat(simd, 0.0); 2])
    }
}

macro_rules! binary {
    ($Type:ident: $($Op:ident $op:ident),*) => {$(
        impl<S: Simd> $Op for $Type<S> {
            type Output = Self;
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $op(self, other: Self) -> Self {
                each!(Self, |k| self.0[k].$op(other.0[k]))
            }
        }
    )*};
}

binary!(Lanes: Add add, Sub sub, Mul mul, Div div);
binary!(Mask: BitAnd bitand, BitOr bitor);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn neg(self) -> Self {
        each!(Self, |k| -self.0[k])
    }
}

impl<S: Simd> Not for Mask<S> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn not(self) -> Self {
        each!(Self, |k| !self.0[k])
    }
}

impl<S: Simd> Lane for Lanes<S> {
    type Mask = Mask<S>;
    const COUNT: usize = 2 * Self::WIDTH;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get(self, lane: usize) -> f64 {
        self.0[lane / Self::WIDTH][lane % Self::WIDTH]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set(&mut self, lane: usize, value: f64) {
        self.0[lane / Self::WIDTH][lane % Self::WIDTH] = value;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bits(mask: Mask<S>) -> u64 {
        mask.0[0].to_bitmask() | (mask.0[1].to_bitmask() << Self::WIDTH)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mask(self, bits: u64) -> Mask<S> {
        each!(Mask, |k| S::mask64s::from_bitmask(self.0[0].token(), bits >> [0, Self::WIDTH][k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn splat(self, value: f64) -> Self {
        let vector = S::f64s::splat(self.0[0].token(), value);
        Self([vector, vector])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        each!(Self, |k| self.0[k].mul_add(factor.0[k], term.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn magnitude(self) -> Self {
        each!(Self, |k| self.0[k].abs())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn below(self, other: Self) -> Mask<S> {
        each!(Mask, |k| self.0[k].simd_lt(other.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_most(self, other: Self) -> Mask<S> {
        each!(Mask, |k| self.0[k].simd_le(other.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select(mask: Mask<S>, chosen: Self, otherwise: Self) -> Self {
        each!(Self, |k| mask.0[k].select(chosen.0[k], otherwise.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rough_log2(self) -> Self {
        let carried =
            each!(Self, |k| S::f64s::from_bits((self.0[k].to_bits() >> SHIFT) | CARRIER.to_bits()));
        carried.times_plus(self.splat(1.0 / OCTAVE), self.splat(-UNITY / OCTAVE))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rough_exp2(self) -> Self {
        let carried = self.times_plus(self.splat(OCTAVE), self.splat(UNITY));
        each!(Self, |k| S::f64s::from_bits(carried.0[k].to_bits() << SHIFT))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn larger(self, other: Self) -> Self {
        each!(Self, |k| self.0[k].max(other.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn smaller(self, other: Self) -> Self {
        each!(Self, |k| self.0[k].min(other.0[k]))
    }
}

impl<S: Simd> Sealed for Lanes<S> {}

macro_rules! elementary {
    ($($function:ident)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $function(self) -> Self {
            each!(Self, |k| elementary::$function::<S>(self.0[k]))
        }
    )*};
}

impl<S: Simd> Number for Lanes<S> {
    elementary!(exp ln sin cos);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(self, value: f64) -> Self {
        self.splat(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sqrt(self) -> Self {
        each!(Self, |k| self.0[k].sqrt())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn powf(self, exponent: Self) -> Self {
        each!(Self, |k| elementary::powf::<S>(self.0[k], exponent.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn switch_at(self, threshold: Self, before: Self, after: Self) -> Self {
        Self::select(self.below(threshold), before, after)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn vanishes(self) -> bool {
        Self::bits(!self.magnitude().at_most(self.splat(0.0))) == 0
    }
}
