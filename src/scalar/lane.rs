//! What steppers and step control ask of a number, be it one float or a vector of runs.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

/// Branch-free arithmetic. The names avoid those of `Float`, which floats have as well.
pub trait Lane:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// A truth value for each run.
    type Mask: Copy
        + BitAnd<Output = Self::Mask>
        + BitOr<Output = Self::Mask>
        + Not<Output = Self::Mask>;

    /// How many runs one value holds.
    const COUNT: usize;

    /// Does `work`, which must inline, with the instructions that these lanes need.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn vectorize<R>(&self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn get(&self, lane: usize) -> f64;
    fn set(&mut self, lane: usize, value: f64);
    /// The first `COUNT` of `values`.
    fn load(self, values: &[f64]) -> Self;
    /// Writes over the first `COUNT` of `values`.
    fn store(self, values: &mut [f64]);
    /// Bit `lane` is set where the mask is true.
    fn bits(mask: Self::Mask) -> u64;
    /// The inverse of `bits`.
    fn mask(self, bits: u64) -> Self::Mask;
    /// `value` in every lane.
    fn splat(self, value: f64) -> Self;
    /// `self * factor + term`, fused where that is fast.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    fn magnitude(self) -> Self;
    fn below(self, other: Self) -> Self::Mask;
    fn at_most(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, chosen: Self, otherwise: Self) -> Self;
    /// log₂ of a positive number, linear between powers of two. NaN gives a large number.
    fn rough_log2(self) -> Self;
    /// The inverse of `rough_log2`, for arguments within ±1000.
    fn rough_exp2(self) -> Self;
    /// Roughly `self` to a small `exponent`, within ±½, times 2 to the power `log_scale`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rough_power(self, exponent: f64, log_scale: Self) -> Self {
        self.rough_log2().times_plus(self.splat(exponent), log_scale).rough_exp2()
    }
    /// `select` for a mask that is seldom true. One run branches, and so need not wait for the mask.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn select_seldom(mask: Self::Mask, chosen: Self, otherwise: Self) -> Self {
        Self::select(mask, chosen, otherwise)
    }
    /// The larger of two numbers, neither of them NaN.
    fn larger(self, other: Self) -> Self;
    /// The smaller of two numbers, neither of them NaN.
    fn smaller(self, other: Self) -> Self;
}

/// A float's bits, read as an integer, are nearly its logarithm. Shifted right by `SHIFT` they
/// fit in the mantissa of `CARRIER`, which avoids the conversions that AVX2 lacks.
pub(super) mod bit_log {
    pub const SHIFT: u32 = 12;
    pub const CARRIER: f64 = (1_u64 << 52) as f64;
    /// What a factor of two adds.
    pub const OCTAVE: f64 = (1_u64 << (52 - SHIFT)) as f64;
    /// What the number 1 gives.
    pub const UNITY: f64 = CARRIER + 1023.0 * OCTAVE;
}

/// The lanes whose bits are set.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn lanes_in(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lane
    })
}

/// Copies the `chosen` lanes of `from`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn blend<L: Lane>(chosen: L::Mask, from: &[L], to: &mut [L]) {
    for (to, &from) in to.iter_mut().zip(from) {
        *to = L::select(chosen, from, *to);
    }
}
