//! Numbers that start on a cache line, so that no vector of them lies across two.
//!
//! A `Vec` starts on any multiple of 16 bytes, and a load across two lines costs as much as two.

use super::Vector;
use crate::scalar::Real;

const LINE_BYTES: usize = 64;

#[derive(Debug, Default)]
pub struct Aligned<T> {
    values: Vec<T>,
    start: usize,
}

impl<T: Real> Vector<T> for Aligned<T> {
    const LENGTH: Option<usize> = None;
    const MAY_BE_LONG: bool = size_of::<T>() == size_of::<f64>();

    #[inline]
    fn filled(length: usize, value: T) -> Self {
        let spare = if length == 0 { 0 } else { LINE_BYTES / size_of::<T>() };
        let mut values = vec![value; length + spare];
        let start =
            (values.as_ptr().addr().wrapping_neg() % LINE_BYTES / size_of::<T>()).min(spare);
        values.truncate(start + length);
        Self { values, start }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_from(&mut self, other: &mut Self) {
        std::mem::swap(self, other);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn floats(&self) -> &[f64] {
        T::as_f64(self.as_ref()).unwrap_or_default()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn floats_mut(&mut self) -> &mut [f64] {
        T::as_f64_mut(self.as_mut()).unwrap_or_default()
    }
}

impl<T: Real> Clone for Aligned<T> {
    fn clone(&self) -> Self {
        let Some(&first) = self.as_ref().first() else {
            return Self { values: Vec::new(), start: 0 };
        };
        let mut copy = Self::filled(self.as_ref().len(), first);
        copy.as_mut().copy_from_slice(self.as_ref());
        copy
    }
}

impl<T> AsRef<[T]> for Aligned<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn as_ref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> AsMut<[T]> for Aligned<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn as_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}
