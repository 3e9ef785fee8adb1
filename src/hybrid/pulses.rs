//! Moving people between compartments at set times.

use super::automaton::Hybrid;
use super::jump::{Cause, Jump};
use crate::error::{Error, Result};
use crate::structure::{Node, Op, Operator, Program, Pulse, Refusal};

impl Hybrid {
    /// Lists the pulses in `span`, both ends included.
    pub(super) fn plan_pulses(&mut self, span: (f64, f64)) -> Result<()> {
        if self.structure.pulses.is_empty() {
            return Ok(());
        }
        self.structure.require_fixed_pulse_times().map_err(|why| self.refusal(why))?;
        let times: Vec<_> = self.structure.pulses.iter().map(|pulse| pulse.time).collect();
        let times = self.as_written(span.0, &times);
        self.pulses.plan(&self.structure, &times, span).map_err(|why| self.refusal(why))
    }

    /// Makes the pulses that are due at `time`. Returns whether there were any.
    pub(crate) fn pulse(&mut self, time: f64) -> Result<bool> {
        let mut due = Vec::new();
        while let Some(index) = self.pulses.take(time) {
            due.push((index, self.structure.pulses[index]));
        }
        if due.is_empty() {
            return Ok(false);
        }
        let amounts: Vec<_> = due.iter().map(|(_, pulse)| pulse.amount).collect();
        let (amounts, flows) = (self.as_written(time, &amounts), self.structure.rates.len());
        let moved: Vec<_> =
            due.iter().map(|(index, pulse)| (flows + index, amounts[pulse.amount])).collect();
        let mut after = Vec::new();
        let made = self.structure.make_pulses((time, &self.state), &moved, &mut after);
        made.map_err(|why| self.refusal(why))?;
        if !after.iter().all(|size| size.is_finite()) {
            return Err(Error::NotFinite { quantity: "the state after a pulse", time });
        }
        let mut jump =
            Jump { time, state: self.state.clone(), moved, slopes: Vec::new(), causes: Vec::new() };
        if self.keeps_causes {
            self.trace(&due, &mut jump);
        }
        self.move_to(self.time, &after);
        self.jumps.push(jump);
        Ok(true)
    }

    /// Adds a cause for each distinct formula among the pulses' times, since each moves in its own way.
    fn trace(&mut self, due: &[(usize, Pulse)], jump: &mut Jump) {
        let mut rates = self.rates(&self.regime.clone());
        jump.slopes = self.slopes(&self.regime, &rates);
        let mut times: Vec<Node> = due.iter().map(|(_, pulse)| pulse.time).collect();
        times.sort_unstable();
        times.dedup();
        for time in times {
            let pairs = || due.iter().map(|own| own.1).zip(jump.moved.iter().copied());
            let group: Vec<_> = pairs().filter(|(pulse, _)| pulse.time == time).collect();
            let state = self.after(&group.iter().map(|own| own.1).collect::<Vec<_>>());
            self.move_to(self.time, &state);
            let after = self.rates(&self.regime.clone());

            let graph = &mut self.structure.graph;
            let now = graph.add(Op::Time);
            let gap = graph.binary(Operator::Sub, now, time);
            jump.causes.push(Cause {
                program: Program::of(graph, group.iter().map(|own| own.0.amount).chain([gap])),
                modes: Vec::new(),
                weights: Vec::new(),
                gap,
                speed: 1.0,
                rate_changes: rates
                    .iter()
                    .zip(&after)
                    .map(|(before, after)| before - after)
                    .collect(),
                amounts: group
                    .iter()
                    .map(|&(pulse, (transfer, _))| (transfer, pulse.amount, 1.0))
                    .collect(),
            });
            rates = after;
        }
    }

    fn refusal(&self, Refusal { transfer, time, requirement }: Refusal) -> Error {
        Error::Pulse { pulse: self.name(transfer), time, requirement }
    }
}
