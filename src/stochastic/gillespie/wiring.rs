//! What depends on what in a model's rates, arranged so that a change need not travel far.
//!
//! A long sum, such as a force of infection, becomes one node that a single term can update. A node
//! that many others depend on is a *hub*: they see only a bracket around its value.

use crate::stochastic::plan::Plan;
use crate::structure::{Depends, Graph, Node, Op, Operator};

/// A sum of more terms than this is long.
const SHORT_SUM: usize = 8;
/// Updating a node costs about as much as this many terms of a long sum.
pub(super) const NODE_COST: usize = 4;
/// A node is a hub if a change in it would otherwise cost more than this.
const MOST_COST: usize = 64;

/// One term of a long sum: a node, and a factor that is constant in a run.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub node: Node,
    pub factor: Option<Node>,
}

#[derive(Clone, Copy)]
pub(super) enum User {
    /// A node that is computed afresh.
    Node(Node),
    /// A long sum, and the position of the term among all terms.
    Sum(Node, u32),
    /// A flow whose rate this is.
    Flow(u32),
}

#[derive(Clone, Default)]
pub(super) struct Wire {
    /// Where the terms of a long sum are among all terms. It is empty for any other node.
    pub terms: std::ops::Range<usize>,
    pub users: Vec<User>,
    /// It is above that of every operand.
    pub depth: usize,
    pub is_hub: bool,
    /// What it costs to update its users, and theirs, as far as the next hubs.
    pub cost: usize,
}

pub(super) struct Wiring {
    /// By the index of the node.
    pub wires: Vec<Wire>,
    pub terms: Vec<Term>,
    /// The nodes that vary in a run and are needed, operands first.
    pub varying: Vec<Node>,
    /// The nodes that are constant in a run.
    pub constant: Vec<Node>,
    /// The node of each compartment that some rate depends on, and that of time.
    pub states: Vec<Option<Node>>,
    pub time: Option<Node>,
}

impl Wiring {
    /// With `brackets_state`, every compartment is a hub. That suits a model small enough for its
    /// exact rates to be cheap.
    pub fn new(plan: &Plan<'_>, brackets_state: bool) -> Self {
        let (graph, rates) = (&plan.structure.graph, &plan.structure.rates);
        let mut uses = vec![0_usize; graph.size()];
        let operands = plan.cone.iter().flat_map(|&node| graph.op(node).operands());
        operands.chain(rates.iter().copied()).for_each(|node| uses[node.index()] += 1);
        let mut wiring = Self {
            wires: vec![Wire::default(); graph.size()],
            terms: Vec::new(),
            varying: Vec::new(),
            constant: plan.cone.iter().copied().filter(|&node| !varies(graph, node)).collect(),
            states: vec![None; plan.names.len()],
            time: None,
        };
        for (flow, rate) in rates.iter().enumerate() {
            wiring.wires[rate.index()].users.push(User::Flow(flow as u32));
        }
        // Users come before their operands here, so a node that has none by its turn is not needed.
        for &node in plan.cone.iter().rev().filter(|&&node| varies(graph, node)) {
            if wiring.wires[node.index()].users.is_empty() {
                continue;
            }
            wiring.connect(graph, node, &uses);
            let cost = |user: &User| match user {
                User::Node(user) if !wiring.wires[user.index()].is_hub => {
                    NODE_COST + wiring.wires[user.index()].cost
                }
                User::Node(_) | User::Flow(_) => NODE_COST,
                User::Sum(..) => 1,
            };
            let cost = wiring.wires[node.index()].users.iter().map(cost).sum();
            let (wire, op) = (&mut wiring.wires[node.index()], graph.op(node));
            let is_bracketed = brackets_state && matches!(op, Op::State(_));
            wire.is_hub =
                op != Op::Time && (cost > MOST_COST || !wire.terms.is_empty() || is_bracketed);
            wire.cost = cost;
        }
        wiring.varying.reverse();
        for &node in &wiring.varying {
            for position in 0..wiring.wires[node.index()].users.len() {
                let Wire { users, depth, .. } = &wiring.wires[node.index()];
                if let (User::Node(user) | User::Sum(user, _), above) = (users[position], depth + 1)
                {
                    let depth = &mut wiring.wires[user.index()].depth;
                    *depth = above.max(*depth);
                }
            }
        }
        wiring
    }

    /// Makes `node` a user of its operands, or of its terms if it is a long sum.
    fn connect(&mut self, graph: &Graph, node: Node, uses: &[usize]) {
        self.varying.push(node);
        match graph.op(node) {
            Op::Time => self.time = Some(node),
            Op::State(index) => self.states[index] = Some(node),
            _ => {}
        }
        let terms = terms_of(graph, node, uses);
        if terms.len() <= SHORT_SUM {
            for operand in graph.op(node).operands().filter(|&operand| varies(graph, operand)) {
                self.wires[operand.index()].users.push(User::Node(node));
            }
            return;
        }
        self.wires[node.index()].terms = self.terms.len()..self.terms.len() + terms.len();
        for term in terms {
            self.wires[term.node.index()].users.push(User::Sum(node, self.terms.len() as u32));
            self.terms.push(term);
        }
    }
}

fn varies(graph: &Graph, node: Node) -> bool {
    graph.depends(node, Depends::STATE | Depends::TIME)
}

/// The terms of a sum. A partial sum that is used elsewhere too stays one term.
fn terms_of(graph: &Graph, sum: Node, uses: &[usize]) -> Vec<Term> {
    let Op::Binary(Operator::Add, left, right) = graph.op(sum) else { return Vec::new() };
    let (mut terms, mut waiting) = (Vec::new(), vec![left, right]);
    while let Some(node) = waiting.pop() {
        match graph.op(node) {
            Op::Binary(Operator::Add, a, b) if uses[node.index()] == 1 => waiting.extend([a, b]),
            Op::Binary(Operator::Mul, a, b) if varies(graph, a) != varies(graph, b) => {
                let (node, factor) = if varies(graph, a) { (a, b) } else { (b, a) };
                terms.push(Term { node, factor: Some(factor) });
            }
            _ => terms.push(Term { node, factor: None }),
        }
    }
    terms
}
