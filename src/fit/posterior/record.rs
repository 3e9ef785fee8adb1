//! The draws of a fit and how they were made, whatever the model's type.

use std::sync::Arc;

use super::draws::Draws;
use crate::error::{Error, FitError, Result, require_finite};
use crate::fit::likelihood::problem::Problem;
use crate::fit::statement::noise::{NoiseModel, Spread};
use crate::support::monitor::Interruption;
use crate::support::threads;
use crate::system::Names;

#[derive(Debug)]
pub(crate) struct Record<'a> {
    pub problem: Problem<'a>,
    pub names: Names,
    /// The draws of each unknown.
    pub columns: Vec<Draws>,
    /// `None` for draws from the priors.
    pub run: Option<Run>,
    /// For the noise of predictions.
    pub seed: u64,
}

/// How the chains fared.
#[derive(Debug)]
pub(crate) struct Run {
    pub asked: usize,
    pub interruption: Option<Interruption>,
    /// For each draw, whether its trajectory diverged or met a point at which the model fails.
    pub diverged: Vec<bool>,
    pub failures: usize,
    pub first_failure: Option<Error>,
    /// How many trajectories reached the limit of steps.
    pub cut_short: usize,
    /// The target acceptance, if the user set it.
    pub acceptance: Option<f64>,
    /// The optima other than the main one, and roughly how probable the first is beside it.
    pub rivals: Vec<Vec<f64>>,
    pub rival_odds: Option<f64>,
    /// The chains' `rtol`, and the error that it gives the logarithm of the density, if that matters.
    pub solver_error: Option<(f64, f64)>,
    /// What the best fit's solution and residuals give cause for.
    pub model_warnings: Vec<String>,
}

impl<'a> Record<'a> {
    /// `points` holds the unknowns of each draw in turn, from chains of these `lengths`.
    pub fn new(
        problem: Problem<'a>,
        points: &[f64],
        lengths: Vec<usize>,
        run: Option<Run>,
        seed: u64,
    ) -> Self {
        let (size, lengths) = (problem.unknowns.len(), Arc::<[usize]>::from(lengths));
        let column = |index: usize| {
            Draws::new(points[index..].iter().step_by(size).copied().collect(), lengths.clone())
        };
        let (columns, names) = ((0..size).map(column).collect(), &problem.unknowns.names);
        Self { names: names.iter().collect(), problem, columns, run, seed }
    }

    pub fn count(&self) -> usize {
        self.columns[0].len()
    }

    pub fn point(&self, draw: usize) -> Vec<f64> {
        self.columns.iter().map(|column| column[draw]).collect()
    }

    /// What `work` makes of each draw's index and point, across threads. No draw may be left out,
    /// as that would bias the rest, so the first failure is the result.
    pub fn each<T: Send>(
        &self,
        work: &(dyn Fn(usize, &[f64]) -> Result<T> + Sync),
    ) -> Result<Vec<T>> {
        let one = |index| {
            let point = self.point(index);
            work(index, &point).map_err(|cause| match cause {
                Error::TimeLimit | Error::Fit(FitError::NoCondition) => cause,
                _ => {
                    let values = self.problem.unknowns.label(&point);
                    FitError::AtDraw { index, values, cause: Box::new(cause) }.into()
                }
            })
        };
        let mut all = Vec::with_capacity(self.count());
        // Working in batches ends the work soon after a failure.
        for first in (0..self.count()).step_by(1024) {
            let batch = threads::map((self.count() - first).min(1024), |k| one(first + k));
            all.extend(batch.into_iter().collect::<Result<Vec<_>>>()?);
        }
        Ok(all)
    }

    pub fn derive(&self, work: &(dyn Fn(usize, &[f64]) -> Result<f64> + Sync)) -> Result<Draws> {
        let finite = |index, point: &[f64]| {
            let value = work(index, point)?;
            require_finite("the quantity", value).map(|()| value)
        };
        Ok(self.columns[0].with_values(self.each(&finite)?))
    }
}

/// A series' deviation or dispersion at a draw. Only draws from the priors can lack one.
pub(super) fn spread_at(noise: &NoiseModel, point: &[f64]) -> Option<f64> {
    match noise.spread {
        Spread::Given(value) => Some(value),
        Spread::Unknown(index) => Some(point[index]),
        Spread::Pooled => None,
    }
}
