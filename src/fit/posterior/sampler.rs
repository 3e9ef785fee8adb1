//! Making the draws: of the posterior by chains, or of the priors alone.

use super::chain::{Chain, WarmUp};
use super::peaks::peaks;
use super::record::{Record, Run};
use super::tolerance::{loosest, solver_error};
use crate::error::{Error, FitError, Result, require, require_at_most};
use crate::fit::likelihood::objective::Objective;
use crate::fit::likelihood::problem::Problem;
use crate::fit::report::inference::Inference;
use crate::fit::report::residuals::FittedSeries;
use crate::fit::report::warnings::about_model;
use crate::fit::statement::priors::Prior;
use crate::statistics::Random;
use crate::support::monitor::Monitor;
use crate::support::threads;

const MAX_DRAWS: usize = 1_000_000;
const MAX_CHAINS: usize = 1000;
/// The most numbers that are kept of all the draws together.
pub(super) const MAX_NUMBERS: usize = 50_000_000;
/// Enough where the posterior is near its normal approximation, which the chains start from.
const BRIEF: WarmUp = WarmUp { draws: 150, acceptance: 0.8 };
/// What follows if that leaves divergences or long trajectories.
const CAREFUL: WarmUp = WarmUp { draws: 1000, acceptance: 0.95 };
/// Keeps the chains' random numbers apart from the search's.
const STREAM: u64 = 0x6368_6169_6e73;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub chains: usize,
    pub warm_up: Option<usize>,
    pub acceptance: Option<f64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { chains: 4, warm_up: None, acceptance: None }
    }
}

impl Settings {
    pub fn check(self, draws: usize) -> Result<()> {
        let Self { chains, warm_up, acceptance } = self;
        require((1..=MAX_CHAINS).contains(&chains), "chains", chains as f64, "from 1 to 1,000")?;
        require(draws >= 4 * chains, "draws", draws as f64, "at least 4 for each chain")?;
        let (warm_up, acceptance) = (warm_up.unwrap_or(MAX_DRAWS), acceptance.unwrap_or(0.8));
        let requirement = "from 20 to 1,000,000";
        require((20..=MAX_DRAWS).contains(&warm_up), "warm_up", warm_up as f64, requirement)?;
        let requirement = "from 0.5 to 0.999";
        require((0.5..=0.999).contains(&acceptance), "target_acceptance", acceptance, requirement)
    }

    fn warm_ups(self) -> Vec<WarmUp> {
        if self.warm_up.is_none() && self.acceptance.is_none() {
            return vec![BRIEF, CAREFUL];
        }
        let draws = self.warm_up.map_or(CAREFUL.draws, |draws| draws as u64);
        vec![WarmUp { draws, acceptance: self.acceptance.unwrap_or(CAREFUL.acceptance) }]
    }
}

/// Gives every unknown a prior, and puts the density on the sampler's scale.
pub(crate) fn prepare(problem: &mut Problem<'_>, draws: usize) -> Result<()> {
    // Under the prior 1/σ there is a posterior only if the curve cannot pass through every point.
    let (curve_unknowns, points) = (problem.curve_unknowns().len(), problem.pooled_points());
    let pooled = problem.free_pooled_deviation()?.filter(|_| points > curve_unknowns);
    problem.priors.complete(&mut problem.unknowns, pooled)?;
    problem.priors.are_transformed = true;
    problem.check_data()?;
    check_size(problem, draws)
}

fn check_size(problem: &Problem<'_>, draws: usize) -> Result<()> {
    require(draws > 0, "draws", 0.0, "at least 1")?;
    require_at_most(MAX_DRAWS, draws, "draws", "ask for fewer")?;
    require_at_most(MAX_NUMBERS, draws * problem.unknowns.len(), "numbers", "ask for fewer draws")
}

/// Runs the chains from the optima of the transformed density.
pub(crate) fn sample<'a>(
    inference: Inference<'a>,
    monitor: &Monitor<'_>,
    settings: Settings,
    (draws, seed): (usize, u64),
) -> Result<Record<'a>> {
    monitor.check()?;
    let series = (0..inference.problem.targets.len()).map(|k| FittedSeries::new(&inference, k));
    let series: Vec<_> = series.collect();
    let model_warnings = about_model(&inference, &series);
    let mut random = Random::new(seed ^ STREAM);
    let objective = Objective::new(&inference.problem, monitor);
    let peaks = peaks(&inference.outcome.optima, objective, &mut random)?;
    let (objective, warm_ups) = (loosest(objective, &peaks, &mut random), settings.warm_ups());
    let seeds: Vec<u64> = (0..settings.chains).map(|_| random.bits()).collect();
    let chains = threads::map(settings.chains, |index| {
        let (peak, mut random) = (peaks.get(index).unwrap_or(&peaks[0]), Random::new(seeds[index]));
        let length = (draws + settings.chains - 1 - index) / settings.chains;
        let (mut chain, start) = (Chain::default(), peak.scatter(objective, &mut random));
        match chain.extend((objective, &peak.space), start, (&warm_ups, length), &mut random) {
            Ok(()) | Err(Error::TimeLimit | Error::Cancelled) => Ok(chain),
            Err(error) => Err(error),
        }
    });
    let mut chains = chains.into_iter().collect::<Result<Vec<_>>>()?;
    chains.retain(|chain| !chain.diverged.is_empty());
    let lengths: Vec<usize> = chains.iter().map(|chain| chain.diverged.len()).collect();
    let interruption = monitor.interruption().filter(|_| lengths.iter().sum::<usize>() < draws);
    if let Some(cause) = interruption.filter(|_| chains.is_empty()) {
        return Err(cause.error());
    }

    let points: Vec<f64> = chains.iter().flat_map(|chain| &chain.points).copied().collect();
    let run = Run {
        asked: draws,
        interruption,
        diverged: chains.iter().flat_map(|chain| &chain.diverged).copied().collect(),
        failures: chains.iter().map(|chain| chain.failures).sum(),
        first_failure: chains.iter().find_map(|chain| chain.first_failure.clone()),
        cut_short: chains.iter().map(|chain| chain.cut_short).sum(),
        acceptance: settings.acceptance,
        rivals: peaks[1..].iter().map(|peak| peak.point.clone()).collect(),
        rival_odds: peaks.get(1).map(|next| (next.space.log_mass - peaks[0].space.log_mass).exp()),
        solver_error: solver_error(objective, &points),
        model_warnings,
    };
    Ok(Record::new(inference.problem, &points, lengths, Some(run), random.bits()))
}

/// Independent draws from the priors.
pub(crate) fn sample_priors(
    mut problem: Problem<'_>,
    (draws, seed): (usize, u64),
) -> Result<Record<'_>> {
    problem.priors.complete(&mut problem.unknowns, None)?;
    check_size(&problem, draws)?;
    let (mut random, names) = (Random::new(seed ^ STREAM), &problem.unknowns.names);
    let mut points = Vec::with_capacity(draws * names.len());
    for (index, name) in (0..draws).flat_map(|_| names.iter().enumerate()) {
        let density = problem.priors.get(index).and_then(Prior::density);
        let density = density.ok_or_else(|| FitError::MissingPrior { name: name.clone() })?;
        let bad = |cause| FitError::BadPrior { name: name.clone(), cause: Box::new(cause) };
        points.push(density.quantile(random.uniform()).map_err(bad)?);
    }
    Ok(Record::new(problem, &points, vec![draws], None, random.bits()))
}
