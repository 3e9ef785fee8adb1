//! Evaluating a part of a graph, in any kind of number.

use std::ops::Index;

use super::graph::{Function, Graph, Node, Op, Operator};
use crate::scalar::{Dual, Number, Piecewise};

/// Where a model is evaluated. The parameters here stand in for the model's own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point<'a, N = f64> {
    pub time: N,
    pub state: &'a [N],
    pub parameters: &'a [N],
}

/// The mode that a condition is locked in. With `None` it follows its gap.
pub(crate) type Mode = Option<f64>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Inputs<'a, N = f64> {
    pub at: Point<'a, N>,
    /// By the index of the condition. Those past the end follow their gaps.
    pub modes: &'a [Mode],
    pub weights: &'a [N],
}

impl<'a, N> Inputs<'a, N> {
    pub fn locked(at: Point<'a, N>, modes: &'a [Mode]) -> Self {
        Self { at, modes, weights: &[] }
    }
}

/// A number for each node. Only those of the programs that were run mean anything.
#[derive(Clone, Debug)]
pub(crate) struct Values<N = f64>(Vec<N>);

impl<N> Default for Values<N> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<N> Values<N> {
    pub fn map<T>(self, convert: impl FnMut(N) -> T) -> Values<T> {
        Values(self.0.into_iter().map(convert).collect())
    }
}

impl<N> Index<Node> for Values<N> {
    type Output = N;

    #[inline]
    fn index(&self, node: Node) -> &N {
        &self.0[node.index()]
    }
}

/// Some nodes of a graph, in the order in which they are computed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    steps: Vec<(Node, Op)>,
    tables: Vec<Piecewise>,
}

impl Program {
    /// The `nodes` rise. Any operand that they leave out keeps its value from an earlier run.
    pub fn new(graph: &Graph, nodes: &[Node]) -> Self {
        let steps = nodes.iter().map(|&node| (node, graph.op(node))).collect();
        Self { steps, tables: graph.tables.clone() }
    }

    /// All that is needed to compute `roots`.
    pub fn of(graph: &Graph, roots: impl IntoIterator<Item = Node>) -> Self {
        Self::new(graph, &graph.cone(roots))
    }

    pub fn computes(&self, node: Node) -> bool {
        self.steps.binary_search_by_key(&node, |step| step.0).is_ok()
    }

    fn make_room<N: Copy>(&self, values: &mut Values<N>, filler: N) {
        let size = self.steps.last().map_or(0, |step| step.0.index() + 1);
        if values.0.len() < size {
            values.0.resize(size, filler);
        }
    }

    pub fn run<N: Number>(&self, inputs: Inputs<'_, N>, values: &mut Values<N>) {
        self.run_inline(inputs, values);
    }

    /// The same for lanes, which must stay in the function that enables their instructions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run_inline<N: Number>(&self, inputs: Inputs<'_, N>, values: &mut Values<N>) {
        let Inputs { at: Point { time, state, parameters }, modes, weights } = inputs;
        self.make_room(values, time);
        for &(node, op) in &self.steps {
            values.0[node.index()] = match op {
                Op::Time => time,
                Op::State(index) => state[index],
                Op::Parameter(index) => parameters[index],
                Op::Weight(index) => weights[index],
                Op::Constant(bits) => time.constant(f64::from_bits(bits)),
                Op::Unary(function, x) => function.apply(values[x]),
                Op::Binary(operator, x, y) => operator.apply(values[x], values[y]),
                Op::Condition(index, test, gap) => match modes.get(index) {
                    Some(&Some(mode)) => time.constant(mode),
                    _ => test.mode(values[gap]),
                },
                Op::Select(mode, before, after) => {
                    values[mode].switch_at(time.constant(0.5), values[before], values[after])
                }
                Op::Table(table, x, before) => {
                    values[x].look_up(&self.tables[table], values[before])
                }
            };
        }
    }

    /// The size of the terms that each of the `values` is made of. Rounding moves a value by a few
    /// epsilons of this.
    pub fn measure(&self, values: &Values, scales: &mut Values) {
        self.make_room(scales, 0.0);
        for &(node, op) in &self.steps {
            let size = values[node].abs();
            let spread = |x: Node| Dual::sloping(values[x], scales[x]);
            let fixed = |x: Node| Dual::constant(values[x]);
            let scale = match op {
                Op::Condition(..) => 0.0,
                Op::Unary(Function::Neg, x) => scales[x],
                Op::Unary(function, x) => size + function.apply(spread(x)).slope().abs(),
                Op::Binary(Operator::Add | Operator::Sub, x, y) => scales[x] + scales[y],
                Op::Binary(operator, x, y) => {
                    operator.apply(spread(x), fixed(y)).slope().abs()
                        + operator.apply(fixed(x), spread(y)).slope().abs()
                }
                Op::Select(mode, before, after) => {
                    scales[if values[mode] == 0.0 { before } else { after }]
                }
                Op::Table(table, x, before) => {
                    size + spread(x).look_up(&self.tables[table], fixed(before)).slope().abs()
                }
                _ => size,
            };
            scales.0[node.index()] = if scale.is_finite() { scale } else { 0.0 };
        }
    }
}
