//! The SIR model as Hisyam and Ibrahim (2024) solve it.

use super::closed_form::{amount, divisor, elasticities, finite_r0, require_rates};
use crate::compartmental::Elasticities;
use crate::error::Result;

crate::model! {
    /// Susceptible, infectious, recovered: a closed population, in head counts or fractions.
    ///
    /// The defaults, per year, are those of Hisyam and Ibrahim (2024), *Solving SIR Model of HIV
    /// Using Implicit Multistep Method of Order Four and Dormand-Prince Method*. The infection
    /// always dies out, so there is no endemic equilibrium.
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
    pub struct Sir {
        parameters {
            /// Transmission rate.
            beta = 0.3,
            /// Recovery rate.
            gamma = 0.1,
        }
        compartments { S, I, R }
        infected { I }
        flows {
            let N = S + I + R;
            S -> I: beta * S * I / N;
            I -> R: gamma * I;
        }
    }
}

impl Sir {
    /// The paper's start: one case among a thousand people.
    pub const INITIAL: [f64; 3] = [999.0, 1.0, 0.0];

    /// The basic reproduction number, β/γ.
    ///
    /// # Errors
    /// A parameter is negative or not finite, or nobody recovers.
    pub fn r0(&self) -> Result<f64> {
        require_rates(self)?;
        finite_r0(self.beta / divisor("gamma", self.gamma)?)
    }

    /// The state in which all of `total` people are susceptible.
    ///
    /// # Errors
    /// `total` is negative or not finite.
    pub fn disease_free_equilibrium(&self, total: f64) -> Result<[f64; 3]> {
        Ok([amount("total", total)?, 0.0, 0.0])
    }

    /// The relative change in R0 for a relative change in each parameter, by name.
    ///
    /// # Errors
    /// As [`r0`](Self::r0), or R0 is zero.
    pub fn r0_elasticities(&self) -> Result<Elasticities> {
        elasticities(self, self.r0()?, [("beta", 1.0), ("gamma", -1.0)])
    }
}
