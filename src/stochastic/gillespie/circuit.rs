//! Bounds on every rate, kept up to date as compartments change and time passes.

use super::wiring::{NODE_COST, User, Wiring};
use crate::scalar::{Bounds, Interval, Number, Portable};
use crate::stochastic::plan::{Plan, evaluate};
use crate::structure::{Graph, Node, Op, Point, Program};

/// A long sum is added up afresh once its rounding errors may be this share of it.
const MOST_DRIFT: f64 = 1e-12;

#[derive(Clone, Copy)]
struct Value {
    /// The bounds that follow from what its operands show.
    own: Interval,
    /// What its users see. For a hub it is wider.
    shown: Interval,
    /// How far rounding may have moved a long sum.
    drift: f64,
    is_queued: bool,
    /// Its exact value, in the evaluation with this number.
    exact: (f64, u64),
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
    values: Vec<Value>,
    /// The factor of each term of the long sums.
    factors: Vec<f64>,
    /// The nodes to update, by depth, and the deepest of those.
    queues: Vec<Vec<Node>>,
    deepest: usize,
    evaluations: u64,
    stack: Vec<Node>,
    /// The share by which a hub's bracket is wider than its value.
    pub slack: f64,
    /// The flows whose bounds have changed, for the caller to drain.
    pub changed: Vec<usize>,
    pub work: Work,
}

impl<'a> Circuit<'a> {
    pub fn new(plan: &'a Plan<'a>, wiring: &'a Wiring) -> Self {
        let (graph, zero) = (&plan.structure.graph, Interval::point(0.0));
        let value = Value { own: zero, shown: zero, drift: 0.0, is_queued: false, exact: (0.0, 0) };
        let depths = wiring.wires.iter().map(|wire| wire.depth + 1).max().unwrap_or(1);
        Self {
            graph,
            wiring,
            constants: Program::new(graph, &wiring.constant),
            values: vec![value; graph.size()],
            factors: vec![1.0; wiring.terms.len()],
            queues: vec![Vec::new(); depths],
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
        for &node in &self.wiring.constant {
            let (value, point) =
                (&mut self.values[node.index()], Interval::point(constants[node].0));
            (value.own, value.shown) = (point, point);
        }
        for (factor, term) in self.factors.iter_mut().zip(&self.wiring.terms) {
            *factor = term.factor.map_or(1.0, |node| constants[node].0);
        }
    }

    /// Computes every bound afresh.
    pub fn rebuild(&mut self, window: Interval, state: &[f64]) {
        for &node in &self.wiring.varying {
            self.values[node.index()].own = match self.graph.op(node) {
                Op::Time => window,
                Op::State(index) => Interval::point(state[index]),
                _ => self.compute(node),
            };
            self.values[node.index()].shown = self.bracket(node);
        }
    }

    #[inline]
    pub fn bounds(&self, node: Node) -> Interval {
        self.values[node.index()].shown
    }

    /// Changes the time or a compartment. The rates follow at the next [`settle`](Self::settle).
    #[inline]
    pub fn set(&mut self, input: Option<Node>, value: Interval) {
        if let Some(node) = input {
            self.values[node.index()].own = value;
            if self.is_stale(node) {
                self.show(node);
            }
        }
    }

    #[inline]
    pub fn settle(&mut self) {
        let mut depth = 0;
        while depth < self.deepest {
            depth += 1;
            while let Some(node) = self.queues[depth].pop() {
                let value = &mut self.values[node.index()];
                value.is_queued = false;
                if self.wiring.wires[node.index()].terms.is_empty() || value.has_drifted() {
                    self.values[node.index()].own = self.compute(node);
                }
                if self.is_stale(node) {
                    self.show(node);
                }
            }
        }
        self.deepest = 0;
    }

    /// Whether a node shows bounds that are wrong, or far looser than they need be.
    #[inline]
    fn is_stale(&self, node: Node) -> bool {
        let Value { own, shown, drift, .. } = self.values[node.index()];
        let holds = shown.low <= own.low - drift && own.high + drift <= shown.high;
        let slack = if self.wiring.wires[node.index()].is_hub { 3.0 * self.slack } else { 0.0 };
        let is_tight = own.low - shown.low <= slack * own.low.abs() + drift
            && shown.high - own.high <= slack * own.high.abs() + drift;
        !(holds && is_tight)
    }

    #[inline]
    fn bracket(&self, node: Node) -> Interval {
        let Value { own, drift, .. } = self.values[node.index()];
        if !self.wiring.wires[node.index()].is_hub {
            return own;
        }
        let mut margins = [own.low, own.high].map(|end| self.slack * end.abs() + drift);
        if let Op::State(_) = self.graph.op(node) {
            margins = margins.map(|margin| margin as u64 as f64);
        }
        Interval::around([own.low - margins[0], own.high + margins[1]])
    }

    /// Shows a node's new bounds to its users.
    fn show(&mut self, node: Node) {
        let new = self.bracket(node);
        let old = std::mem::replace(&mut self.values[node.index()].shown, new);
        let (low, high) = (new.low - old.low, new.high - old.high);
        let wire = &self.wiring.wires[node.index()];
        self.work.showing += if wire.is_hub { wire.cost } else { 0 };
        for &user in &wire.users {
            let user = match user {
                User::Flow(flow) => {
                    self.changed.push(flow as usize);
                    continue;
                }
                User::Node(user) => user,
                User::Sum(user, term) => {
                    let (factor, sum) =
                        (self.factors[term as usize], &mut self.values[user.index()]);
                    let (low, high) = if factor < 0.0 { (high, low) } else { (low, high) };
                    let before = sum.size();
                    sum.own.low += factor * low;
                    sum.own.high += factor * high;
                    sum.drift += 4.0 * f64::EPSILON * (before + sum.size());
                    if !sum.has_drifted() && !self.is_stale(user) {
                        continue;
                    }
                    user
                }
            };
            if !std::mem::replace(&mut self.values[user.index()].is_queued, true) {
                let depth = self.wiring.wires[user.index()].depth;
                self.queues[depth].push(user);
                self.deepest = self.deepest.max(depth);
            }
        }
    }

    /// A node's bounds, from what its operands show.
    #[inline]
    fn compute(&mut self, node: Node) -> Interval {
        let terms = self.wiring.wires[node.index()].terms.clone();
        if !terms.is_empty() {
            self.values[node.index()].drift = 0.0;
            return self.add_up(terms, |term| Bounds(self.bounds(term))).0;
        }
        let op = self.graph.op(node);
        let is_point = |operand| self.bounds(operand).low == self.bounds(operand).high;
        match op {
            Op::Binary(operator, x, y) if is_point(x) && is_point(y) => {
                let (x, y) = (Portable(self.bounds(x).low), Portable(self.bounds(y).low));
                Interval::point(operator.apply(x, y).0)
            }
            _ => self.apply(op, |operand| Bounds(self.bounds(operand))).0,
        }
    }

    /// The value of `root` at `time`. Only nodes whose bounds leave it open are computed.
    pub fn exact(&mut self, root: Node, time: f64) -> f64 {
        self.evaluations += 1;
        let (now, mut stack) = (self.evaluations, std::mem::take(&mut self.stack));
        if let Some(node) = self.wiring.time {
            self.values[node.index()].exact = (time, now);
        }
        stack.push(root);
        while let Some(&node) = stack.last() {
            if self.values[node.index()].known(now).is_some() {
                stack.pop();
                continue;
            }
            let (op, terms) = (self.graph.op(node), self.wiring.wires[node.index()].terms.clone());
            let is_open = |operand: &Node| self.values[operand.index()].known(now).is_none();
            let waiting = stack.len();
            if terms.is_empty() {
                stack.extend(op.operands().filter(is_open));
            } else {
                stack.extend(
                    self.wiring.terms[terms.clone()].iter().map(|t| t.node).filter(is_open),
                );
            }
            if stack.len() == waiting {
                self.work.refining += NODE_COST + terms.len();
                let value =
                    |at: Node| Portable(self.values[at.index()].known(now).unwrap_or(f64::NAN));
                let exact = if terms.is_empty() {
                    self.apply(op, value)
                } else {
                    self.add_up(terms, value)
                };
                self.values[node.index()].exact = (exact.0, now);
            }
        }
        self.stack = stack;
        self.values[root.index()].known(now).unwrap_or(f64::NAN)
    }

    #[inline]
    fn add_up<N: Number>(&self, terms: std::ops::Range<usize>, value: impl Fn(Node) -> N) -> N {
        let zero = value(self.wiring.terms[terms.start].node).constant(0.0);
        let terms = self.wiring.terms[terms.clone()].iter().zip(&self.factors[terms]);
        terms.fold(zero, |sum, (term, &factor)| sum + value(term.node) * zero.constant(factor))
    }

    #[inline]
    fn apply<N: Number>(&self, op: Op, value: impl Fn(Node) -> N) -> N {
        match op {
            Op::Binary(operator, x, y) => operator.apply(value(x), value(y)),
            Op::Unary(function, x) => function.apply(value(x)),
            Op::Condition(_, test, gap) => test.mode(value(gap)),
            Op::Select(mode, before, after) => {
                value(mode).switch_at(value(mode).constant(0.5), value(before), value(after))
            }
            Op::Table(table, x, before) => {
                value(x).look_up(&self.graph.tables()[table], value(before))
            }
            _ => unreachable!("inputs and constants are given, not computed"),
        }
    }
}

impl Value {
    #[inline]
    fn size(&self) -> f64 {
        self.own.low.abs() + self.own.high.abs()
    }

    #[inline]
    fn has_drifted(&self) -> bool {
        !(self.drift.is_finite() && self.drift <= MOST_DRIFT * self.size())
    }

    /// Its exact value, if that is known in the evaluation `now`.
    #[inline]
    fn known(&self, now: u64) -> Option<f64> {
        if self.own.low == self.own.high || self.own.is_undefined() {
            Some(self.own.low)
        } else {
            (self.exact.1 == now).then_some(self.exact.0)
        }
    }
}
