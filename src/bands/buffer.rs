//! Adding runs to bands in batches.

use super::Bands;

/// An odd number of cache lines, so that one run's values do not map to the same cache set.
const BATCH: usize = 8 * 65;

/// One thread's bands, with a buffer of runs to add. It does not record which runs it holds.
///
/// The histograms do not all fit in the cache, so adding one run at a time would cause a cache miss
/// for every value. A batch visits each histogram once.
pub(crate) struct BufferedBands {
    bands: Bands,
    /// Room for `capacity` values of each distribution in turn.
    buffer: Vec<f64>,
    capacity: usize,
    len: usize,
}

impl BufferedBands {
    pub fn new(bands: Bands, runs: usize) -> Self {
        let capacity = runs.min(BATCH);
        Self { buffer: vec![0.0; capacity * bands.distributions.len()], bands, capacity, len: 0 }
    }

    /// Adds a run, unless one of its values is not finite.
    pub fn push(&mut self, values: impl Iterator<Item = f64>) -> bool {
        let (mut position, mut is_finite) = (self.len, true);
        values.for_each(|value| {
            self.buffer[position] = value;
            position += self.capacity;
            is_finite &= value.is_finite();
        });
        self.len += usize::from(is_finite);
        if self.len == self.capacity {
            self.flush();
        }
        is_finite
    }

    pub fn push_failure(&mut self, run: usize) {
        self.bands.count_failures(1, Some(run));
    }

    pub fn finish(mut self) -> Bands {
        self.flush();
        self.bands
    }

    fn flush(&mut self) {
        let is_whole = |&value: &f64| value as i64 as f64 == value;
        let batches = self.buffer.chunks_exact(self.capacity);
        for (distribution, batch) in self.bands.distributions.iter_mut().zip(batches) {
            distribution.add(&batch[..self.len]);
            self.bands.are_counts = self.bands.are_counts && batch[..self.len].iter().all(is_whole);
        }
        self.len = 0;
    }
}
