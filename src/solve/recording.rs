//! Keeping what a solve passes through.

use num_traits::{Float, Zero};

use super::solution::DenseOutput;
use super::{Integrator, Ivp, Solution, Stats};
use crate::error::{Result, require_at_most};
use crate::methods::Method;
use crate::scalar::Real;
use crate::system::{OdeSystem, State};

impl<F: OdeSystem<Y::Real> + ?Sized, Y: State> Ivp<'_, F, Y> {
    /// Solves, and keeps the solution.
    ///
    /// # Errors
    /// Before any step, if an argument makes no sense or the job is past a limit. Later, if the
    /// solution blows up, the steps run out, the problem is too stiff for the method, or events
    /// pile up; [`solve_until_failure`](Self::solve_until_failure) then gives the part before.
    pub fn solve(&self, method: impl Method) -> Result<Solution<Y>> {
        let mut solution = self.solve_until_failure(method)?;
        solution.failure.take().map_or(Ok(solution), Err)
    }

    /// Solves as far as possible. [`Solution::failure`] tells why it ends early, if it does.
    ///
    /// # Errors
    /// Only those that are found before any step.
    pub fn solve_until_failure(&self, method: impl Method) -> Result<Solution<Y>> {
        record(self, method)
    }
}

/// Solves, and puts any failure after the first step in the solution.
fn record<F, Y, M>(ivp: &Ivp<'_, F, Y>, method: M) -> Result<Solution<Y>>
where
    F: OdeSystem<Y::Real> + ?Sized,
    Y: State,
    M: Method,
{
    let mut integrator = ivp.integrator(method)?;
    let (n, terms) = (ivp.start.as_ref().len(), Integrator::<F, Y, M>::TERMS);
    let (rows, row_size) = match &ivp.save_at {
        Some(times) => (times.len() as f64, 1 + n),
        None => {
            let length = (ivp.span.1 - ivp.span.0).abs().widen();
            ((length / integrator.longest_step()).floor() + 1.0, 3 + n * (1 + terms))
        }
    };
    require_room(rows * row_size as f64, ivp.max_output)?;

    // An event may end the solve early, so only a modest capacity is reserved. Adaptive steps
    // cannot be counted beforehand, and growing costs as much as several of them.
    let least =
        if M::ADAPTIVE && ivp.save_at.is_none() { (2048 / row_size).clamp(16, 128) } else { 16 };
    let capacity = (rows as usize + 1).clamp(least, 4096).min(1 + (1 << 20) / row_size);
    let mut solution = Solution {
        times: Vec::with_capacity(capacity),
        states: Vec::with_capacity(capacity),
        pieces: ivp.save_at.is_none().then(|| DenseOutput::new(terms, n, capacity)),
        start: ivp.span.0,
        end: (ivp.span.0, ivp.start.clone()),
        stats: Stats::default(),
        events: Vec::new(),
        names: ivp.system.names().filter(|names| names.len() == n),
        failure: None,
        history: integrator
            .hybrid()
            .filter(|_| ivp.save_at.is_none())
            .map(|own| Box::new(own.history())),
    };
    let mut follow = || loop {
        match &ivp.save_at {
            Some(times) => save_times(&mut solution, &mut integrator, times)?,
            None => save_step(&mut solution, &mut integrator)?,
        }
        if !integrator.events().is_empty() {
            solution.events.extend_from_slice(integrator.events());
        }
        let held = solution.times.len() * row_size + solution.events.len() * (2 + n);
        if held as u64 > ivp.max_output {
            require_room(held as f64, ivp.max_output)?;
        }
        if !integrator.step()? {
            return Ok(());
        }
    };
    solution.failure = follow().err();
    solution.stats = integrator.stats();
    if let (None, Some(&time), Some(state)) =
        (&ivp.save_at, solution.times.last(), solution.states.last())
    {
        solution.end = (time, state.clone());
    }
    Ok(solution)
}

#[inline]
fn require_room(needed: f64, limit: u64) -> Result<()> {
    let remedy = "keep less with `save_at` or `final_state`, or raise it with `Ivp::max_output`";
    require_at_most(limit, needed, "numbers of output", remedy)
}

/// Saves the values at those of `times` that have been reached.
fn save_times<F: OdeSystem<Y::Real> + ?Sized, Y: State, M: Method>(
    solution: &mut Solution<Y>,
    integrator: &mut Integrator<'_, F, Y, M>,
    times: &[Y::Real],
) -> Result<()> {
    let (from, to) = (solution.end.0, integrator.time());
    for &time in &times[solution.times.len()..] {
        if time < from.min(to) || time > from.max(to) {
            break;
        }
        solution.states.push(integrator.at(time)?);
        solution.times.push(time);
    }
    solution.end.0 = to;
    solution.end.1.clone_from(integrator.state());
    Ok(())
}

/// Saves the last step, or the start, and both sides of any jump.
fn save_step<F: OdeSystem<Y::Real> + ?Sized, Y: State, M: Method>(
    solution: &mut Solution<Y>,
    integrator: &mut Integrator<'_, F, Y, M>,
) -> Result<()> {
    let Some(pieces) = &mut solution.pieces else { return Ok(()) };
    if let Some((history, hybrid)) = solution.history.as_mut().zip(integrator.hybrid()) {
        history.note(pieces.lengths.len(), &hybrid.last);
        history.jumps.extend_from_slice(&hybrid.jumps);
    }
    if !solution.times.is_empty() {
        pieces.checksums.push(integrator.checksum());
        let (step, interpolant) = integrator.last_step()?;
        pieces.lengths.push(step.h);
        for term in &interpolant.terms[..Integrator::<F, Y, M>::TERMS] {
            pieces.values.extend_from_slice(term.as_ref());
        }
    }
    if let Some(before) = integrator.before_jump() {
        solution.times.push(integrator.time());
        solution.states.push(before.clone());
        pieces.lengths.push(Zero::zero());
        pieces.checksums.push(0.0);
        pieces
            .values
            .resize(pieces.values.len() + pieces.terms * before.as_ref().len(), Zero::zero());
    }
    solution.times.push(integrator.time());
    solution.states.push(integrator.state().clone());
    Ok(())
}
