//! How R0 and equilibria respond to each parameter.

use std::fmt;
use std::ops::Index;

use super::Equilibrium;
use super::disease_free::DiseaseFree;
use super::field::{Field, Variable, gather, scatter};
use super::matrix::Matrix;
use super::network::{Network, generic_state};
use super::text::write_table;
use super::totals::Totals;
use super::transmission::{Transmission, new_infections};
use crate::compartmental::Model;
use crate::error::{AnalysisError, Error, Result};
use crate::methods::all_finite;
use crate::slices::{dot, largest};
use crate::system::Names;

/// Reproduction numbers closer than this, relatively, are tied.
const TIE: f64 = 1e-11;

/// For each parameter p, the elasticity (p / q) ∂q/∂p of a quantity q: the percentage by which q
/// changes when p rises by one percent.
///
/// Index it by a parameter's name, which panics if there is none, or use [`get`](Self::get).
#[derive(Clone, Debug, PartialEq)]
pub struct Elasticities {
    names: Names,
    values: Vec<f64>,
}

impl Elasticities {
    fn new(field: &Field<'_>, quantity: f64, gradient: &[f64]) -> Result<Self> {
        let relative = |(p, slope): (&f64, &f64)| p * (slope / quantity) + 0.0;
        let values: Vec<_> = field.parameters.iter().zip(gradient).map(relative).collect();
        let names = field.parameter_names.clone();
        if all_finite(&values) { Ok(Self { names, values }) } else { Err(degenerate()) }
    }

    /// The elasticity with respect to a parameter, if there is one of that name.
    #[must_use]
    pub fn get(&self, parameter: &str) -> Option<f64> {
        self.names.position(parameter).map(|index| self.values[index])
    }

    /// Names and elasticities, in the model's order.
    #[must_use]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, f64)> {
        self.names.iter().zip(self.values.iter().copied())
    }

    /// Names and elasticities, the largest in magnitude first.
    #[must_use]
    pub fn ranked(&self) -> Vec<(&str, f64)> {
        let mut ranked: Vec<_> = self.iter().collect();
        // Rounding error does not decide between equals.
        let size = |value: f64| value.abs() as f32;
        ranked.sort_by(|a, b| size(b.1).total_cmp(&size(a.1)));
        ranked
    }
}

impl Index<&str> for Elasticities {
    type Output = f64;

    #[track_caller]
    fn index(&self, parameter: &str) -> &f64 {
        match self.names.find("parameter", parameter) {
            Ok(index) => &self.values[index],
            Err(error) => panic!("{error}"),
        }
    }
}

impl fmt::Display for Elasticities {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let row = |(name, value): (&str, f64)| {
            let shown = if value.abs() < 5e-5 { "0.0000".into() } else { format!("{value:+.4}") };
            vec![name.to_owned(), shown]
        };
        write_table(formatter, &self.ranked().into_iter().map(row).collect::<Vec<_>>())
    }
}

/// The elasticities of [`r0`](super::r0), exact to rounding. They include the shift of the
/// disease-free state, with the totals of a closed population held fixed.
///
/// # Errors
/// As for [`r0`](super::r0); and if R0 is 0, or two strains tie for it.
pub fn r0_elasticities(model: &impl Model, state: &[f64]) -> Result<Elasticities> {
    r0_elasticities_of(&Field::new(model, state)?, state)
}

pub(super) fn r0_elasticities_of(field: &Field<'_>, state: &[f64]) -> Result<Elasticities> {
    let (r0, gradient) = r0_gradient(field, state)?;
    Elasticities::new(field, r0, &gradient)
}

/// R0, and its derivative by each parameter.
fn r0_gradient(field: &Field<'_>, state: &[f64]) -> Result<(f64, Vec<f64>)> {
    let free = DiseaseFree::find(field, state)?;
    let infected = field.infected();
    let transmission = Transmission::at(field, &free.state, &infected)?;
    let mut cycles = transmission.cycles()?;
    let r0 = cycles.iter().fold(0.0, |most, cycle| cycle.1.max(most));
    if r0 == 0.0 {
        return Err(AnalysisError::ZeroR0.into());
    }
    cycles.retain(|cycle| cycle.1 >= r0 * (1.0 - TIE));
    if cycles.len() == 1 {
        return Ok((r0, radius_gradient(field, &free, &transmission, &infected, r0)?));
    }
    // A tie is no corner if every parameter moves the tied alike, as in identical patches.
    let own_gradient = |(cycle, radius): &(Vec<usize>, f64)| {
        let members: Vec<_> = cycle.iter().map(|&i| infected[i]).collect();
        radius_gradient(field, &free, &transmission.block(cycle), &members, *radius)
    };
    let gradient = own_gradient(&cycles[0])?;
    for other in &cycles[1..] {
        let pairs = gradient.iter().zip(own_gradient(other)?).zip(&field.parameters);
        if largest(&pairs.map(|((a, b), p)| (a - b) * p).collect::<Vec<_>>()) > 1e-9 * r0 {
            let [first, second] = [&cycles[0], other].map(|cycle| field.name(infected[cycle.0[0]]));
            return Err(AnalysisError::Tie { first, second, r0 }.into());
        }
    }
    Ok((r0, gradient))
}

/// With F x = R V x and wᵀF = R wᵀV, a change in R is wᵀ(dF − R dV) x / wᵀV x.
fn radius_gradient(
    field: &Field<'_>,
    free: &DiseaseFree,
    transmission: &Transmission,
    members: &[usize],
    radius: f64,
) -> Result<Vec<f64>> {
    let right = transmission.dominant_vector(radius)?;
    let left = transmission.transposed().dominant_vector(radius)?;
    let norm = dot(&left, &transmission.v.times(&right));
    let (mut x, mut w) = (vec![0.0; field.len()], vec![0.0; field.len()]);
    scatter(&mut x, members, &right);
    scatter(&mut w, members, &left);

    let value = |end: Option<usize>| end.map_or(0.0, |i| w[i] / norm);
    let weights: Vec<_> = (field.flows.iter().zip(new_infections(field, &field.infected())))
        .map(|(flow, is_new)| {
            (value(flow.to) - value(flow.from)) * if is_new { 1.0 } else { radius }
        })
        .collect();
    let direct = |by| Ok(dot(&weights, &field.curvatures(&free.state, &x, by)?));

    let by_state = free.members.iter().map(|&i| direct(Variable::Compartment(i)));
    let by_state: Vec<_> = by_state.collect::<Result<_>>()?;
    let rest = Rest { field, state: &free.state, members: &free.members };
    let mut gradient = rest.gradient(&free.totals, &free.jacobian, &by_state)?;
    for (index, slope) in gradient.iter_mut().enumerate() {
        *slope += direct(Variable::Parameter(index))?;
    }
    if all_finite(&gradient) { Ok(gradient) } else { Err(degenerate()) }
}

/// The elasticities of one compartment of an equilibrium of `model`, with the totals of a closed
/// population held fixed. Those of an empty compartment, or of one that only counts, are 0.
///
/// # Errors
/// If there is no such compartment, or `equilibrium` is not this model's, or it lies on a fold.
pub fn equilibrium_elasticities(
    model: &impl Model,
    equilibrium: &Equilibrium,
    compartment: &str,
) -> Result<Elasticities> {
    let state = equilibrium.state();
    compartment_elasticities(&Field::new(model, state)?, state, compartment)
}

fn compartment_elasticities(field: &Field<'_>, state: &[f64], name: &str) -> Result<Elasticities> {
    let compartment = field.names.find("compartment", name)?;
    let network = Network::at(field, &generic_state(state, 0, |_| true));
    let members = field.select(|i| state[i] > 0.0 && !network.is_tally[i]);
    let local = field.linearise(state, &members)?;
    if let Some(i) = local.unbalanced(&gather(state, &members), 1e-9) {
        return Err(AnalysisError::NotAnEquilibrium { compartment: field.name(members[i]) }.into());
    }
    if !members.contains(&compartment) {
        return Elasticities::new(field, 1.0, &vec![0.0; field.parameters.len()]);
    }
    let by_state: Vec<_> = members.iter().map(|&i| f64::from(i == compartment)).collect();
    let totals = Totals::of(field, state, &members)?;
    let rest = Rest { field, state, members: &members };
    Elasticities::new(
        field,
        state[compartment],
        &rest.gradient(&totals, &local.jacobian, &by_state)?,
    )
}

/// Compartments that stay at rest as the parameters change.
struct Rest<'a> {
    field: &'a Field<'a>,
    state: &'a [f64],
    members: &'a [usize],
}

impl Rest<'_> {
    /// How a quantity changes with each parameter through the members, given its derivatives by
    /// them. One adjoint solve serves all parameters.
    fn gradient(&self, totals: &Totals, jacobian: &Matrix, by_state: &[f64]) -> Result<Vec<f64>> {
        let Self { field, state, members } = *self;
        if largest(by_state) == 0.0 {
            return Ok(vec![0.0; field.parameters.len()]);
        }
        let bordered = totals.border_in_proportion(jacobian, &gather(state, members));
        let adjoint = bordered.transposed().factorise().solve(by_state).ok_or_else(degenerate)?;
        let through_members = |index| {
            let slopes = field.slopes(state, Variable::Parameter(index))?;
            Ok(-dot(&adjoint, &field.accumulate(&slopes, members).0))
        };
        (0..field.parameters.len()).map(through_members).collect()
    }
}

fn degenerate() -> Error {
    AnalysisError::Degenerate { quantity: "the elasticities" }.into()
}
