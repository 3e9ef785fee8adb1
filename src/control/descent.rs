//! Lowers the cost on one grid.
//!
//! BFGS steps are cheap, and finish most problems in a few iterations. Newton steps cost more, the
//! larger the model, but are not slowed by singular arcs, long spans or heavy penalties. A descent
//! turns to them once BFGS has spent about what they would have cost.

use super::bfgs::Memory;
use super::hamiltonian::Problem;
use super::line_search::line_search;
use super::newton;
use super::optimality::Survey;
use super::run::Run;
use super::sweep::Sweep;
use crate::error::{ControlError, Result};

/// Iterations spent, once the tolerance is met, on the times at which a control has little say.
const POLISH: usize = 8;
/// Iterations after which a descent that has cut neither the cost nor the residual is given up.
const PATIENCE: usize = 100;
/// A control this many times its nominal size is taken to be on its way to infinity.
const RUNAWAY: f64 = 1e15;
/// The heavily damped Newton steps in a row after which BFGS gets another turn.
const TIMID_STEPS: usize = 8;
/// Past this damping a Newton step is a vanishing step along the gradient.
const MOST_DAMPING: f64 = 1e6;

/// Why a descent ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Converged,
    Stalled,
    OutOfIterations,
}

/// What a descent carries from one grid to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Descent {
    pub iterations_left: usize,
    /// The longest step, as a multiple of a control's size. It starts short, so that a descent
    /// does not leap out of the basin that it was started in.
    reach: f64,
    /// Levenberg and Marquardt's damping, once the steps are Newton's.
    damping: Option<f64>,
}

impl Descent {
    pub fn new(iterations: usize) -> Self {
        Self { iterations_left: iterations, reach: 0.1, damping: None }
    }

    /// Descends from `sweep` until the residual at the nodes is within `tolerance`.
    pub fn run(
        &mut self,
        problem: &Problem,
        mut sweep: Sweep,
        tolerance: f64,
    ) -> Result<(Sweep, Ending)> {
        let spell = 12 + 2 * (problem.initial.len() + problem.controls.len());
        let (mut bfgs_left, mut timid) = (if self.damping.is_none() { spell } else { 0 }, 0);
        let mut memory = Memory::default();
        let (mut polished, mut idle, mut best) = (0, 0, (f64::INFINITY, f64::INFINITY));
        loop {
            refuse_runaway(problem, &sweep.run)?;
            let survey = Survey::at_midpoints(problem, &sweep)?;
            let metric = survey.metric();
            let (residual, strict) = survey.residuals_at_nodes(&metric);
            let met = residual <= tolerance;
            let unless_met = |ending| if met { Ending::Converged } else { ending };
            polished += usize::from(met);
            if strict <= tolerance || (met && polished > POLISH) {
                return Ok((sweep, Ending::Converged));
            }
            if self.iterations_left == 0 {
                return Ok((sweep, unless_met(Ending::OutOfIterations)));
            }
            self.iterations_left -= 1;

            idle += 1;
            if sweep.run.cost < best.0 - 1e-4 * sweep.run.cost_scale || residual < 0.7 * best.1 {
                (idle, best) = (0, (sweep.run.cost, residual.min(best.1)));
            }
            let mut next = None;

            timid = if bfgs_left == 0 && self.damping > Some(1.0) { timid + 1 } else { 0 };
            if timid > TIMID_STEPS {
                (bfgs_left, memory) = (spell, Memory::default());
            }
            if bfgs_left > 0 {
                bfgs_left -= 1;
                let direction = memory.direction(problem, &sweep, &metric);
                next = line_search(problem, &sweep, &direction, self.reach).map(|(next, _)| next);
                match &next {
                    Some(next) => memory.remember(&sweep, next),
                    None => bfgs_left = 0,
                }
            }
            match next.or_else(|| self.newton_step(problem, &sweep, &metric)) {
                Some(next) if idle < PATIENCE => sweep = next,
                _ => return Ok((sweep, unless_met(Ending::Stalled))),
            }
            self.reach = (2.0 * self.reach).min(10.0);
        }
    }

    fn newton_step(&mut self, problem: &Problem, sweep: &Sweep, metric: &[f64]) -> Option<Sweep> {
        let mut damping = self.damping.unwrap_or(0.1);
        while damping < MOST_DAMPING {
            let Some(direction) = newton::direction(problem, sweep, metric, damping) else {
                damping *= 10.0;
                continue;
            };
            if let Some((next, length)) = line_search(problem, sweep, &direction, self.reach) {
                let factor = if length >= 1.0 { 0.2 } else { 0.5 / length.max(0.1) };
                self.damping = Some((factor * damping).clamp(1e-8, 0.1 * MOST_DAMPING));
                return Some(next);
            }
            damping = (100.0 * damping).max(0.01);
        }
        None
    }
}

fn refuse_runaway(problem: &Problem, run: &Run) -> Result<()> {
    for (control, &value) in problem.controls.iter().cycle().zip(&run.policy.values) {
        let bound = if value > control.resting { control.high } else { control.low };
        let far = value.abs() > RUNAWAY * control.nominal_size() || run.cost < -1e100;
        if far && bound.is_infinite() {
            return Err(ControlError::Unbounded { name: control.name.clone(), value }.into());
        }
    }
    Ok(())
}
