//! Interval arithmetic: bounds on a formula over a range of its inputs.
//!
//! The bounds are not rounded outward, so they may be short by a few units of rounding.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Number;
use crate::support::sealed::Sealed;

/// The numbers from `low` to `high`. Both are NaN if the formula is NaN throughout, and they are
/// infinite if it may be NaN in part.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ENTIRE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    const UNDEFINED: Self = Self::point(f64::NAN);

    #[inline]
    pub const fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// The least interval that holds all the `values`.
    #[inline]
    pub fn around<const N: usize>(values: [f64; N]) -> Self {
        let (mut low, mut high, mut failures) = (f64::INFINITY, f64::NEG_INFINITY, 0);
        for value in values {
            (low, high) = (low.min(value), high.max(value));
            failures += usize::from(value.is_nan());
        }
        match failures {
            0 => Self { low, high },
            _ if failures == N => Self::UNDEFINED,
            _ => Self::ENTIRE,
        }
    }

    #[inline]
    pub fn is_undefined(self) -> bool {
        self.low.is_nan()
    }

    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The image under a function that only rises.
    #[inline]
    pub(super) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::around([function(self.low), function(self.high)])
    }

    /// The image under a function that is monotone in each argument.
    #[inline]
    fn corners(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        let (Self { low: a, high: b }, Self { low: c, high: d }) = (self, other);
        let image = Self::around([function(a, c), function(a, d), function(b, c), function(b, d)]);
        // Infinite ends can fail at every corner, and yet not between them.
        let is_spurious = image.is_undefined() && (a < b && c < d);
        if is_spurious { Self::ENTIRE } else { image }
    }

    /// The image under powers, as `powf` computes them.
    #[inline]
    pub(super) fn power(self, exponent: Self, powf: impl Fn(f64, f64) -> f64) -> Self {
        if self.low < 0.0 && exponent.low < exponent.high {
            return Self::ENTIRE;
        }
        if self.low < 0.0 && self.high >= 0.0 {
            return Self::around([self.low, -0.0, 0.0, self.high].map(|x| powf(x, exponent.low)));
        }
        self.corners(exponent, powf)
    }

    /// The image under a sine `wave` that has a crest at `crest`.
    #[inline]
    pub(super) fn wave(self, wave: impl Fn(f64) -> f64, crest: f64) -> Self {
        if self.high - self.low >= TAU {
            return Self { low: -1.0, high: 1.0 };
        }
        let passes = |phase: f64| ((self.low - phase) / TAU).ceil() <= (self.high - phase) / TAU;
        let ends = self.map(wave);
        let is_wide = self.low < self.high;
        Self {
            low: if is_wide && passes(crest + PI) { -1.0 } else { ends.low },
            high: if is_wide && passes(crest) { 1.0 } else { ends.high },
        }
    }
}

impl Add for Interval {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::around([self.low + other.low, self.high + other.high])
    }
}

impl Sub for Interval {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Interval {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        if self.is_undefined() || other.is_undefined() {
            return Self::UNDEFINED;
        }
        // An infinite end stands for large numbers, whose product with zero is zero.
        self.corners(other, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b })
    }
}

impl Div for Interval {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        let has_pole = other.contains(0.0) && !self.is_undefined();
        if has_pole { Self::ENTIRE } else { self.corners(other, f64::div) }
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

macro_rules! rising {
    ($($function:ident)*) => {$(
        #[inline]
        fn $function(self) -> Self {
            self.map(f64::$function)
        }
    )*};
}

impl Sealed for Interval {}

impl Number for Interval {
    rising!(exp ln sqrt tanh floor);

    #[inline]
    fn constant(self, value: f64) -> Self {
        Self::point(value)
    }

    #[inline]
    fn sin(self) -> Self {
        self.wave(f64::sin, FRAC_PI_2)
    }

    #[inline]
    fn cos(self) -> Self {
        self.wave(f64::cos, 0.0)
    }

    #[inline]
    fn powf(self, exponent: Self) -> Self {
        self.power(exponent, f64::powf)
    }

    #[inline]
    fn switch_at(self, threshold: Self, before: Self, after: Self) -> Self {
        if self.high < threshold.low {
            before
        } else if self.low < threshold.high {
            Self::around([before.low, before.high, after.low, after.high])
        } else {
            after
        }
    }

    #[inline]
    fn vanishes(self) -> bool {
        self.low == 0.0 && self.high == 0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn formulas<N: Number>(x: N, y: N) -> [N; 12] {
        let (half, square) = (x.constant(0.5), x.constant(2.0));
        [
            x + y,
            x * y - x,
            x / y,
            x.sin(),
            (x * y).cos(),
            x.exp().ln(),
            x.sqrt(),
            x.tanh() + y.floor(),
            x.powf(y),
            x.powf(square) + y.powf(-square - half - half),
            x.switch_at(y, -x, y),
            x.rem_euclid(y),
        ]
    }

    #[test]
    fn bounds_hold_every_value() {
        let spread = |k: u32, step: f64| (f64::from(k) * step).fract();
        for k in 1..4000 {
            let range = |centre: f64, width: f64| {
                let (centre, half) =
                    (16.0 * spread(k, centre) - 8.0, 4.0 * spread(k, width).powi(3));
                Interval { low: centre - half, high: centre + half }
            };
            let (x, y) = (range(0.754_877, 0.569_841), range(0.618_034, 0.414_214));
            let inside =
                |range: Interval, step| range.low + spread(k, step) * (range.high - range.low);
            let values = formulas(inside(x, 0.732_051), inside(y, 0.236_068));
            for (index, (bounds, value)) in formulas(x, y).into_iter().zip(values).enumerate() {
                assert!(value.is_nan() || bounds.contains(value), "{index}: {value} in {bounds:?}");
            }
        }
    }
}
