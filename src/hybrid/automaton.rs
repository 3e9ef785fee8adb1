//! The discrete state of one solve: its regime, its pulses still to come, and its latest jumps.

use std::sync::Arc;

use super::evaluator::Evaluator;
use super::formulas::{Formulas, Surface};
use super::guards::{Envelope, Guards};
use super::history::{History, Stretch};
use super::jump::{Cause, Jump};
use super::regime::Regime;
use crate::error::{Error, Result, SwitchFault};
use crate::scalar::Interval;
use crate::structure::{
    Depends, Graph, Inputs, Node, Op, Point, Program, Pulses, Stop, Structure, Values, landmarks,
    switch_times,
};

/// What a solve needs to be told of.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'a> {
    pub span: (f64, f64),
    /// Whether switches are followed. Pulses always are.
    pub switches: bool,
    /// Whether jumps are to be differentiated.
    pub derivatives: bool,
    /// The parameters that vary in time.
    pub controls: &'a [usize],
}

/// A model's switches and pulses over a span, and where one solve stands among them.
#[derive(Clone, Debug)]
pub struct Hybrid {
    pub(super) structure: Structure,
    pub(super) names: Vec<String>,
    /// The conditions from this index on are copies for the sides of a sliding surface.
    pub(super) own_conditions: usize,
    pub(super) keeps_causes: bool,
    /// 1 if time runs forward, and otherwise −1.
    pub(super) direction: f64,
    stops: Vec<Stop>,
    pub(super) pulses: Pulses,
    /// The formulas while nothing slides.
    pub(super) base: Arc<Formulas>,

    // The point at which the regime is known to hold.
    pub(super) time: f64,
    pub(super) state: Vec<f64>,
    pub(crate) parameters: Vec<f64>,
    pub(super) regime: Regime,
    pub(super) crossings: Tally,
    /// Whether the next step is unlikely to come near a switch on the state.
    pub(crate) is_far_from_switches: bool,

    /// Where the next step lies, and where the last one did.
    pub(crate) next: Arc<Stretch>,
    pub(crate) last: Arc<Stretch>,
    /// The jumps since the last step ended.
    pub(crate) jumps: Vec<Jump>,

    // The rest are buffers.
    pub(crate) guards: Guards,
    pub(crate) gaps: Values,
    pub(crate) evaluator: Evaluator,
    envelope: Envelope,
}

/// How often switches have been crossed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub jumps: usize,
    /// The crossings since time last advanced, and that time.
    pub stalled: usize,
    pub since: f64,
}

impl Hybrid {
    /// `corners` are those of the model's schedules. There is none if nothing happens in the span.
    pub(crate) fn new(
        mut structure: Structure,
        names: Vec<String>,
        parameters: Vec<f64>,
        corners: &[f64],
        scope: Scope<'_>,
    ) -> Result<Option<Box<Self>>> {
        let (span, graph, mut stops) = (scope.span, &mut structure.graph, Vec::new());
        if scope.switches {
            let mut cone = graph.cone(structure.rates.iter().copied());
            let marks = landmarks(graph, &cone, &parameters, span);
            if !marks.is_empty() {
                cone = graph.cone(cone.into_iter().chain(marks));
            }
            stops = switch_times(graph, &cone, &parameters, span, corners)?;
        }
        let own_conditions = graph.conditions().len();
        let guards =
            |graph: &Graph, index| scope.switches && is_guarded(graph, index, own_conditions);
        let Some(base) = Formulas::new(&mut structure, &[], guards).map(Arc::new) else {
            return Ok(None);
        };
        let regime = Regime {
            formulas: Arc::clone(&base),
            modes: vec![None; own_conditions],
            offsets: vec![0.0; own_conditions],
            weights: Vec::new(),
        };
        let next = Arc::new(Stretch { bounds: (span.0, span.0), regime: regime.clone() });
        let mut hybrid = Box::new(Self {
            structure,
            names,
            own_conditions,
            keeps_causes: scope.derivatives,
            direction: if span.1 < span.0 { -1.0 } else { 1.0 },
            stops,
            pulses: Pulses::default(),
            base,
            time: span.0,
            state: Vec::new(),
            parameters,
            regime,
            crossings: Tally::default(),
            is_far_from_switches: false,
            last: Arc::clone(&next),
            next,
            jumps: Vec::new(),
            guards: Guards::default(),
            gaps: Values::default(),
            evaluator: Evaluator::default(),
            envelope: Envelope::default(),
        });
        if !scope.controls.is_empty() {
            hybrid.refuse_controlled_jumps()?;
        }
        hybrid.plan_pulses(span)?;
        let is_idle = hybrid.stops().next().is_none() && hybrid.regime.is_free();
        Ok((!is_idle).then_some(hybrid))
    }

    fn refuse_controlled_jumps(&self) -> Result<()> {
        let Structure { graph, rates, .. } = &self.structure;
        let is_controlled = |&index: &usize| {
            let condition = graph.conditions()[index];
            condition.jumps && graph.depends(condition.gap, Depends::CONTROL)
        };
        let controlled =
            graph.conditions_in(&graph.cone(rates.iter().copied())).find(is_controlled);
        controlled.map_or(Ok(()), |index| Err(self.fault(index, SwitchFault::Controlled)))
    }

    /// The times of the switches in time and of the pulses.
    pub(crate) fn stops(&self) -> impl Iterator<Item = Stop> {
        self.stops.iter().copied().chain(self.pulses.times().map(Stop::exact))
    }

    /// The flows, and then the pulses.
    #[cfg(feature = "analysis")]
    pub(crate) fn transfers(&self) -> &[crate::structure::Flow] {
        &self.structure.transfers
    }

    /// An empty history for this model.
    pub(crate) fn history(&self) -> History {
        History::new(self.structure.transfers.clone(), self.parameters.clone())
    }

    /// The compartments, after all that has happened at the present time.
    pub(crate) fn state(&self) -> &[f64] {
        &self.state
    }

    /// Takes the modes from the start state.
    pub(crate) fn start(&mut self, time: f64, y: &[f64]) {
        self.arrive(time, y);
        self.regime = self.synchronised(self.regime.clone(), None);
    }

    /// Moves to the end of a step.
    pub(crate) fn arrive(&mut self, time: f64, y: &[f64]) {
        self.time = time;
        self.state.clear();
        self.state.extend(&y[..self.names.len()]);
        self.jumps.clear();
        self.last = Arc::clone(&self.next);
    }

    /// Begins a stretch at `time`, with the state `y` that events may have changed.
    pub(crate) fn resume(&mut self, time: f64, y: &[f64], bounds: (f64, f64)) {
        let y = &y[..self.names.len()];
        if self.keeps_causes && time != self.time {
            self.pass_switches_in_time(time);
        }
        self.move_to(time, y);
        self.next = Arc::new(Stretch { bounds, regime: self.regime.clone() });
    }

    /// Whether the model's own formulas are those of the regime between two times, for any state
    /// within the `bounds` on each compartment.
    pub(crate) fn is_clear(
        &mut self,
        times: (f64, f64),
        bounds: impl Fn(usize) -> Interval,
    ) -> bool {
        let time = Interval::around([self.next.clamp(times.0), self.next.clamp(times.1)]);
        let state = (0..self.names.len()).map(bounds);
        self.envelope.is_clear(&self.next.regime, time, state, &self.parameters)
    }

    pub(super) fn point(&self) -> Point<'_> {
        Point { time: self.time, state: &self.state, parameters: &self.parameters }
    }

    /// The rate of each flow at the present point.
    pub(super) fn rates(&mut self, regime: &Regime) -> Vec<f64> {
        let at = Point { time: self.time, state: &self.state, parameters: &self.parameters };
        self.evaluator.rates(regime, at).to_vec()
    }

    /// The rate of change of each compartment, given those of the flows.
    pub(super) fn slopes(&self, regime: &Regime, rates: &[f64]) -> Vec<f64> {
        let mut slopes = self.state.clone();
        regime.sum(|flow| rates[flow], &mut slopes);
        slopes
    }

    /// The values of `roots` at `time`, with each condition following its gap.
    pub(super) fn as_written(&self, time: f64, roots: &[Node]) -> Values {
        let (mut values, at) = (Values::default(), Point { time, ..self.point() });
        let program = Program::of(&self.structure.graph, roots.iter().copied());
        program.run(Inputs::locked(at, &[]), &mut values);
        values
    }

    /// The present state with these amounts moved along transfers.
    pub(super) fn after(&self, moved: &[(usize, f64)]) -> Vec<f64> {
        let mut state = self.state.clone();
        self.structure.shift(&mut state, moved);
        state
    }

    /// A jump at the present point that moves nobody, as `gap` passes its level at `speed`.
    pub(super) fn record_switch(&mut self, gap: Node, speed: f64, before: &[f64], after: &[f64]) {
        let cause = Cause {
            program: Program::of(&self.structure.graph, [gap]),
            modes: self.regime.modes.clone(),
            weights: Vec::new(),
            gap,
            speed,
            rate_changes: before.iter().zip(after).map(|(before, after)| before - after).collect(),
            amounts: Vec::new(),
        };
        let (state, slopes) = (self.state.clone(), self.slopes(&self.regime, before));
        self.jumps.push(Jump {
            time: self.time,
            state,
            moved: Vec::new(),
            slopes,
            causes: vec![cause],
        });
    }

    /// `regime` on other `surfaces`. Conditions that it has not been guarding are left without a mode.
    pub(super) fn on_surfaces(
        &mut self,
        regime: &Regime,
        surfaces: &[Surface],
        weights: Vec<f64>,
    ) -> Option<Regime> {
        let own = self.own_conditions;
        let formulas = match surfaces {
            [] => Arc::clone(&self.base),
            _ => Arc::new(Formulas::new(&mut self.structure, surfaces, |graph, index| {
                is_guarded(graph, index, own)
            })?),
        };
        let (mut modes, mut offsets) = (regime.modes.clone(), regime.offsets.clone());
        modes.resize(self.structure.graph.conditions().len(), None);
        offsets.resize(modes.len(), 0.0);
        for (index, _) in &regime.formulas.guarded {
            if formulas.guarded.binary_search_by_key(index, |guarded| guarded.0).is_err() {
                (modes[*index], offsets[*index]) = (None, 0.0);
            }
        }
        Some(Regime { formulas, modes, offsets, weights })
    }

    /// A transfer as a declaration writes it.
    pub(super) fn name(&self, transfer: usize) -> String {
        self.structure.transfers[transfer].ends_by(|index| &self.names[index])
    }

    /// The error that names the first flow with the condition at `index` in it.
    pub(super) fn fault(&self, index: usize, fault: SwitchFault) -> Error {
        let graph = &self.structure.graph;
        let flow = [&self.base.rates, &self.regime.formulas.rates].into_iter().find_map(|rates| {
            let is_condition = |op| matches!(op, Op::Condition(own, ..) if own == index);
            let affected = graph.downstream(&graph.cone(rates.iter().copied()), is_condition);
            rates.iter().position(|rate| affected.binary_search(rate).is_ok())
        });
        Error::Switching { flow: self.name(flow.unwrap_or(0)), time: self.time, fault }
    }
}

/// The switches in time of the model's `own` conditions are known in advance. A bend that moves
/// with a control is left to step control.
fn is_guarded(graph: &Graph, index: usize, own: usize) -> bool {
    let gap = graph.conditions()[index].gap;
    let varies = if index < own { Depends::STATE } else { Depends::STATE | Depends::TIME };
    graph.depends(gap, varies) && !graph.depends(gap, Depends::CONTROL)
}
