//! The statement of an ensemble, and what can be asked of it.

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex};

use super::reduction::{FinalState, Reduction};
use super::simulator::{Chunk, Simulator};
use super::trajectory::Trajectory;
use super::vectors::Vectors;
use super::work_queue::{Callback, Halt, Progress, WorkQueue, lock};
use super::worker::RunInputs;
use crate::compartmental::Model;
use crate::error::{Error, Result, require_at_most};
use crate::support::arguments::{Reals, listed};
use crate::support::threads;
use crate::system::State;

/// The most bytes of results that one call returns.
const MOST_BYTES: u64 = 8_000_000_000;
/// The most numbers kept of one run. Each thread holds up to 32 runs at a time.
const MOST_NUMBERS_A_RUN: u64 = 10_000_000;
/// Threads take runs in chunks. Lanes fall idle at the end of a chunk, so long ones are faster.
const LONGEST_CHUNK: usize = 4096;
/// A common multiple of all the lane counts.
const CHUNK_MULTIPLE: usize = 32;
const CHUNK_MULTIPLE_BY_CHANCE: usize = 128;

type Fill<'a, T> = dyn Fn(usize, &Halt, &mut [Result<T>]) + Sync + 'a;

/// Many runs of one model over one span, each with its own parameters and start.
///
/// A run's result is the same to the bit whatever the range, the number of threads or the other
/// runs, and one run's failure spoils no other. A panic in one of your functions reaches the caller as
/// soon as the other threads have ended the runs that they hold.
///
/// Methods that return a result for each run refuse to return more than 8 GB, and give a single
/// [`Error::TooLarge`] instead; ask for shorter ranges in turn, or for bands.
#[must_use]
pub struct Ensemble<'a, M, Y> {
    pub(super) runs: Range<usize>,
    pub(super) span: (f64, f64),
    pub(super) run: Arc<dyn Fn(usize) -> (M, Y) + Send + Sync + 'a>,
    threads: usize,
    pub(super) vectors: Vectors,
    pub(super) progress: Option<Arc<Callback<'a>>>,
}

impl<'a, M: Model, Y: State<Real = f64>> Ensemble<'a, M, Y> {
    /// The runs with the indices `runs`. `run` gives the model and start state of an index; it may
    /// be called more than once, and must give the same answer each time.
    pub fn new(
        runs: Range<usize>,
        span: (f64, f64),
        run: impl Fn(usize) -> (M, Y) + Send + Sync + 'a,
    ) -> Self {
        Self {
            runs,
            span,
            run: Arc::new(run),
            threads: usize::MAX,
            vectors: Vectors::Avx512,
            progress: None,
        }
    }

    /// Uses at most `count` threads, and one at least. Unless set, it uses all of rayon's pool;
    /// without the feature `parallel`, the calling thread alone.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = count;
        self
    }

    /// Uses no vectors wider than `widest`. Unless set, it uses the widest that the processor has.
    pub fn vectors(mut self, widest: Vectors) -> Self {
        self.vectors = widest;
        self
    }

    /// Calls `callback` after each chunk of runs, from one thread at a time. If it returns
    /// `Break`, chunks under way are finished and all other runs give [`Error::Cancelled`].
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// The state of each run at the span's end.
    #[must_use]
    pub fn final_states(&self, method: impl Simulator) -> Vec<Result<Y>> {
        self.collect(&method, &FinalState, self.heap_bytes(), &|_, state| state.clone())
    }

    /// The states of each run at `times`, which run from the span's start toward its end.
    #[must_use]
    pub fn trajectories(&self, method: impl Simulator, times: impl Reals) -> Vec<Result<Vec<Y>>> {
        let times = listed(times);
        let bytes = times.len().saturating_mul(size_of::<Y>() + self.heap_bytes());
        self.collect_trajectories(&method, &times, bytes, &|_, states| states.to_vec())
    }

    /// What `summary` makes of each run's index and its states at `times`. The states are not kept.
    #[must_use]
    pub fn map_trajectories<T: Send>(
        &self,
        method: impl Simulator,
        times: impl Reals,
        summary: impl Fn(usize, &[Y]) -> T + Sync,
    ) -> Vec<Result<T>> {
        self.collect_trajectories(&method, &listed(times), 0, &summary)
    }

    /// Gives each run's states at `times` to `add`, with one accumulator for each thread. If `add`
    /// fails, no more chunks are begun, and the error of the lowest run is returned.
    pub(crate) fn fold_trajectories<A: Send, Me: Simulator>(
        &self,
        method: &Me,
        times: &[f64],
        empty: impl Fn() -> A + Sync,
        add: impl Fn(&mut A, usize, Result<&[Y]>) -> Result<()> + Sync,
    ) -> Result<Vec<A>> {
        let trajectory = self.trajectory(times)?;
        let (threads, length) = self.partition(Me::BY_CHANCE);
        let failure = Mutex::new(None::<(usize, Error)>);
        let chunks = self
            .runs
            .clone()
            .step_by(length)
            .take_while(|_| lock(&failure).is_none())
            .map(|first| first..self.runs.end.min(first.saturating_add(length)));
        let queue = WorkQueue::new(chunks, self.runs.len(), self.progress.as_deref());
        let accumulators = Mutex::new(Vec::new());
        threads::spread(threads, &|| {
            let mut accumulator = empty();
            queue.process(|runs| {
                self.solve(runs, &queue.halt, method, &trajectory, &mut |index, states| {
                    if let Err(error) = add(&mut accumulator, index, states) {
                        let mut failure = lock(&failure);
                        failure.take_if(|known| known.0 > index);
                        failure.get_or_insert((index, error));
                    }
                })
            });
            lock(&accumulators).push(accumulator);
        });
        if let Some((_, error)) = lock(&failure).take() {
            return Err(error);
        }
        queue
            .is_finished()
            .then(|| std::mem::take(&mut *lock(&accumulators)))
            .ok_or(Error::Cancelled)
    }

    fn collect_trajectories<T: Send>(
        &self,
        method: &impl Simulator,
        times: &[f64],
        heap_bytes: usize,
        keep: &(dyn Fn(usize, &[Y]) -> T + Sync),
    ) -> Vec<Result<T>> {
        match self.trajectory(times) {
            Ok(trajectory) => self.collect(method, &trajectory, heap_bytes, keep),
            Err(error) => vec![Err(error)],
        }
    }

    fn trajectory<'t>(&self, times: &'t [f64]) -> Result<Trajectory<'t>> {
        let needed = times.len() as f64 * self.state_length() as f64;
        let (unit, remedy) = ("numbers from each run", "ask for fewer times at once");
        require_at_most(MOST_NUMBERS_A_RUN, needed, unit, remedy)?;
        Ok(Trajectory { times, span: self.span })
    }

    /// What `keep` makes of each run's reduction, in order. Each takes `heap_bytes` more than a `T`.
    pub(super) fn collect<R: Reduction<Y>, T: Send, Me: Simulator>(
        &self,
        method: &Me,
        reduction: &R,
        heap_bytes: usize,
        keep: &(dyn Fn(usize, &R::Output) -> T + Sync),
    ) -> Vec<Result<T>> {
        self.collect_chunks(Me::BY_CHANCE, heap_bytes, &|first, halt, results| {
            self.solve(
                first..first + results.len(),
                halt,
                method,
                reduction,
                &mut |index, output| {
                    results[index - first] = output.map(|output| keep(index, output));
                },
            );
        })
    }

    /// The results that `fill` writes for each chunk, given the index of its first run.
    pub(super) fn collect_chunks<T: Send>(
        &self,
        by_chance: bool,
        heap_bytes: usize,
        fill: &Fill<'_, T>,
    ) -> Vec<Result<T>> {
        let needed = self.runs.len() as f64 * (size_of::<Result<T>>() as f64 + heap_bytes as f64);
        let remedy = "ask for shorter ranges in turn, or for bands";
        if let Err(error) = require_at_most(MOST_BYTES, needed, "bytes of results", remedy) {
            return vec![Err(error)];
        }
        let (threads, length) = self.partition(by_chance);
        let mut results = threads::repeat(threads, self.runs.len(), || Err(Error::Cancelled));
        let chunks = self.runs.clone().step_by(length).zip(results.chunks_mut(length));
        let queue = WorkQueue::new(chunks, self.runs.len(), self.progress.as_deref());
        threads::spread(threads, &|| {
            queue.process(|(first, results)| {
                fill(first, &queue.halt, results);
                results.len()
            });
        });
        results
    }

    fn solve<R: Reduction<Y>>(
        &self,
        runs: Range<usize>,
        halt: &Halt,
        method: &impl Simulator,
        reduction: &R,
        sink: &mut dyn FnMut(usize, Result<&R::Output>),
    ) -> usize {
        let count = runs.len();
        let run: &RunInputs<'_, M, Y> = &|index| {
            halt.check();
            (self.run)(index)
        };
        let (span, vectors) = (self.span, self.vectors);
        method.make_runs(Chunk { runs, run, span, vectors, reduction, sink });
        count
    }

    /// The number of threads, and the length of a chunk: short enough to keep them all busy.
    pub(super) fn partition(&self, by_chance: bool) -> (usize, usize) {
        let threads = if self.threads <= 1 { 1 } else { self.threads.min(threads::available()) };
        // Runs by chance fill wider blocks of lanes, and even one of them may be worth a thread.
        let (each, multiple) = match by_chance {
            true => (8, self.runs.len().div_ceil(threads).clamp(1, CHUNK_MULTIPLE_BY_CHANCE)),
            false => (32, CHUNK_MULTIPLE),
        };
        let chunks = if threads == 1 && self.progress.is_none() { 1 } else { each * threads };
        let length =
            self.runs.len().div_ceil(chunks).clamp(1, LONGEST_CHUNK).next_multiple_of(multiple);
        (threads.min(self.runs.len().div_ceil(length)).max(1), length)
    }

    fn state_length(&self) -> usize {
        Y::LENGTH.unwrap_or_else(|| {
            self.runs.clone().next().map_or(0, |first| (self.run)(first).1.as_ref().len())
        })
    }

    fn heap_bytes(&self) -> usize {
        if Y::LENGTH.is_some() { 0 } else { self.state_length() * size_of::<f64>() }
    }
}

impl<M, Y> Clone for Ensemble<'_, M, Y> {
    fn clone(&self) -> Self {
        Self {
            runs: self.runs.clone(),
            run: self.run.clone(),
            progress: self.progress.clone(),
            ..*self
        }
    }
}

impl<M, Y> fmt::Debug for Ensemble<'_, M, Y> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Ensemble")
            .field("runs", &self.runs)
            .field("span", &self.span)
            .field("threads", &self.threads)
            .field("vectors", &self.vectors)
            .finish_non_exhaustive()
    }
}
