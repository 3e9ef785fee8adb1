//! One run, and what happens to it between events or steps, whichever method makes those.

use std::rc::Rc;

use super::agenda::{Agenda, Agendas};
use super::plan::{Plan, require_counts};
use super::watch::{Move, Record, Watch};
use crate::error::{Result, require_at_most};
use crate::statistics::Sequence;
use crate::structure::{Point, transfer};

/// Where runs come from, and where their results go. It hides the type of the model.
pub(super) trait Source {
    /// Writes the next run's parameters and start, and returns its index.
    fn next(&mut self, parameters: &mut Vec<f64>, start: &mut Vec<f64>) -> Option<usize>;
    /// How many runs are left, at most.
    fn remaining(&self) -> usize;
    fn finish(&mut self, index: usize, result: Result<&Record>);
}

#[derive(Debug, Default)]
pub(super) struct Run {
    pub index: usize,
    pub parameters: Vec<f64>,
    pub record: Record,
    pub agenda: Rc<Agenda>,
    /// How many stops it has passed.
    pub stops: usize,
    /// How many of the watched times it has saved, or how many numbers its moves take.
    saved: usize,
    /// The random numbers of the events that are still to come.
    pub sequence: Sequence,
    /// How many draws or steps it has used.
    pub count: f64,
    /// For Gillespie's method, the `count` at which its work is next reviewed. For steps, the
    /// number of the next time on their grid.
    pub mark: f64,
}

impl Run {
    /// The time of the next stop.
    pub fn stop(&self) -> f64 {
        self.agenda.stops.get(self.stops).copied().unwrap_or(self.record.time)
    }

    /// A time between the last stop and the next, at which stepwise rates have their present values.
    pub fn clock(&self, plan: &Plan<'_>) -> f64 {
        let last = self.stops.checked_sub(1).map_or(plan.span.0, |last| self.agenda.stops[last]);
        last.midpoint(self.stop())
    }

    /// The next time to save.
    pub fn next_to_save(&self, plan: &Plan<'_>) -> f64 {
        match plan.watch {
            Watch::Times(times) => times.get(self.saved).copied().unwrap_or(f64::INFINITY),
            _ => f64::INFINITY,
        }
    }

    pub fn at(&self, time: f64) -> Point<'_> {
        Point { time, state: &self.record.state, parameters: &self.parameters }
    }

    pub fn has_ended(&self, plan: &Plan<'_>) -> bool {
        self.record.time >= plan.span.1 || self.record.tally <= plan.watch.floor()
    }

    /// Saves the state at each watched time before `time`.
    #[inline]
    pub fn save_before(&mut self, plan: &Plan<'_>, time: f64) {
        while self.next_to_save(plan) < time {
            self.record.saved.extend_from_slice(&self.record.state);
            self.saved += 1;
        }
    }

    /// Goes on to the next stop, with no event on the way, and makes the pulses there.
    pub fn pass_stop(&mut self, plan: &Plan<'_>) -> Result<()> {
        self.record.time = self.stop();
        self.save_before(plan, self.record.time);
        self.arrive(plan)
    }

    /// Makes the pulses at the stop that it has reached.
    pub fn arrive(&mut self, plan: &Plan<'_>) -> Result<()> {
        self.stops += 1;
        self.pulse(plan)
    }

    fn pulse(&mut self, plan: &Plan<'_>) -> Result<()> {
        for moved in self.agenda.pulse(plan, self.index, self.at(self.record.time))? {
            let flow = plan.structure.transfers[moved.transfer];
            transfer(&mut self.record.state, flow.from, flow.to, moved.count);
            self.observe(plan, moved)?;
        }
        self.record.note_tally();
        plan.require_countable(self.record.time, &self.record.state)
    }

    /// Adds a move to the tally or the list, but not to the state.
    #[inline]
    pub fn observe(&mut self, plan: &Plan<'_>, moved: Move) -> Result<()> {
        if let Some(weight) = plan.weights.get(moved.transfer) {
            self.record.tally += weight * moved.count;
        }
        self.list(plan, moved)
    }

    /// Adds a move to the list, if one is kept.
    #[inline]
    pub fn list(&mut self, plan: &Plan<'_>, moved: Move) -> Result<()> {
        let (Watch::Moves(limit), true) = (&plan.watch, moved.count > 0.0) else { return Ok(()) };
        let Record { moves, state, .. } = &mut self.record;
        // Each move takes three numbers, and each new time a state.
        let is_new = moves.last().is_none_or(|last| last.time != moved.time);
        self.saved += if is_new { 7 + state.len() } else { 3 };
        moves.push(moved);
        let remedy = "ask for `trajectories` at chosen times, or for fewer paths at once";
        require_at_most(*limit, self.saved, "numbers in a path", remedy)
    }
}

/// Starts a batch's runs and hands over their results.
pub(super) struct Runs<'a> {
    pub plan: &'a Plan<'a>,
    pub agendas: Agendas<'a>,
    pub source: &'a mut dyn Source,
}

impl Runs<'_> {
    /// Makes `run` the next that has anything to do. Returns false if there is none.
    pub fn start(&mut self, run: &mut Run) -> bool {
        while let Some(index) = self.source.next(&mut run.parameters, &mut run.record.state) {
            run.index = index;
            match self.begin(run) {
                Ok(()) if !run.has_ended(self.plan) => return true,
                outcome => self.finish(run, outcome),
            }
        }
        false
    }

    pub fn finish(&mut self, run: &mut Run, outcome: Result<()>) {
        run.save_before(self.plan, f64::INFINITY);
        self.source.finish(run.index, outcome.map(|()| &run.record));
    }

    fn begin(&mut self, run: &mut Run) -> Result<()> {
        let (plan, record) = (self.plan, &mut run.record);
        (run.stops, run.saved, run.count, run.mark) = (0, 0, 0.0, 0.0);
        run.sequence = Sequence::new(plan.seed, run.index as u64);
        record.saved.clear();
        record.moves.clear();
        require_counts(&plan.names, record.state.iter().copied().enumerate())?;
        plan.require_sources_heeded(&run.parameters)?;
        run.agenda = self.agendas.of(&run.parameters)?;
        record.time = plan.span.0;
        record.tally = plan.watch.members().iter().fold(0.0, |sum, &k| sum + record.state[k]);
        (record.highest, record.highest_at) = (record.tally, record.time);
        run.pulse(plan)
    }
}
