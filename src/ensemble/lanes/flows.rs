//! A model's flows on the lanes' legs, where each parameter follows a line.

use std::cell::Cell;

use super::front::{Legs, Rates};
use crate::compartmental::{Bare, Model, derivative, for_each_flow};
use crate::ensemble::reduction::FlowRates;
use crate::methods::RightHandSide;
use crate::scalar::{Split, unroll};

/// A longer state fills the registers anyway, so a copy of its flows in each stage would only add
/// to the time that compiling takes.
const LONGEST_INLINED: usize = 12;
/// The most parameters with slopes that inlined flows allow for.
const RAMPS: usize = 2;

pub(super) const fn is_inlined(length: Option<usize>) -> bool {
    matches!(length, Some(..=LONGEST_INLINED))
}

/// A constant count spares the checks of bounds; another may cost a list of names.
#[cfg_attr(not(debug_assertions), inline(always))]
fn count_of<M: Model, L>(model: &M, parameters: &[L]) -> usize {
    if M::COMPARTMENTS.is_some() { model.parameter_count() } else { parameters.len() }
}

/// The flows with any number of slopes.
pub(super) struct OnLegs<'a, M, L> {
    pub model: &'a M,
    pub legs: &'a Legs<L>,
}

impl<M: Model, L: Split> OnLegs<'_, M, L> {
    /// The time at which to evaluate the flows, and each parameter then.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inputs(&self, t: L) -> (L, impl Fn(usize) -> L) {
        let Legs { parameters, slopes, earliest, .. } = self.legs;
        let count = count_of(self.model, parameters);
        let (parameters, slopes) =
            (&parameters[..count], &slopes[..if M::SCHEDULED { count } else { 0 }]);
        let time = self.legs.clamp(t);
        let elapsed = time - *earliest;
        (
            time,
            #[cfg_attr(not(debug_assertions), inline(always))]
            move |j| match M::SCHEDULED {
                true => slopes[j].times_plus(elapsed, parameters[j]),
                false => parameters[j],
            },
        )
    }
}

impl<M: Model, L: Split> FlowRates<L> for OnLegs<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_flow(&self, t: L, y: &[L], mut sink: impl FnMut(L)) {
        let (time, parameter) = self.inputs(t);
        for_each_flow(
            &Bare(self.model),
            time,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |i| y[i],
            parameter,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |_, _, rate| sink(rate),
        );
    }
}

impl<M: Model, L: Split> Rates<L> for Bare<'_, M> {
    #[inline(never)]
    fn slope(&self, legs: &Legs<L>, t: &L, y: &[L], dydt: &mut [L]) {
        let (flows, n) = (OnLegs { model: self.0, legs }, M::COMPARTMENTS.unwrap_or(y.len()));
        t.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                let ((time, parameter), y) = (flows.inputs(*t), &y[..n]);
                derivative(
                    self,
                    time,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |i| y[i],
                    parameter,
                    &mut dydt[..n],
                );
            },
        );
    }
}

/// The same flows, to the bit, for copying into each stage of a step.
///
/// A branch between two stages would spill every register. So each stage overwrites the same number
/// of parameters, whether or not so many have slopes, and `restore` puts them back.
pub(super) struct Inlined<'a, M, L> {
    model: &'a M,
    parameters: &'a [Cell<L>],
    ramps: Option<[Ramp<'a, L>; RAMPS]>,
    earliest: &'a L,
    latest: &'a L,
}

#[derive(Clone, Copy)]
struct Ramp<'a, L> {
    parameter: &'a Cell<L>,
    value: L,
    slope: &'a L,
}

impl<'a, M: Model, L: Split> Inlined<'a, M, L> {
    /// There is none if too many parameters have slopes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(model: &'a M, legs: &'a mut Legs<L>) -> Option<Self> {
        let Legs { parameters, slopes, earliest, latest, .. } = legs;
        let count = count_of(model, parameters);
        let parameters = Cell::from_mut(&mut parameters[..count]).as_slice_of_cells();
        let mut ramps = None;
        if const { M::SCHEDULED } {
            let (mut sloping, mut found) = ([0; RAMPS], 0);
            for (j, slope) in slopes[..count].iter().enumerate() {
                if !slope.vanishes() {
                    (*sloping.get_mut(found)?, found) = (j, found + 1);
                }
            }
            let [first, second] = sloping;
            ramps = Some([
                Ramp::new(parameters, slopes, first)?,
                Ramp::new(parameters, slopes, second)?,
            ]);
        }
        Some(Self { model, parameters, ramps, earliest, latest })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn restore(self) {
        if let Some([first, second]) = self.ramps {
            first.parameter.set(first.value);
            second.parameter.set(second.value);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part_of_slope(&self, k: usize, time: L, y: &[L], dydt: &mut [L]) {
        let mut slopes = [time.part(k); LONGEST_INLINED];
        derivative(
            &Bare(self.model),
            time.part(k),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |i| y[i].part(k),
            #[cfg_attr(not(debug_assertions), inline(always))]
            |j| self.parameters[j].get().part(k),
            &mut slopes[..dydt.len()],
        );
        for (whole, &part) in dydt.iter_mut().zip(&slopes) {
            whole.set_part(k, part);
        }
    }
}

impl<'a, L: Split> Ramp<'a, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(parameters: &'a [Cell<L>], slopes: &'a [L], index: usize) -> Option<Self> {
        let parameter = parameters.get(index)?;
        Some(Self { parameter, value: parameter.get(), slope: &slopes[index] })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn seek(&self, elapsed: L) {
        self.parameter.set(self.slope.times_plus(elapsed, self.value));
    }
}

impl<M: Model, L: Split> RightHandSide<L> for Inlined<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slope(&self, t: L, y: &[L], dydt: &mut [L]) {
        let time = t.larger(*self.earliest).smaller(*self.latest);
        if let (true, Some([first, second])) = (M::SCHEDULED, &self.ramps) {
            first.seek(time - *self.earliest);
            second.seek(time - *self.earliest);
        }
        if const { is_inlined(M::COMPARTMENTS) } {
            // One vector at a time needs fewer registers, and the processor overlaps them anyway.
            unroll!(k < L::PARTS, [0 1 2 3], { self.part_of_slope(k, time, y, dydt) });
        } else {
            derivative(
                &Bare(self.model),
                time,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |i| y[i],
                #[cfg_attr(not(debug_assertions), inline(always))]
                |j| self.parameters[j].get(),
                dydt,
            );
        }
    }
}
