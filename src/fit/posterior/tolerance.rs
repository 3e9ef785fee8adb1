//! How closely the chains solve the model. A search must place an optimum to many digits, but draws
//! need only a density whose error is far below their own. An error of at most ε in its logarithm
//! changes no probability by more than a factor of exp(2ε).

use super::peaks::Peak;
use crate::fit::likelihood::objective::Objective;
use crate::statistics::Random;

/// The relative tolerances that are tried, in turn.
const CANDIDATES: [f64; 5] = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
/// The error that a tolerance may show at the points scattered about each peak.
const ALLOWED_ERROR: f64 = 2e-3;
const POINTS_AT_A_PEAK: usize = 8;
/// The error at the draws themselves above which they are not to be trusted.
const HARMFUL_ERROR: f64 = 0.05;
const DRAWS_CHECKED: usize = 32;
/// The most that the solver can be asked for.
const LEAST_RTOL: f64 = 1e-13;

/// The objective at the loosest tolerance that does no harm, unless the user has set one.
pub(super) fn loosest<'o>(
    objective: Objective<'o>,
    peaks: &[Peak],
    random: &mut Random,
) -> Objective<'o> {
    if objective.problem.solver.rtol.is_some() {
        return objective;
    }
    let each = peaks.iter().flat_map(|peak| std::iter::repeat_n(peak, POINTS_AT_A_PEAK));
    let points: Vec<_> =
        each.map(|peak| peak.space.point(&peak.scatter(objective, random))).collect();
    let closest = objective.with_rtol(0.01 * objective.rtol);
    let exact: Vec<_> = points.iter().map(|point| value(closest, point)).collect();
    let is_harmless = |candidate: &Objective<'_>| {
        points.iter().zip(&exact).all(|(point, exact)| {
            let both = value(*candidate, point).zip(*exact);
            both.is_some_and(|(found, exact)| (found - exact).abs() < ALLOWED_ERROR)
        })
    };
    let fallback = if exact.iter().all(Option::is_some) { closest } else { objective };
    CANDIDATES
        .into_iter()
        .map(|rtol| objective.with_rtol(rtol))
        .find(is_harmless)
        .unwrap_or(fallback)
}

/// The objective's tolerance and its greatest error at some of the draws, if that is harmful.
pub(super) fn solver_error(objective: Objective<'_>, points: &[f64]) -> Option<(f64, f64)> {
    let closer = objective.with_rtol((0.01 * objective.rtol).max(LEAST_RTOL));
    let draws = points.chunks(objective.problem.unknowns.len());
    let stride = draws.len().div_ceil(DRAWS_CHECKED).max(1);
    let error = |point| Some((value(objective, point)? - value(closer, point)?).abs());
    let greatest = draws.step_by(stride).filter_map(error).fold(0.0, f64::max);
    (greatest > HARMFUL_ERROR).then_some((objective.rtol, greatest))
}

/// The gradient is found too, since it shares in choosing the solver's steps.
fn value(objective: Objective<'_>, point: &[f64]) -> Option<f64> {
    objective.gradient_at(point).ok().map(|found| found.value)
}
