//! Solving the variational equations.

use super::amounts::{Amounts, Counted};
use super::equations::Equations;
use super::jumps::carry;
use super::problem::Variation;
use super::tangents::Tangents;
use crate::error::{Result, require};
use crate::hybrid::Scope;
use crate::methods::Method;
use crate::solve::{Ivp, check_span, check_times};
use crate::system::OdeSystem;

/// Directions share a solve up to this many equations, which take some 300 MB. Past it they take turns.
const EQUATIONS_AT_ONCE: usize = 1 << 20;

impl Variation<'_> {
    /// Follows the model from `start` through `times`.
    pub(crate) fn solve(
        &self,
        start_time: f64,
        start: &[f64],
        times: &[f64],
        method: &impl Method,
    ) -> Result<Tangents> {
        self.model.check()?;
        let (n, count) = (start.len(), self.directions.len());
        require(n > 0, "the number of compartments", 0.0, "at least 1")?;
        let mut tangents = Tangents::zeros(times, n, self.tallies.len(), count)?;
        let span = (start_time, times.last().copied().unwrap_or(start_time));
        check_span(span)?;
        let hybrid = self.model.hybrid_for(Scope {
            span,
            switches: true,
            derivatives: true,
            controls: &[],
        })?;
        let counted = Counted::new(self.model, self.tallies);
        let at_once = (EQUATIONS_AT_ONCE / n).max(2) - 1;
        for first in (0..count.max(1)).step_by(at_once) {
            let turn = first..count.min(first + at_once);
            let scales = &self.scales[turn.clone()];
            let part = Variation { directions: &self.directions[turn], scales, ..*self };
            let equations = Equations::new(part, start, hybrid.as_deref());
            let ivp = Ivp::new(&equations as &dyn OdeSystem, span, equations.start.clone());
            let mut integrator = ivp.integrator(method.clone())?;
            check_times("a time of the sensitivities", times, span)?;

            let mut amounts = Amounts::new(&equations, &counted);
            let (mut reached, mut saved, mut all) = (start_time, 0, equations.start.clone());
            loop {
                let end = integrator.time();
                let is_inside = |time: &&f64| (**time - end) * (span.1 - span.0).signum() < 0.0;
                if reached != end
                    && (!self.tallies.is_empty() || times.get(saved).filter(is_inside).is_some())
                {
                    let stretch = integrator.hybrid().map(|hybrid| hybrid.last.clone());
                    let locked = stretch.as_deref().filter(|stretch| !stretch.regime.is_free());
                    let read = integrator.reader()?;
                    while let Some(&time) = times.get(saved).filter(is_inside) {
                        amounts.integrate((reached, time), &read, locked);
                        read(time, 0, &mut all);
                        tangents.set(saved, &all, &amounts.amounts, first, scales)?;
                        amounts.amounts.fill(0.0);
                        (reached, saved) = (time, saved + 1);
                    }
                    amounts.integrate((reached, end), &read, locked);
                }
                reached = end;
                if let Some((hybrid, all)) = integrator.hybrid_and_state() {
                    carry(&equations, hybrid, all, &mut amounts);
                }
                while times.get(saved) == Some(&end) {
                    // A pulse at the start counts in the first interval.
                    let mut due = vec![0.0; amounts.amounts.len()];
                    if end != start_time {
                        std::mem::swap(&mut due, &mut amounts.amounts);
                    }
                    tangents.set(saved, integrator.state(), &due, first, scales)?;
                    saved += 1;
                }
                if !integrator.step()? {
                    break;
                }
            }
        }
        Ok(tangents)
    }
}
