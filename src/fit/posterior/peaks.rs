//! The optima that chains start from.

use super::space::Space;
use super::variates::normal;
use crate::error::Result;
use crate::fit::likelihood::objective::{Evaluation, Objective};
use crate::statistics::Random;

/// Two optima are one peak unless each lies this far up the other's quadratic: two deviations.
const LEAST_RISE: f64 = 2.0;
/// A peak with less probability than this, as a share of the greatest one's, is left out.
const LEAST_SHARE: f64 = 0.01;
/// Chains start this many times as far apart as draws lie, so that R-hat can tell if they meet.
const SCATTER: f64 = 1.5;

#[derive(Clone, Debug)]
pub(super) struct Peak {
    pub point: Vec<f64>,
    pub space: Space,
    log_density: f64,
}

/// The distinct optima that hold some of the probability, the most first.
pub(super) fn peaks(
    optima: &[Evaluation],
    objective: Objective<'_>,
    random: &mut Random,
) -> Result<Vec<Peak>> {
    let mut distinct: Vec<&Evaluation> = Vec::new();
    for optimum in optima {
        let is_apart = |kept: &&Evaluation| {
            kept.rise_at(&optimum.point).min(optimum.rise_at(&kept.point)) > LEAST_RISE
        };
        if distinct.iter().all(is_apart) {
            distinct.push(optimum);
        }
    }
    let peak = |optimum: &Evaluation| {
        objective.monitor.check()?;
        let space = Space::about(optimum, objective, random)?;
        Ok(Peak { point: optimum.point.clone(), space, log_density: -optimum.objective.value })
    };
    let mut peaks = distinct.into_iter().map(peak).collect::<Result<Vec<_>>>()?;
    peaks.sort_by(|a, b| b.space.log_mass.total_cmp(&a.space.log_mass));
    let least = peaks[0].space.log_mass + LEAST_SHARE.ln();
    let kept = 1 + peaks[1..].iter().take_while(|peak| peak.space.log_mass >= least).count();
    peaks.truncate(kept);
    Ok(peaks)
}

impl Peak {
    /// A random position near the peak. It is drawn in for as long as the model fails there, or the
    /// density is far below what the normal approximation promised.
    pub fn scatter(&self, objective: Objective<'_>, random: &mut Random) -> Vec<f64> {
        let size = self.space.size();
        let mut position: Vec<f64> = (0..size).map(|_| SCATTER * normal(random)).collect();
        let (least, mut gradient) = (self.log_density - 10.0 - 2.0 * size as f64, vec![0.0; size]);
        for _ in 0..40 {
            let found = self.space.log_density(objective, &position, &mut gradient);
            if found.is_ok_and(|value| value > least) {
                break;
            }
            // The other side is tried too, as the peak may lie against a wall.
            position.iter_mut().for_each(|x| *x *= -0.6);
        }
        position
    }
}
