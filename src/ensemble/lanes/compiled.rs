//! The arithmetic of a step, compiled with a user's model.

use std::marker::PhantomData;

use super::front::{Front, Legs, Rates, System};
use crate::compartmental::{Bare, Model, derivative, for_each_flow};
use crate::ensemble::reduction::FlowRates;
use crate::methods::{Formula, RightHandSide, Step, Tolerance};
use crate::scalar::{Lane, Split, unroll};
use crate::solve::FixedGrid;
use crate::system::Vector;

/// A longer state fills the registers anyway, so a copy of its flows in each stage would only add
/// to the time that compiling takes.
const LONGEST_INLINED: usize = 12;

/// An explicit formula with an estimate of its error.
pub(in crate::ensemble) trait Attempts<L> {
    fn error_order(&self) -> u32;

    /// Sets the step's end state and slope, and its error. It leaves the stages too if it `keeps_stages`.
    fn attempt(&self, front: &mut Front<L>, keeps_stages: bool);

    /// The lanes in which stability seems to have limited an attempt that kept its stages.
    fn looks_stiff(&self, front: &Front<L>) -> u64;
}

/// An explicit formula on a fixed grid.
pub(in crate::ensemble) trait FixedSteps<L> {
    fn is_multistep(&self) -> bool;

    /// Takes the step that is set, to the time of `grid` at `index`, and then `more` of the same size.
    fn take(&self, front: &mut Front<L>, grid: &FixedGrid, index: &L, more: u32);

    /// Moves on to the next step.
    fn advance(&self, step: &mut Step<L, Vec<L>>);
}

/// The formula `F` on a model whose state is a `V`.
pub(super) struct Compiled<'a, M, V, F>(&'a M, PhantomData<(V, F)>);

impl<'a, M, V, F> Compiled<'a, M, V, F> {
    pub fn new(model: &'a M) -> Self {
        Self(model, PhantomData)
    }
}

const fn is_inlined(length: Option<usize>) -> bool {
    matches!(length, Some(..=LONGEST_INLINED))
}

impl<M: Model, L: Split, V: Vector<L>, F: Formula> Attempts<L> for Compiled<'_, M, V, F> {
    fn error_order(&self) -> u32 {
        F::ERROR_ORDER
    }

    fn attempt(&self, front: &mut Front<L>, keeps_stages: bool) {
        let Front { step, tolerance, legs, error } = front;
        legs.stop.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                if const { is_inlined(V::LENGTH) } {
                    let mut local = step.copy_in::<F, V>();
                    F::attempt(&mut local, &OnLegs { model: self.0, legs });
                    let (relative, absolute) =
                        (tolerance.relative, V::copy_of(&tolerance.absolute));
                    *error = F::error(&local, &Tolerance { relative, absolute });
                    step.copy_end(&local);
                    if keeps_stages {
                        step.copy_stages::<F, V>(&local);
                    }
                } else {
                    F::attempt(step, &System { rates: &Bare(self.0), legs });
                    *error = F::error(step, tolerance);
                }
            },
        );
    }

    fn looks_stiff(&self, front: &Front<L>) -> u64 {
        front.error.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || L::bits(F::looks_stiff(&front.step, &front.tolerance)),
        )
    }
}

impl<M: Model, L: Split, V: Vector<L>, F: Formula> FixedSteps<L> for Compiled<'_, M, V, F> {
    fn is_multistep(&self) -> bool {
        F::MULTISTEP
    }

    fn take(&self, front: &mut Front<L>, grid: &FixedGrid, index: &L, more: u32) {
        let Front { step, legs, .. } = front;
        index.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                if const { is_inlined(V::LENGTH) } {
                    let (mut local, system) =
                        (step.copy_in::<F, V>(), OnLegs { model: self.0, legs });
                    take_steps::<F, L, V>(&mut local, &system, (*grid, *index), more);
                    if more > 0 {
                        step.copy_start(&local);
                    }
                    step.copy_end(&local);
                    // Hermite's three terms need no stage.
                    if const { F::MULTISTEP || F::TERMS > 3 } {
                        step.copy_stages::<F, V>(&local);
                    }
                } else {
                    let system = System { rates: &Bare(self.0), legs };
                    take_steps::<F, L, Vec<L>>(step, &system, (*grid, *index), more);
                }
            },
        );
    }

    fn advance(&self, step: &mut Step<L, Vec<L>>) {
        let like = step.h;
        like.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || F::advance(step),
        );
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn take_steps<F: Formula, L: Lane, V: Vector<L>>(
    step: &mut Step<L, V>,
    system: &impl RightHandSide<L>,
    (grid, index): (FixedGrid, L),
    more: u32,
) {
    let mut taken = 0;
    loop {
        F::attempt(step, system);
        if taken == more {
            return;
        }
        taken += 1;
        F::advance(step);
        step.end = grid.time(index + index.splat(f64::from(taken)));
    }
}

/// A model's flows on some legs, to be inlined.
pub(super) struct OnLegs<'a, M, L> {
    pub model: &'a M,
    pub legs: &'a Legs<L>,
}

impl<M: Model, L: Split> OnLegs<'_, M, L> {
    /// The time at which to evaluate the flows, and each parameter then, in the part of the lanes
    /// that `pick` chooses.
    ///
    /// Every parameter of a scheduled model follows a line, flat or not: a branch would cost more.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inputs<P: Lane>(&self, t: L, pick: impl Fn(&L) -> P) -> (P, impl Fn(usize) -> P) {
        let Legs { parameters, slopes, earliest, .. } = self.legs;
        // Constant counts spare the checks of bounds; others may cost a list of names.
        let count = M::COMPARTMENTS.map_or(parameters.len(), |_| self.model.parameter_count());
        let (parameters, slopes) =
            (&parameters[..count], &slopes[..if M::SCHEDULED { count } else { 0 }]);
        let time = pick(&self.legs.clamp(t));
        let elapsed = time - pick(earliest);
        (
            time,
            #[cfg_attr(not(debug_assertions), inline(always))]
            move |j| {
                let value = pick(&parameters[j]);
                if const { M::SCHEDULED } {
                    pick(&slopes[j]).times_plus(elapsed, value)
                } else {
                    value
                }
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn part_of_slope(&self, k: usize, t: L, y: &[L], dydt: &mut [L]) {
        let (time, parameter) = self.inputs(
            t,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |lanes| lanes.part(k),
        );
        let mut slopes = [time; LONGEST_INLINED];
        derivative(
            &Bare(self.model),
            time,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |i| y[i].part(k),
            parameter,
            &mut slopes[..dydt.len()],
        );
        for (whole, &part) in dydt.iter_mut().zip(&slopes) {
            whole.set_part(k, part);
        }
    }
}

impl<M: Model, L: Split> RightHandSide<L> for OnLegs<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slope(&self, t: L, y: &[L], dydt: &mut [L]) {
        let n = M::COMPARTMENTS.unwrap_or(y.len());
        let (y, dydt) = (&y[..n], &mut dydt[..n]);
        if const { is_inlined(M::COMPARTMENTS) } {
            // One vector at a time needs fewer registers, and the processor overlaps them anyway.
            unroll!(k < L::PARTS, [0 1 2 3], { self.part_of_slope(k, t, y, dydt) });
        } else {
            let (time, parameter) = self.inputs(t, |lanes| *lanes);
            derivative(
                &Bare(self.model),
                time,
                #[cfg_attr(not(debug_assertions), inline(always))]
                |i| y[i],
                parameter,
                dydt,
            );
        }
    }
}

impl<M: Model, L: Split> FlowRates<L> for OnLegs<'_, M, L> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_flow(&self, t: L, y: &[L], mut sink: impl FnMut(L)) {
        let (time, parameter) = self.inputs(t, |lanes| *lanes);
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
        t.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || OnLegs { model: self.0, legs }.slope(*t, y, dydt),
        );
    }
}
