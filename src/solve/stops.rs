//! The known times that no step may straddle: breakpoints, timed events, switches and pulses.

use super::Event;
use crate::error::{Result, require_finite};
use crate::hybrid::Hybrid;
use crate::scalar::Real;
use crate::structure;

#[derive(Clone, Copy, Debug)]
struct Stop<T> {
    time: T,
    /// The event that fires then, if any.
    event: Option<usize>,
    /// How far from the time the system must be evaluated, beyond the next float.
    margin: T,
}

/// The stops in a span, in the order met.
#[derive(Debug)]
pub(crate) struct Stops<T> {
    list: Vec<Stop<T>>,
    passed: usize,
    start: T,
    end: T,
}

impl<T: Real> Stops<T> {
    #[inline]
    pub fn none((start, end): (T, T)) -> Self {
        Self { list: Vec::new(), passed: 0, start, end }
    }

    #[inline]
    pub fn new(
        span: (T, T),
        breakpoints: [&[T]; 2],
        events: &[Event<'_, T>],
        hybrid: Option<&Hybrid>,
    ) -> Result<Self> {
        let mut stops = Self::none(span);
        if !(breakpoints.iter().all(|times| times.is_empty())
            && events.is_empty()
            && hybrid.is_none())
        {
            stops.gather(breakpoints, events, &mut hybrid.into_iter().flat_map(Hybrid::stops))?;
        }
        Ok(stops)
    }

    /// Lists the stops anew, with those `found` in a model's formulas.
    pub fn gather(
        &mut self,
        breakpoints: [&[T]; 2],
        events: &[Event<'_, T>],
        found: &mut dyn Iterator<Item = structure::Stop>,
    ) -> Result<()> {
        self.list.clear();
        self.passed = 0;
        let timed = events.iter().enumerate().map(|(index, event)| (&event.times[..], Some(index)));
        let lists = breakpoints.map(|times| (times, None)).into_iter().chain(timed);
        let given = lists.flat_map(|(times, event)| {
            times.iter().map(move |&time| Stop { time, event, margin: T::zero() })
        });
        let found =
            found.map(|own| Stop { time: T::of(own.time), event: None, margin: T::of(own.margin) });
        for stop @ Stop { time, event, .. } in found.chain(given) {
            require_finite(
                if event.is_some() { "an event's time" } else { "a breakpoint" },
                time.widen(),
            )?;
            if self.start.min(self.end) <= time && time <= self.start.max(self.end) {
                // Adding zero turns −0.0 into 0.0, which would sort apart.
                self.list.push(Stop { time: time + T::zero(), ..stop });
            }
        }
        let direction = (self.end - self.start).signum();
        self.list
            .sort_by(|a, b| (a.time * direction).widen().total_cmp(&(b.time * direction).widen()));
        // A margin may reach past the neighbouring stops.
        let forward = (1..self.list.len()).map(|index| (index - 1, index));
        for (from, to) in forward.clone().chain(forward.rev().map(|(to, from)| (from, to))) {
            let left = self.list[from].margin - (self.list[from].time - self.list[to].time).abs();
            self.list[to].margin = self.list[to].margin.max(left);
        }
        self.list.dedup_by_key(|stop| (stop.time, stop.event));
        Ok(())
    }

    /// How many are still to come.
    #[inline]
    pub fn remaining(&self) -> usize {
        self.list.len() - self.passed
    }

    /// The next stop, or the end.
    #[inline]
    pub fn next(&self) -> T {
        self.list.get(self.passed).map_or(self.end, |stop| stop.time)
    }

    /// Passes the stops at `time`, calling `fire` with each event among them. Returns whether
    /// there were any.
    #[inline]
    pub fn pass(&mut self, time: T, mut fire: impl FnMut(usize)) -> bool {
        let before = self.passed;
        while let Some(stop) = self.list.get(self.passed).filter(|stop| stop.time == time) {
            stop.event.into_iter().for_each(&mut fire);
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
        let behind = self.passed.checked_sub(1).map(|index| self.list[index]);
        let (from, to) = (behind.map_or(self.start, |stop| stop.time), self.next());
        let inside = |stop: Stop<T>, other: T| {
            (stop.time + stop.margin.copysign(other - stop.time)).next_toward(other)
        };
        let first = behind.map_or(from, |stop| inside(stop, to));
        let last = self.list.get(self.passed).map_or(to, |&stop| inside(stop, from));
        if first != last && (from == to || (first < last) != (from < to)) {
            // No time lies clear of both stops.
            let middle = if from.next_toward(to) == to {
                from.min(to)
            } else {
                from + (to - from) * T::of(0.5)
            };
            return (middle, middle);
        }
        (first.min(last), first.max(last))
    }
}
