//! What the optimum says about the unknowns, whatever the model's type.

use std::fmt::Display;

use super::covariance::Covariance;
use crate::error::{FitError, Result, require};
use crate::fit::likelihood::objective::{Evaluation, Objective};
use crate::fit::likelihood::problem::Problem;
use crate::fit::search::descent::Status;
use crate::fit::search::frame::rescaled;
use crate::fit::search::starts::{Outcome, SAME_FIT};
use crate::fit::statement::noise::{NoiseModel, Spread};
use crate::linalg::vector::dot;
use crate::statistics::{normal_quantile, t_critical};
use crate::support::monitor::Monitor;

#[derive(Clone, Debug)]
pub(crate) struct Inference<'a> {
    pub problem: Problem<'a>,
    pub outcome: Outcome,
    pub covariance: Covariance,
    /// The least mean of a count.
    pub floor: f64,
    /// The likeliest deviation of least squares at weight 1.
    pooled_deviation: f64,
    /// The deviations whose series the model passes through, to within the solver's error.
    exact: Vec<Spread>,
    noise_sample: Option<NoiseSample>,
}

/// The data from which the size of the noise was estimated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoiseSample {
    points: f64,
    /// What is left of them after their share of the fitted unknowns.
    freedom: f64,
}

impl<'a> Inference<'a> {
    /// This solves nothing, so it holds to a time limit that has passed.
    pub fn new(mut problem: Problem<'a>, outcome: Outcome) -> Result<Self> {
        let best = &outcome.optima[0];
        problem.unknowns.bounds = rescaled(&problem.unknowns.bounds, best);
        let sizes = problem.unknowns.sizes(&best.point);
        let mut covariance = Covariance::new(&best.objective.curvature, &sizes)?;
        let noise_sample = NoiseSample::new(&problem, covariance.rank());
        covariance.inflate(NoiseSample::bias(noise_sample));
        let monitor = Monitor::limited(None);
        let objective = Objective::new(&problem, &monitor);
        let (likelihood, floor) = (objective.likelihood(&best.predictions), objective.floor);
        let pooled_deviation = likelihood.spread(Spread::Pooled, &best.point);
        let exact = likelihood.residuals.iter().filter(|(_, residuals)| residuals.is_exact());
        let exact = exact.map(|&(spread, _)| spread).collect();
        Ok(Self { problem, outcome, covariance, floor, pooled_deviation, exact, noise_sample })
    }

    pub fn best(&self) -> &Evaluation {
        &self.outcome.optima[0]
    }

    /// Whether the search that found the best fit converged, whatever became of the others.
    pub fn is_at_optimum(&self) -> bool {
        self.outcome.status == Status::Converged
    }

    pub fn require_optimum(&self) -> Result<()> {
        if self.is_at_optimum() {
            return Ok(());
        }
        Err(FitError::NotConverged { best: self.problem.unknowns.label(&self.best().point) }.into())
    }

    /// Starts the clock for one question about the fit.
    pub fn monitor(&self) -> Monitor<'static> {
        Monitor::limited(self.problem.time_limit)
    }

    pub fn has_priors(&self) -> bool {
        !self.problem.priors.is_empty()
    }

    /// The logarithm of the likelihood times any priors.
    pub fn log_density(&self) -> f64 {
        -self.best().objective.value
    }

    pub fn log_likelihood(&self) -> f64 {
        let penalties = self.problem.priors.penalties(&self.best().point);
        penalties.fold(self.log_density(), |sum, (_, penalty)| sum + penalty.value)
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.problem.estimated() as f64 - self.log_likelihood())
    }

    pub fn correlation(&self, first: &str, second: &str) -> Result<f64> {
        self.require_optimum()?;
        let standardised = |name: &str| -> Result<Vec<f64>> {
            let axis = self.covariance.axis(self.problem.unknowns.find(name)?);
            self.require_determined(name, &axis, 0.0)?;
            let error = self.covariance.variance(&axis).sqrt();
            Ok(axis.iter().map(|x| x / error).collect())
        };
        let (first, second) = (standardised(first)?, standardised(second)?);
        Ok(dot(&first, &self.covariance.times(&second)).clamp(-1.0, 1.0))
    }

    /// A series' deviation or dispersion. A fitted deviation is freed of its bias.
    pub fn spread(&self, noise: &NoiseModel, point: &[f64]) -> f64 {
        match noise.spread {
            Spread::Given(value) => value,
            Spread::Unknown(index) if noise.family.is_discrete() => point[index],
            Spread::Unknown(index) => self.bias().sqrt() * point[index],
            Spread::Pooled => self.bias().sqrt() * self.pooled_deviation,
        }
    }

    pub fn is_exact(&self, spread: Spread) -> bool {
        self.exact.contains(&spread)
    }

    /// The share of the fitted unknowns that falls to so many of the data.
    pub fn unknowns_for(&self, points: usize) -> f64 {
        self.covariance.rank() as f64 * points as f64 / self.problem.points() as f64
    }

    /// How many standard errors an interval reaches to each side.
    pub fn critical_value(&self, level: f64) -> Result<f64> {
        let usable = (0.01..=0.999_999).contains(&level);
        require(usable, "level", level, "from 0.01 to 0.999999, such as 0.95")?;
        Ok(match self.noise_sample {
            Some(sample) => t_critical(level, sample.freedom),
            None => normal_quantile(0.5 + 0.5 * level),
        })
    }

    /// How far the objective may rise within an interval. With estimated noise this is the F
    /// test, which is exact for a linear model (Bates and Watts 1988).
    pub fn allowed_rise(&self, level: f64) -> Result<f64> {
        let square = self.critical_value(level)?.powi(2);
        Ok(0.5 * self.noise_sample.map_or(square, |s| s.points * (square / s.freedom).ln_1p()))
    }

    /// The ends of the searches that fit well enough to lie within an interval.
    pub fn optima_within(&self, rise: f64) -> impl Iterator<Item = &Evaluation> {
        let ceiling = self.best().objective.value + rise;
        self.outcome.optima.iter().take_while(move |optimum| optimum.objective.value <= ceiling)
    }

    /// The same, less those that merely repeat a better one.
    pub fn distinct_optima_within(&self, rise: f64) -> Vec<&Evaluation> {
        let mut distinct: Vec<&Evaluation> = Vec::new();
        for optimum in self.optima_within(rise) {
            if distinct.iter().all(|kept| kept.rise_at(&optimum.point) > SAME_FIT) {
                distinct.push(optimum);
            }
        }
        distinct
    }

    pub fn bias(&self) -> f64 {
        NoiseSample::bias(self.noise_sample)
    }

    pub fn covariance_at(&self, optimum: &Evaluation) -> Result<Covariance> {
        let sizes = self.problem.unknowns.sizes(&optimum.point);
        let mut covariance = Covariance::new(&optimum.objective.curvature, &sizes)?;
        covariance.inflate(self.bias());
        Ok(covariance)
    }

    /// Refuses a quantity that can change by more than `negligible` while the fit does not.
    pub fn require_determined(
        &self,
        quantity: impl Display,
        gradient: &[f64],
        negligible: f64,
    ) -> Result<()> {
        let confounders = self.covariance.confounders(gradient, negligible);
        if confounders.is_empty() {
            return Ok(());
        }
        let names = self.problem.unknowns.names_at(&confounders);
        Err(FitError::Unidentifiable { quantity: quantity.to_string(), names }.into())
    }
}

impl NoiseSample {
    /// The factor by which maximum likelihood underestimates a variance.
    fn bias(sample: Option<Self>) -> f64 {
        sample.map_or(1.0, |sample| sample.points / sample.freedom)
    }

    /// `None` if the noise of every series was given, or if there are priors: an unknown may then
    /// take no freedom from the data.
    fn new(problem: &Problem<'_>, rank: usize) -> Option<Self> {
        let spreads = problem.unknowns.len() - problem.curve_unknowns().len();
        let (mut all, mut points, fitted) = (0.0, 0.0, rank.saturating_sub(spreads) as f64);
        for noise in problem.targets.iter().map(|target| &target.noise) {
            let count = noise.limits.iter().filter(|limit| limit.is_none()).count() as f64;
            all += count;
            points += if noise.is_estimated() { count } else { 0.0 };
        }
        let freedom = (points * (1.0 - fitted / all)).max(1.0);
        (points > 0.0 && problem.priors.is_empty()).then_some(Self { points, freedom })
    }
}
