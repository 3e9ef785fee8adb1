//! A mixing matrix with few zeros, multiplied a vector of rows at a time.

use crate::scalar::Lane;
use crate::strata::mixing::Mixing;

/// How many rows are summed at once. Several vectors hide the latency of each sum.
const ROWS: usize = 16;

/// The sum of a mixing's settings: the columns of its first `ROWS` rows, then of the next, and so on.
pub(super) struct Dense {
    columns: Vec<[f64; ROWS]>,
    size: usize,
}

impl Dense {
    /// The matrix for the parameters in `slots`, unless skipping its zeros would be quicker.
    pub fn of(mixing: &Mixing, slots: &[f64]) -> Option<Self> {
        let size = mixing.size;
        let length = size.div_ceil(ROWS) * size;
        let entries: usize = mixing.terms.iter().map(|(matrix, _)| matrix.entry_count()).sum();
        if entries < length * ROWS / 4 {
            return None;
        }
        let mut columns = vec![[0.0; ROWS]; length];
        for (matrix, scale) in &mixing.terms {
            let scale = scale.map_or(1.0, |slot| slots[slot]);
            for (row, column, weight) in matrix.entries() {
                columns[row / ROWS * size + column][row % ROWS] += scale * weight;
            }
        }
        Some(Self { columns, size })
    }

    /// As [`Mixing::apply`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<L: Lane>(&self, zero: L, stride: usize, values: &[f64], sums: &mut [f64]) {
        let (size, span) = (self.size, self.size * stride);
        for (values, sums) in values.chunks(span).zip(sums.chunks_mut(span)) {
            for (columns, sums) in self.columns.chunks(size).zip(sums.chunks_mut(ROWS * stride)) {
                for offset in 0..stride {
                    let products = product(zero, columns, &values[offset..], stride);
                    if let (1, Some(whole)) = (stride, sums.first_chunk_mut()) {
                        *whole = products;
                        continue;
                    }
                    let (mut row, mut at) = (0, offset);
                    while let Some(sum) = sums.get_mut(at) {
                        (*sum, row, at) = (products[row % ROWS], row + 1, at + stride);
                    }
                }
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn product<L: Lane>(
    zero: L,
    columns: &[[f64; ROWS]],
    values: &[f64],
    stride: usize,
) -> [f64; ROWS] {
    let mut sums = [zero; ROWS];
    let sums = &mut sums[..ROWS / L::COUNT];
    for (index, column) in columns.iter().enumerate() {
        let value = zero.splat(values[index * stride]);
        for (k, sum) in sums.iter_mut().enumerate() {
            *sum = *sum + zero.load(&column[k * L::COUNT..]) * value;
        }
    }
    let mut products = [0.0; ROWS];
    for (k, sum) in sums.iter().enumerate() {
        sum.store(&mut products[k * L::COUNT..]);
    }
    products
}
