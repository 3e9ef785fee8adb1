//! The methods and their settings.

use std::fmt::Debug;

use crate::compartmental::Along;
use crate::error::{Result, require, require_not_negative, require_positive};
use crate::scalar::Real;
use crate::support::sealed::Sealed;

const MOST_EVENTS: u64 = 100_000_000;
const MOST_STEPS: u64 = 10_000_000;

/// Gillespie's (1977) method: every event at its own time, with exactly the model's law.
///
/// That holds with rates that vary in time, schedules, switches and pulses too. The work grows
/// with the number of events, so for millions of people use [`EulerMultinomial`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Gillespie;

/// Fixed steps in whole individuals (Bretó, He, Ionides and King 2009).
///
/// In each step everyone may leave their compartment by one of its flows, and arrivals from
/// outside are Poisson. The cost is the same for any population, and the error is in proportion to
/// the step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct EulerMultinomial;

/// [`EulerMultinomial`] with its step chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Steps(f64);

/// [`EulerMultinomial`] with its step chosen, and [noise](Steps::noise) on some rates.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct NoisySteps {
    step: f64,
    noises: Vec<(Along, f64)>,
}

/// A method that is ready to use, as made by `Gillespie.seed(1)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Seeded<K> {
    method: K,
    pub(super) seed: u64,
    /// The most events or steps of one run.
    pub(super) limit: u64,
}

/// A method that works by chance, and lacks only its seed. This trait is sealed.
pub trait Stochastic: Sealed + Clone + Debug + Send + Sync {
    #[doc(hidden)]
    fn algorithm(&self) -> Algorithm<'_>;
}

#[derive(Clone, Copy, Debug)]
pub enum Algorithm<'a> {
    Exact,
    Steps { step: f64, noises: &'a [(Along, f64)] },
}

impl Gillespie {
    /// The method with its seed. Runs with other indices or seeds are independent.
    pub const fn seed(self, seed: u64) -> Seeded<Self> {
        Seeded { method: self, seed, limit: MOST_EVENTS }
    }
}

impl EulerMultinomial {
    /// The method with steps that end at t₀ + k·`step`. One is cut short only to meet the end, a
    /// pulse, or a jump or corner in time.
    pub fn fixed(self, step: impl Real) -> Steps {
        Steps(step.into())
    }
}

impl Steps {
    /// Multiplies the rates `along` some flows by gamma white noise, which gives counts more scatter
    /// than chance alone does.
    ///
    /// In a step of length h they share one factor, with mean 1 and variance `intensity`² / h. This
    /// is the σ of Bretó and others (2009). Each call adds a noise that is independent of the others.
    pub fn noise(self, along: Along, intensity: f64) -> NoisySteps {
        NoisySteps { step: self.0, noises: vec![(along, intensity)] }
    }

    /// The method with its seed. Runs with other indices or seeds are independent.
    pub const fn seed(self, seed: u64) -> Seeded<Self> {
        Seeded { method: self, seed, limit: MOST_STEPS }
    }
}

impl NoisySteps {
    /// Adds another, independent, [noise](Steps::noise).
    pub fn noise(mut self, along: Along, intensity: f64) -> Self {
        self.noises.push((along, intensity));
        self
    }

    /// The method with its seed. Runs with other indices or seeds are independent.
    pub const fn seed(self, seed: u64) -> Seeded<Self> {
        Seeded { method: self, seed, limit: MOST_STEPS }
    }
}

impl Seeded<Gillespie> {
    /// The most events that a run may have: 100 million unless set.
    pub const fn max_events(mut self, limit: u64) -> Self {
        self.limit = limit;
        self
    }
}

macro_rules! max_steps {
    ($($Steps:ty),*) => {$(
        impl Seeded<$Steps> {
            /// The most steps that a span may hold: 10 million unless set, and 4 billion at most.
            pub const fn max_steps(mut self, limit: u64) -> Self {
                self.limit = limit;
                self
            }
        }
    )*};
}

max_steps!(Steps, NoisySteps);

impl<K: Stochastic> Seeded<K> {
    pub(crate) fn algorithm(&self) -> Algorithm<'_> {
        self.method.algorithm()
    }

    /// The method and its settings, in words that releases keep.
    pub(crate) fn recipe(&self) -> String {
        let method = match self.algorithm() {
            Algorithm::Exact => "Gillespie".to_owned(),
            Algorithm::Steps { step, noises } => {
                format!("EulerMultinomial step {step:?} noise {noises:?}")
            }
        };
        format!("{method} seed {} limit {}", self.seed, self.limit)
    }
}

impl Algorithm<'_> {
    pub(crate) fn check(self, limit: u64) -> Result<()> {
        let Self::Steps { step, noises } = self else { return Ok(()) };
        require_positive("step", step)?;
        // A step's number takes 32 bits of the random numbers' counter.
        require(limit <= 4_000_000_000, "max_steps", limit as f64, "4 billion at most")?;
        noises.iter().try_for_each(|noise| require_not_negative("a noise's intensity", noise.1))
    }
}

impl<K> Sealed for Seeded<K> {}
impl Sealed for Gillespie {}
impl Sealed for Steps {}
impl Sealed for NoisySteps {}

impl Stochastic for Gillespie {
    fn algorithm(&self) -> Algorithm<'_> {
        Algorithm::Exact
    }
}

impl Stochastic for Steps {
    fn algorithm(&self) -> Algorithm<'_> {
        Algorithm::Steps { step: self.0, noises: &[] }
    }
}

impl Stochastic for NoisySteps {
    fn algorithm(&self) -> Algorithm<'_> {
        Algorithm::Steps { step: self.step, noises: &self.noises }
    }
}
