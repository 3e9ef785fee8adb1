//! Some of an ensemble's runs, and a hash by which they are known in another process.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Ensemble;
use super::work_queue::{Callback, Progress, WorkQueue};
use crate::compartmental::Model;
use crate::solve::check_start;
use crate::support::threads;
use crate::system::State;

/// The shares of the span at which a run's rates are hashed.
const MOMENTS: [f64; 3] = [0.146, 0.528, 0.91];

impl<'a, M: Model, Y: State<Real = f64>> Ensemble<'a, M, Y> {
    /// The runs and the span.
    pub(crate) fn extent(&self) -> (Range<usize>, (f64, f64)) {
        (self.runs.clone(), self.span)
    }

    /// The same ensemble with other `runs`. It reports progress only if told what came `before`, and then
    /// not its end, which is for the caller to [`report`](Self::report) once the result is safe.
    pub(crate) fn portion(&self, runs: Range<usize>, before: Option<Progress>) -> Self {
        let mut portion = self.clone();
        portion.runs = runs;
        portion.progress = self.progress.clone().zip(before).map(|(callback, before)| {
            let shifted = move |Progress { done, total }| {
                if done == total {
                    return ControlFlow::Continue(());
                }
                callback(Progress { done: before.done + done, ..before })
            };
            Arc::new(shifted) as Arc<Callback<'a>>
        });
        portion
    }

    pub(crate) fn report(&self, progress: Progress) -> ControlFlow<()> {
        self.progress.as_ref().map_or(ControlFlow::Continue(()), |callback| callback(progress))
    }

    /// A hash of the parameters, start, breakpoints and some rates of every `stride`th run. Stored
    /// plans and parts hold it, so it changes only with their format.
    pub(crate) fn hash_inputs(&self, stride: usize) -> u64 {
        let (threads, length) = self.partition(false);
        let width = length.saturating_mul(stride);
        let queue = WorkQueue::new(self.runs.clone().step_by(width), 0, None);
        let sum = AtomicU64::new(0);
        threads::spread(threads, &|| {
            queue.process(|first| {
                let runs = (first..self.runs.end).step_by(stride).take(length);
                let hash = runs.map(|index| self.hash_run(index)).fold(0, u64::wrapping_add);
                sum.fetch_add(hash, Ordering::Relaxed);
                0
            });
        });
        sum.into_inner()
    }

    fn hash_run(&self, index: usize) -> u64 {
        let (model, start) = (self.run)(index);
        let parameters = (0..model.parameter_count()).map(|k| model.parameter(k));
        let given = parameters.chain(start.as_ref().iter().chain(model.breakpoints()).copied());
        let mut hash = given.fold(!(index as u64), absorb);
        if check_start(&model, start.as_ref()).is_ok() {
            // With people in every compartment, every flow shows.
            let mean = start.as_ref().iter().sum::<f64>() / start.as_ref().len() as f64;
            let (mut state, mut rates) = (start.clone(), start);
            for (k, value) in state.as_mut().iter_mut().enumerate() {
                *value = mean * (0.5 + (k % 97 * 60 % 97) as f64 / 97.0);
            }
            for share in MOMENTS {
                let time = self.span.0 + share * (self.span.1 - self.span.0);
                model.rhs(time, state.as_ref(), rates.as_mut());
                hash = rates.as_ref().iter().copied().fold(hash, absorb);
            }
        }
        hash
    }
}

/// Adds the first seven digits of a value to a hash. The last may differ between systems' `exp` or `sin`.
#[inline]
fn absorb(hash: u64, value: f64) -> u64 {
    let digits =
        if value.is_nan() { u64::MAX } else { ((value + 0.0).to_bits() + (1 << 28)) >> 29 };
    let product = (hash ^ digits).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ (product >> 32)
}
