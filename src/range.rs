//! Bounds, however the user wrote them.

use std::ops::{Bound, RangeBounds, RangeInclusive};

/// The range with both ends included. A missing end is infinite.
pub(crate) fn closed(range: &impl RangeBounds<f64>) -> RangeInclusive<f64> {
    let end = |bound: Bound<&f64>, missing| match bound {
        Bound::Included(&end) | Bound::Excluded(&end) => end,
        Bound::Unbounded => missing,
    };
    end(range.start_bound(), f64::NEG_INFINITY)..=end(range.end_bound(), f64::INFINITY)
}
