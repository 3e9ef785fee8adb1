//! A fit as a function to minimise.

use super::problem::{Problem, Solver};
use super::quadratic::Quadratic;
use super::sum::Likelihood;
use crate::error::{Result, require};
use crate::fit::statement::bounds::Bounds;
use crate::fit::statement::prediction::Prediction;
use crate::linalg::vector::difference;
use crate::methods::{Adaptive, Auto};
use crate::support::monitor::Monitor;

/// The least mean of a count in results. Below it the solver keeps no digits of an infection;
/// it keeps fewer if the user sets `atol`.
const FLOOR: f64 = 1e-250;
/// The same while starts are compared. Far from the optimum a tiny mean may be only the solver's
/// error, and must not steer the search.
pub(crate) const ROUGH_FLOOR: f64 = 1e-10;
const DEFAULT_RTOL: f64 = 1e-8;
/// The solver's relative tolerance while starts are compared.
const ROUGH_RTOL: f64 = 1e-5;
/// An evaluation keeps the gradients of the model's values if they are no more numbers than this.
const MOST_KEPT: usize = 250_000;

#[derive(Clone, Copy)]
pub(crate) struct Objective<'o> {
    pub problem: &'o Problem<'o>,
    pub monitor: &'o Monitor<'o>,
    pub rtol: f64,
    max_steps: u64,
    pub floor: f64,
}

/// The objective at a point.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub point: Vec<f64>,
    pub objective: Quadratic,
    /// The model's values for the data. A search in progress may have their gradients too.
    pub predictions: Vec<Prediction>,
}

impl Evaluation {
    pub fn drop_gradients(&mut self) {
        self.predictions.iter_mut().for_each(Prediction::drop_gradients);
    }

    /// How much higher the objective would be at `point` if it were quadratic.
    pub fn rise_at(&self, point: &[f64]) -> f64 {
        -self.objective.gain(&difference(point, &self.point))
    }
}

impl<'o> Objective<'o> {
    pub fn new(problem: &'o Problem<'o>, monitor: &'o Monitor<'o>) -> Self {
        let Solver { rtol, atol, max_steps } = problem.solver;
        Self {
            problem,
            monitor,
            rtol: rtol.unwrap_or(DEFAULT_RTOL),
            max_steps,
            floor: atol.unwrap_or(0.0).clamp(FLOOR, ROUGH_FLOOR),
        }
    }

    /// A cheaper likeness, for comparing starts.
    pub fn rough(self) -> Self {
        Self { rtol: self.rtol.max(ROUGH_RTOL), floor: ROUGH_FLOOR, ..self }
    }

    #[cfg(feature = "bayes")]
    pub fn with_rtol(self, rtol: f64) -> Self {
        Self { rtol, ..self }
    }

    /// The same, but failing at points that take far more steps to solve than `point` does.
    pub fn limited_by(self, point: &[f64]) -> Self {
        let with = |steps: u64| Self { max_steps: self.max_steps.min(steps), ..self };
        let suffices =
            |&steps: &u64| self.problem.predict(point, true, &with(steps).method()).is_ok();
        [250, 1000, 4000].into_iter().find(suffices).map_or(self, |steps| with(8 * steps))
    }

    pub fn method(self) -> Adaptive<Auto> {
        let (atol, max_steps) = (self.problem.solver.atol, self.max_steps);
        let method = Auto.adaptive().rtol(self.rtol).max_steps(max_steps);
        atol.map_or(method, |atol| method.atol(atol)).deadline(self.monitor.deadline())
    }

    pub fn likelihood<'l>(self, predictions: &'l [Prediction]) -> Likelihood<'l>
    where
        'o: 'l,
    {
        Likelihood::new(&self.problem.targets, predictions, self.rtol, self.floor)
    }

    /// The negative logarithm of the likelihood times any priors, and its derivatives, at `point`,
    /// once the standard deviations in it are moved to their most probable values within `bounds`.
    pub fn at(self, point: Vec<f64>, bounds: &[Bounds]) -> Result<Evaluation> {
        self.evaluate(point, bounds, true)
    }

    /// The value alone, which costs one plain solve. The derivatives are left at zero.
    pub fn value_at(self, point: Vec<f64>) -> Result<Evaluation> {
        let found = self.evaluate(point, &self.problem.unknowns.bounds, false)?;
        let objective =
            Quadratic { value: found.objective.value, ..Quadratic::zero(found.point.len()) };
        Ok(Evaluation { objective, ..found })
    }

    /// The value and the gradient at exactly this point.
    #[cfg(feature = "bayes")]
    pub fn gradient_at(self, point: &[f64]) -> Result<Quadratic> {
        self.monitored(|| {
            let predictions = self.problem.predict(point, true, &self.method())?;
            let total = Quadratic::without_curvature(point.len());
            self.sum(total, &self.likelihood(&predictions), point).map(|sum| (sum.value, sum))
        })
    }

    /// [`Likelihood::pull`] for the step to `to`, if `from` has kept its gradients.
    pub fn pull(self, from: &Evaluation, to: &[f64], change: &[f64]) -> Option<Vec<f64>> {
        from.predictions[0].iter().next().filter(|(_, gradient)| !gradient.is_empty())?;
        let moved = self.problem.predict(to, false, &self.method()).ok()?;
        Some(self.likelihood(&from.predictions).pull(&from.point, &moved, change))
    }

    fn evaluate(
        self,
        mut point: Vec<f64>,
        bounds: &[Bounds],
        with_gradients: bool,
    ) -> Result<Evaluation> {
        self.monitored(|| {
            self.problem.priors.move_inside(&mut point, bounds);
            let predictions = self.problem.predict(&point, with_gradients, &self.method())?;
            let likelihood = self.likelihood(&predictions);
            likelihood.fit_deviations(&mut point, bounds, &self.problem.priors);
            let total = Quadratic::zero(if with_gradients { point.len() } else { 0 });
            let objective = self.sum(total, &likelihood, &point)?;
            let mut found = Evaluation { point, objective, predictions };
            if self.problem.points() * found.point.len() > MOST_KEPT {
                found.drop_gradients();
            }
            Ok((found.objective.value, found))
        })
    }

    /// Adds the terms of the data and of the priors to `total`.
    fn sum(self, mut total: Quadratic, data: &Likelihood<'_>, point: &[f64]) -> Result<Quadratic> {
        let requirement = "finite, as must its derivatives; rescale the data or the parameters";
        data.add_negative_log(&mut total, point);
        require(total.is_finite(), "the log-likelihood", -total.value, requirement)?;
        for (index, penalty) in self.problem.priors.penalties(point) {
            total.value += penalty.value;
            if let Some(slope) = total.gradient.get_mut(index) {
                *slope += penalty.slope;
            }
            if total.has_curvature() {
                total.curvature[(index, index)] += penalty.curvature;
            }
        }
        require(total.is_finite(), "the logarithm of the priors", -total.value, requirement)?;
        Ok(total)
    }

    /// Makes a trial unless the work is interrupted, and reports the value that it gives first.
    fn monitored<T>(self, trial: impl FnOnce() -> Result<(f64, T)>) -> Result<T> {
        self.monitor.check()?;
        let outcome = trial();
        self.monitor.report(outcome.as_ref().ok().map(|found| found.0));
        outcome.map(|found| found.1).or_else(|error| self.monitor.check().and(Err(error)))
    }
}
