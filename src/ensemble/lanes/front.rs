//! Where the run in each lane stands, and what its flows are given on the way to its next stop.

use std::cell::Cell;

use crate::methods::{RightHandSide, Settings, Step, Tolerance};
use crate::scalar::Lane;

pub(in crate::ensemble) struct Front<L> {
    pub step: Step<L, Vec<L>>,
    pub tolerance: Tolerance<L, Vec<L>>,
    pub legs: Legs<L>,
    /// The squared error of the last attempt.
    pub error: L,
}

impl<L: Lane> Front<L> {
    /// For a model with these numbers of compartments and parameters.
    pub fn new(sizes: (usize, usize), slots: usize, settings: &Settings<'_>, start: &L) -> Self {
        let (start, zero) = (*start, start.splat(0.0));
        let step = Step::new(start, vec![zero; sizes.0], slots);
        let legs = Legs {
            parameters: vec![Cell::new(zero); sizes.1],
            ramps: Vec::new(),
            earliest: start,
            latest: start,
            stop: start,
        };
        Self { tolerance: settings.tolerance(&step.y, zero), step, legs, error: zero }
    }
}

/// The stretch between two stops that each lane is on. There a schedule is a straight line.
pub(in crate::ensemble) struct Legs<L> {
    /// Those on a ramp hold their values at the last time asked for.
    pub parameters: Vec<Cell<L>>,
    pub ramps: Vec<Ramp<L>>,
    /// The flows are evaluated between these times only.
    pub earliest: L,
    pub latest: L,
    pub stop: L,
}

/// A parameter that has had a slope in some lane.
pub(in crate::ensemble) struct Ramp<L> {
    pub parameter: usize,
    /// At the leg's earliest time.
    value: L,
    pub slope: L,
}

impl<L: Lane> Legs<L> {
    /// Gives the parameters their values at `t`, if they may be on `ramps`. Returns the time at
    /// which to evaluate the flows.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn seek(&self, t: L, ramps: bool) -> L {
        let t = t.larger(self.earliest).smaller(self.latest);
        if ramps {
            for ramp in &self.ramps {
                self.parameters[ramp.parameter]
                    .set(ramp.slope.times_plus(t - self.earliest, ramp.value));
            }
        }
        t
    }

    /// Sets a parameter's value at the earliest time of one lane's leg, and its slope.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_line(&mut self, lane: usize, parameter: usize, (value, slope): (f64, f64)) {
        self.parameters[parameter].get_mut().set(lane, value);
        if slope != 0.0 {
            self.add_ramp(parameter);
        }
        if let Ok(place) = self.place_of(parameter) {
            self.ramps[place].value.set(lane, value);
            self.ramps[place].slope.set(lane, slope);
        }
    }

    /// Gives one lane these constant parameters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_constants(&mut self, lane: usize, values: &[f64]) {
        for (parameter, &value) in self.parameters.iter_mut().zip(values) {
            parameter.get_mut().set(lane, value);
        }
        for ramp in &mut self.ramps {
            ramp.value.set(lane, values[ramp.parameter]);
            ramp.slope.set(lane, 0.0);
        }
    }

    /// Copies the `chosen` lanes of `other`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, chosen: L::Mask, other: &mut Self) {
        let is_paired = self.ramps.iter().map(|ramp| ramp.parameter);
        if !is_paired.eq(other.ramps.iter().map(|ramp| ramp.parameter)) {
            other.ramps.iter().for_each(|ramp| self.add_ramp(ramp.parameter));
            self.ramps.iter().for_each(|ramp| other.add_ramp(ramp.parameter));
        }
        for (own, other) in self.parameters.iter().zip(&other.parameters) {
            own.set(L::select(chosen, other.get(), own.get()));
        }
        for (own, other) in self.ramps.iter_mut().zip(&other.ramps) {
            own.value = L::select(chosen, other.value, own.value);
            own.slope = L::select(chosen, other.slope, own.slope);
        }
        self.earliest = L::select(chosen, other.earliest, self.earliest);
        self.latest = L::select(chosen, other.latest, self.latest);
        self.stop = L::select(chosen, other.stop, self.stop);
    }

    #[inline]
    fn place_of(&self, parameter: usize) -> Result<usize, usize> {
        self.ramps.binary_search_by_key(&parameter, |ramp| ramp.parameter)
    }

    #[inline(never)]
    fn add_ramp(&mut self, parameter: usize) {
        if let Err(place) = self.place_of(parameter) {
            let value = self.parameters[parameter].get();
            self.ramps.insert(place, Ramp { parameter, value, slope: value.splat(0.0) });
        }
    }
}

/// A model's right-hand side, compiled for lanes.
pub(in crate::ensemble) trait Rates<L> {
    fn slope(&self, legs: &Legs<L>, t: &L, y: &[L], dydt: &mut [L]);
}

/// That right-hand side on some legs.
pub(super) struct System<'a, L> {
    pub rates: &'a dyn Rates<L>,
    pub legs: &'a Legs<L>,
}

impl<L> RightHandSide<L> for System<'_, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slope(&self, t: L, y: &[L], dydt: &mut [L]) {
        self.rates.slope(self.legs, &t, y, dydt);
    }
}
