//! Stating a fit.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use super::likelihood::objective::Objective;
use super::likelihood::problem::{POOLED, Problem, Solver};
use super::report::fitted::Fitted;
use super::report::inference::Inference;
use super::search::starts::{Settings, search};
use super::statement::condition::{Condition, Role, Statement};
use super::statement::formula::Parameters;
use super::statement::observation::Observation;
use super::statement::simulation::Simulation;
use super::statement::unknowns::Unknowns;
use crate::Series;
use crate::compartmental::Model;
use crate::error::{Error, Result, require, require_not_negative};
use crate::sampling::Distribution;
use crate::scalar::Differentiable;
use crate::support::arguments::RealRange;
use crate::support::monitor::{Monitor, MonitorSettings, SearchProgress};
use crate::system::State;

const MAX_STARTS: usize = 10_000;

/// A model, what is free in it, and the data to fit it to. [The module](super) has an example.
///
/// The model's parameters and the start state are the first guess; a guess outside its bounds
/// is moved to the nearer one. Names and numbers are checked by [`solve`](Self::solve).
#[derive(Clone, Debug)]
#[must_use]
pub struct Fit<'a, M, Y> {
    model: M,
    start_time: f64,
    pub(super) start: Y,
    statement: Statement<'a>,
    extra_parameters: Vec<(String, f64)>,
    conditions: Vec<Condition<'a, M>>,
    priors: Vec<(String, Distribution)>,
    /// The estimates of an earlier fit, which replace the first guess.
    earlier: Vec<(String, f64)>,
    pub(super) search: Settings,
    #[cfg(feature = "bayes")]
    pub(super) sampler: super::posterior::sampler::Settings,
    solver: Solver,
    pub(super) monitor: MonitorSettings<'a>,
}

/// What is fitted, and to what.
impl<'a, M: Model + 'a, Y: State<Real = f64>> Fit<'a, M, Y> {
    /// A fit of `model`, which is in the state `start` at `start_time`.
    pub fn new(model: &M, start_time: f64, start: Y) -> Self {
        Self {
            model: model.clone(),
            start_time,
            start,
            statement: Statement::default(),
            extra_parameters: Vec::new(),
            conditions: Vec::new(),
            priors: Vec::new(),
            earlier: Vec::new(),
            search: Settings { starts: None, seed: 0, max_iterations: 1000, earlier_starts: 0 },
            #[cfg(feature = "bayes")]
            sampler: Default::default(),
            solver: Solver { rtol: None, atol: None, max_steps: 100_000 },
            monitor: MonitorSettings::default(),
        }
    }

    /// Fits a parameter within `bounds`, such as `0.0..=1.0`, `0.0..` or `..`. An estimate may
    /// sit on either bound, however the range is written.
    pub fn free(mut self, parameter: &str, bounds: impl RealRange) -> Self {
        self.statement.free(parameter, Role::Parameter, bounds);
        self
    }

    /// Fits a compartment's start value, under the name `start(COMPARTMENT)`.
    pub fn free_start(mut self, compartment: &str, bounds: impl RealRange) -> Self {
        self.statement.free(compartment, Role::start(None), bounds);
        self
    }

    /// As [`free_start`](Self::free_start), but what the compartment gains `source` loses, so
    /// that the total stays as it was given.
    pub fn free_start_from(
        mut self,
        compartment: &str,
        source: &str,
        bounds: impl RealRange,
    ) -> Self {
        self.statement.free(compartment, Role::start(Some(source)), bounds);
        self
    }

    /// Adds a parameter that the model lacks, for formulas to read. It can be set free as the
    /// model's can, and `value` is then the first guess.
    pub fn extra_parameter(mut self, name: &str, value: f64) -> Self {
        self.extra_parameters.push((name.to_owned(), value));
        self
    }

    /// Computes a parameter from others: `|p| p["r0"] * p["gamma"]`. Formulas run in the order
    /// that they were given, and the fit's before a condition's.
    pub fn parameter_formula(
        mut self,
        parameter: &str,
        formula: impl Fn(&Parameters<'_>) -> Differentiable + Send + Sync + 'a,
    ) -> Self {
        self.statement.formula(parameter, Role::Parameter, formula);
        self
    }

    /// Computes a compartment's start value from the parameters: `|p| 763.0 * p["immune"]`.
    pub fn start_formula(
        mut self,
        compartment: &str,
        formula: impl Fn(&Parameters<'_>) -> Differentiable + Send + Sync + 'a,
    ) -> Self {
        self.statement.formula(compartment, Role::start(None), formula);
        self
    }

    /// Adds a series that measures a function of the state, to be fitted by least squares.
    pub fn observe(
        self,
        series: &Series,
        function: impl Fn(&[Differentiable]) -> Differentiable + Send + Sync + 'a,
    ) -> Self {
        self.observation(Observation::state(series, function))
    }

    /// Adds a series of any kind: states or flows, with any noise.
    pub fn observation(mut self, observation: Observation<'a>) -> Self {
        self.statement.observations.push(observation);
        self
    }

    /// Adds a place, a season or a trial arm, with its own data.
    pub fn condition(mut self, condition: Condition<'a, M>) -> Self {
        self.conditions.push(condition);
        self
    }

    /// Gives an unknown a prior, which is cut off at its bounds. The name is that of its
    /// [`Estimate`](super::Estimate), such as `start(I)`, `dispersion(cases)` or `beta in north`.
    /// The deviation of least squares is `sd(least squares)`.
    ///
    /// [`solve`](Self::solve) then gives the mode of the posterior, and `posterior`, with the
    /// feature `bayes`, gives draws from it.
    pub fn prior(mut self, unknown: &str, distribution: impl Into<Distribution>) -> Self {
        self.priors.push((unknown.to_owned(), distribution.into()));
        self
    }
}

/// The search.
impl<'a, M: Model + 'a, Y: State<Real = f64>> Fit<'a, M, Y> {
    /// Sets the number of searches, from 1 to 10,000. The first starts from the guess, and the
    /// rest from points spread within the bounds. Unless there is only one, a guess that is wrong
    /// by orders of magnitude adds another, from its correction.
    ///
    /// By default there are 10, and more for as long as they disagree.
    pub fn starts(mut self, starts: usize) -> Self {
        self.search.starts = Some(starts);
        self
    }

    /// Sets the seed that spreads the starts and makes a posterior's draws; the default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.search.seed = seed;
        self
    }

    /// Sets the iterations that the search from each start may take; the default is 1,000.
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.search.max_iterations = iterations;
        self
    }

    /// Stops the search after this much time, even within a solve. The fit is then the best so
    /// far, and [`Fitted::interruption`] says so. There is no limit unless set.
    ///
    /// Each interval, profile, curve or summary of the result is given as long again. The limit
    /// holds for a posterior too, which keeps the draws that it has made.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.monitor.time_limit = Some(limit);
        self
    }

    /// Calls `callback` after each trial point and each draw of a posterior, from any thread but
    /// never from two at once. If it returns `Break`, the search stops as it does at a [time limit](Self::time_limit).
    pub fn progress(
        mut self,
        callback: impl Fn(SearchProgress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> Self {
        self.monitor.callback = Some(Arc::new(callback));
        self
    }

    /// Goes on from an earlier fit: its estimates are the first guess for the unknowns of the same
    /// names, and the other starts are new ones. With `.starts(1)` its own search alone goes on.
    pub fn starting_from<N, Z>(mut self, earlier: &Fitted<'_, N, Z>) -> Self {
        self.earlier = earlier.estimates().iter().map(|e| (e.name.clone(), e.value)).collect();
        self.search.earlier_starts = earlier.inference.outcome.starts_in_all;
        self
    }

    /// Sets the solver's relative tolerance, from 1e-13 to 1e-4; the default is 1e-8. Unless it is
    /// set, the chains of a posterior use the loosest that proves to leave its density as it is.
    pub fn rtol(mut self, rtol: f64) -> Self {
        self.solver.rtol = Some(rtol);
        self
    }

    /// Sets the solver's absolute tolerance for every compartment. The default is that of
    /// [any solve](crate::methods::Adaptive), which keeps the digits of a vanishing infection.
    pub fn atol(mut self, atol: f64) -> Self {
        self.solver.atol = Some(atol);
        self
    }

    /// Sets the steps after which the solver gives up on a trial point; the default is 100,000.
    pub fn max_steps(mut self, max_steps: u64) -> Self {
        self.solver.max_steps = max_steps;
        self
    }

    /// Finds the values of greatest likelihood or, with priors, the mode of the posterior. The
    /// result is the same at any number of threads, unless the search is interrupted.
    ///
    /// A search that does not finish gives its best fit, and [`Fitted::converged`] says so.
    ///
    /// # Errors
    /// If a name, bound, prior, setting or data point makes no sense; if there are more than 200
    /// unknowns, or more unknowns without priors than data; if a prior is infinite on a bound; if
    /// the model fails at every starting point; or if the search is interrupted before it has
    /// solved the model once.
    pub fn solve(&self) -> Result<Fitted<'a, M, Y>> {
        let (models, problem) = self.checked()?;
        problem.check_data()?;
        problem.priors.require_mode(&problem.unknowns)?;
        let inference = self.optimise(problem, &Monitor::start(&self.monitor))?;
        Fitted::new(models, &self.start, inference)
    }

    pub(super) fn optimise(
        &self,
        problem: Problem<'a>,
        monitor: &Monitor<'_>,
    ) -> Result<Inference<'a>> {
        let outcome = search(Objective::new(&problem, monitor), self.search)?;
        Inference::new(problem, outcome)
    }

    /// The fit's model and then each condition's, and the problem that they pose.
    pub(super) fn checked(&self) -> Result<(Vec<M>, Problem<'a>)> {
        self.check_settings()?;
        let own_model =
            |condition: &Condition<'a, M>| condition.model.as_ref().unwrap_or(&self.model).clone();
        let models: Vec<M> =
            [self.model.clone()].into_iter().chain(self.conditions.iter().map(own_model)).collect();
        let problem = self.problem(&models)?;
        Ok((models, problem))
    }

    fn check_settings(&self) -> Result<()> {
        let (starts, Solver { rtol, atol, .. }) = (self.search.starts.unwrap_or(1), self.solver);
        require((1..=MAX_STARTS).contains(&starts), "starts", starts as f64, "from 1 to 10,000")?;
        if let Some(rtol) = rtol {
            require((1e-13..=1e-4).contains(&rtol), "rtol", rtol, "from 1e-13 to 1e-4")?;
        }
        atol.map_or(Ok(()), |atol| require_not_negative("atol", atol))
    }

    /// `models` holds the fit's, and then each condition's.
    fn problem(&self, models: &[M]) -> Result<Problem<'a>> {
        let (mut unknowns, extras) = (Unknowns::default(), &self.extra_parameters);
        let start = (self.start_time, self.start.as_ref());
        let mut shared = Simulation::new(&models[0], "", start, extras)?;
        shared.inputs.apply(&self.statement, &mut unknowns)?;
        let mut simulations = vec![shared];
        for (Condition { start: own, statement, .. }, model) in
            self.conditions.iter().zip(&models[1..])
        {
            if statement.name.is_empty() {
                return Err(Error::invalid("the length of a condition's name", 0.0, "at least 1"));
            }
            if simulations.iter().any(|earlier| earlier.name == statement.name) {
                return Err(Error::repeated("condition", &statement.name));
            }
            let start = own.as_ref().map_or(start, |(time, state)| (*time, &state[..]));
            let mut simulation = Simulation::new(model, &statement.name, start, extras)?;
            simulation.inputs.inherit(&simulations[0].inputs)?;
            simulation.inputs.apply(statement, &mut unknowns)?;
            simulations.push(simulation);
        }

        let mut problem = Problem::new(unknowns, self.solver, self.monitor.time_limit);
        let statements =
            [&self.statement].into_iter().chain(self.conditions.iter().map(|c| &c.statement));
        for ((simulation, statement), model) in simulations.into_iter().zip(statements).zip(models)
        {
            problem.add(simulation, statement, &|along| along.select(model))?;
        }
        if self.priors.iter().any(|(name, _)| name == POOLED) {
            problem.free_pooled_deviation()?;
        }
        problem.check_unknowns()?;
        for (name, prior) in &self.priors {
            problem.priors.add(name, *prior, &mut problem.unknowns)?;
        }
        problem.unknowns.set_guesses(&self.earlier);
        Ok(problem)
    }
}
