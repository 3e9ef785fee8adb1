//! Which of a model's parameters follow schedules.

use std::sync::Arc;

use super::Schedule;
use crate::scalar::lanes_in;

/// The schedules of one model.
#[derive(Clone, Debug, PartialEq)]
pub struct Timetable {
    /// An entry for each parameter.
    schedules: Arc<[Option<Schedule>]>,
    /// A bit for each of the `FIRST` parameters that has a schedule.
    scheduled: u64,
    /// The moment at which time stands still, if it does.
    pub(crate) frozen_at: Option<f64>,
}

impl Timetable {
    /// How many parameters [`among_first`](Self::among_first) serves.
    pub(super) const FIRST: usize = u64::BITS as usize;

    #[inline]
    pub(super) fn new(parameters: usize, frozen_at: Option<f64>) -> Self {
        Self { schedules: (0..parameters).map(|_| None).collect(), scheduled: 0, frozen_at }
    }

    /// Returns whether the parameter had a schedule before.
    pub(super) fn set(&mut self, parameter: usize, schedule: Schedule) -> bool {
        self.scheduled |= if parameter < Self::FIRST { 1 << parameter } else { 0 };
        Arc::make_mut(&mut self.schedules)[parameter].replace(schedule).is_some()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn get(&self, parameter: usize) -> Option<&Schedule> {
        self.schedules.get(parameter)?.as_ref()
    }

    /// Each schedule, with the index of its parameter.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (usize, &Schedule)> {
        let all = self.schedules.iter().enumerate();
        all.filter_map(|(index, schedule)| Some((index, schedule.as_ref()?)))
    }

    /// The same for the `FIRST` parameters, without looking at the others.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn among_first(&self) -> impl Iterator<Item = (usize, &Schedule)> {
        lanes_in(self.scheduled).filter_map(|index| Some((index, self.get(index)?)))
    }

    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        (Arc::ptr_eq(&self.schedules, &other.schedules) || self.schedules == other.schedules)
            && self.frozen_at == other.frozen_at
    }
}
