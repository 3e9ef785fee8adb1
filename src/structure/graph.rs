//! The graph of operations. Equal operations on equal operands are one node.

use std::ops::BitOr;

use rustc_hash::{FxHashMap, FxHashSet};

use super::known::Known;
use crate::scalar::{Number, Piecewise};

/// A value in a graph. Operands come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(u32);

impl Node {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Neg,
    Exp,
    Ln,
    Sin,
    Cos,
    Sqrt,
    Tanh,
}

impl Function {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<N: Number>(self, x: N) -> N {
        match self {
            Self::Neg => -x,
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Sqrt => x.sqrt(),
            Self::Tanh => x.tanh(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
}

impl Operator {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn apply<N: Number>(self, x: N, y: N) -> N {
        match self {
            Self::Add => x + y,
            Self::Sub => x - y,
            Self::Mul => x * y,
            Self::Div => x / y,
            Self::Pow => x.powf(y),
        }
    }
}

/// How a condition turns its gap into a whole number, its mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    /// 0 below zero, and otherwise 1.
    Step,
    Floor,
}

impl Test {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn mode<N: Number>(self, gap: N) -> N {
        match self {
            Self::Step => gap.switch_at(gap.constant(0.0), gap.constant(0.0), gap.constant(1.0)),
            Self::Floor => gap.floor(),
        }
    }

    /// The gap at which `mode` gives way to the one above it, if there is one.
    pub fn level_above(self, mode: f64) -> Option<f64> {
        match self {
            Self::Step => (mode == 0.0).then_some(0.0),
            Self::Floor => (mode + 1.0 > mode).then_some(mode + 1.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Time,
    State(usize),
    Parameter(usize),
    /// The share of time that a sliding state spends above the surface with this index.
    Weight(usize),
    /// The bits of a float.
    Constant(u64),
    Unary(Function, Node),
    Binary(Operator, Node, Node),
    /// The mode of the condition with this index.
    Condition(usize, Test, Node),
    /// The second node if the first is 0, and otherwise the third.
    Select(Node, Node, Node),
    /// The table with this index, at a time, with the value before its first piece.
    Table(usize, Node, Node),
}

impl Op {
    pub fn operands(self) -> impl Iterator<Item = Node> {
        let (nodes, count) = match self {
            Self::Unary(_, a) | Self::Condition(_, _, a) => ([a; 3], 1),
            Self::Binary(_, a, b) | Self::Table(_, a, b) => ([a, b, b], 2),
            Self::Select(a, b, c) => ([a, b, c], 3),
            _ => ([Node(0); 3], 0),
        };
        nodes.into_iter().take(count)
    }
}

/// The kinds of input that a node depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Depends(u8);

impl Depends {
    pub const TIME: Self = Self(1);
    pub const STATE: Self = Self(2);
    pub const PARAMETER: Self = Self(4);
    /// A parameter that optimal control varies in time.
    pub const CONTROL: Self = Self(8);
    pub const TABLE: Self = Self(16);
}

impl BitOr for Depends {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A test at which formulas change branch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Condition {
    /// The node of its mode.
    pub node: Node,
    pub test: Test,
    pub gap: Node,
    /// False if only `min`, `max` and `abs` use it, so that every formula is continuous across it.
    pub jumps: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<(Op, Depends)>,
    known: Known,
    /// A condition comes after those that its gap depends on.
    conditions: Vec<Condition>,
    known_conditions: FxHashMap<(Test, Node), usize>,
    pub(super) tables: Vec<Piecewise>,
    controls: Vec<usize>,
}

impl Graph {
    /// An empty graph, in which the parameters at these indices are controls.
    pub fn new(controls: &[usize]) -> Self {
        let mut graph = Self { controls: controls.to_vec(), ..Self::default() };
        graph.nodes.reserve(56);
        graph.known.reserve(56);
        graph
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn op(&self, node: Node) -> Op {
        self.nodes[node.index()].0
    }

    /// Whether `node` depends on any of these kinds of input.
    pub fn depends(&self, node: Node, on: Depends) -> bool {
        self.nodes[node.index()].1.0 & on.0 != 0
    }

    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    pub fn tables(&self) -> &[Piecewise] {
        &self.tables
    }

    /// The node of an operation. Conditions and tables have methods of their own.
    pub fn add(&mut self, op: Op) -> Node {
        let op = match op {
            Op::Binary(operator @ (Operator::Add | Operator::Mul), a, b) if b < a => {
                Op::Binary(operator, b, a)
            }
            Op::Select(mode, before, after) => match self.op(mode) {
                Op::Constant(bits) => {
                    return if f64::from_bits(bits) == 0.0 { before } else { after };
                }
                _ if before == after => return before,
                _ => op,
            },
            _ => op,
        };
        let new = Node(self.nodes.len() as u32);
        let node = self.known.find_or_add(op, new, |node| self.nodes[node.index()].0);
        if node == new {
            let own = match op {
                Op::Time => Depends::TIME,
                Op::State(_) | Op::Weight(_) => Depends::STATE,
                Op::Parameter(index) if self.controls.contains(&index) => Depends::CONTROL,
                Op::Parameter(_) => Depends::PARAMETER,
                Op::Table(..) => Depends::TABLE,
                _ => Depends::default(),
            };
            let depends = op.operands().fold(own, |all, node| all | self.nodes[node.index()].1);
            self.nodes.push((op, depends));
        }
        node
    }

    pub fn constant(&mut self, value: f64) -> Node {
        self.add(Op::Constant(value.to_bits()))
    }

    pub fn binary(&mut self, operator: Operator, left: Node, right: Node) -> Node {
        self.add(Op::Binary(operator, left, right))
    }

    /// The node of a condition's mode.
    pub(super) fn condition(&mut self, test: Test, gap: Node, jumps: bool) -> Node {
        let index = *self.known_conditions.entry((test, gap)).or_insert(self.conditions.len());
        let node = self.add(Op::Condition(index, test, gap));
        match self.conditions.get_mut(index) {
            Some(known) => known.jumps |= jumps,
            None => self.conditions.push(Condition { node, test, gap, jumps }),
        }
        node
    }

    pub(super) fn look_up(&mut self, table: &Piecewise, time: Node, before: Node) -> Node {
        let is_same =
            |known: &Piecewise| std::sync::Arc::ptr_eq(&known.0, &table.0) || known == table;
        let index = self.tables.iter().position(is_same).unwrap_or_else(|| {
            self.tables.push(table.clone());
            self.tables.len() - 1
        });
        self.add(Op::Table(index, time, before))
    }

    /// The two sides of a gap that compares one compartment with a value that is free of the state.
    pub fn compartment_and_level(&self, gap: Node) -> Option<(usize, Node)> {
        let Op::Binary(Operator::Sub, left, right) = self.op(gap) else { return None };
        [(left, right), (right, left)].into_iter().find_map(|(state, level)| match self.op(state) {
            Op::State(index) if !self.depends(level, Depends::STATE) => Some((index, level)),
            _ => None,
        })
    }

    /// What a gap compares the time itself with, if that is a constant. The sign of such a gap is
    /// free of rounding.
    pub fn date(&self, gap: Node) -> Option<Node> {
        let Op::Binary(Operator::Sub, left, right) = self.op(gap) else { return None };
        [(left, right), (right, left)].into_iter().find_map(|(time, date)| {
            (self.op(time) == Op::Time && !self.depends(date, Depends::TIME)).then_some(date)
        })
    }

    /// The `roots` and all that they are computed from, operands first.
    pub fn cone(&self, roots: impl IntoIterator<Item = Node>) -> Vec<Node> {
        let mut cone = Vec::with_capacity(28);
        cone.extend(roots);
        if 64 * cone.len() >= self.size() {
            return self.cone_by_sweep(cone);
        }
        let mut seen = FxHashSet::with_capacity_and_hasher(28, rustc_hash::FxBuildHasher);
        cone.retain(|&root| seen.insert(root));
        let mut next = 0;
        while let Some(&node) = cone.get(next) {
            cone.extend(self.op(node).operands().filter(|&operand| seen.insert(operand)));
            next += 1;
        }
        cone.sort_unstable();
        cone
    }

    /// The same by one pass over all nodes, which is quicker unless the cone is a small part of them.
    fn cone_by_sweep(&self, mut nodes: Vec<Node>) -> Vec<Node> {
        let mut is_needed = vec![false; self.size()];
        nodes.drain(..).for_each(|root| is_needed[root.index()] = true);
        for node in (0..self.size() as u32).rev().map(Node) {
            if is_needed[node.index()] {
                self.op(node).operands().for_each(|operand| is_needed[operand.index()] = true);
                nodes.push(node);
            }
        }
        nodes.reverse();
        nodes
    }

    /// The indices of the conditions in a cone, rising.
    pub fn conditions_in(&self, cone: &[Node]) -> impl Iterator<Item = usize> {
        cone.iter().filter_map(|&node| match self.op(node) {
            Op::Condition(index, ..) => Some(index),
            _ => None,
        })
    }

    /// The nodes of a cone that are, or are computed from, one for which `is_source` holds.
    pub fn downstream(&self, cone: &[Node], is_source: impl Fn(Op) -> bool) -> Vec<Node> {
        let mut reached = vec![false; self.size()];
        let is_reached = |node: &Node| {
            let op = self.op(*node);
            reached[node.index()] =
                is_source(op) || op.operands().any(|from| reached[from.index()]);
            reached[node.index()]
        };
        cone.iter().copied().filter(is_reached).collect()
    }
}
