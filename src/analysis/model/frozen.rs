//! A model's rates and their exact derivatives, at one time and one set of parameter values.

use std::sync::Arc;

use crate::compartmental::{DynModel, Flow, Model, Point, infected_flags};
use crate::error::{AnalysisError, Error, Result, require_at_most, require_length};
use crate::linalg::{Entry, SHARED, SparseMatrix};
use crate::methods::all_finite;
use crate::scalar::Dual;
use crate::structure::{Inputs, Progression, SlopeBuffers, Slopes, progressions};
use crate::system::Names;

const MAX_COMPARTMENTS: usize = 200_000;
/// The most rows of a dense matrix. Work on one grows as the cube of this.
pub(crate) const MOST_DENSE: usize = 2000;
/// Up to this many compartments, it is quickest to try each in turn.
pub(crate) const SMALL: usize = 48;
/// What is left of terms that cancel, relative to their size.
pub(crate) const ROUNDING: f64 = 2e-13;

/// What a derivative is taken by.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Variable {
    Compartment(usize),
    Parameter(usize),
}

/// A model at one time and one set of parameter values.
#[derive(Clone)]
pub(crate) struct FrozenModel<'a> {
    model: &'a dyn DynModel,
    pub names: Names,
    pub parameter_names: Names,
    pub is_infected: Vec<bool>,
    pub flows: Vec<Flow>,
    pub parameters: Vec<f64>,
    pub time: f64,
    /// The flows from outside that are really progress from an infected compartment.
    pub progressions: Vec<Progression>,
    /// How to differentiate a model that is not small.
    slopes: Option<Arc<Slopes>>,
}

/// The equations of some compartments, and their derivatives by the same compartments.
pub(crate) struct Linearisation {
    pub net: Vec<f64>,
    pub jacobian: SparseMatrix,
    /// `net` with every flow counted as positive: the size that its rounding error is relative to.
    pub turnover: Vec<f64>,
    /// The same for `jacobian`.
    pub gross: SparseMatrix,
}

impl<'a> FrozenModel<'a> {
    /// Checks the model and the state that comes with it.
    pub fn new(model: &'a impl Model, state: &[f64]) -> Result<Self> {
        let remedy = "merge groups or patches before analysing the model";
        require_at_most(MAX_COMPARTMENTS, model.compartment_count(), "compartments", remedy)?;
        model.check()?;
        let mut frozen = Self {
            model,
            names: model.compartment_names(),
            parameter_names: model.parameter_names(),
            is_infected: infected_flags(model),
            flows: model.flow_list(),
            parameters: model.parameter_list(),
            time: 0.0,
            progressions: Vec::new(),
            slopes: None,
        };
        frozen.check(state)?;
        frozen.progressions =
            progressions(&frozen.flows, &frozen.is_infected, &|| model.structure());
        frozen.slopes =
            (frozen.len() > SMALL).then(|| Arc::new(Slopes::new(&frozen.model.structure())));
        Ok(frozen)
    }

    fn check(&self, state: &[f64]) -> Result<()> {
        require_length("state", state.len(), self.len())?;
        // A solver may leave a compartment that has emptied a little below zero.
        let floor = -1e-8 * state.iter().copied().filter(|y| y.is_finite()).fold(0.0, f64::max);
        if let Some(i) = state.iter().position(|&y| !(y.is_finite() && y >= floor)) {
            let (compartment, value) = (self.name(i), state[i]);
            return Err(AnalysisError::InvalidState { compartment, value }.into());
        }
        if self.is_infected.contains(&true) {
            Ok(())
        } else {
            Err(AnalysisError::NoInfected.into())
        }
    }

    pub fn len(&self) -> usize {
        self.is_infected.len()
    }

    pub fn name(&self, compartment: usize) -> String {
        self.names[compartment].to_owned()
    }

    /// The compartments that pass a test.
    pub fn select(&self, keep: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.len()).filter(|&i| keep(i)).collect()
    }

    pub fn infected(&self) -> Vec<usize> {
        self.select(|i| self.is_infected[i])
    }

    /// A flow as it is declared.
    pub fn describe(&self, flow: usize) -> String {
        format!("{}: {}", self.flows[flow].ends(&self.names), self.flows[flow].label)
    }

    /// The rate of each flow, finite or not.
    pub fn raw_rates(&self, state: &[f64]) -> Vec<f64> {
        let mut rates = vec![0.0; self.flows.len()];
        let at = Point { time: self.time, state, parameters: &self.parameters };
        self.model.rates(at, &mut rates);
        rates
    }

    pub fn rates(&self, state: &[f64]) -> Result<Vec<f64>> {
        self.finite(self.raw_rates(state))
    }

    /// Whether each flow enters `members` from elsewhere, and so is a new infection of theirs.
    pub fn new_infections(&self, members: &[usize]) -> Vec<bool> {
        let inside = |end: Option<usize>| end.is_some_and(|i| members.binary_search(&i).is_ok());
        let mut is_new: Vec<_> =
            self.flows.iter().map(|flow| inside(flow.to) && !inside(flow.from)).collect();
        self.progressions
            .iter()
            .for_each(|found| is_new[found.flow] &= !inside(Some(found.source)));
        is_new
    }

    /// Refuses a model in which some flow is a new infection only in part.
    pub fn require_distinct_infections(&self) -> Result<()> {
        self.progressions
            .iter()
            .try_for_each(|found| found.require_whole(&self.flows, |i| &self.names[i]))
    }

    /// The derivative of each flow's rate.
    pub fn slopes(&self, state: &[f64], by: Variable) -> Result<Vec<f64>> {
        self.finite(self.raw_slopes(state, by))
    }

    /// The derivatives by some compartments, finite or not, with a row for each flow.
    pub fn slopes_by(&self, state: &[f64], compartments: &[usize]) -> SparseMatrix {
        if let Some(slopes) = &self.slopes {
            let at = Point { time: self.time, state, parameters: &self.parameters };
            let (mut matrix, positions) = (SparseMatrix::default(), self.positions(compartments));
            let is_sound =
                slopes.evaluate(Inputs::locked(at, &[]), &mut SlopeBuffers::default(), &mut matrix);
            matrix.change_columns(|j| positions[j].map(|_| (j, 1.0)));
            if is_sound && matrix.is_finite() {
                matrix.prune();
                return matrix;
            }
        }
        let column = |&by: &usize| {
            let values = self.raw_slopes(state, Variable::Compartment(by)).into_iter().enumerate();
            values.filter(|entry| entry.1 != 0.0).map(move |(flow, value)| (flow, by, value))
        };
        SparseMatrix::plain(self.flows.len(), compartments.iter().flat_map(column).collect())
    }

    /// What some rows of `slopes` add up to in each of `members`, as a square matrix. `factor` is
    /// that of each flow, or `None` to leave it out.
    pub fn accumulate_slopes(
        &self,
        slopes: &SparseMatrix,
        members: &[usize],
        factor: impl Fn(usize) -> Option<f64>,
    ) -> Result<SparseMatrix> {
        let (positions, mut entries) =
            (self.positions(members), Vec::<Entry>::with_capacity(2 * slopes.entries.len()));
        for &(flow, by, value) in &slopes.entries {
            let Some(factor) = factor(flow) else { continue };
            if !value.is_finite() {
                return Err(self.not_finite(flow));
            }
            let (Flow { from, to, .. }, value) = (self.flows[flow], factor * value);
            let column = if by >= SHARED { Some(by) } else { positions[by] };
            for (end, change) in [(from, -value), (to, value)] {
                entries.extend(end.and_then(|i| Some((positions[i]?, column?, change))));
            }
        }
        let mut matrix = slopes.with_rows(members.len(), Vec::new());
        matrix.change_columns(|j| Some((positions[j]?, 1.0)));
        Ok(SparseMatrix { entries, ..matrix })
    }

    /// Where each compartment is among `members`.
    fn positions(&self, members: &[usize]) -> Vec<Option<usize>> {
        let mut positions = vec![None; self.len()];
        members.iter().enumerate().for_each(|(position, &i)| positions[i] = Some(position));
        positions
    }

    fn raw_slopes(&self, state: &[f64], by: Variable) -> Vec<f64> {
        let along = |i| f64::from(by == Variable::Compartment(i));
        from_above(state, along, |state| {
            let mut numbers = self.seeded(state, by);
            let (at, rates) = self.split(&mut numbers);
            self.model.dual_rates(at, rates);
            rates.iter().map(|rate| rate.slope()).collect()
        })
    }

    /// The derivative of each flow's slope in the direction `along`.
    pub fn curvatures(&self, state: &[f64], along: &[f64], by: Variable) -> Result<Vec<f64>> {
        let curvatures = |state: &[f64]| {
            let numbers = self.seeded(state, by).into_iter();
            let mut numbers: Vec<_> = numbers.map(Dual::constant).collect();
            for (number, &slope) in numbers.iter_mut().zip(along) {
                *number = Dual::new(number.value(), Dual::constant(slope));
            }
            let (at, rates) = self.split(&mut numbers);
            self.model.nested_dual_rates(at, rates);
            rates.iter().map(|rate| rate.slope().slope()).collect()
        };
        self.finite(from_above(state, |i| along[i], curvatures))
    }

    /// What amounts along the flows add up to in each of `members`, net and gross.
    pub fn accumulate(&self, amounts: &[f64], members: &[usize]) -> (Vec<f64>, Vec<f64>) {
        let mut sums = vec![(0.0, 0.0); self.len()];
        for (flow, &amount) in self.flows.iter().zip(amounts).filter(|(_, a)| **a != 0.0) {
            for (end, change) in [(flow.from, -amount), (flow.to, amount)] {
                if let Some(i) = end {
                    sums[i] = (sums[i].0 + change, sums[i].1 + amount.abs());
                }
            }
        }
        members.iter().map(|&i| sums[i]).unzip()
    }

    pub fn linearise(&self, state: &[f64], members: &[usize]) -> Result<Linearisation> {
        self.linearise_scaled(state, members, &|_| 1.0)
    }

    /// The same, with each flow's rate times a constant `factor`.
    pub fn linearise_scaled(
        &self,
        state: &[f64],
        members: &[usize],
        factor: &dyn Fn(usize) -> f64,
    ) -> Result<Linearisation> {
        let mut rates = self.rates(state)?;
        rates.iter_mut().enumerate().for_each(|(flow, rate)| *rate *= factor(flow));
        let (net, turnover) = self.accumulate(&rates, members);
        let slopes = self.slopes_by(state, members);
        let jacobian = self.accumulate_slopes(&slopes, members, |flow| Some(factor(flow)))?;
        Ok(Linearisation { net, turnover, gross: jacobian.gross(), jacobian })
    }

    /// The state, the parameters, the time and room for the rates, in one list of dual numbers.
    fn seeded(&self, state: &[f64], by: Variable) -> Vec<Dual> {
        let length = state.len() + self.parameters.len() + 1 + self.flows.len();
        let mut numbers = Vec::with_capacity(length);
        numbers.extend(state.iter().chain(&self.parameters).map(|&value| Dual::constant(value)));
        numbers.resize(length, Dual::constant(self.time));
        let index = match by {
            Variable::Compartment(i) => i,
            Variable::Parameter(i) => state.len() + i,
        };
        numbers[index] = Dual::variable(numbers[index].value());
        numbers
    }

    fn split<'b, N: Copy>(&self, numbers: &'b mut [N]) -> (Point<'b, N>, &'b mut [N]) {
        let (state, rest) = numbers.split_at_mut(self.len());
        let (parameters, rest) = rest.split_at_mut(self.parameters.len());
        (Point { time: rest[0], state, parameters }, &mut rest[1..])
    }

    fn finite(&self, amounts: Vec<f64>) -> Result<Vec<f64>> {
        match amounts.iter().position(|amount| !amount.is_finite()) {
            None => Ok(amounts),
            Some(flow) => Err(self.not_finite(flow)),
        }
    }

    fn not_finite(&self, flow: usize) -> Error {
        AnalysisError::RateNotFinite { flow: self.describe(flow) }.into()
    }
}

/// The `derivatives` at `state`. Where one is not finite, this is its limit as empty compartments
/// are approached from the direction `along`, if it has one.
///
/// The chain rule meets 0 · ∞ in `i / (1 + i.powf(0.7))` at 0, though the slope there is plainly 1.
fn from_above(
    state: &[f64],
    along: impl Fn(usize) -> f64,
    derivatives: impl Fn(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let mut values = derivatives(state);
    if all_finite(&values) {
        return values;
    }
    // The second distance is the square of the first, and so is its error. The square of the
    // second does not underflow.
    let [near, nearer] = [1e-75, 1e-150].map(|distance| {
        let moved =
            |(i, &size): (usize, &f64)| if size == 0.0 { distance * along(i) } else { size };
        derivatives(&state.iter().enumerate().map(moved).collect::<Vec<_>>())
    });
    for ((value, near), nearer) in values.iter_mut().zip(near).zip(nearer) {
        if value.is_finite() || !near.is_finite() {
            continue;
        }
        if (nearer - near).abs() <= 1e-6 * near.abs() {
            *value = nearer;
        } else if nearer.abs() <= 1e-6 * near.abs() {
            *value = 0.0;
        }
    }
    values
}

impl Linearisation {
    /// For each equation, the size of the terms that cancel at an equilibrium. The derivatives
    /// reveal those that cancel inside one rate, as in `b * (1 - s)`.
    pub fn magnitudes(&self, sizes: &[f64]) -> Vec<f64> {
        self.gross.times(sizes).iter().zip(&self.turnover).map(|(a, b)| a + b).collect()
    }

    /// The Jacobian for relative changes in `sizes`, with each row over its magnitude; and those.
    pub fn relative(&self, sizes: &[f64]) -> (SparseMatrix, Vec<f64>) {
        // A compartment that nothing enters or leaves is a total of its own.
        let (mut matrix, mut scales) = (self.jacobian.clone(), self.magnitudes(sizes));
        scales.iter_mut().for_each(|scale| *scale = scale.max(f64::MIN_POSITIVE));
        matrix.change_columns(|j| Some((j, sizes[j])));
        matrix.divide_rows(|i| scales[i]);
        (matrix, scales)
    }

    /// The first equation whose imbalance is more than `tolerance` of its terms.
    pub fn unbalanced(&self, sizes: &[f64], tolerance: f64) -> Option<usize> {
        let balanced = |(net, size): (&f64, f64)| size.is_finite() && net.abs() <= tolerance * size;
        self.net.iter().zip(self.magnitudes(sizes)).position(|row| !balanced(row))
    }
}
