//! A list of records that are packed into vectors, so that work on a few lanes fills whole ones.

use fearless_simd::prelude::*;

/// Records of `N` numbers, kept by column.
pub(super) struct Queue<const N: usize> {
    values: Vec<f64>,
    stride: usize,
    pub len: usize,
}

impl<const N: usize> Queue<N> {
    pub fn new<S: Simd>(capacity: usize) -> Self {
        let stride = capacity + S::f64s::LEN;
        Self { values: vec![0.0; N * stride], stride, len: 0 }
    }

    /// Appends the records in the `chosen` lanes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push<S: Simd>(&mut self, chosen: S::mask64s, records: [S::f64s; N]) {
        for (column, values) in records.into_iter().enumerate() {
            let place = &mut self.values[column * self.stride + self.len..][..S::f64s::LEN];
            values.compress(chosen).store_slice(place);
        }
        self.len += chosen.to_bitmask().count_ones() as usize;
    }

    /// Empties the list, and returns how many vectors of records are there to [`read`](Self::read).
    /// The last is filled up with `padding`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn drain<S: Simd>(&mut self, simd: S, padding: [f64; N]) -> usize {
        for (column, value) in padding.into_iter().enumerate() {
            let place = &mut self.values[column * self.stride + self.len..][..S::f64s::LEN];
            S::f64s::splat(simd, value).store_slice(place);
        }
        std::mem::take(&mut self.len).div_ceil(S::f64s::LEN)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<S: Simd>(&self, simd: S, vector: usize, column: usize) -> S::f64s {
        let first = column * self.stride + vector * S::f64s::LEN;
        S::f64s::from_slice(simd, &self.values[first..][..S::f64s::LEN])
    }
}
