//! The chance that a few cases lead to a major outbreak.

use super::incidence::Incidence;
use super::transmission::Transmission;
use crate::analysis::model::FrozenModel;
use crate::compartmental::Model;
use crate::error::{AnalysisError, Result};
use crate::linalg::MFactors;
use crate::stochastic::require_counts;

/// At a threshold each round only halves the error.
const MOST_ROUNDS: usize = 200;

/// The chance that the cases in `state` lead to a major outbreak, by the multi-type branching
/// process that the flows define (Allen and Lahodny 2012). For SIR and i cases it is 1 − R0⁻ⁱ.
///
/// Each case infects, progresses and recovers on its own, at the rates that hold while cases are
/// few. The rest of the population stays as it is in `state`, so those who are immune there lower
/// the chance. Cases that arrive later are not counted. Rates that depend on time are those of
/// t = 0, unless the model is [`frozen_at`](Model::frozen_at) another.
///
/// ```
/// use epiode::analysis::outbreak_probability;
/// use epiode::models::Sir;
///
/// let sir = Sir { beta: 0.3, gamma: 0.1 };
/// assert!((outbreak_probability(&sir, &[998.0, 2.0, 0.0])? - 8.0 / 9.0).abs() < 1e-12);
/// assert_eq!(outbreak_probability(&sir, &[298.0, 2.0, 700.0])?, 0.0);
/// # Ok::<(), epiode::Error>(())
/// ```
///
/// # Errors
/// If the model or state is invalid, the cases are not whole numbers, a rate is negative, or an
/// infected compartment has no way out.
pub fn outbreak_probability(model: &impl Model, state: &[f64]) -> Result<f64> {
    probability_of(&FrozenModel::new(model, state)?, state)
}

fn probability_of(model: &FrozenModel<'_>, state: &[f64]) -> Result<f64> {
    let infected = model.infected();
    require_counts(&model.names, infected.iter().map(|&i| (i, state[i])))?;
    let transmission = Transmission::of_infected(model, &Incidence::at(model, state).cured)?;
    if transmission.reproduction_number()? <= 1.0 {
        return Ok(0.0);
    }
    let survivals = survivals(&transmission.transposed())?;
    let cases = infected.iter().map(|&i| state[i]).zip(survivals).filter(|own| own.0 > 0.0);
    let ln_extinction: f64 = cases.map(|(count, survival)| count * (-survival).ln_1p()).sum();
    Ok(0.0 - ln_extinction.exp_m1())
}

/// The chance p that the line of one case in each compartment never ends, given Fᵀ and Vᵀ.
///
/// It is the greatest root of Vᵀp = (1 − p) ∘ Fᵀp. Newton's method falls to that root from p = 1,
/// and each of its matrices is an M-matrix, so even the least chances keep their digits.
fn survivals(Transmission { f, v }: &Transmission) -> Result<Vec<f64>> {
    let (mut chances, mut factors) = (vec![1.0; f.size], MFactors::default());
    let mut change = f64::INFINITY;
    for _ in 0..MOST_ROUNDS {
        let lasting = f.times(&chances);
        let infections = f.entries.iter().map(|&(i, j, rate)| (i, j, -(1.0 - chances[i]) * rate));
        let diagonal = lasting.iter().enumerate().map(|(i, &rate)| (i, i, rate));
        let entries = v.entries.iter().copied().chain(diagonal).chain(infections).collect();
        if change <= 4.0 * f64::EPSILON
            || factors.factor(&f.with_rows(f.size, entries), 0.0).is_err()
        {
            break;
        }
        let next = factors.solve(chances.iter().zip(&lasting).map(|(p, rate)| p * rate).collect());
        change = 0.0;
        for (chance, next) in chances.iter_mut().zip(next) {
            // Only rounding could make a chance rise.
            let next = next.min(*chance);
            (change, *chance) = (change.max(*chance - next), next);
        }
    }
    if change <= 1e-9 {
        Ok(chances)
    } else {
        Err(AnalysisError::Degenerate { quantity: "the chance of an outbreak" }.into())
    }
}
