//! The SIAT model of Jain, Bhattacharjee and Srikumar (2025).

use super::closed_form::{divisor, elasticities, finite_r0, finite_state, require_rates};
use crate::compartmental::Elasticities;
use crate::error::{Result, require};

crate::model! {
    /// Susceptible, infected with HIV, with AIDS, treated; with prevention as a control.
    ///
    /// The defaults are those of Jain, Bhattacharjee and Srikumar (2025), *Numerical Approaches to
    /// HIV/AIDS Dynamics: A SIAT Model Study*. The paper gives no recruitment rate; the default
    /// equals the default `mu`, which makes the disease-free population 1.
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
    pub struct Siat {
        parameters {
            /// Transmission coefficient, by mass action.
            alpha = 0.7531,
            /// Rate at which people with AIDS start treatment.
            gamma = 0.0326,
            /// Rate of progression from infection to AIDS.
            k1 = 0.05945,
            /// Rate at which the infected start treatment.
            k2 = 0.0223,
            /// Natural death rate.
            mu = 0.0024,
            /// Death rate from HIV infection.
            d1 = 0.0015,
            /// Death rate from AIDS.
            d2 = 0.00089,
            /// Recruitment per unit of time: the paper's N.
            recruitment = mu,
            /// The share of transmission that is prevented, from 0 to 1.
            u = 0.0,
        }
        compartments { S, I, A, T }
        infected { I, A }
        flows {
            _ -> S: recruitment;
            S -> I: (1.0 - u) * alpha * S * I;
            I -> A: k1 * I;
            I -> T: k2 * I;
            A -> T: gamma * A;
            S -> _: mu * S;
            I -> _: (mu + d1) * I;
            A -> _: (mu + d2) * A;
            T -> _: mu * T;
        }
    }
}

impl Siat {
    /// An assumed start, since the paper gives none: 1% of a population of 1 is infected.
    pub const INITIAL: [f64; 4] = [0.99, 0.01, 0.0, 0.0];

    /// The basic reproduction number, (1 − u)αN / (μ(k1 + k2 + μ + d1)).
    ///
    /// # Errors
    /// A parameter is negative or not finite, `mu` is zero, or `u` is above 1.
    pub fn r0(&self) -> Result<f64> {
        let [susceptible, ..] = self.disease_free_equilibrium()?;
        require(self.u <= 1.0, "u", self.u, "at most 1")?;
        finite_r0((1.0 - self.u) * self.alpha * susceptible / self.exit_rate()?)
    }

    /// The state without infection, (N/μ, 0, 0, 0).
    ///
    /// # Errors
    /// A parameter is negative or not finite, or `mu` is zero.
    pub fn disease_free_equilibrium(&self) -> Result<[f64; 4]> {
        require_rates(self)?;
        finite_state([self.recruitment / divisor("mu", self.mu)?, 0.0, 0.0, 0.0])
    }

    /// The steady state with infection; `None` unless R0 > 1.
    ///
    /// Without control, I* = (μ/α)(R0 − 1); the paper prints (α/μ)R0 − μ/α.
    ///
    /// # Errors
    /// As [`r0`](Self::r0).
    pub fn endemic_equilibrium(&self) -> Result<Option<[f64; 4]>> {
        let r0 = self.r0()?;
        if r0 <= 1.0 {
            return Ok(None);
        }
        let s = self.recruitment / (self.mu * r0);
        let i = self.mu * (r0 - 1.0) / ((1.0 - self.u) * self.alpha);
        let a = self.k1 * i / (self.gamma + self.mu + self.d2);
        finite_state([s, i, a, (self.k2 * i + self.gamma * a) / self.mu]).map(Some)
    }

    /// The relative change in R0 for a relative change in each parameter, by name.
    ///
    /// # Errors
    /// As [`r0`](Self::r0), or R0 is zero.
    pub fn r0_elasticities(&self) -> Result<Elasticities> {
        let (r0, exit) = (self.r0()?, self.exit_rate()?);
        let by_name = [
            ("alpha", 1.0),
            ("gamma", 0.0),
            ("k1", -self.k1 / exit),
            ("k2", -self.k2 / exit),
            ("mu", -1.0 - self.mu / exit),
            ("d1", -self.d1 / exit),
            ("d2", 0.0),
            ("recruitment", 1.0),
            ("u", self.u / (self.u - 1.0)),
        ];
        elasticities(self, r0, by_name)
    }

    fn exit_rate(&self) -> Result<f64> {
        divisor("k1 + k2 + mu + d1", self.k1 + self.k2 + self.mu + self.d1)
    }
}
