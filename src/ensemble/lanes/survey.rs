//! What the graph of a batch's flows says of each run's switches and pulses.
//!
//! The graph is built once. A date is then a formula in the parameters, and any other switch in time
//! is searched for again only when a parameter that it depends on has changed.

use crate::compartmental::Timetable;
use crate::structure::{
    Depends, Function, Graph, Inputs, Node, Op, Point, Program, Pulses, Stop, Structure, Test,
    Values, landmarks, switch_times,
};

pub(super) struct Survey {
    structure: Structure,
    span: (f64, f64),
    /// All that the rates are computed from.
    cone: Vec<Node>,
    /// Whether the state meets a switch that step control cannot follow.
    switches_on_state: bool,
    /// What the time itself is compared with.
    dates: Vec<Node>,
    /// The other conditions on time.
    searched: Vec<Node>,
    /// The parameters on which those and any landmarks depend, unless a table does too.
    watched: Option<Vec<usize>>,
    /// The values of the watched parameters in the last search, and what it found.
    known: Option<(Vec<u64>, Vec<Stop>)>,
    /// The parameters that would move a stop if they changed at all during a run, and those that
    /// would add one if they changed along a line.
    constant: Vec<usize>,
    stepped: Vec<usize>,
    date_program: Program,
    pulse_times: Option<Program>,
    amounts: Program,
    values: Values,
}

impl Survey {
    pub fn new(structure: Structure, span: (f64, f64)) -> Self {
        let Structure { graph, rates, pulses, .. } = &structure;
        let cone = graph.cone(rates.iter().copied());
        let [mut dates, mut searched, mut steep, mut untimed] = [const { Vec::new() }; 4];
        for &node in cone.iter().filter(|&&node| !graph.depends(node, Depends::STATE)) {
            match (graph.op(node), graph.depends(node, Depends::TIME)) {
                (Op::Condition(_, test, gap), true) => match graph.date(gap) {
                    Some(date) if test == Test::Step => dates.push(date),
                    _ => searched.push(node),
                },
                (Op::Unary(Function::Exp | Function::Tanh, _), true) => steep.push(node),
                (Op::Condition(..) | Op::Unary(Function::Exp | Function::Tanh, _), false) => {
                    untimed.push(node);
                }
                _ => {}
            }
        }
        let moving: Vec<_> = searched.iter().chain(&steep).copied().collect();
        let has_table = moving.iter().any(|&node| graph.depends(node, Depends::TABLE));
        let times = || pulses.iter().map(|pulse| pulse.time);
        let has_fixed_times = structure.require_fixed_pulse_times().is_ok();
        Self {
            span,
            switches_on_state: switches_on_state(graph, &cone),
            watched: (!has_table).then(|| parameters_in(graph, moving.iter().copied())),
            known: None,
            constant: parameters_in(graph, moving.iter().chain(&dates).copied().chain(times())),
            stepped: parameters_in(graph, untimed),
            date_program: Program::of(graph, dates.iter().copied()),
            pulse_times: has_fixed_times.then(|| Program::of(graph, times())),
            amounts: Program::of(graph, pulses.iter().map(|pulse| pulse.amount)),
            values: Values::default(),
            cone,
            dates,
            searched,
            structure,
        }
    }

    /// Whether a run with this timetable stops where it would without, and at the schedules' corners.
    pub fn suits(&self, timetable: &Timetable) -> bool {
        let schedule = |&index: &usize| timetable.get(index);
        timetable.frozen_at.is_none()
            && self.constant.iter().all(|index| schedule(index).is_none())
            && self.stepped.iter().filter_map(schedule).all(|schedule| schedule.is_stepped())
    }

    /// Returns false if a pulse is refused.
    pub fn plan_pulses(&mut self, parameters: &[f64], pulses: &mut Pulses) -> bool {
        let Some(program) = &self.pulse_times else { return false };
        let at = Point { time: self.span.0, state: &[], parameters };
        program.run(Inputs::locked(at, &[]), &mut self.values);
        pulses.plan(&self.structure, &self.values, self.span).is_ok()
    }

    /// Adds a run's switches in time to `found`. Returns false if the lanes cannot follow its switches.
    pub fn find_switches(
        &mut self,
        parameters: &[f64],
        corners: &[f64],
        found: &mut Vec<Stop>,
    ) -> bool {
        if self.switches_on_state {
            return false;
        }
        let at = Point { time: self.span.0, state: &[], parameters };
        self.date_program.run(Inputs::locked(at, &[]), &mut self.values);
        let dates = self.dates.iter().map(|&date| self.values[date]);
        found.extend(dates.filter(|date| date.is_finite()).map(Stop::exact));

        let key = self.watched.iter().flatten().map(|&index| parameters[index].to_bits());
        let is_known = self.watched.is_some()
            && self.known.as_ref().is_some_and(|known| known.0.iter().copied().eq(key.clone()));
        if !is_known {
            let graph = &mut self.structure.graph;
            let marks = landmarks(graph, &self.cone, parameters, self.span);
            let cone = graph.cone(self.searched.iter().copied().chain(marks));
            let stops = switch_times(graph, &cone, parameters, self.span, corners);
            self.known = stops.ok().map(|stops| (key.collect(), stops));
        }
        self.known.as_ref().map(|known| found.extend(&known.1)).is_some()
    }

    /// Makes the `pulses` that are due `at` a point. Returns false if one is refused.
    pub fn pulse(
        &mut self,
        at: Point<'_>,
        pulses: &mut Pulses,
        moved: &mut Vec<(usize, f64)>,
        after: &mut Vec<f64>,
    ) -> bool {
        self.amounts.run(Inputs::locked(at, &[]), &mut self.values);
        let Structure { rates, pulses: formulas, .. } = &self.structure;
        while let Some(index) = pulses.take(at.time) {
            moved.push((rates.len() + index, self.values[formulas[index].amount]));
        }
        self.structure.make_pulses((at.time, at.state), moved, after).is_ok()
    }
}

fn parameters_in(graph: &Graph, roots: impl IntoIterator<Item = Node>) -> Vec<usize> {
    let index = |node| if let Op::Parameter(index) = graph.op(node) { Some(index) } else { None };
    graph.cone(roots).into_iter().filter_map(index).collect()
}

/// Step control can follow a bend in the state, unless it could hide a short window: its gap must be
/// free of other bends, and of time between one stop and the next.
fn switches_on_state(graph: &Graph, cone: &[Node]) -> bool {
    let mut may_hide = vec![false; graph.size()];
    for &node in cone {
        may_hide[node.index()] = match graph.op(node) {
            Op::Time => true,
            Op::Condition(index, _, gap) if graph.depends(gap, Depends::STATE) => {
                if graph.conditions()[index].jumps || may_hide[gap.index()] {
                    return true;
                }
                true
            }
            Op::Condition(..) => false,
            op => op.operands().any(|operand| may_hide[operand.index()]),
        };
    }
    false
}
