//! What is known of a model before any run: its events, and how its rates vary in time.

use fearless_simd::Level;

use super::watch::Watch;
use crate::error::{Error, Result, StochasticError};
use crate::scalar::{Bounds, Interval, Number, Portable};
use crate::structure::{
    Depends, Flow, Function, Inputs, Node, Op, Operator, Point, Program, Structure, Values,
    repeated_flow,
};
use crate::system::Names;

/// Floats hold every whole number up to this.
pub(super) const LARGEST_COUNT: f64 = (1_u64 << 53) as f64;
/// A rate may be at most this times its source, so it must vanish when that is empty.
pub(super) const MOST_PER_HEAD: f64 = 1e300;

/// What the runs of a batch share.
pub(super) struct Plan<'a> {
    pub structure: Structure,
    pub names: Names,
    pub span: (f64, f64),
    pub seed: u64,
    /// The most events or steps of a run.
    pub limit: u64,
    pub level: Level,
    pub watch: Watch<'a>,
    /// What one individual along each transfer adds to the tally, if one is kept.
    pub weights: Vec<f64>,
    /// The nodes that the rates are computed from.
    pub cone: Vec<Node>,
}

impl Plan<'_> {
    pub fn flows(&self) -> &[Flow] {
        &self.structure.transfers[..self.structure.rates.len()]
    }

    /// How many operations and flows use each node.
    pub fn uses(&self) -> Vec<usize> {
        let Structure { graph, rates, .. } = &self.structure;
        let operands = self.cone.iter().flat_map(|&node| graph.op(node).operands());
        let mut uses = vec![0; graph.size()];
        operands.chain(rates.iter().copied()).for_each(|node| uses[node.index()] += 1);
        uses
    }

    /// A flow as it is declared.
    fn describe(&self, flow: usize) -> String {
        let flow = self.structure.transfers[flow];
        format!("{}: {}", flow.ends(&self.names), flow.label)
    }

    pub fn require_distinct_flows(&self, is_infected: &[bool]) -> Result<()> {
        let Some((flow, original)) = repeated_flow(&self.structure, is_infected) else {
            return Ok(());
        };
        let (flow, original) = (self.describe(flow), self.describe(original));
        Err(StochasticError::RepeatedFlow { flow, original }.into())
    }

    /// Refuses a flow that takes individuals at a rate that is blind to the state.
    pub fn require_sources_heeded(&self, parameters: &[f64]) -> Result<()> {
        let Structure { graph, rates, .. } = &self.structure;
        let is_blind =
            |&k: &usize| self.flows()[k].from.is_some() && !graph.depends(rates[k], Depends::STATE);
        for flow in (0..rates.len()).filter(is_blind) {
            let (time, mut bounds) = (Interval::around(self.span.into()), Values::default());
            let parameters: Vec<_> = parameters.iter().map(|&p| Bounds(time.constant(p))).collect();
            let at = Point { time: Bounds(time), state: &[], parameters: &parameters };
            Program::of(graph, [rates[flow]]).run(Inputs::locked(at, &[]), &mut bounds);
            if bounds[rates[flow]].0.high > 0.0 {
                return Err(self.empty_source(flow));
            }
        }
        Ok(())
    }

    /// Refuses the first flow that is no event at this point.
    pub fn require_sound_rates(&self, at: Point<'_>) -> Result<()> {
        let values = evaluate(&Program::new(&self.structure.graph, &self.cone), at);
        for (k, (flow, &rate)) in self.flows().iter().zip(&self.structure.rates).enumerate() {
            let rate = values[rate].0;
            if rate > 0.0 && flow.from.is_some_and(|from| at.state[from] == 0.0) {
                return Err(self.empty_source(k));
            } else if !(0.0..=MOST_PER_HEAD).contains(&rate) {
                let (flow, time) = (self.describe(k), at.time);
                return Err(StochasticError::InvalidRate { flow, time, rate }.into());
            }
        }
        Ok(())
    }

    /// Why the rates at a point were found unfit.
    #[cold]
    pub fn fault(&self, at: Point<'_>) -> Error {
        let overflow = Error::NotFinite { quantity: "the total rate of events", time: at.time };
        self.require_sound_rates(at).err().unwrap_or(overflow)
    }

    fn empty_source(&self, flow: usize) -> Error {
        let compartment = self.flows()[flow].from.map_or("_", |from| &self.names[from]).to_owned();
        StochasticError::EmptySource { flow: self.describe(flow), compartment }.into()
    }

    pub fn require_countable(&self, time: f64, state: &[f64]) -> Result<()> {
        let Some(index) = state.iter().position(|&count| count > LARGEST_COUNT) else {
            return Ok(());
        };
        Err(StochasticError::Overflow { compartment: self.names[index].to_owned(), time }.into())
    }

    /// The conditions on time alone whose switches every machine finds at the same bits.
    pub fn switches_in_time(&self) -> Vec<Node> {
        let graph = &self.structure.graph;
        // The search for switches takes its functions from the system's library.
        let is_plain = |&node: &Node| match graph.op(node) {
            Op::Unary(function, _) => matches!(function, Function::Neg | Function::Sqrt),
            op => !matches!(op, Op::Binary(Operator::Pow, ..)),
        };
        let is_timed = |&node: &Node| {
            graph.depends(node, Depends::TIME)
                && !graph.depends(node, Depends::STATE)
                && graph.cone([node]).iter().all(is_plain)
        };
        let nodes = graph.conditions_in(&self.cone).map(|index| graph.conditions()[index].node);
        nodes.filter(is_timed).collect()
    }

    /// Whether the rates change with time only at `switches`, and at the corners of schedules.
    pub fn is_stepwise(&self, switches: &[Node]) -> bool {
        let graph = &self.structure.graph;
        if !self.structure.rates.iter().any(|&rate| graph.depends(rate, Depends::TIME)) {
            return true;
        }
        let mut drifts = vec![false; graph.size()];
        for &node in &self.cone {
            drifts[node.index()] = match graph.op(node) {
                Op::Time => true,
                Op::Condition(..) if switches.contains(&node) => false,
                Op::Table(table, time, before)
                    if graph.op(time) == Op::Time
                        && graph.tables()[table].0.iter().all(|piece| piece.slope == 0.0) =>
                {
                    drifts[before.index()]
                }
                op => op.operands().any(|operand| drifts[operand.index()]),
            };
        }
        !self.structure.rates.iter().any(|rate| drifts[rate.index()])
    }
}

/// The values of a program's nodes, which are the same on every machine.
pub(super) fn evaluate(program: &Program, at: Point<'_>) -> Values<Portable> {
    let (state, parameters) = (portable(at.state), portable(at.parameters));
    let at = Point { time: Portable(at.time), state: &state, parameters: &parameters };
    let mut values = Values::default();
    program.run(Inputs::locked(at, &[]), &mut values);
    values
}

pub(super) fn portable(values: &[f64]) -> Vec<Portable> {
    values.iter().copied().map(Portable).collect()
}

/// Refuses the first of some compartments, with their sizes, that holds no whole number.
pub(crate) fn require_counts(
    names: &Names,
    mut sizes: impl Iterator<Item = (usize, f64)>,
) -> Result<()> {
    let is_count = |size: f64| size <= LARGEST_COUNT && size as u64 as f64 == size;
    let Some((index, value)) = sizes.find(|size| !is_count(size.1)) else { return Ok(()) };
    Err(StochasticError::NotACount { compartment: names[index].to_owned(), value }.into())
}
