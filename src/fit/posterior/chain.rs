//! One chain of the No-U-Turn sampler. Only this file calls nuts-rs.

use std::cell::Cell;
use std::collections::HashMap;

use nuts_rs::rand::SeedableRng;
use nuts_rs::rand::rngs::ChaCha8Rng;
use nuts_rs::{
    Chain as _, CpuLogpFunc, CpuMath, CpuMathError, HasDims, LogpError, LowRankNutsSettings,
    Settings as _,
};

use super::space::Space;
use crate::error::{Error, FitError, Result};
use crate::fit::likelihood::objective::Objective;
use crate::statistics::Random;

/// A trajectory is cut short after 2¹⁰ − 1 steps.
const MOST_DOUBLINGS: u64 = 10;
/// The draws by which a warm-up is judged, if a more careful one could follow.
const TRIAL_DRAWS: u64 = 40;
/// More steps than this for each draw show a posterior that is far from normal.
const MOST_EASY_STEPS: u64 = 10;

/// How a chain learns its step size and its metric.
#[derive(Clone, Copy, Debug)]
pub(super) struct WarmUp {
    pub draws: u64,
    pub acceptance: f64,
}

/// The draws that a chain kept, and how it fared.
#[derive(Clone, Debug, Default)]
pub(super) struct Chain {
    /// The unknowns of each draw in turn.
    pub points: Vec<f64>,
    /// For each draw, whether its trajectory diverged, or met a point at which the model fails.
    pub diverged: Vec<bool>,
    /// How many met such a point, and the first error.
    pub failures: usize,
    pub first_failure: Option<Error>,
    /// How many reached the limit of steps.
    pub cut_short: usize,
}

struct Target<'t> {
    objective: Objective<'t>,
    space: &'t Space,
    failure: &'t Cell<Option<Error>>,
}

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct Failure(Error);

impl LogpError for Failure {
    /// A point at which the model fails is rejected, and the chain goes on.
    fn is_recoverable(&self) -> bool {
        !matches!(self.0, Error::TimeLimit | Error::Cancelled)
    }
}

impl HasDims for Target<'_> {
    fn dim_sizes(&self) -> HashMap<String, u64> {
        HashMap::from([("unconstrained_parameter".to_owned(), self.dim() as u64)])
    }
}

impl CpuLogpFunc for Target<'_> {
    type LogpError = Failure;
    type FlowParameters = ();
    type ExpandedVector = Vec<f64>;

    fn dim(&self) -> usize {
        self.space.size()
    }

    fn logp(&mut self, position: &[f64], gradient: &mut [f64]) -> Result<f64, Failure> {
        let found = self.space.log_density(self.objective, position, gradient);
        found.inspect_err(|error| self.failure.set(Some(error.clone()))).map_err(Failure)
    }

    fn expand_vector<R>(&mut self, _: &mut R, position: &[f64]) -> Result<Vec<f64>, CpuMathError>
    where
        R: nuts_rs::rand::Rng + ?Sized,
    {
        Ok(self.space.point(position))
    }
}

impl Chain {
    /// Adds `length` draws, after the first of the `warm_ups` that goes well, or else the last.
    /// Those made before an error are kept.
    pub fn extend(
        &mut self,
        (objective, space): (Objective<'_>, &Space),
        mut position: Vec<f64>,
        (warm_ups, length): (&[WarmUp], usize),
        random: &mut Random,
    ) -> Result<()> {
        let (monitor, failure) = (objective.monitor, &Cell::new(None));
        let stopped = |reason: String| match monitor.interruption() {
            Some(cause) => cause.error(),
            None => FitError::Sampler { reason }.into(),
        };
        for (stage, warm_up) in warm_ups.iter().enumerate() {
            let math = CpuMath::new(Target { objective, space, failure });
            let mut generator = ChaCha8Rng::seed_from_u64(random.bits());
            let sampler = warm_up.settings().new_chain(0, math, &mut generator);
            let mut sampler = sampler.map_err(|error| stopped(format!("{error:#}")))?;
            sampler.set_position(&position).map_err(|error| stopped(format!("{error:#}")))?;
            let mut draw = |is_kept: bool| {
                failure.set(None);
                let found = sampler.draw().map_err(|error| stopped(format!("{error:#}")))?;
                monitor.report_draw(is_kept);
                Ok::<_, Error>(found)
            };

            (0..warm_up.draws).try_for_each(|_| draw(false).map(drop))?;
            if stage + 1 < warm_ups.len() {
                let (mut steps, mut has_diverged) = (0, false);
                for _ in 0..TRIAL_DRAWS {
                    let (reached, progress) = draw(false)?;
                    (position, steps) = (reached.into_vec(), steps + progress.num_steps);
                    has_diverged |= progress.diverging;
                }
                if has_diverged || steps > MOST_EASY_STEPS * TRIAL_DRAWS {
                    continue;
                }
            }
            for _ in 0..length {
                let (position, progress) = draw(true)?;
                self.points.extend(space.point(&position));
                self.diverged.push(progress.diverging);
                self.cut_short += usize::from(progress.num_steps + 1 >= 1 << MOST_DOUBLINGS);
                if let Some(error) = failure.take() {
                    self.failures += 1;
                    self.first_failure.get_or_insert(error);
                }
            }
            break;
        }
        Ok(())
    }
}

impl WarmUp {
    fn settings(self) -> LowRankNutsSettings {
        let mut settings = LowRankNutsSettings {
            num_tune: self.draws,
            maxdepth: MOST_DOUBLINGS,
            ..Default::default()
        };
        settings.adapt_options.step_size_settings.target_accept = self.acceptance;
        // The models here have few unknowns, so even mild correlations are worth their cost.
        settings.adapt_options.mass_matrix_options.eigval_cutoff = 1.2;
        settings
    }
}
