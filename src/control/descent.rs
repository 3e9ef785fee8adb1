//! Lowers the cost on one grid, by limited-memory BFGS projected on to the bounds.

use std::collections::VecDeque;

use super::hamiltonian::{Problem, dot};
use super::optimality::Survey;
use super::run::Run;
use super::sweep::Sweep;
use crate::error::{ControlError, Result};

/// The steps remembered.
const MEMORY: usize = 20;
/// Iterations spent, once the tolerance is met, on the times at which a control has little say.
const POLISH: usize = 8;
/// Iterations after which a descent that has cut neither the cost nor the residual is given up.
const PATIENCE: usize = 300;
/// A control this many times its nominal size is taken to be on its way to infinity.
const RUNAWAY: f64 = 1e15;

/// Why a descent ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Converged,
    Stalled,
    OutOfIterations,
}

/// Descends from `sweep` until the residual at the nodes is within `tolerance`, counting down
/// `iterations`.
pub(super) fn descend(
    problem: &Problem,
    mut sweep: Sweep,
    tolerance: f64,
    iterations: &mut usize,
) -> Result<(Sweep, Ending)> {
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
        if *iterations == 0 {
            return Ok((sweep, unless_met(Ending::OutOfIterations)));
        }
        *iterations -= 1;

        idle += 1;
        if sweep.run.cost < best.0 - 0.01 * sweep.run.cost_scale || residual < 0.9 * best.1 {
            (idle, best) = (0, (sweep.run.cost, residual.min(best.1)));
        }
        let direction = memory.direction(problem, &sweep, &metric);
        match line_search(problem, &sweep, &direction) {
            Some(next) if idle < PATIENCE => {
                memory.remember(&sweep, &next);
                sweep = next;
            }
            None if !memory.0.is_empty() => memory.0.clear(),
            _ => return Ok((sweep, unless_met(Ending::Stalled))),
        }
    }
}

fn refuse_runaway(problem: &Problem, run: &Run) -> Result<()> {
    for (control, &value) in problem.controls.iter().cycle().zip(&run.schedule.values) {
        let bound = if value > control.resting { control.high } else { control.low };
        let far = value.abs() > RUNAWAY * control.nominal_size() || run.cost < -1e100;
        if far && bound.is_infinite() {
            return Err(ControlError::Unbounded { name: control.name.clone(), value }.into());
        }
    }
    Ok(())
}

/// The latest steps, newest first, each with the change that it made to the gradient.
#[derive(Default)]
struct Memory(VecDeque<(Vec<f64>, Vec<f64>)>);

impl Memory {
    fn remember(&mut self, from: &Sweep, to: &Sweep) {
        let step = difference(&to.run.schedule.values, &from.run.schedule.values);
        self.0.push_front((step, difference(&to.gradient, &from.gradient)));
        self.0.truncate(MEMORY);
    }

    /// The quasi-Newton step in the values that no bound holds, by the two-loop recursion.
    fn direction(&self, problem: &Problem, sweep: &Sweep, metric: &[f64]) -> Vec<f64> {
        let (values, gradient) = (&sweep.run.schedule.values, &sweep.gradient);
        let free: Vec<usize> = (problem.controls.iter().cycle().zip(0..values.len()))
            .filter(|&(control, at)| {
                values[at] != if gradient[at] > 0.0 { control.low } else { control.high }
            })
            .map(|(_, at)| at)
            .collect();
        let gather = |all: &[f64]| -> Vec<f64> { free.iter().map(|&at| all[at]).collect() };
        let (mut descent, metric) = (gather(gradient), gather(metric));

        let mut used = Vec::with_capacity(self.0.len());
        let mut scale = None;
        for (step, change) in &self.0 {
            let (step, change) = (gather(step), gather(change));
            let bend = dot(&step, &change);
            let reach: f64 = change.iter().zip(&metric).map(|(x, metric)| x / metric * x).sum();
            let length: f64 = step.iter().zip(&metric).map(|(x, metric)| x * metric * x).sum();
            if bend > 1e-8 * reach.sqrt() * length.sqrt() && reach > 0.0 {
                scale.get_or_insert(bend / reach);
                let amount = dot(&step, &descent) / bend;
                add_scaled(&mut descent, -amount, &change);
                used.push((step, change, bend, amount));
            }
        }
        for (value, metric) in descent.iter_mut().zip(&metric) {
            *value = *value / metric * scale.unwrap_or(1.0);
        }
        for (step, change, bend, amount) in used.iter().rev() {
            let correction = amount - dot(change, &descent) / bend;
            add_scaled(&mut descent, correction, step);
        }

        let mut direction = vec![0.0; values.len()];
        for (&at, value) in free.iter().zip(descent) {
            direction[at] = -value;
        }
        direction
    }
}

/// Finds a lower cost along `direction`, bent at the bounds. Controls that the model cannot be
/// solved with count as a step too far.
fn line_search(problem: &Problem, from: &Sweep, direction: &[f64]) -> Option<Sweep> {
    let start = &from.run.schedule;
    let attempt = |length: f64| {
        let mut schedule = start.clone();
        let moves = problem.controls.iter().cycle().zip(direction);
        for (value, (control, direction)) in schedule.values.iter_mut().zip(moves) {
            *value = control.clamp(*value + length * direction);
        }
        let step = difference(&schedule.values, &start.values);
        let promised = -dot(&from.gradient, &step);
        if !(promised > 0.0 && promised.is_finite()) {
            return None;
        }
        let run = Run::new(problem, schedule, from.run.accuracy, from.run.cost_scale).ok()?;
        Some(Trial { gained: from.run.cost - run.cost, promised, step, run })
    };

    // Ten times a control's size is as far as a guess at the curvature is trusted.
    let sizes = from.run.control_sizes(problem);
    let moves = problem.controls.iter().zip(&sizes).cycle().zip(direction).zip(&start.values);
    let mut length = moves.fold(1.0_f64, |length, (((control, size), direction), value)| {
        let limit = 10.0 * size.max(control.nominal_size());
        let moved = control.clamp(value + direction) - value;
        if moved.abs() > limit { length.min(limit / direction.abs()) } else { length }
    });

    for shortened in 0..30 {
        let Some(mut trial) = attempt(length) else {
            length *= 0.2;
            continue;
        };
        // The cost is still falling in a straight line, so the step was too timid.
        for _ in 0..if shortened == 0 { 8 } else { 0 } {
            if trial.gained < 0.9 * trial.promised || trial.gained < from.run.noise() {
                break;
            }
            length *= 4.0;
            match attempt(length) {
                Some(further) if further.gained > trial.gained => trial = further,
                _ => break,
            }
        }
        let Trial { gained, promised, step, run } = trial;
        let sufficient = gained >= 1e-4 * promised;
        // A gain too small to tell from the solver's error is judged by the slope, as in Hager and
        // Zhang's approximate Wolfe conditions.
        if (sufficient || gained.abs().max(promised) <= from.run.noise())
            && let Ok(next) = Sweep::new(problem, run)
            && (sufficient || dot(&next.gradient, &step) <= 0.8 * promised)
        {
            return Some(next);
        }
        length *= (0.5 * promised / (promised - gained)).clamp(0.1, 0.5);
    }
    None
}

struct Trial {
    run: Run,
    step: Vec<f64>,
    /// The fall in the cost that the gradient predicts.
    promised: f64,
    gained: f64,
}

fn difference(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(left, right)| left - right).collect()
}

fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += factor * value;
    }
}
