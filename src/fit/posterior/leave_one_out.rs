//! How well a model predicts each value from all the others (Vehtari, Gelman and Gabry 2017).

use std::fmt::{self, Display, Formatter};

use super::diagnostics::{deviation, mean};
use super::draws::Draws;
use super::pareto::{log_sum_exp, smooth};
use super::record::Record;
use super::sampler::MAX_NUMBERS;
use crate::error::{FitError, Result, require_at_most, require_finite};
use crate::fit::likelihood::objective::Objective;
use crate::support::monitor::Monitor;
use crate::support::threads;

/// Leave-one-out cross-validation, by Pareto-smoothed importance sampling. `Display` gives a summary.
#[derive(Clone, Debug, PartialEq)]
pub struct LeaveOneOut {
    points: Vec<LeftOut>,
    effective_parameters: f64,
    /// The greatest shape at which so many draws give a reliable estimate.
    most_shape: f64,
    converged: bool,
}

/// One value of the data, as predicted from all the others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LeftOut {
    /// The name of its series.
    pub series: String,
    /// Its time.
    pub time: f64,
    /// The value, or the limit that it lies below.
    pub value: f64,
    /// The logarithm of its predictive density or probability.
    pub elpd: f64,
    /// The shape of the tail of its importance weights. Above 0.7 the value sways the fit too much
    /// for `elpd` to be reliable.
    pub pareto_k: f64,
    is_count: bool,
    is_limit: bool,
}

/// How much better one model predicts than another. `Display` gives the verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The first model's [`elpd`](LeaveOneOut::elpd) less the second's.
    pub difference: f64,
    /// Its standard error, from the differences for each value.
    pub standard_error: f64,
    /// Whether both estimates are [reliable](LeaveOneOut::is_reliable).
    pub is_reliable: bool,
}

/// The draws of the log-likelihood of each value.
pub(super) fn log_likelihoods(record: &Record<'_>) -> Result<Vec<Draws>> {
    let problem = &record.problem;
    if record.run.is_none() {
        let reason = "these draws are from the priors; call `.posterior(..)`";
        return Err(FitError::LeaveOneOut { reason }.into());
    }
    let needed = problem.points() as f64 * record.count() as f64;
    require_at_most(MAX_NUMBERS, needed, "numbers", "use a posterior of fewer draws")?;
    let monitor = Monitor::limited(problem.time_limit);
    let objective = Objective::new(problem, &monitor);
    let rows = record.each(&|_, point| {
        monitor.check()?;
        let predictions = problem.predict(point, false, &objective.method())?;
        let likelihood = objective.likelihood(&predictions);
        let finite = |value: f64| require_finite("a log-likelihood", value).map(|()| value);
        likelihood.terms(point).map(|(term, ..)| finite(-term.value)).collect::<Result<Vec<_>>>()
    })?;
    let column = |i: usize| record.columns[0].with_values(rows.iter().map(|row| row[i]).collect());
    Ok((0..problem.points()).map(column).collect())
}

impl LeaveOneOut {
    pub(super) fn new(record: &Record<'_>) -> Result<Self> {
        let (columns, count) = (log_likelihoods(record)?, record.count() as f64);
        let sizes: Vec<f64> = record.columns.iter().map(Draws::mean_size).collect();
        let scores = threads::map(columns.len(), |index| {
            let mut weights: Vec<f64> = columns[index].iter().map(|term| -term).collect();
            let shape = smooth(&mut weights, mean(&sizes) / count);
            let weighted = weights.iter().zip(&columns[index]).map(|(weight, term)| weight + term);
            let left_out = log_sum_exp(weighted) - log_sum_exp(weights.iter().copied());
            (left_out, shape, log_sum_exp(columns[index].iter().copied()) - count.ln())
        });
        let rows = record.problem.targets.iter().flat_map(|target| {
            (0..target.series.values().len()).map(move |row| (&target.series, &target.noise, row))
        });
        let points =
            rows.zip(&scores).map(|((series, noise, row), &(elpd, pareto_k, _))| LeftOut {
                series: series.name().to_owned(),
                time: series.times()[row],
                value: noise.limits[row].unwrap_or(series.values()[row]),
                elpd,
                pareto_k,
                is_count: noise.family.is_discrete(),
                is_limit: noise.limits[row].is_some(),
            });
        Ok(Self {
            points: points.collect(),
            effective_parameters: scores.iter().map(|(left_out, _, kept)| kept - left_out).sum(),
            most_shape: (1.0 - count.log10().recip()).min(0.7),
            converged: record.faults().is_empty(),
        })
    }

    /// The expected log predictive density. Of two models of the same data, the higher predicts better.
    #[must_use]
    pub fn elpd(&self) -> f64 {
        self.points.iter().map(|point| point.elpd).sum()
    }

    /// The standard error of the [`elpd`](Self::elpd).
    #[must_use]
    pub fn standard_error(&self) -> f64 {
        error_of_sum(self.points.iter().map(|point| point.elpd))
    }

    /// How much better the model fits values that it has seen. Far more than the number of
    /// unknowns means that the model is wrong.
    #[must_use]
    pub fn effective_parameters(&self) -> f64 {
        self.effective_parameters
    }

    /// Each value of each series, in order.
    #[must_use]
    pub fn points(&self) -> &[LeftOut] {
        &self.points
    }

    /// Whether the draws converged, and no value's [`pareto_k`](LeftOut::pareto_k) is too high.
    #[must_use]
    pub fn is_reliable(&self) -> bool {
        self.converged && self.doubtful().next().is_none()
    }

    /// Compares this model with another of the same data.
    ///
    /// # Errors
    /// If the data differ, or one model takes a value for a count and the other does not.
    pub fn compare(&self, other: &Self) -> Result<Comparison> {
        let pairs = self.points.iter().zip(&other.points);
        let datum = |point: &LeftOut| (point.time, point.value, point.is_limit);
        let reason = if !self.points.iter().map(datum).eq(other.points.iter().map(datum)) {
            "the two models must be fitted to the same values, with their series in the same order"
        } else if pairs.clone().any(|(a, b)| a.is_count != b.is_count) {
            "the probability of a count cannot be compared with a density; use one kind of noise"
        } else {
            return Ok(Comparison {
                difference: self.elpd() - other.elpd(),
                standard_error: error_of_sum(pairs.map(|(a, b)| a.elpd - b.elpd)),
                is_reliable: self.is_reliable() && other.is_reliable(),
            });
        };
        Err(FitError::LeaveOneOut { reason }.into())
    }

    fn doubtful(&self) -> impl Iterator<Item = &LeftOut> {
        self.points.iter().filter(|point| point.pareto_k > self.most_shape)
    }
}

fn error_of_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let terms: Vec<f64> = terms.collect();
    (terms.len() as f64).sqrt() * deviation(&terms)
}

impl Display for LeaveOneOut {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (elpd, error, count) = (self.elpd(), self.standard_error(), self.points.len());
        write!(out, "elpd {elpd:.2} (standard error {error:.2}) over {count} values, ")?;
        write!(out, "with {:.2} effective parameters", self.effective_parameters)?;
        if !self.converged {
            write!(
                out,
                "\nwarning: the draws have not converged; the posterior's summary says why"
            )?;
        }
        let Some(worst) = self.doubtful().max_by(|a, b| a.pareto_k.total_cmp(&b.pareto_k)) else {
            return Ok(());
        };
        write!(
            out,
            "\nwarning: the fit leans too hard on {} of the values, most on {} at t = {} (Pareto k \
             {:.2}), so the elpd is likely too high; try noise with more scatter, or more draws",
            self.doubtful().count(),
            worst.series,
            worst.time,
            worst.pareto_k
        )
    }
}

impl Display for Comparison {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self { difference, standard_error, is_reliable } = *self;
        // Below 4 the standard error is itself unreliable (Sivula and others 2020).
        let verdict = match difference.abs() > (2.0 * standard_error).max(4.0) {
            true if difference > 0.0 => "the first model predicts better",
            true => "the second model predicts better",
            false => "the data do not choose between the models",
        };
        write!(
            out,
            "{verdict}: elpd differs by {difference:.2} (standard error {standard_error:.2})"
        )?;
        if !is_reliable {
            write!(out, "\nwarning: an estimate is not reliable; its summary says why")?;
        }
        Ok(())
    }
}
