//! The flows inside one patch.

use crate::compartmental::{Context, Model};
use crate::system::Names;

/// How the force of infection λ in a patch depends on the people in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Incidence {
    /// λ = βI/N, as in [`TwoPatch`](crate::models::TwoPatch); zero in an empty patch.
    Standard,
    /// λ = βI, as in [`TwoPatchMassAction`](crate::models::TwoPatchMassAction).
    MassAction,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Patch {
    pub incidence: Incidence,
    parameters: [f64; 5],
}

impl Patch {
    /// The stratified model holds the parameters. Zeros here keep equal `Patches` equal.
    pub fn new(incidence: Incidence) -> Self {
        Self { incidence, parameters: [0.0; 5] }
    }
}

impl Model for Patch {
    const COMPARTMENTS: Option<usize> = Some(3);

    fn compartment_names(&self) -> Names {
        Names::from(&["S", "I", "A"])
    }

    fn parameter_names(&self) -> Names {
        Names::from(&["gamma", "delta", "beta", "recruitment", "mu"])
    }

    #[inline]
    fn compartment_count(&self) -> usize {
        3
    }

    #[inline]
    fn is_infected(&self, compartment: usize) -> bool {
        compartment != 0
    }

    #[inline]
    fn parameter(&self, index: usize) -> f64 {
        self.parameters[index]
    }

    #[inline]
    fn set_parameter(&mut self, index: usize, value: f64) {
        self.parameters[index] = value;
    }

    fn shares_flows_with(&self, other: &Self) -> bool {
        self.incidence == other.incidence
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flows<C: Context>(&self, cx: &mut C) {
        let (gamma, delta) = (cx.parameter(0), cx.parameter(1));
        let (beta, recruitment, mu) = (cx.parameter(2), cx.parameter(3), cx.parameter(4));
        let (s, i, a) = (cx.state(0), cx.state(1), cx.state(2));
        let (infections, label) = match self.incidence {
            // The tiny term is lost in any population, and spares an empty patch 0/0.
            Incidence::Standard => {
                (beta * s * i / ((s + i) + (a + f64::MIN_POSITIVE)), "beta * S * I / N")
            }
            Incidence::MassAction => (beta * s * i, "beta * S * I"),
        };
        cx.flow(None, Some(0), recruitment, "recruitment");
        cx.flow(Some(0), Some(1), infections, label);
        cx.flow(Some(1), Some(2), gamma * i, "gamma * I");
        cx.flow(Some(0), None, mu * s, "mu * S");
        cx.flow(Some(1), None, mu * i, "mu * I");
        cx.flow(Some(2), None, (delta + mu) * a, "(delta + mu) * A");
    }
}

crate::ode_system!(Patch);
