//! Solving the variational equations.

use super::sensitivity_equations::{Input, Variation};
use crate::compartmental::Model;
use crate::error::{Error, Result, require, require_at_most};
use crate::methods::Method;
use crate::scalar::Dual;
use crate::solve::{Event, Ivp};
use crate::system::OdeSystem;

/// Directions share a solve up to this many equations. Past it they take turns, so that the cost
/// of a stiff step grows with their number, and not with its cube.
const EQUATIONS_AT_ONCE: usize = 48;
const MAX_NUMBERS: u64 = 100_000_000;

/// A trajectory with its derivatives in some directions.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tangents {
    times: Vec<f64>,
    compartments: usize,
    width: usize,
    directions: usize,
    /// The values and then each direction's derivatives, each for all times in turn.
    numbers: Vec<f64>,
}

impl Tangents {
    pub(crate) fn times(&self) -> &[f64] {
        &self.times
    }

    pub(crate) fn compartments(&self) -> usize {
        self.compartments
    }

    pub(crate) fn directions(&self) -> usize {
        self.directions
    }

    /// A compartment at the time with index `at`, and its slope along a direction, if any.
    pub(crate) fn state(&self, at: usize, compartment: usize, direction: Option<usize>) -> Dual {
        let number =
            |block: usize| self.numbers[(block * self.times.len() + at) * self.width + compartment];
        Dual::new(number(0), direction.map_or(0.0, |direction| number(1 + direction)))
    }

    /// The same for the running total of a choice of flows.
    pub(crate) fn tally(&self, at: usize, tally: usize, direction: Option<usize>) -> Dual {
        self.state(at, self.compartments + tally, direction)
    }

    fn with_room(
        times: &[f64],
        compartments: usize,
        width: usize,
        directions: usize,
    ) -> Result<Self> {
        let needed = times.len() as f64 * width as f64 * (1 + directions) as f64;
        let (unit, remedy) = ("numbers of sensitivities", "ask for fewer times or inputs");
        require_at_most(MAX_NUMBERS, needed, unit, remedy)?;
        let numbers = Vec::with_capacity(needed as usize);
        Ok(Self { times: times.to_vec(), compartments, width, directions, numbers })
    }

    /// Adds the directions of one solve, whose states hold `y` and each `y + s`.
    fn append(&mut self, states: &[Vec<f64>], scales: &[f64]) -> Result<()> {
        let width = self.width;
        if self.numbers.is_empty() {
            self.numbers.extend(states.iter().flat_map(|all| &all[..width]));
        }
        for (block, scale) in (1..).zip(scales) {
            for (all, &time) in states.iter().zip(&self.times) {
                for (y, shifted) in all[..width].iter().zip(&all[block * width..]) {
                    let slope = (shifted - y) / scale;
                    if !slope.is_finite() {
                        return Err(Error::NotFinite { quantity: "a sensitivity", time });
                    }
                    self.numbers.push(slope);
                }
            }
        }
        Ok(())
    }
}

impl<M: Model> Variation<'_, M> {
    /// Follows the model from `start` through `times`.
    pub(crate) fn solve(
        &self,
        start_time: f64,
        start: &[f64],
        times: &[f64],
        method: &impl Method,
    ) -> Result<Tangents> {
        self.model.check()?;
        let (width, count) = (self.width(), self.directions.len());
        require(width > 0, "the number of compartments", 0.0, "at least 1")?;
        let mut tangents = Tangents::with_room(times, start.len(), width, count)?;
        let span = (start_time, times.last().copied().unwrap_or(start_time));
        let at_once = (EQUATIONS_AT_ONCE / width).max(2) - 1;
        for first in (0..count.max(1)).step_by(at_once) {
            let turn = first..count.min(first + at_once);
            let scales = &self.scales[turn.clone()];
            let part = &Variation { directions: &self.directions[turn], scales, ..*self };
            let mut ivp = Ivp::new(part as &dyn OdeSystem, span, part.shifted_starts(start))
                .breakpoints(self.model.switch_times())
                .save_at(times.iter().copied());
            for switch in part.jumps(start_time, start) {
                let crossing = Event::when(move |t, all: &[f64]| part.gap(switch, t, all));
                ivp = ivp.event(
                    crossing.then(move |t, all| part.cross(switch, span.0 < span.1, t, all)),
                );
            }
            tangents.append(ivp.solve(method.clone())?.states(), scales)?;
        }
        Ok(tangents)
    }

    fn shifted_starts(&self, start: &[f64]) -> Vec<f64> {
        let mut y = start.to_vec();
        y.resize(self.width(), 0.0);
        let mut all = y.repeat(1 + self.directions.len());
        let blocks = all.chunks_exact_mut(y.len()).skip(1);
        for ((block, direction), scale) in blocks.zip(self.directions).zip(self.scales) {
            if let Input::Start { compartment, source } = *direction {
                block[compartment] += scale;
                if let Some(source) = source {
                    block[source] -= scale;
                }
            }
        }
        all
    }
}
