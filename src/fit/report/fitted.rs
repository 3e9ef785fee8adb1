//! The result of a fit.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::curve::FittedCurve;
use super::estimate::Estimate;
use super::inference::Inference;
use super::profile::Profile;
use super::refit::{Quantity, Refitter};
use super::residuals::FittedSeries;
use super::table::{self, Interval};
use super::warnings;
use crate::analysis;
use crate::compartmental::Model;
use crate::error::{Result, require_finite};
use crate::fit::likelihood::objective::Objective;
use crate::fit::statement::noise::{Family, NoiseModel};
use crate::fit::statement::simulation::Simulation;
use crate::support::arguments::{Reals, listed};
use crate::support::monitor::Interruption;
use crate::system::{NameOrIndex, State};

/// A fitted model, and how sure its estimates are. `Display` gives a summary.
#[derive(Clone, Debug)]
pub struct Fitted<'a, M, Y> {
    /// The fitted model and start state of the fit itself, and then of each condition.
    conditions: Vec<(M, Y)>,
    /// Which of them questions about the model refer to.
    chosen: usize,
    estimates: Vec<Estimate>,
    series: Vec<FittedSeries>,
    pub(crate) inference: Arc<Inference<'a>>,
}

impl<'a, M: Model, Y: State<Real = f64>> Fitted<'a, M, Y> {
    pub(crate) fn new(models: Vec<M>, start: &Y, inference: Inference<'a>) -> Result<Self> {
        let fit = |(model, simulation): (M, &Simulation<'_>)| {
            // Only a fit with no data of its own can fail here, if its formulas need a condition.
            let fitted = simulation.instance(&model, start, &inference.best().point);
            fitted.unwrap_or_else(|_| (model, start.clone()))
        };
        let conditions = models.into_iter().zip(&inference.problem.simulations).map(fit).collect();
        let estimates = Estimate::all(&inference)?;
        let series = (0..inference.problem.targets.len())
            .map(|k| FittedSeries::new(&inference, k))
            .collect();
        let fitted =
            Self { conditions, chosen: 0, estimates, series, inference: Arc::new(inference) };
        // A likelihood of counts stays finite however far the model is from the data.
        require_finite("the sum of squared residuals", fitted.sum_of_squares())?;
        Ok(fitted)
    }

    /// The same fit, with the model and the start state of one condition. They are then what
    /// [`model`](Self::model), [`start`](Self::start), [`r0`](Self::r0) and
    /// [`interval_of`](Self::interval_of) refer to.
    ///
    /// # Errors
    /// If there is no such condition.
    pub fn condition(&self, name: &str) -> Result<Self> {
        Ok(Self { chosen: self.inference.problem.find_condition(name)?, ..self.clone() })
    }

    /// R0 of the fitted model, with the rates that hold at the fit's start time.
    ///
    /// # Errors
    /// If the model has no R0, or all the data belong to conditions and none is chosen.
    pub fn r0(&self) -> Result<f64> {
        self.r0_of(self.model(), self.start())
    }

    /// The profile-likelihood interval of [`r0`](Self::r0).
    ///
    /// # Errors
    /// As for [`interval`](Self::interval), or if the model has no R0.
    pub fn r0_interval(&self, level: f64) -> Result<RangeInclusive<f64>> {
        self.derived("R0", level, |model, start| self.r0_of(model, start))
    }

    fn r0_of(&self, model: &M, start: &Y) -> Result<f64> {
        let start_time = self.inference.problem.chosen(self.chosen)?.start_time;
        analysis::r0(&model.clone().frozen_at(start_time), start.as_ref())
    }

    /// The profile-likelihood interval of any smooth function of the model and its start state,
    /// such as the infectious period or the height of the peak. It may be well determined when
    /// the estimates that it is made of are not.
    ///
    /// # Errors
    /// As for [`interval`](Self::interval), or if `quantity` fails at the estimates.
    pub fn interval_of(
        &self,
        quantity: impl Fn(&M, &Y) -> Result<f64>,
        level: f64,
    ) -> Result<RangeInclusive<f64>> {
        self.derived("the quantity", level, quantity)
    }

    fn derived(
        &self,
        name: &'static str,
        level: f64,
        quantity: impl Fn(&M, &Y) -> Result<f64>,
    ) -> Result<RangeInclusive<f64>> {
        let function = |point: &[f64]| {
            let simulation = &self.inference.problem.simulations[self.chosen];
            let (model, start) = simulation.instance(self.model(), self.start(), point)?;
            let value = quantity(&model, &start)?;
            require_finite(name, value).map(|()| value)
        };
        refitting(&self.inference, Quantity::Derived { name, function: &function }, &|r| {
            r.interval(level)
        })
    }
}

/// Answers a question about the profile of a quantity, within the fit's time limit.
fn refitting<T>(
    inference: &Inference<'_>,
    quantity: Quantity<'_>,
    question: &dyn Fn(&Refitter<'_>) -> Result<T>,
) -> Result<T> {
    let monitor = inference.monitor();
    question(&Refitter::new(inference, Objective::new(&inference.problem, &monitor), quantity))
}

impl<M, Y> Fitted<'_, M, Y> {
    /// Whether the search finished. If not, this is only the best fit so far: the summary says why,
    /// and [`Fit::starting_from`](crate::fit::Fit::starting_from) goes on from it.
    pub fn converged(&self) -> bool {
        self.inference.is_at_optimum() && self.interruption().is_none()
    }

    /// Whether the fit has [priors](crate::fit::Fit::prior). The estimates are then the mode of the
    /// posterior, and errors, intervals, profiles and bands come from its shape about that mode.
    pub fn is_posterior_mode(&self) -> bool {
        self.inference.has_priors()
    }

    /// What stopped the search, if a time limit or the progress callback did.
    pub fn interruption(&self) -> Option<Interruption> {
        self.inference.outcome.interruption
    }

    /// How many starts were tried.
    pub fn starts(&self) -> usize {
        self.inference.outcome.starts
    }

    /// How many of them came within 0.1 of this fit's log-likelihood.
    pub fn agreeing_starts(&self) -> usize {
        self.inference.outcome.agreeing
    }

    /// The summary's warnings about the search, the solution, the estimates and the residuals. They
    /// cost one solve, and their wording may change.
    pub fn warnings(&self) -> Vec<String> {
        warnings::all(&self.inference, &self.estimates, &self.series)
    }

    /// The model with its fitted parameters. Those of a condition's own are in
    /// [`condition`](Self::condition).
    pub fn model(&self) -> &M {
        &self.conditions[self.chosen].0
    }

    /// The start state with its fitted values.
    pub fn start(&self) -> &Y {
        &self.conditions[self.chosen].1
    }

    /// The estimates: the model's in the order that they were set free, then each condition's, then
    /// those of each series.
    pub fn estimates(&self) -> &[Estimate] {
        &self.estimates
    }

    /// The estimate of this name.
    ///
    /// # Errors
    /// If there is none.
    pub fn estimate(&self, name: &str) -> Result<&Estimate> {
        Ok(&self.estimates[self.inference.problem.unknowns.find(name)?])
    }

    /// The correlation of two estimates.
    ///
    /// # Errors
    /// If a name is unknown, or its estimate can change without changing the fit.
    pub fn correlation(&self, first: &str, second: &str) -> Result<f64> {
        self.inference.correlation(first, second)
    }

    /// The profile-likelihood interval of an estimate, at a `level` such as 0.95.
    ///
    /// An end that equals a bound means that the data set no limit on that side. Each call
    /// refits the model some ten times.
    ///
    /// # Errors
    /// If the name is unknown or `level` is not a probability; if the estimate can change without
    /// changing the fit; if the profile finds a better fit; if it runs into values at which the
    /// model cannot be solved; if the search did not reach an optimum; or at the time limit.
    pub fn interval(&self, name: &str, level: f64) -> Result<RangeInclusive<f64>> {
        let index = self.inference.problem.unknowns.find(name)?;
        refitting(&self.inference, Quantity::Unknown(index), &|refitter| refitter.interval(level))
    }

    /// The profile likelihood of an estimate, out to beyond its interval at `level`. It is flat
    /// where the data do not determine the estimate.
    ///
    /// # Errors
    /// If the name is unknown or `level` is not a probability; if the profile finds a better fit;
    /// if the search did not reach an optimum; or at the time limit.
    pub fn profile(&self, name: &str, level: f64) -> Result<Profile> {
        let index = self.inference.problem.unknowns.find(name)?;
        refitting(&self.inference, Quantity::Unknown(index), &|refitter| {
            Profile::new(refitter, index, level)
        })
    }

    pub(crate) fn intervals(&self, level: f64) -> Result<Vec<Interval>> {
        table::intervals(&self.inference, &self.estimates, level)
    }

    /// The log-likelihood at the estimates, with all its constants and without any priors.
    pub fn log_likelihood(&self) -> f64 {
        self.inference.log_likelihood()
    }

    /// Akaike's information criterion: of two fits to the same data, the lower predicts better.
    /// The variance of least squares counts as a parameter. It takes no account of priors.
    pub fn aic(&self) -> f64 {
        self.inference.aic()
    }

    /// The sum of the squared residuals of all series, each times its weight if it has one.
    pub fn sum_of_squares(&self) -> f64 {
        let of_series = |(series, noise): (&FittedSeries, &NoiseModel)| -> f64 {
            let weight = |index: usize| {
                if noise.family == Family::Normal { noise.weights[index] } else { 1.0 }
            };
            series.residuals().iter().enumerate().map(|(i, r)| weight(i) * r * r).sum()
        };
        let noises = self.inference.problem.targets.iter().map(|target| &target.noise);
        self.series.iter().zip(noises).map(of_series).sum()
    }

    /// The data, fitted values and residuals, in the order that the series were added.
    pub fn series(&self) -> &[FittedSeries] {
        &self.series
    }

    /// The fitted curve of a series, given by name or index, with its bands, over the data's span.
    /// It costs as much as an interval for each estimate.
    ///
    /// # Errors
    /// As for [`curve_at`](Self::curve_at).
    pub fn curve(&self, series: impl NameOrIndex, level: f64) -> Result<FittedCurve> {
        FittedCurve::over_data(&self.inference, self.position(series)?, level)
    }

    /// The same at any rising times from the start on, such as those of a forecast.
    ///
    /// # Errors
    /// If there is no such series, `level` is not a probability, or the times are out of order;
    /// if the solver fails; if a value depends on what the data do not determine; if the search
    /// did not reach an optimum; or at the time limit.
    pub fn curve_at(
        &self,
        series: impl NameOrIndex,
        times: impl Reals,
        level: f64,
    ) -> Result<FittedCurve> {
        FittedCurve::new(&self.inference, self.position(series)?, &listed(times), &[], level)
    }

    pub(crate) fn position(&self, series: impl NameOrIndex) -> Result<usize> {
        self.inference.problem.find_series(series)
    }
}
