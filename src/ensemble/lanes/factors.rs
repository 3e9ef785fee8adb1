//! The LU factors of a stiff step's matrix in each lane.
//!
//! Lanes cannot choose their own pivots, so none is chosen. That is safe for nearly all matrices of
//! flows, whose diagonals dominate, and a shorter step makes it so for the rest.

use crate::methods::StageSolver;
use crate::scalar::{Lane, lanes_in, unroll};
use crate::system::Vector;

/// How far a pivot may fall below the step's own share of the diagonal, or rise above all of it.
/// Neither measure changes with the units of the compartments.
const PIVOT_RANGE: f64 = 1e4;

pub(super) struct Factors<L: Lane> {
    /// The Jacobian, row by row.
    pub jacobian: Vec<L>,
    /// The lanes whose pivots were all within range.
    pub is_sound: L::Mask,
    /// L below the diagonal and U above it, with the reciprocal of each pivot on it.
    factors: Vec<L>,
    /// The places that the factors fill in each row, left and right of the diagonal, a bit each.
    rows: Vec<(u64, u64)>,
}

impl<L: Lane> Factors<L> {
    /// For a Jacobian of 64 rows at most, with entries at these `places`.
    pub fn new(n: usize, places: impl Iterator<Item = (usize, usize)>, zero: L) -> Self {
        let mut filled = vec![0_u64; n];
        places.for_each(|(row, column)| filled[row] |= 1 << column);
        let mut rows: Vec<(u64, u64)> = Vec::new();
        for (i, mut row) in filled.into_iter().enumerate() {
            for (k, earlier) in rows.iter().enumerate() {
                row |= if row >> k & 1 == 1 { earlier.1 } else { 0 };
            }
            rows.push((row & !(u64::MAX << i), row & (u64::MAX << i << 1)));
        }
        let jacobian = vec![zero; n * n];
        Self { factors: jacobian.clone(), jacobian, rows, is_sound: zero.mask(0) }
    }
}

impl<L: Lane> StageSolver<L, Vec<L>> for Factors<L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn factor(&mut self, _y: &Vec<L>, diagonal: L) {
        let (n, one) = (self.rows.len(), diagonal.splat(1.0));
        let (mut fastest, mut greatest) = (one.splat(0.0), one.splat(0.0));
        let mut least = one.splat(f64::INFINITY);
        for (i, &(left, right)) in self.rows.iter().enumerate() {
            let (done, row) = self.factors.split_at_mut(i * n);
            let given = &self.jacobian[i * n..];
            for j in lanes_in(left | right) {
                row[j] = -given[j];
            }
            row[i] = diagonal - given[i];
            for k in lanes_in(left) {
                let multiple = row[k] * done[k * n + k];
                row[k] = multiple;
                for j in lanes_in(self.rows[k].1) {
                    row[j] = (-multiple).times_plus(done[k * n + j], row[j]);
                }
            }
            let size = row[i].magnitude();
            (least, greatest) = (least.smaller(size), greatest.larger(size));
            (fastest, row[i]) = (fastest.larger(given[i].magnitude()), one / row[i]);
        }
        let (own, range) = (diagonal.magnitude(), one.splat(PIVOT_RANGE));
        self.is_sound = own.at_most(least * range) & greatest.at_most((own + fastest) * range);
    }

    #[inline(never)]
    fn solve(&mut self, _start: (L, &Vec<L>), right: &mut [L], solution: &mut [L]) {
        self.factors[0].vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                unroll!(N < 9, [2 3 4 5 6 7 8], {
                    if self.rows.len() == N {
                        return self.solve_in_registers::<N>(right, solution);
                    }
                });
                self.solve_sparse(right, solution);
            },
        );
    }
}

impl<L: Lane> Factors<L> {
    /// Each unknown waits for the one before, so a few are best kept out of memory, zeros or not.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn solve_in_registers<const N: usize>(&self, right: &[L], solution: &mut [L]) {
        let (factors, mut x) = (&self.factors[..N * N], <[L; N]>::copy_of(right));
        unroll!(i < N, [1 2 3 4 5 6 7], {
            for j in 0..i {
                x[i] = (-factors[i * N + j]).times_plus(x[j], x[i]);
            }
        });
        unroll!(i < N, [7 6 5 4 3 2 1 0], {
            for j in (i + 1..N).rev() {
                x[i] = (-factors[i * N + j]).times_plus(x[j], x[i]);
            }
            x[i] = x[i] * factors[i * N + i];
        });
        solution[..N].copy_from_slice(&x);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn solve_sparse(&self, right: &[L], solution: &mut [L]) {
        let n = self.rows.len();
        for (i, &(left, _)) in self.rows.iter().enumerate() {
            let mut value = right[i];
            for j in lanes_in(left) {
                value = (-self.factors[i * n + j]).times_plus(solution[j], value);
            }
            solution[i] = value;
        }
        for (i, &(_, right)) in self.rows.iter().enumerate().rev() {
            let mut value = solution[i];
            for j in lanes_in(right) {
                value = (-self.factors[i * n + j]).times_plus(solution[j], value);
            }
            solution[i] = value * self.factors[i * n + i];
        }
    }
}
