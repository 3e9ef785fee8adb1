//! One number for each of several runs, held in the processor's vectors.
//!
//! Everything here must inline into the function that enables the instruction set, so it is written
//! out. A loop in each operation would also run fast, but takes ten times as long to compile.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;

use super::lane::bit_log::{CARRIER, OCTAVE, SHIFT, UNITY};
use super::{Lane, Number, elementary, unroll};
use crate::support::sealed::Sealed;

/// `K` native vectors. More than one hides the latency of each operation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lanes<S: Simd, const K: usize>([S::f64s; K]);

/// A truth value for each lane.
#[derive(Clone, Copy)]
pub(crate) struct Mask<S: Simd, const K: usize>([S::mask64s; K]);

#[repr(align(64))]
struct CacheLine(u8);

/// `Wrapper([value; K])`, with `value` computed for each vector `k`.
macro_rules! each {
    ($Wrapper:ident, |$k:ident| $value:expr) => {{
        let $k = 0;
        let first = $value;
        let (second, third) = (each!($k = 1, $value, first), each!($k = 2, $value, first));
        $Wrapper(leading([first, second, third, each!($k = 3, $value, first)]))
    }};
    ($k:ident = $index:literal, $value:expr, $unused:ident) => {
        if const { $index < K } {
            let $k = $index;
            $value
        } else {
            $unused
        }
    };
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn leading<T: Copy, const K: usize>(values: [T; 4]) -> [T; K] {
    match values.first_chunk() {
        Some(leading) => *leading,
        None => unreachable!("lanes hold four vectors at most"),
    }
}

impl<S: Simd, const K: usize> Lanes<S, K> {
    const WIDTH: usize = S::f64s::LEN;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn zero(simd: S) -> Self {
        Self([S::f64s::splat(simd, 0.0); K])
    }
}

macro_rules! binary {
    ($Type:ident: $($Op:ident $op:ident),*) => {$(
        impl<S: Simd, const K: usize> $Op for $Type<S, K> {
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

impl<S: Simd, const K: usize> Neg for Lanes<S, K> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn neg(self) -> Self {
        each!(Self, |k| -self.0[k])
    }
}

impl<S: Simd, const K: usize> Not for Mask<S, K> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn not(self) -> Self {
        each!(Self, |k| !self.0[k])
    }
}

impl<S: Simd, const K: usize> Lane for Lanes<S, K> {
    type Mask = Mask<S, K>;
    const COUNT: usize = K * Self::WIDTH;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn vectorize<R>(&self, work: impl FnOnce() -> R) -> R {
        self.0[0].token().vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                // LLVM aligns the stack for a variable but not for spilled vectors, which would
                // then straddle cache lines.
                let aligned = CacheLine(0);
                std::hint::black_box(&aligned.0);
                work()
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn get(&self, lane: usize) -> f64 {
        self.0[lane / Self::WIDTH][lane % Self::WIDTH]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set(&mut self, lane: usize, value: f64) {
        self.0[lane / Self::WIDTH][lane % Self::WIDTH] = value;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(self, values: &[f64]) -> Self {
        let simd = self.0[0].token();
        each!(Self, |k| S::f64s::from_slice(simd, &values[k * Self::WIDTH..][..Self::WIDTH]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(self, values: &mut [f64]) {
        unroll!(k < K, [0 1 2 3], {
            self.0[k].store_slice(&mut values[k * Self::WIDTH..][..Self::WIDTH]);
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bits(mask: Mask<S, K>) -> u64 {
        let mut bits = 0;
        unroll!(k < K, [0 1 2 3], { bits |= mask.0[k].to_bitmask() << (k * Self::WIDTH); });
        bits
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mask(self, bits: u64) -> Mask<S, K> {
        each!(Mask, |k| S::mask64s::from_bitmask(self.0[0].token(), bits >> (k * Self::WIDTH)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn splat(self, value: f64) -> Self {
        let vector = S::f64s::splat(self.0[0].token(), value);
        Self(leading([vector, vector, vector, vector]))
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
    fn below(self, other: Self) -> Mask<S, K> {
        each!(Mask, |k| self.0[k].simd_lt(other.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_most(self, other: Self) -> Mask<S, K> {
        each!(Mask, |k| self.0[k].simd_le(other.0[k]))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select(mask: Mask<S, K>, chosen: Self, otherwise: Self) -> Self {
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

/// Lanes that fall into native vectors.
pub(crate) trait Split: Lane + Number {
    type Part: Lane + Number;
    const PARTS: usize;

    fn part(self, index: usize) -> Self::Part;
    fn set_part(&mut self, index: usize, part: Self::Part);
}

impl<S: Simd, const K: usize> Split for Lanes<S, K> {
    type Part = Lanes<S, 1>;
    const PARTS: usize = K;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part(self, index: usize) -> Lanes<S, 1> {
        Lanes([self.0[index]])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set_part(&mut self, index: usize, part: Lanes<S, 1>) {
        self.0[index] = part.0[0];
    }
}

impl<S: Simd, const K: usize> Sealed for Lanes<S, K> {}

macro_rules! elementary {
    ($($function:ident)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $function(self) -> Self {
            each!(Self, |k| elementary::$function::<S>(self.0[k]))
        }
    )*};
}

impl<S: Simd, const K: usize> Number for Lanes<S, K> {
    elementary!(exp ln sin cos tanh);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn constant(self, value: f64) -> Self {
        self.splat(value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sqrt(self) -> Self {
        each!(Self, |k| self.0[k].sqrt())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn floor(self) -> Self {
        each!(Self, |k| self.0[k].floor())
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
