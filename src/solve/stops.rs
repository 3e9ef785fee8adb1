//! The known times that no step may straddle: breakpoints and timed events.

use super::Event;
use crate::error::{Result, require_finite};
use crate::scalar::Real;

/// The stops in a span, in the order met.
#[derive(Debug)]
pub(super) struct Stops<T> {
    /// Each time with the event that fires then, if any.
    list: Vec<(T, Option<usize>)>,
    passed: usize,
    start: T,
    end: T,
}

impl<T: Real> Stops<T> {
    #[inline]
    pub fn new(
        (start, end): (T, T),
        breakpoints: [&[T]; 3],
        events: &[Event<'_, T>],
    ) -> Result<Self> {
        let mut stops = Self { list: Vec::new(), passed: 0, start, end };
        if !(breakpoints.iter().all(|times| times.is_empty()) && events.is_empty()) {
            stops.gather(breakpoints, events)?;
        }
        Ok(stops)
    }

    fn gather(&mut self, breakpoints: [&[T]; 3], events: &[Event<'_, T>]) -> Result<()> {
        let timed = events.iter().enumerate().map(|(index, event)| (&event.times[..], Some(index)));
        for (times, event) in breakpoints.map(|times| (times, None)).into_iter().chain(timed) {
            for &time in times {
                require_finite(
                    if event.is_some() { "an event's time" } else { "a breakpoint" },
                    time.widen(),
                )?;
                if self.start.min(self.end) <= time && time <= self.start.max(self.end) {
                    // Adding zero turns −0.0 into 0.0, which would sort apart.
                    self.list.push((time + T::zero(), event));
                }
            }
        }
        let direction = (self.end - self.start).signum();
        self.list.sort_by(|a, b| (a.0 * direction).widen().total_cmp(&(b.0 * direction).widen()));
        self.list.dedup();
        Ok(())
    }

    /// The next stop, or the end.
    #[inline]
    pub fn next(&self) -> T {
        self.list.get(self.passed).map_or(self.end, |stop| stop.0)
    }

    /// Passes the stops at `time`, calling `fire` with each event among them. Returns whether
    /// there were any.
    #[inline]
    pub fn pass(&mut self, time: T, mut fire: impl FnMut(usize)) -> bool {
        let before = self.passed;
        while let Some(&(_, event)) = self.list.get(self.passed).filter(|stop| stop.0 == time) {
            event.into_iter().for_each(&mut fire);
            self.passed += 1;
        }
        self.passed > before
    }

    /// The earliest and latest times at which the system may be evaluated until the next stop.
    ///
    /// They lie just inside the stops, so it does not matter to which side of a jump the user's
    /// `<` gives the time itself.
    #[inline]
    pub fn bounds(&self) -> (T, T) {
        let behind = self.passed.checked_sub(1).map(|index| self.list[index].0);
        let ahead = self.list.get(self.passed).map(|stop| stop.0);
        let (from, to) = (behind.unwrap_or(self.start), self.next());
        let first = behind.map_or(from, |time| time.next_toward(to));
        let last = ahead.map_or(to, |time| time.next_toward(from));
        if first == to && last == from {
            // No time lies between the two stops.
            return (from.min(to), from.min(to));
        }
        (first.min(last), first.max(last))
    }
}
