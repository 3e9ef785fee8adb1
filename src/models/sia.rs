//! The SIA model of Rismawati, Rahmania, Zahira, Robbaniyyah and Satriyantara (2025).

use super::closed_form::{divisor, elasticities, finite_r0, finite_state, require_rates};
use crate::compartmental::Elasticities;
use crate::error::Result;

crate::model! {
    /// Susceptible, infected with HIV, with AIDS; head counts, and time in years.
    ///
    /// The defaults are those of Rismawati, Rahmania, Zahira, Robbaniyyah and Satriyantara (2025),
    /// *Numerical Simulation of SIA Model in HIV/AIDS Using Euler and 4th Order Runge-Kutta
    /// Method*. This is its system (1), in which N is S + I + A. Its equilibria and its worked
    /// steps hold N fixed: see [`SiaFixedTotal`].
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
    pub struct Sia {
        parameters {
            /// Recruitment per year: the paper's Λ.
            recruitment = 500.0,
            /// Rate of transmission from the infected.
            beta = 0.08,
            /// Rate of transmission from people with AIDS.
            omega = 0.0001,
            /// Natural death rate.
            mu = 0.015,
            /// Rate of progression from infection to AIDS.
            gamma = 0.05,
            /// Death rate from AIDS.
            delta = 0.07,
        }
        compartments { S, I, A }
        infected { I, A }
        flows {
            let N = S + I + A;
            _ -> S: recruitment;
            S -> I: S * (beta * I + omega * A) / N;
            I -> A: gamma * I;
            S -> _: mu * S;
            I -> _: mu * I;
            A -> _: (mu + delta) * A;
        }
    }
}

crate::model! {
    /// [`Sia`] with a constant in place of the total N.
    ///
    /// The default keeps N at its starting value, as the paper's worked steps do.
    /// [`mass_action`](Self::mass_action) sets it to 1, as its equilibria and eigenvalues do.
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
    pub struct SiaFixedTotal {
        parameters {
            /// Recruitment per year: the paper's Λ.
            recruitment = Sia::default().recruitment,
            /// Rate of transmission from the infected.
            beta = Sia::default().beta,
            /// Rate of transmission from people with AIDS.
            omega = Sia::default().omega,
            /// Natural death rate.
            mu = Sia::default().mu,
            /// Rate of progression from infection to AIDS.
            gamma = Sia::default().gamma,
            /// Death rate from AIDS.
            delta = Sia::default().delta,
            /// The constant N that divides the incidence.
            total = 107_385.0,
        }
        compartments { S, I, A }
        infected { I, A }
        flows {
            _ -> S: recruitment;
            S -> I: S * (beta * I + omega * A) / total;
            I -> A: gamma * I;
            S -> _: mu * S;
            I -> _: mu * I;
            A -> _: (mu + delta) * A;
        }
    }
}

impl Sia {
    /// The paper's start: West Nusa Tenggara in 2023.
    pub const INITIAL: [f64; 3] = [106_733.0, 504.0, 148.0];

    /// The basic reproduction number, (β + ωγ/(μ + δ)) / (μ + γ).
    ///
    /// # Errors
    /// A parameter is negative or not finite, or an infected compartment has no outflow.
    pub fn r0(&self) -> Result<f64> {
        require_rates(self)?;
        finite_r0(self.transmission()? / divisor("mu + gamma", self.mu + self.gamma)?)
    }

    /// The state without infection, (Λ/μ, 0, 0).
    ///
    /// # Errors
    /// A parameter is negative or not finite, or `mu` is zero.
    pub fn disease_free_equilibrium(&self) -> Result<[f64; 3]> {
        require_rates(self)?;
        finite_state([self.recruitment / divisor("mu", self.mu)?, 0.0, 0.0])
    }

    /// The steady state with infection; `None` unless R0 > 1 and recruitment is positive.
    ///
    /// # Errors
    /// As [`r0`](Self::r0).
    pub fn endemic_equilibrium(&self) -> Result<Option<[f64; 3]>> {
        let (r0, aids) = (self.r0()?, self.aids_per_infected()?);
        if r0 <= 1.0 || self.recruitment == 0.0 {
            return Ok(None);
        }
        let susceptible = (1.0 + aids) / (r0 - 1.0);
        let i = self.recruitment / (self.mu * susceptible + self.mu + self.gamma);
        finite_state([susceptible * i, i, aids * i]).map(Some)
    }

    /// The relative change in R0 for a relative change in each parameter, by name.
    ///
    /// # Errors
    /// As [`r0`](Self::r0), or R0 is zero.
    pub fn r0_elasticities(&self) -> Result<Elasticities> {
        let r0 = self.r0()?;
        let Self { omega, mu, gamma, delta, .. } = *self;
        let from_aids = omega * self.aids_per_infected()? / self.transmission()?;
        let by_name = [
            ("recruitment", 0.0),
            ("beta", 1.0 - from_aids),
            ("omega", from_aids),
            ("mu", -mu / (mu + gamma) - from_aids * mu / (mu + delta)),
            ("gamma", from_aids - gamma / (mu + gamma)),
            ("delta", -from_aids * delta / (mu + delta)),
        ];
        elasticities(self, r0, by_name)
    }

    /// A/I when A is at steady state.
    fn aids_per_infected(&self) -> Result<f64> {
        Ok(self.gamma / divisor("mu + delta", self.mu + self.delta)?)
    }

    /// (βI + ωA)/I when A is at steady state.
    fn transmission(&self) -> Result<f64> {
        Ok(self.beta + self.omega * self.aids_per_infected()?)
    }
}

impl SiaFixedTotal {
    /// The paper's start: West Nusa Tenggara in 2023.
    pub const INITIAL: [f64; 3] = Sia::INITIAL;

    /// The paper's rates with N = 1. From the paper's start this model is stiff.
    #[must_use]
    pub fn mass_action() -> Self {
        Self { total: 1.0, ..Self::default() }
    }

    /// The basic reproduction number: [`Sia::r0`] times Λ/(μN).
    ///
    /// # Errors
    /// A parameter is negative or not finite, or `mu` or `total` is zero.
    pub fn r0(&self) -> Result<f64> {
        let [susceptible, ..] = self.disease_free_equilibrium()?;
        finite_r0(self.with_varying_total().r0()? * susceptible / divisor("total", self.total)?)
    }

    /// The state without infection, (Λ/μ, 0, 0).
    ///
    /// # Errors
    /// A parameter is negative or not finite, or `mu` is zero.
    pub fn disease_free_equilibrium(&self) -> Result<[f64; 3]> {
        require_rates(self)?;
        self.with_varying_total().disease_free_equilibrium()
    }

    /// The steady state with infection; `None` unless R0 > 1.
    ///
    /// # Errors
    /// As [`r0`](Self::r0).
    pub fn endemic_equilibrium(&self) -> Result<Option<[f64; 3]>> {
        let r0 = self.r0()?;
        if r0 <= 1.0 {
            return Ok(None);
        }
        let s = self.recruitment / (self.mu * r0);
        let i = self.recruitment * (1.0 - 1.0 / r0) / (self.mu + self.gamma);
        finite_state([s, i, self.with_varying_total().aids_per_infected()? * i]).map(Some)
    }

    /// The relative change in R0 for a relative change in each parameter, by name.
    ///
    /// # Errors
    /// As [`r0`](Self::r0), or R0 is zero.
    pub fn r0_elasticities(&self) -> Result<Elasticities> {
        let r0 = self.r0()?;
        let live = self.with_varying_total().r0_elasticities()?;
        let from_population = [("recruitment", 1.0), ("mu", live["mu"] - 1.0), ("total", -1.0)];
        elasticities(self, r0, live.iter().chain(from_population))
    }

    fn with_varying_total(&self) -> Sia {
        let Self { recruitment, beta, omega, mu, gamma, delta, total: _ } = *self;
        Sia { recruitment, beta, omega, mu, gamma, delta }
    }
}
