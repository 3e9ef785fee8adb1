//! How large an error is, against what the user allows.

use super::long_states::{self, LONG};
use super::rows::{Row, Terms};
use super::step::Step;
use crate::scalar::Lane;
use crate::system::Vector;

/// Component i may err by `absolute[i] + relative * |y[i]|`.
#[derive(Clone, Debug)]
pub struct Tolerance<L, V> {
    pub relative: L,
    /// Never zero, so that a component that stays at zero does not give 0/0.
    pub absolute: V,
}

impl<L: Lane, V: Vector<L>> Tolerance<L, V> {
    /// The error allowed in a component that moves between two values.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn allowed(&self, absolute: L, from: L, to: L) -> L {
        from.magnitude().larger(to.magnitude()).times_plus(self.relative, absolute)
    }

    /// The mean square of `scale * Σ weight * k`, each component over the error allowed in it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mean_square<R: Row>(&self, step: &Step<L, V>, scale: L) -> L {
        let y = step.y.as_ref();
        let n = y.len();
        if const { V::MAY_BE_LONG } && n >= LONG {
            return long_states::mean_square::<R, L, V>(self, step, scale);
        }
        let (next, absolute) = (&step.next.as_ref()[..n], &self.absolute.as_ref()[..n]);
        let terms = Terms::<R, L, V>::of(&step.k, n);
        // The optimiser drops an addition to −0.0. An empty sum must be +0.0, since the controller
        // takes its logarithm.
        let (nothing, one) = (scale.splat(if n == 0 { 0.0 } else { -0.0 }), scale.splat(1.0));
        let scale = scale * scale.splat((1.0 / n.max(1) as f64).sqrt());
        // The next step cannot begin before this sum is known. To shorten that wait, the division
        // is independent of the newest stage, and four partial sums run side by side.
        let mut sums = [nothing; 4];
        macro_rules! add {
            ($first:expr, $count:expr) => {
                let (y, next, absolute) = (
                    &y[$first..][..$count],
                    &next[$first..][..$count],
                    &absolute[$first..][..$count],
                );
                let terms = terms.part($first, $count);
                for i in 0..$count {
                    let per_allowed = one / self.allowed(absolute[i], y[i], next[i]);
                    let ratio = terms.onto(i, nothing, scale) * per_allowed;
                    sums[i] = ratio.times_plus(ratio, sums[i]);
                }
            };
        }
        for block in 0..n / 4 {
            add!(4 * block, 4);
        }
        add!(n - n % 4, n % 4);
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }

    /// The largest component of `scale * (first - second)`, each over the error allowed in it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn distance(&self, step: &Step<L, V>, scale: L, first: &V, second: &V) -> L {
        let (y, next, absolute) = (step.y.as_ref(), step.next.as_ref(), self.absolute.as_ref());
        let mut largest = scale.splat(0.0);
        for i in 0..y.len() {
            let difference = scale * (first.as_ref()[i] - second.as_ref()[i]);
            largest =
                largest.larger((difference / self.allowed(absolute[i], y[i], next[i])).magnitude());
        }
        largest
    }
}
