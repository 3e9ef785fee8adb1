//! The two-patch model with any number of patches, a migration matrix, births and deaths.

mod patch;
mod renumbered;
#[cfg(feature = "serde")]
mod stored;

use std::cell::Cell;
use std::sync::Arc;

pub use patch::Incidence;
use patch::Patch;
use renumbered::{InPatch, Numbering};

use super::closed_form::amount;
use crate::compartmental::{Context, Model, derivative};
use crate::error::{Result, require, require_length};
use crate::strata::{Strata, Stratified, Weights};
use crate::support::arguments::{Reals, listed};
use crate::system::Names;

// Parameters come in threes: those that all patches share, then each patch's own.
const SHARED: [&str; 3] = ["gamma", "delta", "mobility"];
const OWN: [&str; 3] = ["beta", "recruitment", "mu"];
const MOBILITY: usize = 2;
/// Fewer patches do not repay the fixed cost of putting them in vectors.
const FEWEST_IN_VECTORS: usize = 16;
/// From here on, vectors serve an ensemble better across the patches of each run than across runs.
const FEWEST_ALONE: usize = 100;

thread_local! {
    /// Room for the slopes, in the order of the stratified model.
    static SLOPES: Cell<Vec<f64>> = const { Cell::new(Vec::new()) };
}

/// HIV in any number of patches joined by migration.
///
/// With m(j, k) the rate at which each person in patch j moves to patch k, and
/// M(X)ⱼ = `mobility`·Σₖ (m(k, j)·Xₖ − m(j, k)·Xⱼ):
///
/// ```text
/// Sⱼ′ = Λⱼ − λⱼSⱼ − μⱼSⱼ + M(S)ⱼ
/// Iⱼ′ = λⱼSⱼ − (γ + μⱼ)Iⱼ + M(I)ⱼ
/// Aⱼ′ = γIⱼ − (δ + μⱼ)Aⱼ + M(A)ⱼ
/// ```
///
/// The compartments are `S1`, `I1`, `A1`, `S2` and so on. The parameters are `gamma`, `delta` and
/// `mobility`, which starts at 1, then `beta1`, `recruitment1` (Λ), `mu1`, `beta2` and so on.
/// Work grows with the patches and the non-zero migration rates. Two patches with no births or
/// deaths are [`TwoPatch`](super::TwoPatch). To join patches of your own model, see
/// [`strata`](crate::strata).
///
/// ```
/// use epiode::Ivp;
/// use epiode::methods::Auto;
/// use epiode::models::{Incidence, Patches};
///
/// // A city and two villages; the infection starts in the city.
/// let region = Patches::new(Incidence::Standard, [0.4, 0.1, 0.1], 0.125, 0.3)?
///     .with_migration(&[[0.0, 0.01, 0.01], [0.1, 0.0, 0.0], [0.1, 0.0, 0.0]])?
///     .with_births([2000.0, 200.0, 200.0])?
///     .with_deaths([0.02; 3])?;
/// let start = [[1e5, 100.0, 0.0], [1e4, 0.0, 0.0], [1e4, 0.0, 0.0]].concat();
/// let end = Ivp::new(&region, (0.0, 30.0), start).final_state(Auto.adaptive())?;
/// assert!(end[4] > 100.0); // I2
/// # Ok::<(), epiode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Patches {
    model: Stratified<Patch>,
    /// Each route's origin, destination and rate, in the order of the destinations.
    routes: Arc<[(usize, usize, f64)]>,
    numbering: Arc<Numbering>,
    compartment_names: Names,
    parameter_names: Names,
}

impl Patches {
    /// One patch for each transmission rate in `beta`, with no migration, births or deaths.
    /// Infection progresses to AIDS at the rate `gamma`, and AIDS kills at the rate `delta`.
    ///
    /// # Errors
    /// `beta` is empty, or a rate is negative or not finite.
    pub fn new(incidence: Incidence, beta: impl Reals, gamma: f64, delta: f64) -> Result<Self> {
        let beta = listed(beta);
        let count = beta.len();
        require(count > 0, "the number of patches", 0.0, "at least 1")?;
        let (gamma, delta) = (amount("gamma", gamma)?, amount("delta", delta)?);
        let numbered = |stems: [&'static str; 3]| {
            (1..=count).flat_map(move |patch| stems.map(|stem| format!("{stem}{patch}")))
        };
        let mut model = Self {
            model: join(Patch::new(incidence), &Weights::sparse(count, [])?)?,
            routes: Arc::default(),
            numbering: Arc::new(Numbering::new(count)),
            compartment_names: numbered(["S", "I", "A"]).collect(),
            parameter_names: SHARED.map(String::from).into_iter().chain(numbered(OWN)).collect(),
        };
        model.set_parameter(0, gamma);
        model.set_parameter(1, delta);
        model.with_own(0, &beta)
    }

    /// Sets migration from a square matrix: each person in patch `j` moves to patch `k` at the rate
    /// `rates[j][k]`. The diagonal is ignored.
    ///
    /// # Errors
    /// The matrix has the wrong shape, or a rate off the diagonal is negative or not finite.
    pub fn with_migration(self, rates: &[impl AsRef<[f64]>]) -> Result<Self> {
        let count = self.patch_count();
        require_length("the migration matrix", rates.len(), count)?;
        for row in rates {
            require_length("a row of the migration matrix", row.as_ref().len(), count)?;
        }
        self.with_routes(rates.iter().enumerate().flat_map(|(from, row)| {
            row.as_ref().iter().enumerate().map(move |(to, &rate)| (from, to, rate))
        }))
    }

    /// Sets migration from the matrix's non-zero entries, as `(from, to, rate)` with patches
    /// counted from 0. Repeated routes add up.
    ///
    /// # Errors
    /// A patch does not exist, or a rate is negative or not finite.
    pub fn with_routes(
        mut self,
        routes: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self> {
        let mut leaving = vec![0.0; self.patch_count()];
        let mut kept = Vec::new();
        for (from, to, rate) in routes {
            let (last, limit) = (from.max(to), "below the number of patches, counting from 0");
            require(last < leaving.len(), "a route's patch", last as f64, limit)?;
            if from != to && amount("a migration rate", rate)? > 0.0 {
                leaving[from] = amount("the total rate out of a patch", leaving[from] + rate)?;
                kept.push((from, to, rate));
            }
        }
        let matrix = Weights::sparse(leaving.len(), kept)?;
        let mut routes: Vec<_> = matrix.entries().collect();
        routes.sort_by_key(|&(from, to, _)| (to, from));
        self.routes = routes.into();
        let mut joined = join(*self.model.base(), &matrix)?;
        for index in 0..joined.parameter_count() {
            joined.set_parameter(index, self.model.parameter(index));
        }
        self.model = joined;
        Ok(self)
    }

    /// Sets Λ, the people born into each patch per unit of time, all of them susceptible.
    ///
    /// # Errors
    /// There is not one value for each patch, or one is negative or not finite.
    pub fn with_births(self, recruitment: impl Reals) -> Result<Self> {
        self.with_own(1, &listed(recruitment))
    }

    /// Sets μ, the death rate from other causes in each patch.
    ///
    /// # Errors
    /// There is not one value for each patch, or one is negative or not finite.
    pub fn with_deaths(self, mu: impl Reals) -> Result<Self> {
        self.with_own(2, &listed(mu))
    }

    /// How many patches there are.
    #[inline]
    #[must_use]
    pub fn patch_count(&self) -> usize {
        self.compartment_names.len() / 3
    }

    fn with_own(mut self, which: usize, values: &[f64]) -> Result<Self> {
        require_length(OWN[which], values.len(), self.patch_count())?;
        for (patch, &value) in values.iter().enumerate() {
            self.set_parameter(3 * (patch + 1) + which, amount(OWN[which], value)?);
        }
        Ok(self)
    }

    /// The sums of the flows, a patch at a time. `parameter` takes the stratified model's indices.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn sum_by_patch(&self, t: f64, y: &[f64], parameter: impl Fn(usize) -> f64, dydt: &mut [f64]) {
        let (y, dydt) = (y.as_chunks::<3>().0, dydt.as_chunks_mut::<3>().0);
        let (count, shared) = (y.len(), [parameter(0), parameter(1)]);
        for (patch, (y, dydt)) in y.iter().zip(&mut *dydt).enumerate() {
            let own = |kind| parameter(2 + kind * count + patch);
            let values = [shared[0], shared[1], own(0), own(1), own(2)];
            derivative(self.model.base(), t, |i| y[i], |j| values[j], dydt);
        }
        let mobility = parameter(2 + 3 * count);
        for &(from, to, rate) in &*self.routes {
            let moving = y[from].map(|size| mobility * rate * size);
            (0..3).for_each(|kind| dydt[from][kind] -= moving[kind]);
            (0..3).for_each(|kind| dydt[to][kind] += moving[kind]);
        }
    }
}

/// A copy of `patch` for each row of the migration matrix, with zero for its own parameters.
fn join(patch: Patch, migration: &Weights) -> Result<Stratified<Patch>> {
    let count = migration.size();
    let places = Strata::new("patch", (1..=count).map(|patch| patch.to_string()));
    let places = OWN.iter().fold(places, |places, own| places.values(own, vec![0.0; count]));
    Stratified::new(patch).by(places.migration("mobility", migration))
}

impl Model for Patches {
    fn compartment_names(&self) -> Names {
        self.compartment_names.clone()
    }

    fn parameter_names(&self) -> Names {
        self.parameter_names.clone()
    }

    #[inline]
    fn compartment_count(&self) -> usize {
        self.model.compartment_count()
    }

    #[inline]
    fn parameter_count(&self) -> usize {
        self.model.parameter_count()
    }

    #[inline]
    fn is_infected(&self, compartment: usize) -> bool {
        self.model.base().is_infected(compartment % 3)
    }

    #[inline]
    fn parameter(&self, index: usize) -> f64 {
        self.model.parameter(self.numbering.inner_parameters[index])
    }

    #[inline]
    fn set_parameter(&mut self, index: usize, value: f64) {
        self.model.set_parameter(self.numbering.inner_parameters[index], value);
    }

    #[inline]
    fn is_quicker_alone(&self) -> bool {
        self.patch_count() >= FEWEST_ALONE
    }

    fn shares_flows_with(&self, other: &Self) -> bool {
        self.model.base().shares_flows_with(other.model.base())
            && self.patch_count() == other.patch_count()
            && (Arc::ptr_eq(&self.routes, &other.routes) || self.routes == other.routes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flows<C: Context>(&self, cx: &mut C) {
        let (mobility, mut routes) = (cx.parameter(MOBILITY), &self.routes[..]);
        for patch in 0..self.patch_count() {
            self.model.base().flows(&mut InPatch { cx, first: 3 * patch });
            while let [(from, to, rate), later @ ..] = routes
                && *to == patch
            {
                let rate = mobility * *rate;
                for (kind, label) in ["m * S", "m * I", "m * A"].into_iter().enumerate() {
                    let (from, to) = (3 * from + kind, 3 * to + kind);
                    cx.flow(Some(from), Some(to), rate * cx.state(from), label);
                }
                routes = later;
            }
        }
    }

    #[inline(never)]
    fn sum_flows(
        &self,
        t: f64,
        y: &[f64],
        adjust: Option<impl Fn(usize, f64) -> f64>,
        dydt: &mut [f64],
    ) -> bool {
        let (size, outer) = (self.compartment_count(), &self.numbering.outer_parameters);
        let (y, dydt) = (&y[..size], &mut dydt[..size]);
        if size < 3 * FEWEST_IN_VECTORS {
            let own = |index| self.model.parameter(index);
            match adjust {
                Some(adjust) => self.sum_by_patch(t, y, |j| adjust(outer[j], own(j)), dydt),
                None => self.sum_by_patch(t, y, own, dydt),
            }
            return true;
        }
        let mut slopes = SLOPES.try_with(Cell::take).unwrap_or_default();
        slopes.resize(size, 0.0);
        // Until the slopes are ready, `dydt` holds the state in the stratified model's order.
        renumbered::by_compartment(y, dydt);
        let adjust = adjust.map(|adjust| move |index: usize, own| adjust(outer[index], own));
        let is_summed = self.model.sum_flows(t, dydt, adjust, &mut slopes);
        renumbered::by_patch(&slopes, dydt);
        // A thread that is ending has nowhere to keep them.
        let _ = SLOPES.try_with(|kept| kept.set(slopes));
        is_summed
    }
}

crate::ode_system!(Patches);
