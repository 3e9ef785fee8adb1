//! Time limits, progress and cancellation for long searches.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// How far a fit, its posterior, or the search for an optimal control, has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SearchProgress {
    /// The time since the search began.
    pub elapsed: Duration,
    /// The trial points, or trial controls, that have been evaluated.
    pub trials: u64,
    /// The lowest negative log-likelihood or cost of any trial; infinite until one succeeds.
    /// Early trials are solved to a looser tolerance, so the result may be slightly higher.
    pub best: f64,
    /// The draws that the chains of a posterior have spent on tuning themselves.
    pub warm_up_draws: u64,
    /// The draws of a posterior that have been kept, of the number that was asked for.
    pub draws: u64,
}

/// What stopped a search before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interruption {
    /// The time limit passed.
    TimeLimit,
    /// The progress callback returned `Break`.
    Cancelled,
}

impl Interruption {
    /// The error of a search that was stopped before it had anything to give.
    pub(crate) fn error(self) -> Error {
        match self {
            Self::TimeLimit => Error::TimeLimit,
            Self::Cancelled => Error::Cancelled,
        }
    }
}

type Callback<'a> = dyn Fn(SearchProgress) -> ControlFlow<()> + Send + Sync + 'a;

/// The time limit and the callback that the user gave.
#[derive(Clone, Default)]
pub(crate) struct MonitorSettings<'a> {
    pub time_limit: Option<Duration>,
    pub callback: Option<Arc<Callback<'a>>>,
}

impl fmt::Debug for MonitorSettings<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("MonitorSettings");
        fields.field("time_limit", &self.time_limit).finish_non_exhaustive()
    }
}

/// Watches one search, from any number of threads.
pub(crate) struct Monitor<'a> {
    deadline: Option<Instant>,
    callback: Option<(Arc<Callback<'a>>, Instant)>,
    progress: Mutex<SearchProgress>,
    interruption: OnceLock<Interruption>,
}

impl<'a> Monitor<'a> {
    /// Starts the clock. It is never read unless a setting needs it, as some targets have none.
    pub fn start(settings: &MonitorSettings<'a>) -> Self {
        let progress = SearchProgress {
            elapsed: Duration::ZERO,
            trials: 0,
            best: f64::INFINITY,
            warm_up_draws: 0,
            draws: 0,
        };
        Self {
            deadline: settings.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
            callback: settings.callback.clone().map(|callback| (callback, Instant::now())),
            progress: Mutex::new(progress),
            interruption: OnceLock::new(),
        }
    }

    /// Starts a clock for work that reports to nobody.
    pub fn limited(time_limit: Option<Duration>) -> Self {
        Self::start(&MonitorSettings { time_limit, callback: None })
    }

    /// Give this to the solver, so that the limit holds within a slow solve too.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Fails if the search must stop, and from then on.
    pub fn check(&self) -> Result<()> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.interruption.get_or_init(|| Interruption::TimeLimit);
        }
        self.interruption().map_or(Ok(()), |cause| Err(cause.error()))
    }

    /// Why a check failed, if one has.
    pub fn interruption(&self) -> Option<Interruption> {
        self.interruption.get().copied()
    }

    /// Counts a trial, which has a value unless it failed, and tells the callback.
    pub fn report(&self, value: Option<f64>) {
        self.tell(&|progress| {
            progress.trials += 1;
            progress.best = progress.best.min(value.unwrap_or(f64::INFINITY));
        });
    }

    /// Counts a draw of a posterior, and tells the callback.
    #[cfg(feature = "bayes")]
    pub fn report_draw(&self, is_kept: bool) {
        self.tell(&|progress| match is_kept {
            true => progress.draws += 1,
            false => progress.warm_up_draws += 1,
        });
    }

    fn tell(&self, update: &dyn Fn(&mut SearchProgress)) {
        let Some((callback, start)) = &self.callback else { return };
        // Reporting under the lock keeps the counts in order.
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        progress.elapsed = start.elapsed();
        update(&mut progress);
        if self.interruption().is_none() && callback(*progress).is_break() {
            self.interruption.get_or_init(|| Interruption::Cancelled);
        }
    }
}
