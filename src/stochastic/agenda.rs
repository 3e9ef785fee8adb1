//! The times at which a run must stop, and the pulses that it makes there.

use std::rc::Rc;

use super::plan::{Plan, evaluate};
use super::watch::Move;
use crate::error::{Error, Result};
use crate::statistics::{Purpose, Stream};
use crate::structure::{Depends, Node, Point, Program, Pulses, Refusal, switch_times};

/// An amount may be off by this share of a compartment, through rounding.
const ROUNDING: f64 = 1e-12;

#[derive(Debug, Default)]
pub(super) struct Agenda {
    /// They rise, and the last is the span's end.
    pub stops: Vec<f64>,
    /// The time and index of each pulse in the span, in order.
    pulses: Vec<(f64, usize)>,
}

/// Makes agendas, and keeps the last for the runs that have the same parameters.
pub(super) struct Agendas<'a> {
    plan: &'a Plan<'a>,
    /// The conditions to stop at, or `None` if only pulses are stops.
    switches: Option<Vec<Node>>,
    /// Whether a parameter may move a stop.
    varies: bool,
    parameters: Vec<f64>,
    last: Option<Rc<Agenda>>,
}

impl<'a> Agendas<'a> {
    pub fn new(plan: &'a Plan<'a>, switches: Option<Vec<Node>>) -> Self {
        let times = plan.structure.pulses.iter().map(|pulse| &pulse.time);
        let mut nodes = times.chain(switches.iter().flatten());
        let varies = nodes.any(|&node| plan.structure.graph.depends(node, Depends::PARAMETER));
        Self { plan, switches, varies, parameters: Vec::new(), last: None }
    }

    pub fn of(&mut self, parameters: &[f64]) -> Result<Rc<Agenda>> {
        if let Some(last) =
            self.last.as_ref().filter(|_| !self.varies || self.parameters == parameters)
        {
            return Ok(last.clone());
        }
        let agenda = Rc::new(self.make(parameters)?);
        if self.varies {
            parameters.clone_into(&mut self.parameters);
        }
        Ok(self.last.insert(agenda).clone())
    }

    fn make(&self, parameters: &[f64]) -> Result<Agenda> {
        let (graph, (start, end)) = (&self.plan.structure.graph, self.plan.span);
        let (pulses, mut stops) = (self.pulses(parameters)?, Vec::new());
        if let Some(switches) = &self.switches {
            stops
                .extend(graph.tables().iter().flat_map(|table| &*table.0).map(|piece| piece.start));
            if !switches.is_empty() {
                let cone = graph.cone(switches.iter().copied());
                let found = switch_times(graph, &cone, parameters, (start, end), &stops)?;
                stops.extend(found.iter().map(|stop| stop.time));
            }
        }
        stops.extend(pulses.iter().map(|pulse| pulse.0));
        stops.retain(|&time| start < time && time < end);
        stops.sort_by(f64::total_cmp);
        stops.dedup();
        stops.push(end);
        Ok(Agenda { stops, pulses })
    }

    fn pulses(&self, parameters: &[f64]) -> Result<Vec<(f64, usize)>> {
        let (plan, structure, mut planned) = (self.plan, &self.plan.structure, Pulses::default());
        if structure.pulses.is_empty() {
            return Ok(Vec::new());
        }
        let refuse = |why: Refusal| {
            refusal(plan, why.transfer - plan.flows().len(), why.time, why.requirement)
        };
        structure.require_fixed_pulse_times().map_err(refuse)?;
        let program =
            Program::of(&structure.graph, structure.pulses.iter().map(|pulse| pulse.time));
        let times = evaluate(&program, Point { time: plan.span.0, state: &[], parameters });
        planned.plan(structure, &times.map(|time| time.0), plan.span).map_err(refuse)?;
        let times: Vec<_> = planned.times().rev().collect();
        Ok(times.into_iter().filter_map(|time| Some((time, planned.take(time)?))).collect())
    }
}

impl Agenda {
    /// The time of the first pulse after `time`.
    pub fn next_pulse(&self, time: f64) -> Option<f64> {
        self.pulses.get(self.pulses.partition_point(|pulse| pulse.0 <= time)).map(|pulse| pulse.0)
    }

    /// What the pulses at this time move in the run with the index `run`.
    ///
    /// Each amount is rounded up or down at random, so that its mean is exact. Those that leave one
    /// compartment are rounded together, and so never take more than it holds.
    pub fn pulse(&self, plan: &Plan<'_>, run: usize, at: Point<'_>) -> Result<Vec<Move>> {
        let first = self.pulses.partition_point(|pulse| pulse.0 < at.time);
        let due = self.pulses[first..].iter().take_while(|pulse| pulse.0 == at.time);
        let mut due: Vec<_> = due.map(|pulse| pulse.1).collect();
        if due.is_empty() {
            return Ok(Vec::new());
        }
        let (flows, pulses) = (plan.flows().len(), &plan.structure.pulses);
        let program = Program::of(&plan.structure.graph, due.iter().map(|&k| pulses[k].amount));
        let amounts = evaluate(&program, at);
        let source = |index: usize| plan.structure.transfers[flows + index].from;
        due.sort_by_key(|&index| source(index));

        let mut moves = Vec::new();
        for group in due.chunk_by(|&a, &b| source(a).is_some() && source(a) == source(b)) {
            let held = source(group[0]).map_or(f64::INFINITY, |from| at.state[from]);
            let offset =
                Stream::new(plan.seed, Purpose::Pulse, 0).uniform(run as u64, group[0] as u64);
            let (mut wanted, mut taken) = (0.0, 0.0);
            for &index in group {
                let amount = amounts[pulses[index].amount].0;
                let refuse = |why| Err(refusal(plan, index, at.time, why));
                wanted += amount;
                if !(amount.is_finite() && amount >= 0.0) {
                    return refuse("move an amount that is finite and not negative");
                } else if wanted > held * (1.0 + ROUNDING) {
                    return refuse(
                        "not take more than the compartment holds; cap it, as in `doses.min(S)`",
                    );
                }
                let rounded = (wanted.floor() + f64::from(offset < wanted.fract())).min(held);
                moves.push(Move { time: at.time, transfer: flows + index, count: rounded - taken });
                taken = rounded;
            }
        }
        Ok(moves)
    }
}

fn refusal(plan: &Plan<'_>, pulse: usize, time: f64, requirement: &'static str) -> Error {
    let pulse = plan.structure.transfers[plan.flows().len() + pulse].ends(&plan.names);
    Error::Pulse { pulse, time, requirement }
}
