//! Numbers that start on a cache line, so that no vector of them lies across two.

use std::ops::{Deref, DerefMut};

const LINE_BYTES: usize = 64;

#[derive(Default)]
pub(super) struct Aligned {
    values: Vec<f64>,
    start: usize,
}

impl Aligned {
    pub fn filled(length: usize, value: f64) -> Self {
        let mut values = vec![value; length + LINE_BYTES / size_of::<f64>()];
        let start = values.as_ptr().addr().wrapping_neg() % LINE_BYTES / size_of::<f64>();
        values.truncate(start + length);
        Self { values, start }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.values[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.values[self.start..]
    }
}
