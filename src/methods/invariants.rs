//! Keeping a stiff step from drifting off a linear invariant.
//!
//! A Rosenbrock step keeps every weighted sum that the equations keep, but only to the rounding of
//! its linear systems. That is harmless in a sum of positive terms. A difference of large terms,
//! such as a balance of charge, keeps its error after the terms have decayed, and then decides the
//! solution. Such sums are found among the rows of the Jacobian, and their drift is undone.

use std::cmp::Ordering;

use super::{END, Step, Tolerance};
use crate::scalar::Real;
use crate::system::Vector;

/// Larger systems are not searched, so that the search needs no memory of its own.
pub const MOST_EQUATIONS: usize = 64;
/// What is left of a row that depends on others, as a share of its terms. It allows for a Jacobian
/// from finite differences.
const DEPENDENT: f64 = 1e-6;
/// A sum is at risk if it is below this share of its terms.
const CANCELLING: f64 = 1e-3;

/// The sums that are at risk, the one with the smallest members first. Each has a weight for each
/// component.
#[derive(Debug, Default)]
pub struct Invariants<T> {
    weights: Vec<T>,
    steps: u64,
}

impl<T: Real> Invariants<T> {
    /// Corrects the end of an accepted step, in each block of `n` components. `scratch` is as large as `jacobian`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn keep<V: Vector<T>>(
        &mut self,
        step: &mut Step<T, V>,
        tolerance: &Tolerance<T, V>,
        n: usize,
        (jacobian, scratch): (&[T], &mut [T]),
    ) {
        // Empty components hide terms of the Jacobian, so the search is repeated, ever more rarely.
        self.steps += 1;
        if self.steps.is_power_of_two() && self.steps.ilog2().is_multiple_of(3) {
            self.search(&step.next.as_ref()[..n], jacobian, scratch);
        }
        if !self.weights.is_empty() {
            for first in (0..step.y.as_ref().len()).step_by(n) {
                let [y, start, end, absolute] =
                    [&step.y, &step.k[0], &step.k[END], &tolerance.absolute]
                        .map(|all| &all.as_ref()[first..first + n]);
                let next = &mut step.next.as_mut()[first..first + n];
                self.restore(y, next, [start, end], jacobian, (absolute, tolerance.relative));
            }
        }
    }

    /// Whether any sum is at risk at the state `y`.
    pub fn any_at_risk(&mut self, y: &[T], jacobian: &[T], scratch: &mut [T]) -> bool {
        self.search(y, jacobian, scratch);
        !self.weights.is_empty()
    }

    /// Eliminates each row of the Jacobian by those of smaller components. A row that vanishes
    /// gives an invariant, whose members are as small as they can be.
    #[inline(never)]
    fn search(&mut self, y: &[T], jacobian: &[T], rows: &mut [T]) {
        let n = y.len();
        self.weights.clear();
        if n > MOST_EQUATIONS {
            return;
        }
        let mut order: [u8; MOST_EQUATIONS] = std::array::from_fn(|i| i as u8);
        order[..n].sort_unstable_by(|&a, &b| {
            y[usize::from(a)].abs().partial_cmp(&y[usize::from(b)].abs()).unwrap_or(Ordering::Equal)
        });
        // The row and column of each pivot. Later rows keep their multipliers in its column.
        let (mut pivots, mut rank) = ([(0_u8, 0_u8); MOST_EQUATIONS], 0);
        let (mut sizes, mut is_free) = ([T::zero(); MOST_EQUATIONS], [true; MOST_EQUATIONS]);
        rows.copy_from_slice(jacobian);
        for i in order[..n].iter().map(|&i| usize::from(i)) {
            for j in 0..n {
                (sizes[j], is_free[j]) = (rows[i * n + j].abs(), true);
            }
            for (row, column) in pivots[..rank].iter().map(|&pivot| indices(pivot)) {
                let multiple = rows[i * n + column] / rows[row * n + column];
                (rows[i * n + column], is_free[column]) = (multiple, false);
                for j in (0..n).filter(|&j| is_free[j]) {
                    let term = multiple * rows[row * n + j];
                    (rows[i * n + j], sizes[j]) = (rows[i * n + j] - term, sizes[j] + term.abs());
                }
            }
            let (mut best, mut share) = (None, T::of(DEPENDENT));
            for j in (0..n).filter(|&j| is_free[j]) {
                if rows[i * n + j].abs() > share * sizes[j] {
                    (best, share) = (Some(j), rows[i * n + j].abs() / sizes[j]);
                }
            }
            match best {
                Some(column) => (pivots[rank], rank) = ((i as u8, column as u8), rank + 1),
                None => self.add(i, &pivots[..rank], rows, y),
            }
        }
    }

    /// Adds the invariant that row `last` completes, if it is at risk.
    fn add(&mut self, last: usize, pivots: &[(u8, u8)], rows: &[T], y: &[T]) {
        let (n, mut weights) = (y.len(), [T::zero(); MOST_EQUATIONS]);
        let weights = &mut weights[..n];
        weights[last] = T::one();
        for (row, column) in pivots.iter().rev().map(|&pivot| indices(pivot)) {
            weights[row] =
                -(0..n).fold(T::zero(), |sum, i| sum + weights[i] * rows[i * n + column]);
        }
        // Weights are nearly always simple fractions, which elimination has blurred.
        for weight in weights.iter_mut() {
            let simple = (*weight * T::of(60.0)).round() / T::of(60.0);
            if (*weight - simple).abs() < T::of(100.0 * DEPENDENT) {
                *weight = simple;
            }
        }
        let (sum, size) = weighted_sum(weights, |i| y[i]);
        if sum.abs() < T::of(CANCELLING) * size {
            self.weights.extend_from_slice(weights);
        }
    }

    /// Takes each sum's change out of its members, in proportion to their sizes. The search may be
    /// wrong or out of date, so that is done only where the slopes at both ends of the step keep
    /// the sum to rounding, and the change is well within the tolerance.
    #[inline(never)]
    fn restore(
        &self,
        y: &[T],
        next: &mut [T],
        slopes: [&[T]; 2],
        jacobian: &[T],
        (absolute, relative): (&[T], T),
    ) {
        let n = y.len();
        for weights in self.weights.chunks_exact(n).rev() {
            let terms = weighted_sum(weights, |i| weighted_sum(y, |j| jacobian[i * n + j]).1).1;
            let is_kept = slopes.iter().all(|slope| {
                let (rate, size) = weighted_sum(weights, |i| slope[i]);
                rate.abs() <= T::of(4.0) * T::epsilon() * (size + terms)
            });
            let drift = weighted_sum(weights, |i| next[i] - y[i]).0;
            let size = weighted_sum(weights, |i| next[i]).1;
            let allowed = weighted_sum(weights, |i| absolute[i]).1 + relative * size;
            if is_kept && size.is_normal() && drift.abs() <= T::of(0.1) * allowed {
                for (value, weight) in next.iter_mut().zip(weights).filter(|(_, w)| !w.is_zero()) {
                    *value = *value - drift * (value.abs() / size).copysign(*weight);
                }
            }
        }
    }
}

fn indices((row, column): (u8, u8)) -> (usize, usize) {
    (row.into(), column.into())
}

/// The sum of the weighted values, and the sum of their magnitudes.
fn weighted_sum<T: Real>(weights: &[T], value: impl Fn(usize) -> T) -> (T, T) {
    let members = weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero());
    let terms = members.map(|(i, &weight)| weight * value(i));
    terms.fold((T::zero(), T::zero()), |(sum, size), term| (sum + term, size + term.abs()))
}
