//! The arithmetic of a step, compiled with a user's model.

use std::marker::PhantomData;

use super::flows::{Inlined, is_inlined};
use super::front::{Front, System};
use crate::compartmental::{Bare, Model};
use crate::methods::{Formula, RightHandSide, Step, Tolerance};
use crate::scalar::{Lane, Split};
use crate::solve::FixedGrid;
use crate::system::Vector;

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

impl<M: Model, L: Split, V: Vector<L>, F: Formula> Attempts<L> for Compiled<'_, M, V, F> {
    fn error_order(&self) -> u32 {
        F::ERROR_ORDER
    }

    fn attempt(&self, front: &mut Front<L>, keeps_stages: bool) {
        let Front { step, tolerance, legs, error } = front;
        let like = *error;
        like.vectorize(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || {
                if const { is_inlined(V::LENGTH) }
                    && let Some(flows) = Inlined::new(self.0, legs)
                {
                    let mut local = step.copy_in::<F, V>();
                    F::attempt(&mut local, &flows);
                    flows.restore();
                    let (relative, absolute) =
                        (tolerance.relative, V::copy_of(&tolerance.absolute));
                    *error = F::error(&local, &Tolerance { relative, absolute });
                    step.copy_end(&local);
                    if keeps_stages {
                        step.copy_stages::<F, V>(&local);
                    }
                } else if const { M::SCHEDULED || !is_inlined(V::LENGTH) } {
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
                if const { is_inlined(V::LENGTH) }
                    && let Some(flows) = Inlined::new(self.0, legs)
                {
                    let mut local = step.copy_in::<F, V>();
                    take_steps::<F, L, V>(&mut local, &flows, (*grid, *index), more);
                    flows.restore();
                    if more > 0 {
                        step.copy_start(&local);
                    }
                    step.copy_end(&local);
                    // Hermite's three terms need no stage.
                    if const { F::MULTISTEP || F::TERMS > 3 } {
                        step.copy_stages::<F, V>(&local);
                    }
                } else if const { M::SCHEDULED || !is_inlined(V::LENGTH) } {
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
