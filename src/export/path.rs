//! A run by chance as a table.

use super::Csv;
use super::solution::{tidy, wide};
use crate::stochastic::Path;
use crate::system::State;

impl<Y: State<Real = f64>> Path<Y> {
    /// A row for each of [`times`](Self::times), with the column `time` and one for each
    /// compartment. Needs the feature `data` or `plot`.
    pub fn to_csv(&self) -> Csv {
        wide(self.names(), self.times(), self.states())
    }

    /// A row for each compartment at each time, with the columns `time`, `compartment`, one for
    /// each axis of [strata](crate::strata), and `value`. Needs the feature `data` or `plot`.
    pub fn to_tidy_csv(&self) -> Csv {
        tidy(self.names(), self.times(), self.states())
    }
}
