//! Everything about a stratified model that does not change with its parameters.

use std::sync::OnceLock;

use super::axis::Strata;
use super::diagonals::Diagonals;
use super::mixing::Mixing;
use super::outline::Outline;
use super::parameters::Parameters;
use super::plan::Plan;
use super::transfers::{Births, Route, Router};
use super::weights::MAX_COMPARTMENTS;
use crate::error::{Result, require, require_at_most};
use crate::system::{Axes, Names};

/// Strata × parameters and transfers' rates. Each takes 12 bytes.
const MAX_LOCALS: usize = 100_000_000;

/// The index of a compartment is that in the base model, times `strata`, plus its stratum. So the
/// strata of one compartment are neighbours, and can fill a vector.
#[derive(Debug)]
pub(super) struct Layout {
    pub axes: Vec<Strata>,
    /// How many strata the axes make together.
    pub strata: usize,
    pub names: Names,
    pub parameters: Parameters,
    pub mixings: Vec<Mixing>,
    pub plan: Plan,
    pub births: Births,
    /// Sorted by the stratum that they are reported with.
    pub routes: Vec<Route>,
    /// Where each stratum's routes start, and where the last one's end.
    route_starts: Vec<usize>,
    diagonals: OnceLock<Diagonals>,
}

impl Layout {
    pub fn new(base: &Outline, axes: Vec<Strata>) -> Result<Self> {
        let strata = count_strata(base, &axes)?;
        let all_axes = named_axes(base, &axes)?;
        let parameters = Parameters::new(base, &axes, strata)?;

        let (mut mixings, mut routes, mut births) = (Vec::new(), Vec::new(), Births::new(base));
        // A base model with strata of its own puts its axes first.
        for (own, axis) in axes.iter().zip(all_axes.axes().len() - axes.len()..) {
            let mut add = || {
                let stride = all_axes.stride(axis);
                for mixing in Mixing::along(own, stride, base, &parameters)? {
                    mixing.join(&mut mixings);
                }
                births.add(own, stride, strata, base)?;
                let (axes, parameters, routes) = (&all_axes, &parameters, &mut routes);
                Router { axes, axis, parameters, strata, routes }.add(own)
            };
            add().map_err(|error| own.blame(error))?;
        }

        let stratum_of = |route: &Route| route.to.unwrap_or(route.from) as usize % strata;
        routes.sort_by_key(|route| (stratum_of(route), route.from as usize % strata, route.from));
        let start_of = |stratum| routes.partition_point(|route| stratum_of(route) < stratum);
        Ok(Self {
            names: match axes.is_empty() {
                true => base.compartments.clone(),
                false => Names::stratified(all_axes),
            },
            plan: Plan::new(base, &mixings, &parameters, strata),
            route_starts: (0..=strata).map(start_of).collect(),
            diagonals: OnceLock::new(),
            axes,
            strata,
            parameters,
            mixings,
            births,
            routes,
        })
    }

    /// The routes that lead into a stratum, or from it to the outside.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn routes_into(&self, stratum: usize) -> &[Route] {
        &self.routes[self.route_starts[stratum]..self.route_starts[stratum + 1]]
    }

    /// The routes as vectors take them. Ensembles and analyses never need this.
    pub fn diagonals(&self) -> &Diagonals {
        self.diagonals.get_or_init(|| Diagonals::new(&self.routes, self.names.len()))
    }

    /// Whether two layouts of one base model differ only in the first values of parameters.
    pub fn has_flows_of(&self, other: &Self) -> bool {
        self.parameters.has_slots_of(&other.parameters)
            && (&self.names, &self.births) == (&other.names, &other.births)
            && (&self.mixings, &self.routes) == (&other.mixings, &other.routes)
    }

    /// A stratum's name on each axis, such as `elder,yes`.
    pub fn stratum_name(&self, stratum: usize) -> String {
        let all = self.names.axes().map(|axes| axes.strata_of(stratum)).unwrap_or_default();
        all[all.len() - self.axes.len()..].join(",")
    }
}

/// How many strata there are, once the axes are known to be sound and within the limits.
fn count_strata(base: &Outline, axes: &[Strata]) -> Result<usize> {
    let (mut strata, mut locals) = (1_usize, base.values.len());
    for own in axes {
        let size = own.axis.strata.len();
        let mut check = || {
            require(size > 0, "the number of strata", 0.0, "at least 1")?;
            own.fault.clone().map_or(Ok(()), Err)?;
            strata = strata.saturating_mul(size);
            locals += own.transfers.len();
            let compartments = strata.saturating_mul(base.compartments.len().max(1));
            require_at_most(MAX_COMPARTMENTS, compartments, "compartments", "use fewer strata")?;
            let unit = "pairs of a stratum and a parameter or transfer";
            let remedy = "use fewer strata, or one `migration` in place of many transfers";
            require_at_most(MAX_LOCALS, strata.saturating_mul(locals), unit, remedy)
        };
        check().map_err(|error| own.blame(error))?;
    }
    Ok(strata)
}

fn named_axes(base: &Outline, axes: &[Strata]) -> Result<Axes> {
    let plain = || Axes::new(base.compartments.iter().map(str::to_owned).collect());
    let mut all = base.compartments.axes().cloned().unwrap_or_else(plain);
    for own in axes {
        all.push(own.axis.clone()).map_err(|error| own.blame(error))?;
    }
    Ok(all)
}
