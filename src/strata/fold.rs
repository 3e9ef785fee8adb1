//! Summing over some neighbouring axes, and copying back along them.

use crate::scalar::Number;

/// The axes that are left out: `size` strata, which are `stride` apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fold {
    pub size: usize,
    pub stride: usize,
}

impl Fold {
    pub const NONE: Self = Self { size: 1, stride: 1 };

    /// The first of the strata that become the one at `index`.
    #[inline]
    pub fn first_of(self, index: usize) -> usize {
        if self.stride == 1 {
            return index * self.size;
        }
        index / self.stride * self.stride * self.size + index % self.stride
    }

    /// The first of the strata that are summed with this one.
    pub fn first_like(self, stratum: usize) -> usize {
        stratum - stratum / self.stride % self.size * self.stride
    }

    /// The stride of another axis once these are gone, or `None` if it is among them.
    pub fn stride_of(self, size: usize, stride: usize) -> Option<usize> {
        if size * stride <= self.stride {
            return Some(stride);
        }
        (stride >= self.size * self.stride).then_some(stride / self.size)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sum<N: Number>(self, values: &[N], totals: &mut [N]) {
        let Self { size, stride } = self;
        for (values, totals) in values.chunks(size * stride).zip(totals.chunks_mut(stride)) {
            if let [total] = totals {
                let mut sum = values[0];
                for &value in &values[1..] {
                    sum = sum + value;
                }
                *total = sum;
                continue;
            }
            totals.copy_from_slice(&values[..stride]);
            for row in values[stride..].chunks(stride) {
                for (total, &value) in totals.iter_mut().zip(row) {
                    *total = *total + value;
                }
            }
        }
    }

    pub fn copy<N: Copy>(self, totals: &[N], values: &mut [N]) {
        let Self { size, stride } = self;
        for (values, totals) in values.chunks_mut(size * stride).zip(totals.chunks(stride)) {
            match totals {
                &[total] => values.fill(total),
                _ => values.chunks_mut(stride).for_each(|row| row.copy_from_slice(totals)),
            }
        }
    }
}

/// Calls the function for runs of the fold's size, if that is short, and returns. A loop of a few
/// turns that is not written out costs several times its arithmetic.
macro_rules! if_short {
    ($fold:ident, $function:ident $arguments:tt, [$($size:literal)*]) => {
        match ($fold.stride, $fold.size) {
            $((1, $size) => return $function::<$size> $arguments,)*
            _ => {}
        }
    };
}

/// The same for plain numbers, with the same results.
impl Fold {
    pub fn sum_floats(self, values: &[f64], totals: &mut [f64]) {
        if_short!(self, sum_runs(values, totals), [2 3 4 5 6 7 8 9 10 11 12]);
        self.sum(values, totals);
    }

    pub fn copy_floats(self, totals: &[f64], values: &mut [f64]) {
        if_short!(self, copy_runs(totals, values), [2 3 4 5 6 7 8 9 10 11 12]);
        self.copy(totals, values);
    }
}

fn sum_runs<const SIZE: usize>(values: &[f64], totals: &mut [f64]) {
    for (run, total) in values.as_chunks::<SIZE>().0.iter().zip(totals) {
        *total = run[1..].iter().fold(run[0], |sum, value| sum + value);
    }
}

fn copy_runs<const SIZE: usize>(totals: &[f64], values: &mut [f64]) {
    for (run, &total) in values.as_chunks_mut().0.iter_mut().zip(totals) {
        *run = [total; SIZE];
    }
}
