//! Sharing chunks of work among threads, and reporting progress.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// How far an ensemble has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The runs that have ended, well or not.
    pub done: usize,
    /// All the runs.
    pub total: usize,
}

pub(super) type Callback<'a> = dyn Fn(Progress) -> ControlFlow<()> + Send + Sync + 'a;

/// Set once a thread has panicked.
#[derive(Default)]
pub(super) struct Halt(AtomicBool);

/// What the other threads then unwind with. It never leaves [`WorkQueue::process`].
struct Halted;

impl Halt {
    /// Leaves the chunk in hand if another thread has panicked, since a chunk can take minutes.
    /// Unwinding spares each kind of solver a way out of its own.
    #[inline]
    pub fn check(&self) {
        if self.0.load(Ordering::Relaxed) {
            resume_unwind(Box::new(Halted));
        }
    }
}

/// Hands out chunks of runs until they are gone, the callback cancels or a thread panics.
pub(super) struct WorkQueue<'a, I> {
    /// The chunks that are left (`None` once cancelled), and the progress so far.
    state: Mutex<(Option<I>, Progress)>,
    callback: Option<&'a Callback<'a>>,
    pub halt: Halt,
}

impl<'a, I: Iterator> WorkQueue<'a, I> {
    pub fn new(chunks: I, total: usize, callback: Option<&'a Callback<'a>>) -> Self {
        Self {
            state: Mutex::new((Some(chunks), Progress { done: 0, total })),
            callback,
            halt: Halt::default(),
        }
    }

    /// Takes chunks and gives them to `work`, which returns how many runs each held.
    pub fn process(&self, mut work: impl FnMut(I::Item) -> usize) {
        // Whatever a panic leaves half done is dropped, as it goes on to the caller.
        match catch_unwind(AssertUnwindSafe(|| self.drain(&mut work))) {
            Err(panic) if !panic.is::<Halted>() => {
                self.halt.0.store(true, Ordering::Relaxed);
                resume_unwind(panic);
            }
            _ => {}
        }
    }

    fn drain(&self, work: &mut dyn FnMut(I::Item) -> usize) {
        loop {
            self.halt.check();
            let Some(chunk) = lock(&self.state).0.as_mut().and_then(I::next) else { return };
            let count = work(chunk);
            // Reporting under the lock keeps the counts in order.
            let (chunks, progress) = &mut *lock(&self.state);
            progress.done += count;
            if chunks.is_some()
                && self.callback.is_some_and(|callback| callback(*progress).is_break())
            {
                *chunks = None;
            }
        }
    }

    pub fn is_finished(&self) -> bool {
        let progress = lock(&self.state).1;
        progress.done == progress.total
    }
}

/// Ignores poisoning, since a panic in a user's function already reaches the caller.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
