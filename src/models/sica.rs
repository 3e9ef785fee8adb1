//! Silva and Torres's SICA model, in fractions and in head counts.

use super::closed_form::{divisor, elasticities, finite_r0, finite_state, require_rates};
use crate::compartmental::Elasticities;
use crate::error::Result;
use crate::roots::invert_rising;

crate::model! {
    /// Susceptible, infected with HIV, chronic under treatment, with AIDS: fractions of a
    /// population whose size changes. Time is in years.
    ///
    /// This is Silva and Torres's model, [`SicaCounts`], divided by the total. The natural
    /// death rate is the same in all compartments, so it cancels.
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
    pub struct Sica {
        parameters {
            /// Birth rate.
            b = 2.1 / 69.54,
            /// Transmission rate.
            beta = 1.6,
            /// Infectiousness of the chronic, relative to the infected.
            eta_c = 0.015,
            /// Infectiousness of people with AIDS, relative to the infected.
            eta_a = 1.3,
            /// Rate at which the infected start treatment.
            phi = 1.0,
            /// Rate of progression from infection to AIDS.
            rho = 0.1,
            /// Rate at which people with AIDS start treatment.
            alpha = 0.33,
            /// Rate at which the chronic give up treatment.
            omega = 0.09,
            /// Death rate from AIDS.
            d = 1.0,
        }
        compartments { s, i, c, a }
        infected { i, c, a }
        flows {
            let lambda = beta * (i + eta_c * c + eta_a * a);
            // Births raise the total and so dilute every fraction; AIDS deaths do the reverse.
            let dilution = b - d * a;
            _ -> s: b;
            s -> i: lambda * s;
            i -> c: phi * i;
            i -> a: rho * i;
            c -> i: omega * c;
            a -> i: alpha * a;
            s -> _: dilution * s;
            i -> _: dilution * i;
            c -> _: dilution * c;
            a -> _: (dilution + d) * a;
        }
    }
}

crate::model! {
    /// Silva and Torres's SICA model in head counts, with births in proportion to the total.
    ///
    /// With the default rates the population grows for ever, so only its
    /// [`fractions`](Self::fractions) come to an equilibrium.
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
    pub struct SicaCounts {
        parameters {
            /// Natural death rate.
            mu = 1.0 / 69.54,
            /// Birth rate.
            b = Sica::default().b,
            /// Transmission rate.
            beta = Sica::default().beta,
            /// Infectiousness of the chronic, relative to the infected.
            eta_c = Sica::default().eta_c,
            /// Infectiousness of people with AIDS, relative to the infected.
            eta_a = Sica::default().eta_a,
            /// Rate at which the infected start treatment.
            phi = Sica::default().phi,
            /// Rate of progression from infection to AIDS.
            rho = Sica::default().rho,
            /// Rate at which people with AIDS start treatment.
            alpha = Sica::default().alpha,
            /// Rate at which the chronic give up treatment.
            omega = Sica::default().omega,
            /// Death rate from AIDS.
            d = Sica::default().d,
        }
        compartments { S, I, C, A }
        infected { I, C, A }
        flows {
            let N = S + I + C + A;
            let lambda = beta * (I + eta_c * C + eta_a * A) / N;
            _ -> S: b * N;
            S -> I: lambda * S;
            I -> C: phi * I;
            I -> A: rho * I;
            C -> I: omega * C;
            A -> I: alpha * A;
            S -> _: mu * S;
            I -> _: mu * I;
            C -> _: mu * C;
            A -> _: (mu + d) * A;
        }
    }
}

/// The infected compartments when `c` and `a` are at steady state, for each unit of `i`.
struct SteadyRatios {
    chronic: f64,
    aids: f64,
    /// The rate at which the three together shrink.
    loss: f64,
    /// The force of infection, over β.
    infectiousness: f64,
}

impl Sica {
    /// The paper's start.
    pub const INITIAL: [f64; 4] = [0.6, 0.2, 0.1, 0.1];

    /// The basic reproduction number of the fractions: above 1, the infected share grows.
    ///
    /// # Errors
    /// A parameter is negative or not finite, or the infected have no outflow.
    pub fn r0(&self) -> Result<f64> {
        require_rates(self)?;
        let ratios = self.steady_ratios(self.b)?;
        finite_r0(self.beta * ratios.infectiousness / ratios.loss)
    }

    /// The state in which everybody is susceptible.
    #[must_use]
    pub fn disease_free_equilibrium(&self) -> [f64; 4] {
        [1.0, 0.0, 0.0, 0.0]
    }

    /// The steady state with infection whose fractions sum to 1; `None` unless R0 > 1.
    ///
    /// The four equations reduce by hand to one in `a`, which is solved by bisection.
    ///
    /// # Errors
    /// As [`r0`](Self::r0), or `b` is zero.
    pub fn endemic_equilibrium(&self) -> Result<Option<[f64; 4]>> {
        if self.r0()? <= 1.0 {
            return Ok(None);
        }
        divisor("b", self.b)?;
        let excess =
            |a| self.state_implied_by(a).map_or(f64::INFINITY, |[.., implied]| a - implied);
        self.state_implied_by(invert_rising(excess, 0.0, 1.0).next_down()).map(Some)
    }

    /// The relative change in R0 for a relative change in each parameter, by name.
    ///
    /// # Errors
    /// As [`r0`](Self::r0), or R0 is zero.
    pub fn r0_elasticities(&self) -> Result<Elasticities> {
        let r0 = self.r0()?;
        let Self { b, eta_c, eta_a, alpha, omega, d, .. } = *self;
        let SteadyRatios { chronic, aids, loss, infectiousness } = self.steady_ratios(b)?;
        // The elasticities with respect to `chronic` and `aids`, through which most rates act.
        let by_chronic = chronic * (eta_c / infectiousness - b / loss);
        let by_aids = aids * (eta_a / infectiousness - (b + d) / loss);
        let (per_chronic_exit, per_aids_exit) =
            (-by_chronic / (omega + b), -by_aids / (alpha + b + d));
        let by_name = [
            ("b", b * (per_chronic_exit + per_aids_exit - (1.0 + chronic + aids) / loss)),
            ("beta", 1.0),
            ("eta_c", eta_c * chronic / infectiousness),
            ("eta_a", eta_a * aids / infectiousness),
            ("phi", by_chronic),
            ("rho", by_aids),
            ("alpha", alpha * per_aids_exit),
            ("omega", omega * per_chronic_exit),
            ("d", d * (per_aids_exit - aids / loss)),
        ];
        elasticities(self, r0, by_name)
    }

    fn steady_ratios(&self, dilution: f64) -> Result<SteadyRatios> {
        let chronic = self.phi / divisor("the rate of leaving c", self.omega + dilution)?;
        let aids = self.rho / divisor("the rate of leaving a", self.alpha + self.d + dilution)?;
        let loss = dilution * (1.0 + chronic + aids) + self.d * aids;
        Ok(SteadyRatios {
            chronic,
            aids,
            loss: divisor("the rate of leaving the infected", loss)?,
            infectiousness: 1.0 + self.eta_c * chronic + self.eta_a * aids,
        })
    }

    /// The steady state if the dilution were held at its value for this `a`.
    fn state_implied_by(&self, a: f64) -> Result<[f64; 4]> {
        let SteadyRatios { chronic, aids, loss, infectiousness } =
            self.steady_ratios(self.b - self.d * a)?;
        let s = loss / (self.beta * infectiousness);
        let i = (1.0 - s) / (1.0 + chronic + aids);
        finite_state([s, i, chronic * i, aids * i])
    }
}

impl SicaCounts {
    /// The paper's start, which it gives in fractions, for a thousand people.
    pub const INITIAL: [f64; 4] = [600.0, 200.0, 100.0, 100.0];

    /// The model that this one's shares of the total follow.
    #[must_use]
    pub fn fractions(&self) -> Sica {
        let Self { mu: _, b, beta, eta_c, eta_a, phi, rho, alpha, omega, d } = *self;
        Sica { b, beta, eta_c, eta_a, phi, rho, alpha, omega, d }
    }

    /// The basic reproduction number of the counts: above 1, the number infected grows.
    ///
    /// It is [`Sica::r0`] with μ in place of b, so it is the larger in a growing population.
    ///
    /// # Errors
    /// A parameter is negative or not finite, or the infected have no outflow.
    pub fn r0(&self) -> Result<f64> {
        require_rates(self)?;
        Sica { b: self.mu, ..self.fractions() }.r0()
    }
}
