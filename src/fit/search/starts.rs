//! The search for the best fit: rounds of starts on a rough objective, whose best ends are refined.

use super::descent::{Descent, Function, Status, Tolerance};
use super::magnitudes::scan;
use super::race::{FAR_BEHIND, race};
use crate::error::{Error, FitError, Result};
use crate::fit::likelihood::objective::{Evaluation, Objective};
use crate::fit::statement::bounds::Bounds;
use crate::fit::statement::priors::{Prior, Priors};
use crate::statistics::Random;
use crate::support::monitor::Interruption;

/// Two values of the objective that differ by less are the same fit.
pub(crate) const SAME_FIT: f64 = 0.01;
/// The same for the ends of rough searches.
const ROUGHLY_SAME_FIT: f64 = 0.1;
/// The earlier start wins a tie this close, so that the seed seldom shows in the result.
const TIE: f64 = 1e-5;
/// The starts in a round, when their number is left open.
const ROUND: usize = 10;
/// The searches that are held at once, when their number is given.
const BATCH: usize = 64;
const MOST_STARTS_PER_UNKNOWN: usize = 20;
/// No round is added past this many iterations times equations.
const MOST_WORK: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// `None` suits the number to the problem.
    pub starts: Option<usize>,
    pub seed: u64,
    pub max_iterations: usize,
    /// The starts of the fits that this one goes on from, which are not to be repeated.
    pub earlier_starts: usize,
}

/// What the search found.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// The distinct ends that are not far behind, best first.
    pub optima: Vec<Evaluation>,
    /// How the search that found the best ended.
    pub status: Status,
    pub interruption: Option<Interruption>,
    pub starts: usize,
    /// The same, with those of the fits that this one went on from.
    pub starts_in_all: usize,
    /// The starts that fit about as well as the best.
    pub agreeing: usize,
}

/// A distinct end of the rough searches.
struct Optimum {
    rough: Evaluation,
    /// The search from there on the true objective.
    refined: Descent,
    is_polished: bool,
}

struct Search<'s> {
    objective: Objective<'s>,
    max_iterations: usize,
    optima: Vec<Optimum>,
    /// The rough value that each start reached; infinite if the model failed there.
    values: Vec<f64>,
    /// The best rough point. It is the result if the search is interrupted before refining it.
    leader: Option<Evaluation>,
    first_error: Option<Error>,
    iterations: usize,
}

pub(crate) fn search(objective: Objective<'_>, settings: Settings) -> Result<Outcome> {
    let Settings { starts, seed, max_iterations, earlier_starts } = settings;
    let seed = seed.wrapping_add((earlier_starts as u64) << 32);
    let (unknowns, mut random) = (&objective.problem.unknowns, Random::new(seed));
    let mut search = Search {
        objective,
        max_iterations,
        optima: Vec::new(),
        values: Vec::new(),
        leader: None,
        first_error: None,
        iterations: 0,
    };
    let mut points = vec![unknowns.guess()];
    if starts != Some(1) {
        let (best, has_moved) = scan(objective.rough());
        points.extend(best.iter().filter(|_| has_moved).map(|best| best.point.clone()));
        search.leader = best;
    }
    let priors = &objective.problem.priors;
    points.extend(spread(&unknowns.bounds, priors, starts.unwrap_or(ROUND) - 1, &mut random));
    points.chunks(BATCH).for_each(|batch| search.round(batch));
    while starts.is_none() && search.needs_more() {
        let points = search.next_starts(&mut random);
        search.round(&points);
    }
    search.finish(earlier_starts)
}

/// A Latin hypercube within the bounds. Every other point follows any priors; the rest do not,
/// since a vague prior says little of the order of magnitude.
fn spread(bounds: &[Bounds], priors: &Priors, count: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let point = |(number, row): (usize, &[f64])| {
        let value = |(index, &position): (usize, &f64)| {
            let prior = priors.get(index).and_then(Prior::density).filter(|_| number % 2 == 0);
            let drawn = prior.and_then(|density| density.quantile(position).ok());
            drawn.unwrap_or_else(|| bounds[index].spread(position))
        };
        row.iter().enumerate().map(value).collect()
    };
    let positions = random.latin_hypercube(count, bounds.len());
    positions.chunks(bounds.len()).enumerate().map(point).collect()
}

impl Search<'_> {
    fn lowest(&self) -> f64 {
        self.leader.as_ref().map_or(f64::INFINITY, |leader| leader.objective.value)
    }

    fn round(&mut self, points: &[Vec<f64>]) {
        if self.objective.monitor.check().is_err() {
            return;
        }
        let mut ends = Vec::new();
        // Once there is an optimum, one start among absurd rates must not cost more than all the rest.
        let mut rough = self.objective.rough();
        if let Some(best) = self.best() {
            rough = rough.limited_by(&self.optima[best].refined.best.point);
        }
        for outcome in race(rough, points, self.lowest(), self.max_iterations) {
            if matches!(outcome, Err(Error::TimeLimit | Error::Cancelled)) {
                continue;
            }
            self.values.push(outcome.as_ref().map_or(f64::INFINITY, Descent::value));
            match outcome {
                Ok(end) => {
                    self.iterations += self.max_iterations - end.iterations_left;
                    if end.value() <= self.lowest() {
                        self.leader = Some(end.best.clone());
                    }
                    ends.push(end);
                }
                Err(error) => drop(self.first_error.get_or_insert(error)),
            }
        }
        let ceiling = self.lowest() + FAR_BEHIND;
        ends.into_iter().filter(|end| end.value() < ceiling).for_each(|end| self.refine(end));
        while let Some(best) = self.best().filter(|&best| !self.optima[best].is_polished) {
            let Descent { best: start, iterations_left, .. } = &self.optima[best].refined;
            let refined = self.descend(start.clone(), Tolerance::FINE, *iterations_left);
            (self.optima[best].refined, self.optima[best].is_polished) = (refined, true);
        }
    }

    /// Takes a rough end on to the true objective, unless it repeats an earlier one.
    fn refine(&mut self, mut end: Descent) {
        let repeats = |Optimum { rough, .. }: &Optimum| {
            (rough.objective.value - end.value()).abs() < SAME_FIT
                && rough.rise_at(&end.best.point) < SAME_FIT
        };
        if self.optima.iter().any(repeats) {
            return;
        }
        match self.objective.at(end.best.point.clone(), &self.objective.problem.unknowns.bounds) {
            Ok(start) => {
                let refined = self.descend(start, Tolerance::CLOSE, end.iterations_left);
                end.best.drop_gradients();
                self.optima.push(Optimum { rough: end.best, refined, is_polished: false });
            }
            Err(error) => drop(self.first_error.get_or_insert(error)),
        }
    }

    fn descend(&self, start: Evaluation, tolerance: Tolerance, iterations: usize) -> Descent {
        let mut descent = Descent::new(start, tolerance, iterations);
        descent.advance(Function::new(self.objective), usize::MAX);
        descent.best.drop_gradients();
        descent
    }

    /// The earliest optimum that is the lowest, or that may be once it is polished. One whose search
    /// did not converge must be clearly lower than the rest.
    fn best(&self) -> Option<usize> {
        let value = |Optimum { refined, is_polished, .. }: &Optimum| {
            let has_failed = *is_polished && refined.status != Status::Converged;
            refined.value() + if has_failed { SAME_FIT } else { 0.0 }
        };
        let lowest = self.optima.iter().map(value).fold(f64::INFINITY, f64::min);
        let allowance = |optimum: &Optimum| if optimum.is_polished { TIE } else { SAME_FIT };
        self.optima.iter().position(|o| value(o) <= lowest + allowance(o))
    }

    fn agreeing(&self) -> usize {
        self.values.iter().filter(|&&value| value < self.lowest() + ROUGHLY_SAME_FIT).count()
    }

    /// Whether an optimum is likely to have been missed. After `n` starts have found `w` distinct
    /// ones, w(w + 1) / (n - w - 2) more are expected (Boender and Rinnooy Kan 1987). Poor ones
    /// can be endless, so the search also ends once the best has been found often enough.
    fn needs_more(&self) -> bool {
        let problem = self.objective.problem;
        let mut levels = self.values.clone();
        levels.sort_by(f64::total_cmp);
        levels.dedup_by(|higher, lower| *higher <= *lower + ROUGHLY_SAME_FIT);
        let (n, w) = (self.values.len(), levels.len());
        n <= 2 * w * (w + 1) + w + 2
            && self.agreeing() < ROUND.min(3 * n / 4 + 1)
            && n < MOST_STARTS_PER_UNKNOWN * problem.curve_unknowns().len()
            && self.iterations.saturating_mul(problem.equations()) < MOST_WORK
            && self.objective.monitor.check().is_ok()
    }

    /// Half of the points are wholly new. The rest keep about half of the best point's values,
    /// since a local optimum often has most of them right.
    fn next_starts(&self, random: &mut Random) -> Vec<Vec<f64>> {
        let (bounds, priors) =
            (&self.objective.problem.unknowns.bounds, &self.objective.problem.priors);
        let Some(leader) = &self.leader else { return spread(bounds, priors, ROUND, random) };
        let recentre = |(b, &x): (&Bounds, &f64)| Bounds::new(b.lower, b.upper, x);
        let around: Vec<Bounds> = bounds.iter().zip(&leader.point).map(recentre).collect();
        let mut points = spread(&around, priors, ROUND / 2, random);
        let unknowns = self.objective.problem.curve_unknowns();
        for point in &mut points {
            // One value is always new, or the start would merely repeat the best.
            let new = unknowns[(random.bits() % unknowns.len() as u64) as usize];
            for (index, value) in point.iter_mut().enumerate() {
                if index != new && random.uniform() < 0.5 {
                    *value = leader.point[index];
                }
            }
        }
        points.extend(spread(bounds, priors, ROUND - ROUND / 2, random));
        points
    }

    fn finish(mut self, earlier_starts: usize) -> Result<Outcome> {
        let (starts, agreeing) = (self.values.len(), self.agreeing());
        let interruption = self.objective.monitor.interruption();
        let refined = self.best().map(|best| self.optima.remove(best));
        let to_beat = refined.as_ref().map_or(f64::INFINITY, |best| {
            best.refined.value().min(best.rough.objective.value) - ROUGHLY_SAME_FIT
        });
        let leader = self.leader.filter(|l| interruption.is_some() && l.objective.value < to_beat);
        let (best, status) = match (leader, refined) {
            (Some(leader), _) => (leader, Status::Running),
            (None, Some(Optimum { refined, .. })) => (refined.best, refined.status),
            (None, None) => {
                return Err(match (interruption, self.first_error) {
                    (None, Some(cause)) => {
                        FitError::NoUsableStart { cause: Box::new(cause) }.into()
                    }
                    (cause, _) => cause.map_or(Error::Cancelled, |cause| cause.error()),
                });
            }
        };
        let mut optima: Vec<_> = self.optima.into_iter().map(|o| o.refined.best).collect();
        optima.sort_by(|a, b| a.objective.value.total_cmp(&b.objective.value));
        optima.insert(0, best);
        let starts_in_all = earlier_starts + starts;
        Ok(Outcome { optima, status, interruption, starts, starts_in_all, agreeing })
    }
}
