//! The two-patch model of Mirgichan, Ngari and Karanja (2020).

use super::closed_form::{amount, divisor, elasticities, finite_r0, require_rates};
use crate::compartmental::Elasticities;
use crate::error::Result;
use crate::scalar::{Num, Number};

/// The Monod function, `maximum`·z / (`half_saturation` + z): a rate that saturates as the
/// `resource` z grows.
///
/// # Errors
/// An argument is negative or not finite, or both `half_saturation` and `resource` are zero.
pub fn monod(maximum: f64, half_saturation: f64, resource: f64) -> Result<f64> {
    let sum = amount("half_saturation", half_saturation)? + amount("resource", resource)?;
    Ok(amount("maximum", maximum)? * (resource / divisor("half_saturation + resource", sum)?))
}

/// Declares the model under one reading of the force of infection, which the paper does not give.
macro_rules! two_patch_model {
    ($(#[$doc:meta])* $name:ident, $pressure:ident) => {
        crate::model! {
            $(#[$doc])*
            #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
            #[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
            pub struct $name {
                parameters {
                    /// Transmission rate in patch 1, Nakuru.
                    beta1 = 0.02148,
                    /// Transmission rate in patch 2, Nairobi.
                    beta2 = 0.04224,
                    /// Rate of progression from infection to AIDS.
                    gamma = 0.125,
                    /// Death rate from AIDS.
                    delta = 0.01807,
                    /// The highest migration rate, per year; the paper gives it per day.
                    m_max = 0.000323 * 365.0,
                    /// The value of `z` at which migration is half of `m_max`.
                    k_z = 0.25,
                    /// What draws migrants: the number of sex workers, by default Nakuru's.
                    z = 200.0,
                }
                compartments { S1, I1, A1, S2, I2, A2 }
                infected { I1, A1, I2, A2 }
                flows {
                    let m = m_max * z / (k_z + z);
                    let lambda1 = beta1 * $pressure(I1, S1 + I1 + A1);
                    let lambda2 = beta2 * $pressure(I2, S2 + I2 + A2);
                    S1 -> I1: lambda1 * S1;
                    I1 -> A1: gamma * I1;
                    A1 -> _: delta * A1;
                    S2 -> I2: lambda2 * S2;
                    I2 -> A2: gamma * I2;
                    A2 -> _: delta * A2;
                    S1 -> S2: m * S1;
                    I1 -> I2: m * I1;
                    A1 -> A2: m * A1;
                    S2 -> S1: m * S2;
                    I2 -> I1: m * I2;
                    A2 -> A1: m * A2;
                }
            }
        }

        impl $name {
            /// The paper's start: Nakuru and Nairobi in 2015.
            pub const INITIAL: [f64; 6] =
                [1_918_663.0, 36_065.0, 5_152.0, 4_060_577.0, 150_071.0, 21_439.0];

            /// The migration rate m, from the [`monod`] function.
            ///
            /// # Errors
            /// A parameter is negative or not finite, or both `k_z` and `z` are zero.
            pub fn migration_rate(&self) -> Result<f64> {
                require_rates(self)?;
                monod(self.m_max, self.k_z, self.z)
            }

            /// The state without infection, in which migration has evened out `total` people.
            ///
            /// # Errors
            /// `total` is negative or not finite.
            pub fn disease_free_equilibrium(&self, total: f64) -> Result<[f64; 6]> {
                let half = 0.5 * amount("total", total)?;
                Ok([half, 0.0, 0.0, half, 0.0, 0.0])
            }
        }
    };
}

#[inline(always)]
fn prevalence<N: Number>(infected: Num<N>, total: Num<N>) -> Num<N> {
    infected / total
}

#[inline(always)]
fn head_count<N: Number>(infected: Num<N>, _total: Num<N>) -> Num<N> {
    infected
}

two_patch_model! {
    /// HIV in two towns joined by migration, with standard incidence, λ = βI/N; time in years.
    ///
    /// The defaults are those of Mirgichan, Ngari and Karanja (2020), *Simulation of a
    /// Deterministic Model of HIV Transmission between Two Closed Patches*. Nobody is born, so
    /// there is no endemic equilibrium. The paper does not give λ: this reading is the usual
    /// meaning of its rates, and [`TwoPatchMassAction`] is the one that fits its figures.
    TwoPatch, prevalence
}

two_patch_model! {
    /// [`TwoPatch`] with mass action, λ = βI. From the paper's start this model is stiff.
    TwoPatchMassAction, head_count
}

impl TwoPatch {
    /// The basic reproduction number: the larger eigenvalue of the next-generation matrix.
    ///
    /// # Errors
    /// As [`migration_rate`](Self::migration_rate), or `gamma` is zero.
    pub fn r0(&self) -> Result<f64> {
        let [[k11, k12], [k21, k22]] = self.next_generation()?;
        finite_r0(0.5 * (k11 + k22) + (0.5 * (k11 - k22)).hypot((k12 * k21).sqrt()))
    }

    /// The infections, in both patches, caused by one case that starts in patch 1 or in patch 2.
    ///
    /// # Errors
    /// As [`r0`](Self::r0).
    pub fn infections_per_case(&self) -> Result<[f64; 2]> {
        let [[k11, k12], [k21, k22]] = self.next_generation()?;
        Ok([finite_r0(k11 + k21)?, finite_r0(k12 + k22)?])
    }

    /// The relative change in R0 for a relative change in each parameter, by name.
    ///
    /// # Errors
    /// As [`r0`](Self::r0); R0 is zero; or the patches are isolated with equal R0, where it has a kink.
    pub fn r0_elasticities(&self) -> Result<Elasticities> {
        let (r0, m) = (self.r0()?, self.migration_rate()?);
        // Differentiates det(F − R0·V) = pq − (R0·m)² = 0.
        let exit = self.gamma + m;
        let (p, q) = (r0 * exit - self.beta1, r0 * exit - self.beta2);
        let scale = self.beta1 * q + self.beta2 * p;
        if m == 0.0 {
            divisor("|beta1 - beta2|, without migration,", (self.beta1 - self.beta2).abs())?;
        }
        let by_m = r0 * m * (2.0 * r0 * m - p - q) / scale;
        let by_z = by_m * self.k_z / (self.k_z + self.z);
        let by_name = [
            ("beta1", self.beta1 * q / scale),
            ("beta2", self.beta2 * p / scale),
            ("gamma", -1.0 - by_m),
            ("delta", 0.0),
            ("m_max", by_m),
            ("k_z", -by_z),
            ("z", by_z),
        ];
        elasticities(self, r0, by_name)
    }

    /// FV⁻¹ for I1 and I2; people with AIDS infect nobody.
    fn next_generation(&self) -> Result<[[f64; 2]; 2]> {
        let (m, gamma) = (self.migration_rate()?, divisor("gamma", self.gamma)?);
        let share_away = m / (gamma + 2.0 * m);
        let (home, away) = ((1.0 - share_away) / gamma, share_away / gamma);
        Ok([[self.beta1 * home, self.beta1 * away], [self.beta2 * away, self.beta2 * home]])
    }
}

impl TwoPatchMassAction {
    /// The basic reproduction number when the patches hold these numbers of susceptible people.
    ///
    /// # Errors
    /// As [`TwoPatch::r0`], or a number of people is negative or not finite.
    pub fn r0(&self, susceptible: [f64; 2]) -> Result<f64> {
        require_rates(self)?;
        let Self { gamma, delta, m_max, k_z, z, .. } = *self;
        let beta1 = self.beta1 * amount("susceptible", susceptible[0])?;
        let beta2 = self.beta2 * amount("susceptible", susceptible[1])?;
        TwoPatch { beta1, beta2, gamma, delta, m_max, k_z, z }.r0()
    }
}
