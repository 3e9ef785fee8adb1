//! Bounds on every rate, kept up to date as compartments change and time passes.

use super::wiring::{GATE_COST, Gate, Term, User, Wiring};
use crate::scalar::{Bounds, Interval, Number, Portable};
use crate::stochastic::plan::{Plan, evaluate};
use crate::structure::{Depends, Graph, Op, Point, Program};

/// A long sum is added up afresh once the sizes that it has had add up to this many times its own.
/// Its rounding errors then stay below about 10⁻¹² of it.
const MOST_TURNOVER: f64 = 4096.0;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Value {
    /// The bounds that follow from what its operands show.
    own: Interval,
    /// What those were when it last showed them, and how far each end may move before it must again.
    centre: Interval,
    margins: [f64; 2],
    /// For a long sum, its size at each update since it was last added up.
    turnover: f64,
    is_queued: bool,
}

impl Value {
    #[inline]
    fn size(&self) -> f64 {
        self.own.low.abs() + self.own.high.abs()
    }

    #[inline]
    fn has_drifted(&self) -> bool {
        !(self.turnover.is_finite() && self.turnover <= MOST_TURNOVER * self.size())
    }

    #[inline]
    fn is_stale(&self) -> bool {
        !((self.own.low - self.centre.low).abs() <= self.margins[0]
            && (self.own.high - self.centre.high).abs() <= self.margins[1])
    }
}

/// The two costs that the width of brackets trades, counted in terms of sums.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    /// Narrow brackets are often left.
    pub showing: usize,
    /// Wide ones often leave open whether a candidate is kept.
    pub refining: usize,
}

pub(super) struct Circuit<'a> {
    graph: &'a Graph,
    wiring: &'a Wiring,
    constants: Program,
    /// For each gate: its value, the bounds that its users see, and its exact value in the
    /// evaluation with that number.
    values: Vec<Value>,
    shown: Vec<Interval>,
    exact: Vec<(f64, u64)>,
    /// The wiring's terms and links, with their factors in this run.
    terms: Vec<(usize, f64)>,
    links: Vec<(usize, f64)>,
    /// The gates to update, by depth, and the deepest of those.
    queues: Vec<Vec<usize>>,
    deepest: usize,
    evaluations: u64,
    stack: Vec<usize>,
    /// The share by which a hub's bracket is wider than its value.
    pub slack: f64,
    /// The flows whose bounds have changed, for the caller to drain.
    pub changed: Vec<usize>,
    pub work: Work,
}

impl<'a> Circuit<'a> {
    pub fn new(plan: &'a Plan<'a>, wiring: &'a Wiring) -> Self {
        let (graph, zero, gates) = (&plan.structure.graph, Interval::point(0.0), &wiring.gates);
        let value =
            Value { own: zero, centre: zero, margins: [0.0; 2], turnover: 0.0, is_queued: false };
        let mut constants = plan.cone.clone();
        constants.retain(|&node| !graph.depends(node, Depends::STATE | Depends::TIME));
        Self {
            graph,
            wiring,
            constants: Program::new(graph, &constants),
            values: vec![value; gates.len()],
            shown: vec![zero; gates.len()],
            exact: vec![(0.0, 0); gates.len()],
            terms: Vec::new(),
            links: Vec::new(),
            queues: vec![Vec::new(); gates.iter().map(|gate| gate.depth + 1).max().unwrap_or(1)],
            deepest: 0,
            evaluations: 0,
            stack: Vec::new(),
            slack: 0.0,
            changed: Vec::new(),
            work: Work::default(),
        }
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        let constants = evaluate(&self.constants, Point { time: 0.0, state: &[], parameters });
        for (value, gate) in self.values.iter_mut().zip(&self.wiring.gates) {
            if gate.is_constant {
                value.own = Interval::point(constants[gate.node].0);
            }
        }
        let weighted = |term: &Term| (term.gate, term.factor.map_or(1.0, |node| constants[node].0));
        self.terms = self.wiring.terms.iter().map(weighted).collect();
        self.links = self.wiring.links.iter().map(weighted).collect();
    }

    /// Computes every bound afresh.
    pub fn rebuild(&mut self, window: Interval, state: &[f64]) {
        for (index, gate) in self.wiring.gates.iter().enumerate() {
            match gate.op {
                _ if gate.is_constant => {}
                Op::Time => self.values[index].own = window,
                Op::State(k) => self.values[index].own = Interval::point(state[k]),
                _ => self.compute(index),
            }
            self.bracket(index);
        }
    }

    /// Bounds on the rate of a flow.
    #[inline]
    pub fn bounds(&self, flow: usize) -> Interval {
        self.shown[self.wiring.rates[flow]]
    }

    /// Changes the time or a compartment. The rates follow at the next [`settle`](Self::settle).
    #[inline]
    pub fn set(&mut self, input: Option<usize>, value: Interval) {
        if let Some(gate) = input {
            self.values[gate].own = value;
            if self.values[gate].is_stale() {
                self.show(gate);
            }
        }
    }

    #[inline]
    pub fn settle(&mut self) {
        let mut depth = 0;
        while depth < self.deepest {
            depth += 1;
            while let Some(gate) = self.queues[depth].pop() {
                self.values[gate].is_queued = false;
                if self.wiring.gates[gate].terms.is_empty() || self.values[gate].has_drifted() {
                    self.compute(gate);
                }
                if self.values[gate].is_stale() {
                    self.show(gate);
                }
            }
        }
        self.deepest = 0;
    }

    /// Sets the bounds that a gate's users see.
    #[inline(always)]
    fn bracket(&mut self, index: usize) {
        let (gate, value) = (&self.wiring.gates[index], &mut self.values[index]);
        (value.centre, self.shown[index]) = (value.own, value.own);
        if gate.is_hub {
            let Interval { low, high } = value.own;
            value.margins = [self.slack * low.abs(), self.slack * high.abs()];
            if let Op::State(_) = gate.op {
                value.margins = [value.margins[0] as i64 as f64; 2];
            }
            if value.size().is_finite() {
                self.shown[index] =
                    Interval { low: low - value.margins[0], high: high + value.margins[1] };
            } else {
                value.margins = [0.0; 2];
            }
        }
    }

    /// Shows a gate's new bounds to its users.
    fn show(&mut self, index: usize) {
        let (gate, old) = (&self.wiring.gates[index], self.shown[index]);
        self.bracket(index);
        self.work.showing += if gate.is_hub { gate.cost } else { 0 };
        for &user in &gate.users {
            match user {
                User::Flow(flow) => self.changed.push(flow),
                User::Gate(user) => self.enqueue(user),
            }
        }
        let (low, high) = (self.shown[index].low - old.low, self.shown[index].high - old.high);
        for link in gate.links.clone() {
            let (user, factor) = self.links[link];
            let (sum, (low, high)) =
                (&mut self.values[user], if factor < 0.0 { (high, low) } else { (low, high) });
            sum.turnover += sum.size();
            sum.own =
                Interval { low: sum.own.low + factor * low, high: sum.own.high + factor * high };
            if sum.is_stale() {
                // Whatever is not finite must be added up afresh.
                sum.turnover += sum.size();
                self.enqueue(user);
            } else if sum.turnover > MOST_TURNOVER * sum.size() {
                self.enqueue(user);
            }
        }
    }

    #[inline(always)]
    fn enqueue(&mut self, gate: usize) {
        if !std::mem::replace(&mut self.values[gate].is_queued, true) {
            let depth = self.wiring.gates[gate].depth;
            self.queues[depth].push(gate);
            self.deepest = self.deepest.max(depth);
        }
    }

    /// Finds a gate's own bounds from what its operands show.
    #[inline(always)]
    fn compute(&mut self, index: usize) {
        let gate = &self.wiring.gates[index];
        let (x, y) = (self.shown[gate.operands[0]], self.shown[gate.operands[1]]);
        self.values[index].turnover = 0.0;
        self.values[index].own = match gate.op {
            Op::Binary(operator, ..)
                if gate.terms.is_empty() && x.low == x.high && y.low == y.high =>
            {
                Interval::point(operator.apply(Portable(x.low), Portable(y.low)).0)
            }
            _ => self.apply(gate, |operand| Bounds(self.shown[operand])).0,
        };
    }

    /// The rate of a flow at `time`. Only gates whose bounds leave it open are computed.
    pub fn exact(&mut self, flow: usize, time: f64) -> f64 {
        self.evaluations += 1;
        let (root, mut stack) = (self.wiring.rates[flow], std::mem::take(&mut self.stack));
        if let Some(gate) = self.wiring.time {
            self.exact[gate] = (time, self.evaluations);
        }
        stack.extend(Some(root).filter(|&root| self.known(root).is_none()));
        while let Some(&index) = stack.last() {
            let (gate, waiting) = (&self.wiring.gates[index], stack.len());
            // An operand that is not yet known goes on the stack, and the gate is tried again.
            let exact = self.apply(gate, |operand| {
                Portable(self.known(operand).unwrap_or_else(|| {
                    stack.push(operand);
                    1.0
                }))
            });
            self.work.refining += GATE_COST + gate.terms.len();
            if stack.len() == waiting {
                self.exact[index] = (exact.0, self.evaluations);
                while stack.pop_if(|top| self.known(*top).is_some()).is_some() {}
            }
        }
        self.stack = stack;
        self.known(root).unwrap_or(f64::NAN)
    }

    /// A gate's exact value, if that is known in the present evaluation.
    #[inline(always)]
    fn known(&self, gate: usize) -> Option<f64> {
        let own = self.values[gate].own;
        if own.low == own.high || own.is_undefined() {
            return Some(own.low);
        }
        (self.exact[gate].1 == self.evaluations).then_some(self.exact[gate].0)
    }

    /// A gate's formula, given the `value` of each operand.
    #[inline(always)]
    fn apply<N: Number>(&self, gate: &Gate, mut value: impl FnMut(usize) -> N) -> N {
        if let [(first, factor), rest @ ..] = &self.terms[gate.terms.clone()] {
            let first = value(*first);
            let term =
                |sum: N, &(gate, factor): &(usize, f64)| sum + value(gate) * sum.constant(factor);
            return rest.iter().fold(first * first.constant(*factor), term);
        }
        let [x, y, z] = gate.operands;
        let x = value(x);
        match gate.op {
            Op::Binary(operator, ..) => operator.apply(x, value(y)),
            Op::Unary(function, _) => function.apply(x),
            Op::Condition(_, test, _) => test.mode(x),
            Op::Select(..) => x.switch_at(x.constant(0.5), value(y), value(z)),
            Op::Table(table, ..) => x.look_up(&self.graph.tables()[table], value(y)),
            _ => unreachable!("inputs and constants are given, not computed"),
        }
    }
}
