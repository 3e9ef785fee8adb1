//! Derivatives, as new nodes of a graph.

use rustc_hash::FxHashMap;

use super::graph::Operator::{Add, Div, Mul, Pow, Sub};
use super::graph::{Function, Graph, Node, Op};
use super::transfers::Flow;

impl Graph {
    /// How fast `root` changes while each compartment changes at its rate in `slopes`, and no
    /// condition changes mode. `None` stands for zero, as do the compartments past the end.
    pub fn derivative(&mut self, root: Node, slopes: &[Option<Node>]) -> Node {
        let seed = |graph: &mut Self, op| match op {
            Op::Time => Some(graph.constant(1.0)),
            Op::State(index) => slopes.get(index).copied().flatten(),
            _ => None,
        };
        let found = self.differentiate(&self.cone([root]), &seed);
        found.get(&root).copied().unwrap_or_else(|| self.constant(0.0))
    }

    /// The derivative by one `input` of each node of a `cone` that depends on it.
    pub fn partials(&mut self, cone: &[Node], input: Op) -> FxHashMap<Node, Node> {
        self.differentiate(cone, &|graph, op| (op == input).then(|| graph.constant(1.0)))
    }

    /// The slopes in a `cone` that follow from those which `seed` gives its inputs.
    fn differentiate(
        &mut self,
        cone: &[Node],
        seed: &dyn Fn(&mut Self, Op) -> Option<Node>,
    ) -> FxHashMap<Node, Node> {
        let mut found: FxHashMap<Node, Node> = FxHashMap::default();
        for &node in cone {
            let of = |operand: Node| found.get(&operand).copied();
            let slope = match self.op(node) {
                input @ (Op::Time | Op::State(_) | Op::Parameter(_)) => seed(self, input),
                Op::Weight(_) | Op::Constant(_) | Op::Condition(..) => None,
                Op::Unary(function, x) => of(x).map(|dx| self.chain(function, node, x, dx)),
                Op::Binary(Add, x, y) => self.sum(of(x), of(y)),
                Op::Binary(Sub, x, y) => self.difference(of(x), of(y)),
                Op::Binary(Mul, x, y) => {
                    let terms = (self.product(of(x), y), self.product(of(y), x));
                    self.sum(terms.0, terms.1)
                }
                Op::Binary(Div, x, y) => {
                    let by_divisor = self.product(of(y), node);
                    self.difference(of(x), by_divisor).map(|top| self.binary(Div, top, y))
                }
                Op::Binary(Pow, x, y) => {
                    let one = self.constant(1.0);
                    let lower = self.binary(Sub, y, one);
                    let (power, log) = (self.binary(Pow, x, lower), self.unary(Function::Ln, x));
                    let factors = (self.binary(Mul, y, power), self.binary(Mul, node, log));
                    let terms = (self.product(of(x), factors.0), self.product(of(y), factors.1));
                    self.sum(terms.0, terms.1)
                }
                Op::Select(mode, before, after) => of(before).or(of(after)).map(|_| {
                    let zero = self.constant(0.0);
                    self.add(Op::Select(
                        mode,
                        of(before).unwrap_or(zero),
                        of(after).unwrap_or(zero),
                    ))
                }),
                // A table is read at the time itself, or at a constant.
                Op::Table(table, time, before) => of(time).or(of(before)).map(|_| {
                    let (slopes, zero) = (self.tables[table].derivative(), self.constant(0.0));
                    let table = if of(time).is_some() { slopes } else { slopes.derivative() };
                    self.look_up(&table, time, of(before).unwrap_or(zero))
                }),
            };
            found.extend(slope.map(|slope| (node, slope)));
        }
        found
    }

    /// The slope of `value`, which is `function` of `x`.
    fn chain(&mut self, function: Function, value: Node, x: Node, slope: Node) -> Node {
        let (operator, factor) = match function {
            Function::Neg => return self.unary(Function::Neg, slope),
            Function::Exp => (Mul, value),
            Function::Ln => (Div, x),
            Function::Sin => (Mul, self.unary(Function::Cos, x)),
            Function::Cos => {
                let sine = self.unary(Function::Sin, x);
                (Mul, self.unary(Function::Neg, sine))
            }
            Function::Sqrt => (Div, self.binary(Add, value, value)),
            Function::Tanh => {
                let (one, square) = (self.constant(1.0), self.binary(Mul, value, value));
                (Mul, self.binary(Sub, one, square))
            }
        };
        self.binary(operator, slope, factor)
    }

    fn unary(&mut self, function: Function, x: Node) -> Node {
        self.add(Op::Unary(function, x))
    }

    fn product(&mut self, x: Option<Node>, y: Node) -> Option<Node> {
        let one = Op::Constant(1.0_f64.to_bits());
        x.map(|x| if self.op(x) == one { y } else { self.binary(Mul, x, y) })
    }

    /// The sum of each compartment's flows, if it has any.
    pub fn net_rates(&mut self, flows: &[Flow], rates: &[Node]) -> Vec<Option<Node>> {
        let last = flows.iter().filter_map(|flow| flow.from.max(flow.to)).max();
        let mut slopes = vec![None; last.map_or(0, |last| last + 1)];
        for (flow, &rate) in flows.iter().zip(rates) {
            if let Some(from) = flow.from {
                slopes[from] = self.difference(slopes[from], Some(rate));
            }
            if let Some(to) = flow.to {
                slopes[to] = self.sum(slopes[to], Some(rate));
            }
        }
        slopes
    }

    pub fn sum(&mut self, x: Option<Node>, y: Option<Node>) -> Option<Node> {
        x.zip(y).map(|(x, y)| self.binary(Add, x, y)).or(x).or(y)
    }

    pub fn difference(&mut self, x: Option<Node>, y: Option<Node>) -> Option<Node> {
        match (x, y) {
            (Some(x), Some(y)) => Some(self.binary(Sub, x, y)),
            (None, Some(y)) => Some(self.unary(Function::Neg, y)),
            (x, None) => x,
        }
    }
}
