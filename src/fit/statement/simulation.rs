//! Solving one condition at a point. This is the only caller of the sensitivity equations.

use std::sync::Arc;

use super::inputs::{InputValues, Inputs};
use super::unknowns::Unknowns;
use crate::compartmental::{DynModel, Model, parameter_values};
use crate::error::{Error, Result, require_finite};
use crate::methods::{Adaptive, Auto};
use crate::scalar::{Differentiable, Dual, Num};
use crate::sensitivity::{Input, Tangents, Variation};
use crate::solve::check_start;
use crate::system::State;

/// New values for some of a model's parameters, by index.
type Changes = Vec<(usize, f64)>;

#[derive(Clone)]
pub(crate) struct Simulation<'a> {
    /// The condition's name, which is empty for the fit itself.
    pub name: String,
    pub model: Arc<dyn DynModel + 'a>,
    /// How many of the inputs' parameters are the model's own.
    pub model_parameters: usize,
    pub start_time: f64,
    pub inputs: Inputs<'a>,
    /// Each distinct choice of flows that a series counts.
    pub tallies: Vec<Vec<bool>>,
}

/// A solution, with its derivatives in the unknowns if those were asked for.
pub(crate) struct Trajectory {
    tangents: Tangents,
    pub values: Derivative,
    pub derivatives: Vec<(usize, Derivative)>,
}

/// What one unknown does to the inputs.
pub(crate) struct Derivative {
    pub parameters: Vec<Differentiable>,
    /// The directions of the sensitivities that it moves along, each with its rate.
    directions: Vec<(usize, f64)>,
}

impl<'a> Simulation<'a> {
    /// A condition in which nothing is free or observed yet.
    pub fn new(
        model: &(impl Model + 'a),
        name: &str,
        (start_time, start): (f64, &[f64]),
        extra_parameters: &[(String, f64)],
    ) -> Result<Self> {
        check_start(model, start)?;
        require_finite("the start time", start_time)?;
        let mut names: Vec<String> = model.parameter_names().iter().map(str::to_owned).collect();
        let mut values = parameter_values(model);
        let model_parameters = values.len();
        for (name, value) in extra_parameters {
            if names.contains(name) {
                return Err(Error::repeated("parameter", name));
            }
            require_finite("an extra parameter", *value)?;
            names.push(name.clone());
            values.push(*value);
        }
        let compartments = (model.compartment_names(), start.to_vec());
        Ok(Self {
            name: name.to_owned(),
            model: Arc::new(model.clone()),
            model_parameters,
            start_time,
            inputs: Inputs::new((names.into_iter().collect(), values), compartments),
            tallies: Vec::new(),
        })
    }

    /// The position of the `chosen` flows among the tallies. Series that count the same flows
    /// share one, since each is integrated and stored at every series' times.
    pub fn tally(&mut self, chosen: Vec<bool>) -> usize {
        self.tallies.iter().position(|known| *known == chosen).unwrap_or_else(|| {
            self.tallies.push(chosen);
            self.tallies.len() - 1
        })
    }

    /// The model's parameters that the fit changes, and the start state.
    pub fn at(&self, point: &[f64]) -> Result<(Changes, Vec<f64>)> {
        Ok(self.changes(&self.inputs.at(point, None)?))
    }

    /// The condition's `model` and `start`, with the values that they have at a point.
    pub fn instance<M: Model, Y: State<Real = f64>>(
        &self,
        model: &M,
        start: &Y,
        point: &[f64],
    ) -> Result<(M, Y)> {
        let (parameters, values) = self.at(point)?;
        let (mut model, mut start) = (model.clone(), start.clone());
        parameters.into_iter().for_each(|(index, value)| model.set_parameter(index, value));
        start.as_mut().copy_from_slice(&values);
        Ok((model, start))
    }

    fn changes(&self, values: &InputValues) -> (Changes, Vec<f64>) {
        let parameters = self.model_inputs().filter_map(|input| match input {
            Input::Parameter(index) => Some((index, values.get(input).value())),
            Input::Start { .. } => None,
        });
        (parameters.collect(), values.start.iter().map(|x| x.value()).collect())
    }

    fn model_inputs(&self) -> impl Iterator<Item = Input> {
        let is_extra = |input| matches!(input, Input::Parameter(i) if i >= self.model_parameters);
        self.inputs.assigned().into_iter().filter(move |&input| !is_extra(input))
    }

    /// Solves through `times`, with derivatives if the unknowns to differentiate `by` are given.
    pub fn solve(
        &self,
        point: &[f64],
        by: Option<&Unknowns>,
        times: &[f64],
        method: &Adaptive<Auto>,
    ) -> Result<Trajectory> {
        let values = self.inputs.at(point, None)?;
        let sizes = by.map_or(Vec::new(), |unknowns| unknowns.sizes(point));
        let mut seeded = Vec::new();
        for unknown in self.inputs.unknowns().filter(|_| by.is_some()) {
            seeded.push((unknown, self.inputs.at(point, Some(unknown))?));
        }

        // The sensitivities are taken in the model's inputs, and the chain rule does the rest.
        let (mut directions, mut scales) = (Vec::new(), Vec::new());
        for input in self.model_inputs() {
            let changes = seeded.iter().map(|(i, at)| (at.get(input).slope() * sizes[*i]).abs());
            let change: f64 = changes.sum();
            if change > 0.0 {
                directions.push(input);
                scales.push(change.max(values.get(input).value().abs()));
            }
        }
        let derivative = |at: InputValues| {
            let rates = directions.iter().map(|&input| at.get(input).slope()).enumerate();
            let directions = rates.filter(|&(_, rate)| rate != 0.0).collect();
            Derivative { directions, parameters: at.parameters }
        };

        let (parameters, start) = self.changes(&values);
        let (model, tallies) = (&*self.model.with_values(&parameters), &self.tallies);
        let variation = Variation { model, directions: &directions, scales: &scales, tallies };
        Ok(Trajectory {
            tangents: variation.solve(self.start_time, &start, times, method)?,
            values: derivative(values),
            derivatives: seeded.into_iter().map(|(i, at)| (i, derivative(at))).collect(),
        })
    }
}

impl Trajectory {
    pub fn time(&self, at: usize) -> f64 {
        self.tangents.times()[at]
    }

    /// Writes the state at the time with index `at`.
    pub fn read_state(&self, at: usize, by: &Derivative, state: &mut Vec<Differentiable>) {
        let compartment = |i| by.chain(|direction| self.tangents.state(at, i, direction));
        state.clear();
        state.extend((0..self.tangents.compartments()).map(compartment));
    }

    /// The amount along a tally's flows between the times with two indices.
    pub fn amount(
        &self,
        (from, to): (usize, usize),
        tally: usize,
        by: &Derivative,
    ) -> Differentiable {
        by.chain(|direction| self.tangents.amount(from..to, tally, direction))
    }
}

impl Derivative {
    fn chain(&self, along: impl Fn(Option<usize>) -> Dual) -> Differentiable {
        let parts = self.directions.iter().map(|&(direction, rate)| {
            let part = along(Some(direction));
            Dual::new(part.value(), rate * part.slope())
        });
        let sum = parts.reduce(|sum, part| Dual::new(sum.value(), sum.slope() + part.slope()));
        Num(sum.unwrap_or_else(|| Dual::constant(along(None).value())))
    }
}
