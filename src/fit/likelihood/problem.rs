//! A fit that has been checked, whatever the model's type, and the model's values for its data.

use std::fmt;
use std::time::Duration;

use crate::compartmental::Along;
use crate::error::{FitError, Result, require_at_most};
use crate::fit::statement::condition::Statement;
use crate::fit::statement::noise::{LEAST_DEVIATION, Spread};
use crate::fit::statement::observation::Source;
use crate::fit::statement::prediction::{OutputTimes, Prediction, Reading};
use crate::fit::statement::priors::Priors;
use crate::fit::statement::simulation::Simulation;
use crate::fit::statement::target::Target;
use crate::fit::statement::unknowns::Unknowns;
use crate::linalg::vector::largest;
use crate::methods::{Adaptive, Auto};
use crate::system::{NameOrIndex, Names};

const MAX_UNKNOWNS: usize = 200;
/// The name of the deviation that all least-squares series share, when it is an unknown.
pub(crate) const POOLED: &str = "sd(least squares)";

#[derive(Clone, Copy, Debug)]
pub(crate) struct Solver {
    /// `None` is the default, which a sampler may loosen.
    pub rtol: Option<f64>,
    /// `None` leaves the choice to the solver.
    pub atol: Option<f64>,
    pub max_steps: u64,
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    /// That of the fit itself, then one for each condition.
    pub simulations: Vec<Simulation<'a>>,
    /// For each simulation, the times that its series need.
    pub outputs: Vec<OutputTimes>,
    /// The series, in the order of their simulations.
    pub targets: Vec<Target<'a>>,
    pub unknowns: Unknowns,
    pub priors: Priors,
    pub solver: Solver,
    pub time_limit: Option<Duration>,
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Problem").field("unknowns", &self.unknowns).finish_non_exhaustive()
    }
}

impl<'a> Problem<'a> {
    pub fn new(unknowns: Unknowns, solver: Solver, time_limit: Option<Duration>) -> Self {
        let (simulations, outputs, targets) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            simulations,
            outputs,
            targets,
            unknowns,
            priors: Priors::default(),
            solver,
            time_limit,
        }
    }

    /// Adds a condition with its series. `select` finds flows in its model.
    pub fn add(
        &mut self,
        mut simulation: Simulation<'a>,
        statement: &Statement<'a>,
        select: &dyn Fn(&Along) -> Result<Vec<bool>>,
    ) -> Result<()> {
        if statement.observations.is_empty() && !statement.name.is_empty() {
            return Err(FitError::EmptyCondition { name: statement.name.clone() }.into());
        }
        let mut windows = Vec::new();
        for (position, observation) in statement.observations.iter().enumerate() {
            let source = observation.source(&simulation.inputs.compartment_names)?;
            let tally = match &source {
                Source::Flow(along, _) => simulation.tally(select(along)?),
                Source::State(_) => 0,
            };
            let name = match observation.series.name() {
                "" => statement.qualify(&format!("series {position}")),
                name => statement.qualify(name),
            };
            let place = (self.simulations.len(), tally);
            let target = Target::new(observation, source, name, place, &mut self.unknowns)?;
            let (times, gaps) = (target.series.times(), target.series.gaps());
            windows.push(target.windows(times, gaps, simulation.start_time)?);
            self.targets.push(target);
        }
        self.outputs.push(OutputTimes::new(&windows));
        self.simulations.push(simulation);
        Ok(())
    }

    /// Makes the deviation of least squares an unknown, if there is one, and gives its index.
    pub fn free_pooled_deviation(&mut self) -> Result<Option<usize>> {
        let mut index = None;
        for target in self.targets.iter_mut().filter(|t| t.noise.spread == Spread::Pooled) {
            let guess = largest(target.series.values()).max(LEAST_DEVIATION);
            let range = LEAST_DEVIATION..=f64::INFINITY;
            let own =
                index.map_or_else(|| self.unknowns.add(POOLED.to_owned(), &range, guess), Ok)?;
            (index, target.noise.spread) = (Some(own), Spread::Unknown(own));
        }
        Ok(index)
    }

    pub fn check_unknowns(&self) -> Result<()> {
        if self.unknowns.len() == 0 {
            return Err(FitError::NothingFree.into());
        }
        require_at_most(MAX_UNKNOWNS, self.unknowns.len(), "unknowns", "free fewer")
    }

    /// An unknown with a prior needs no data of its own.
    pub fn check_data(&self) -> Result<()> {
        if self.targets.is_empty() {
            return Err(FitError::NoData.into());
        }
        let (points, unknowns) = (self.points(), self.estimated() - self.priors.count());
        if points < unknowns {
            return Err(FitError::TooFewPoints { points, unknowns }.into());
        }
        Ok(())
    }

    pub fn find_series(&self, series: impl NameOrIndex) -> Result<usize> {
        let names: Names = self.targets.iter().map(|target| target.series.name()).collect();
        series.index_in("series", Some(&names), names.len())
    }

    /// The position of a condition among the simulations.
    pub fn find_condition(&self, name: &str) -> Result<usize> {
        let names: Names = self.simulations[1..].iter().map(|one| &one.name[..]).collect();
        Ok(1 + names.find("condition", name)?)
    }

    /// The simulation at a position, unless it is the fit's own and only its conditions have data.
    pub fn chosen(&self, position: usize) -> Result<&Simulation<'a>> {
        if self.outputs[position].lists.is_empty() && self.simulations.len() > 1 {
            return Err(FitError::NoCondition.into());
        }
        Ok(&self.simulations[position])
    }

    /// The values that are fitted by least squares.
    #[cfg(feature = "bayes")]
    pub fn pooled_points(&self) -> usize {
        let pooled = self.targets.iter().filter(|target| target.noise.spread == Spread::Pooled);
        pooled.map(|target| target.series.values().len()).sum()
    }

    pub fn points(&self) -> usize {
        self.targets.iter().map(|target| target.series.values().len()).sum()
    }

    /// The number of unknowns, with the variance of least squares if there is one.
    pub fn estimated(&self) -> usize {
        let pooled = self.targets.iter().any(|target| target.noise.spread == Spread::Pooled);
        self.unknowns.len() + usize::from(pooled)
    }

    /// The unknowns that shape a curve: all but the standard deviations and dispersions.
    pub fn curve_unknowns(&self) -> Vec<usize> {
        let is_spread = |i| self.targets.iter().any(|t| t.noise.spread == Spread::Unknown(i));
        (0..self.unknowns.len()).filter(|&i| !is_spread(i)).collect()
    }

    /// The number of differential equations in one evaluation of the gradient.
    pub fn equations(&self) -> usize {
        let solved =
            self.simulations.iter().zip(&self.outputs).filter(|(_, o)| !o.times.is_empty());
        solved.map(|(one, _)| one.inputs.compartments() * (1 + one.inputs.unknowns().count())).sum()
    }

    /// The model's values for all the data.
    pub fn predict(
        &self,
        point: &[f64],
        with_gradients: bool,
        method: &Adaptive<Auto>,
    ) -> Result<Vec<Prediction>> {
        let mut predictions = Vec::with_capacity(self.targets.len());
        let by = with_gradients.then_some(&self.unknowns);
        for (simulation, outputs) in self.simulations.iter().zip(&self.outputs) {
            if outputs.lists.is_empty() {
                continue;
            }
            let trajectory = &simulation.solve(point, by, &outputs.times, method)?;
            let parameter_names = &simulation.inputs.parameter_names;
            for (target, windows) in self.targets[predictions.len()..].iter().zip(&outputs.lists) {
                let times = target.series.times();
                let reading = Reading { target, times, windows, trajectory, parameter_names };
                predictions.push(reading.predict(point, with_gradients)?);
            }
        }
        Ok(predictions)
    }

    /// The model's values for one series at other times.
    pub fn predict_at(
        &self,
        series: usize,
        (times, gaps): (&[f64], &[f64]),
        point: &[f64],
        with_gradients: bool,
        method: &Adaptive<Auto>,
    ) -> Result<Prediction> {
        let target = &self.targets[series];
        let simulation = &self.simulations[target.condition];
        let outputs = OutputTimes::new(&[target.windows(times, gaps, simulation.start_time)?]);
        let by = with_gradients.then_some(&self.unknowns);
        let trajectory = &simulation.solve(point, by, &outputs.times, method)?;
        let (windows, parameter_names) = (&outputs.lists[0], &simulation.inputs.parameter_names);
        Reading { target, times, windows, trajectory, parameter_names }
            .predict(point, with_gradients)
    }
}
