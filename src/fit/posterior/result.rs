//! The result of sampling, and the questions that can be put to it.

use std::fmt;
use std::ops::{Index, RangeInclusive};
use std::sync::Arc;

use super::curve::PosteriorCurve;
use super::draws::Draws;
use super::leave_one_out::{LeaveOneOut, log_likelihoods};
use super::record::{Record, Run};
use super::sampler::MAX_NUMBERS;
use crate::compartmental::Model;
use crate::error::{Result, require, require_at_most, require_length};
use crate::support::arguments::{Reals, listed};
use crate::support::monitor::Interruption;
use crate::system::{NameOrIndex, Names, State};
use crate::{Ensemble, analysis};

/// Draws from a fit's posterior, or from its priors alone. `Display` gives a summary.
///
/// [`Fit::posterior`](crate::fit::Fit::posterior) has an example.
#[derive(Clone, Debug)]
pub struct Posterior<'a, M, Y> {
    /// The model of the fit itself, and then of each condition.
    models: Vec<M>,
    start: Y,
    /// Which of them questions about the model refer to.
    chosen: usize,
    pub(crate) record: Arc<Record<'a>>,
}

/// One draw, as [`Posterior::evaluate`] shows it. `draw["beta"]` is the value of an unknown, and
/// panics if there is none of that name.
#[derive(Debug)]
pub struct Draw<'d, M, Y> {
    posterior: &'d Posterior<'d, M, Y>,
    index: usize,
    point: &'d [f64],
}

/// The draws, and whether to trust them.
impl<M, Y> Posterior<'_, M, Y> {
    /// The names of the unknowns.
    pub fn names(&self) -> &Names {
        &self.record.names
    }

    /// The draws of an unknown.
    ///
    /// # Errors
    /// If there is none of this name.
    pub fn draws(&self, name: &str) -> Result<&Draws> {
        Ok(&self.record.columns[self.record.names.find("unknown", name)?])
    }

    /// An unknown's [credible interval](Draws::interval).
    ///
    /// # Errors
    /// If the name is unknown or `level` is not a probability.
    pub fn interval(&self, name: &str, level: f64) -> Result<RangeInclusive<f64>> {
        self.draws(name)?.interval(level)
    }

    /// An unknown's [R-hat](Draws::r_hat).
    ///
    /// # Errors
    /// If the name is unknown.
    pub fn r_hat(&self, name: &str) -> Result<f64> {
        self.draws(name).map(Draws::r_hat)
    }

    /// An unknown's [bulk effective size](Draws::effective_size).
    ///
    /// # Errors
    /// If the name is unknown.
    pub fn effective_size(&self, name: &str) -> Result<f64> {
        self.draws(name).map(Draws::effective_size)
    }

    /// How many draws came from a trajectory that diverged, or that met a point at which the model
    /// fails.
    pub fn divergences(&self) -> usize {
        self.record.run.as_ref().map_or(0, Run::divergences)
    }

    /// Whether the draws pass every check: all were made, none diverged, each rival had a chain,
    /// no R-hat is above 1.01, and no effective size is below 400.
    pub fn converged(&self) -> bool {
        self.record.faults().is_empty()
    }

    /// The summary's warnings, each with its remedy. Their wording may change.
    pub fn warnings(&self) -> Vec<String> {
        self.record.warnings()
    }

    /// What stopped the chains, if a time limit or the progress callback did.
    pub fn interruption(&self) -> Option<Interruption> {
        self.record.run.as_ref()?.interruption
    }

    /// The optima other than the main one that seem to hold 1% as much probability or more. Each
    /// has a value for each of the [`names`](Self::names).
    pub fn rivals(&self) -> &[Vec<f64>] {
        self.record.run.as_ref().map_or(&[], |run| &run.rivals)
    }

    /// The curve of a series, given by name or index, with its bands, over the data's span.
    ///
    /// # Errors
    /// As for [`curve_at`](Self::curve_at).
    pub fn curve(&self, series: impl NameOrIndex, level: f64) -> Result<PosteriorCurve> {
        let series = self.record.problem.find_series(series)?;
        let (times, gaps) = self.record.problem.targets[series].curve_times();
        PosteriorCurve::new(&self.record, series, (&times, gaps), level)
    }

    /// The same at any rising times from the start on, such as those of a forecast.
    ///
    /// # Errors
    /// If there is no such series, `level` is not a probability, or the times are out of order; if
    /// the solver fails at a draw; or at the time limit. Draws from the priors alone need a prior
    /// for the deviation of least squares.
    pub fn curve_at(
        &self,
        series: impl NameOrIndex,
        times: impl Reals,
        level: f64,
    ) -> Result<PosteriorCurve> {
        let series = self.record.problem.find_series(series)?;
        PosteriorCurve::new(&self.record, series, (&listed(times), &[]), level)
    }

    /// How well the model predicts each value from the others, for comparing models.
    ///
    /// # Errors
    /// As for [`log_likelihoods`](Self::log_likelihoods).
    pub fn leave_one_out(&self) -> Result<LeaveOneOut> {
        LeaveOneOut::new(&self.record)
    }

    /// The draws of the log-likelihood of each value of each series, in order.
    ///
    /// # Errors
    /// If the draws are from the priors alone, or would make over 50 million numbers; or at the
    /// time limit.
    pub fn log_likelihoods(&self) -> Result<Vec<Draws>> {
        log_likelihoods(&self.record)
    }

    /// For each draw, the result of one of its [ensembles](Self::ensemble) less that of another:
    /// with the infections without a policy and with it, those that it averts.
    ///
    /// # Errors
    /// If a run failed, or a list does not have a result for each draw.
    pub fn difference(&self, first: &[Result<f64>], second: &[Result<f64>]) -> Result<Draws> {
        for results in [first, second] {
            if let [Err(refusal)] = results {
                return Err(refusal.clone());
            }
            require_length("results", results.len(), self.record.count())?;
        }
        self.record.derive(&|draw, _| Ok(first[draw].clone()? - second[draw].clone()?))
    }
}

/// What follows from the draws.
impl<'a, M: Model, Y: State<Real = f64>> Posterior<'a, M, Y> {
    pub(crate) fn new(models: Vec<M>, start: Y, record: Record<'a>) -> Self {
        Self { models, start, chosen: 0, record: Arc::new(record) }
    }

    /// The same draws, with the model and the start state of one condition. They are then what
    /// [`r0`](Self::r0), [`evaluate`](Self::evaluate) and the ensembles refer to.
    ///
    /// # Errors
    /// If there is no such condition.
    pub fn condition(&self, name: &str) -> Result<Self> {
        Ok(Self { chosen: self.record.problem.find_condition(name)?, ..self.clone() })
    }

    /// R0 at each draw, with the rates that hold at the fit's start time.
    ///
    /// # Errors
    /// If the model has no R0, or all the data belong to conditions and none is chosen.
    pub fn r0(&self) -> Result<Draws> {
        self.record.derive(&|_, point| {
            let (model, start) = self.at(point)?;
            analysis::r0(&model.frozen_at(self.start_time()), start.as_ref())
        })
    }

    /// Any function of each draw, across threads: `|draw| Ok(1.0 / draw["gamma"])`.
    ///
    /// # Errors
    /// If `quantity` fails or is not finite at any draw, which the error names.
    pub fn evaluate(
        &self,
        quantity: impl Fn(&Draw<'_, M, Y>) -> Result<f64> + Sync,
    ) -> Result<Draws> {
        self.record.derive(&|index, point| quantity(&Draw { posterior: self, index, point }))
    }

    /// An ensemble with a run for each draw, from the fit's start time until `end`.
    ///
    /// # Errors
    /// As for [`ensemble_with`](Self::ensemble_with).
    pub fn ensemble(&self, end: f64) -> Result<Ensemble<'a, M, Y>>
    where
        M: 'a,
    {
        self.ensemble_with(end, |model, start| Ok((model, start)))
    }

    /// The same, with each draw's model and start state as `policy` changes them. It may give a
    /// model of another type, such as a [`Scheduled`](crate::compartmental::Scheduled) one.
    ///
    /// # Errors
    /// If `end` is before the start; if `policy` fails at any draw; if all the data belong to
    /// conditions and none is chosen; or if the runs' inputs would be over 50 million numbers.
    pub fn ensemble_with<N: Model + 'a, Z: State<Real = f64>>(
        &self,
        end: f64,
        policy: impl Fn(M, Y) -> Result<(N, Z)> + Sync,
    ) -> Result<Ensemble<'a, N, Z>> {
        let (span, count) = ((self.start_time(), end), self.record.count());
        require(end >= span.0 && end.is_finite(), "end", end, "finite, and not before the start")?;
        let inputs = self.start.as_ref().len() + self.models[0].parameter_names().len();
        let remedy = "use a posterior of fewer draws";
        require_at_most(MAX_NUMBERS, count as f64 * inputs as f64, "numbers", remedy)?;
        let runs = self.record.each(&|_, point| {
            let (model, start) = self.at(point)?;
            policy(model, start)
        })?;
        Ok(Ensemble::new(0..count, span, move |run| runs[run].clone()))
    }

    fn start_time(&self) -> f64 {
        self.record.problem.simulations[self.chosen].start_time
    }

    fn at(&self, point: &[f64]) -> Result<(M, Y)> {
        let simulation = self.record.problem.chosen(self.chosen)?;
        simulation.instance(&self.models[self.chosen], &self.start, point)
    }
}

impl<M: Model, Y: State<Real = f64>> Draw<'_, M, Y> {
    /// Its position among the draws, which is that of its run in an ensemble.
    #[must_use]
    pub fn index(&self) -> usize {
        self.index
    }

    /// The value of an unknown, if there is one of this name.
    #[must_use]
    pub fn get(&self, name: &str) -> Option<f64> {
        self.posterior.names().position(name).map(|index| self.point[index])
    }

    /// The model with this draw's parameters.
    ///
    /// # Errors
    /// If all the data belong to conditions and none is chosen, or a formula is not finite.
    pub fn model(&self) -> Result<M> {
        self.posterior.at(self.point).map(|both| both.0)
    }

    /// The start state with this draw's values.
    ///
    /// # Errors
    /// As for [`model`](Self::model).
    pub fn start(&self) -> Result<Y> {
        self.posterior.at(self.point).map(|both| both.1)
    }
}

impl<M, Y> Index<&str> for Draw<'_, M, Y> {
    type Output = f64;

    #[track_caller]
    fn index(&self, name: &str) -> &f64 {
        &self.point[self.posterior.names().expect("unknown", name)]
    }
}

/// Each unknown's prior, mean, deviation, 95% interval and diagnostics, and any warnings.
impl<M, Y> fmt::Display for Posterior<'_, M, Y> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.record, out)
    }
}
