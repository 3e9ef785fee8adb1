//! Where the run in each lane stands, and what its flows are given on the way to its next stop.

use crate::methods::{RightHandSide, Settings, Step, Tolerance};
use crate::scalar::{Lane, blend};

#[derive(Clone, Copy)]
pub(in crate::ensemble) struct Sizes {
    pub compartments: usize,
    pub parameters: usize,
    /// One for each parameter if the model has a timetable, and otherwise none.
    pub slopes: usize,
}

pub(in crate::ensemble) struct Front<L> {
    pub step: Step<L, Vec<L>>,
    pub tolerance: Tolerance<L, Vec<L>>,
    pub legs: Legs<L>,
    /// The squared error of the last attempt.
    pub error: L,
}

impl<L: Lane> Front<L> {
    pub fn new(sizes: Sizes, slots: usize, settings: &Settings<'_>, start: &L) -> Self {
        let (start, zero) = (*start, start.splat(0.0));
        let step = Step::new(start, vec![zero; sizes.compartments], slots);
        let legs = Legs {
            parameters: vec![zero; sizes.parameters],
            slopes: vec![zero; sizes.slopes],
            earliest: start,
            latest: start,
            stop: start,
        };
        Self { tolerance: settings.tolerance(&step.y, zero), step, legs, error: zero }
    }
}

/// The stretch between two stops that each lane is on. There a schedule is a straight line.
pub(in crate::ensemble) struct Legs<L> {
    /// The value of each parameter at the earliest time.
    pub parameters: Vec<L>,
    pub slopes: Vec<L>,
    /// The flows are evaluated between these times only.
    pub earliest: L,
    pub latest: L,
    pub stop: L,
}

impl<L: Lane> Legs<L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clamp(&self, t: L) -> L {
        t.larger(self.earliest).smaller(self.latest)
    }

    /// Gives one lane these constant parameters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_constants(&mut self, lane: usize, values: &[f64]) {
        set_lane(&mut self.parameters, lane, values);
        self.slopes.iter_mut().for_each(|slope| slope.set(lane, 0.0));
    }

    /// Copies the `chosen` lanes of `other`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take(&mut self, chosen: L::Mask, other: &Self) {
        blend(chosen, &other.parameters, &mut self.parameters);
        blend(chosen, &other.slopes, &mut self.slopes);
        self.earliest = L::select(chosen, other.earliest, self.earliest);
        self.latest = L::select(chosen, other.latest, self.latest);
        self.stop = L::select(chosen, other.stop, self.stop);
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn set_lane<L: Lane>(all: &mut [L], lane: usize, values: &[f64]) {
    for (lanes, &value) in all.iter_mut().zip(values) {
        lanes.set(lane, value);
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
