//! Differential equations in vector lanes, a run in each.
//!
//! Only the arithmetic of a step and the reduction are compiled with a user's model. All else is
//! compiled once, with the library, and reaches them through `dyn`.

mod adaptive;
mod batch;
mod compiled;
mod factors;
mod fixed;
mod flows;
mod front;
mod jacobian;
mod observer;
mod precompiled;
mod run;
mod source;
mod stiff;
mod survey;

use std::ops::Range;

use super::reduction::Reduction;
use super::worker::Worker;
use crate::compartmental::{Bare, Model};
use crate::methods::{Formula, Implicit, Method, Scheme};
use crate::solve::{FormulaOf, check_span, plan_steps};
use crate::system::State;
use batch::{Batch, Leftovers};
use compiled::Compiled;
use observer::Observing;
pub(super) use precompiled::Precompiled;
use precompiled::Stepping;
use source::Source;

impl<M: Model, Y: State<Real = f64>, Me: Method, R: Reduction<Y>> Worker<'_, M, Y, Me, R> {
    /// Whether the method has any form for lanes.
    pub(super) const HAS_LANES: bool = Me::ADAPTIVE || !Self::IS_ALWAYS_STIFF;
    const IS_ALWAYS_STIFF: bool = matches!(Me::Scheme::IMPLICIT, Implicit::Always);

    /// Solves what it can in lanes like `zero`, and returns the runs that must be solved alone.
    pub(super) fn solve_in_lanes<L: Precompiled>(&mut self, zero: &L) -> Vec<usize> {
        let mut runs: Range<usize> = self.runs.clone();
        if self.span.0 == self.span.1 || check_span(self.span).is_err() {
            return runs.collect();
        }
        let mut left = Leftovers::default();
        self.solve_batches(zero, &mut runs, Self::IS_ALWAYS_STIFF, &mut left);
        let mut stiff = std::mem::take(&mut left.stiff);
        if const { matches!(Me::Scheme::IMPLICIT, Implicit::WhenStiff) } {
            // In order, runs with the same flows are neighbours again.
            stiff.sort_unstable();
            self.solve_batches(zero, &mut stiff.drain(..), true, &mut left);
        }
        left.alone.append(&mut stiff);
        left.alone
    }

    /// Neighbours that share their flows make a batch.
    #[inline(never)]
    fn solve_batches<L: Precompiled>(
        &mut self,
        zero: &L,
        runs: &mut dyn Iterator<Item = usize>,
        is_stiff: bool,
        left: &mut Leftovers,
    ) {
        let mut source = Source::new(self.run, runs, self.span);
        while let Some((model, start)) = source.begin_batch(&mut left.alone) {
            let (Ok((settings, grid)), Ok(accumulator)) = (
                plan_steps(self.method, self.span, start.as_ref().len()),
                self.reduction.accumulator(&model, &start, *zero),
            ) else {
                left.alone.extend(source.skip());
                continue;
            };
            let compiled = Compiled::<M, Y::Of<L>, FormulaOf<Me>>::new(&model);
            let stepping = if const { !Me::ADAPTIVE } {
                Stepping::Fixed(&compiled, grid)
            } else if const { Self::IS_ALWAYS_STIFF } || is_stiff {
                Stepping::Rosenbrock
            } else {
                Stepping::Explicit(&compiled, Me::Scheme::IMPLICIT)
            };
            let observer = &mut Observing::<M, Y, Me::Scheme, R, L>::new(
                (&model, self.reduction, &mut *self.sink),
                accumulator,
                is_stiff,
                zero,
            );
            let batch = Batch {
                runs: &mut source,
                rates: &Bare(&model),
                observer,
                settings: &settings,
                slots: FormulaOf::<Me>::SLOTS,
                span: self.span,
                left,
                zero,
            };
            L::solve(batch, stepping);
        }
    }
}
