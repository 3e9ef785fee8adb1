//! What depends on what in a model's rates, arranged so that a change need not travel far.
//!
//! A long sum, such as a force of infection, becomes one gate that a single term can update. A gate
//! that many others depend on is a *hub*: they see only a bracket around its value.

use std::ops::Range;

use crate::stochastic::plan::Plan;
use crate::structure::{Depends, Graph, Node, Op, Operator};

/// A sum of more terms than this is long.
const SHORT_SUM: usize = 8;
/// Updating a gate costs about as much as this many terms of a long sum.
pub(super) const GATE_COST: usize = 4;
/// A gate is a hub if a change in it would otherwise cost more than this.
const MOST_COST: usize = 64;

/// One term of a long sum: a gate, and a factor that is constant in a run.
#[derive(Clone, Copy)]
pub(super) struct Term<G = usize> {
    pub gate: G,
    pub factor: Option<Node>,
}

#[derive(Clone, Copy)]
pub(super) enum User {
    /// A gate that is computed afresh.
    Gate(usize),
    /// A flow whose rate this is.
    Flow(usize),
}

/// A node of the graph whose bounds are kept.
pub(super) struct Gate {
    pub node: Node,
    pub op: Op,
    pub operands: [usize; 3],
    /// Where its terms are, if it is a long sum.
    pub terms: Range<usize>,
    pub users: Vec<User>,
    /// Where the long sums that it is a term of are among the links.
    pub links: Range<usize>,
    /// It is above that of every operand. Inputs and constants have 0.
    pub depth: usize,
    pub is_constant: bool,
    pub is_hub: bool,
    /// What it costs to update its users, and theirs, as far as the next hubs.
    pub cost: usize,
}

pub(super) struct Wiring {
    /// Operands come first.
    pub gates: Vec<Gate>,
    /// The terms by their sum, and the same by their term, each with the gate at its other end.
    pub terms: Vec<Term>,
    pub links: Vec<Term>,
    /// The gate of each flow's rate, of each compartment that some rate depends on, and of time.
    pub rates: Vec<usize>,
    pub states: Vec<Option<usize>>,
    pub time: Option<usize>,
}

impl Wiring {
    /// With `brackets_state`, every compartment is a hub. That suits a model small enough for its
    /// exact rates to be cheap.
    pub fn new(plan: &Plan<'_>, brackets_state: bool) -> Self {
        let graph = &plan.structure.graph;
        let mut wiring = Self {
            gates: Vec::new(),
            terms: Vec::new(),
            links: Vec::new(),
            rates: Vec::new(),
            states: vec![None; plan.names.len()],
            time: None,
        };
        let (mut gate_of, mut links) = (vec![0; graph.size()], Vec::new());
        for (node, terms) in needed(plan).into_iter().rev() {
            let (own, op, first) = (wiring.gates.len(), graph.op(node), wiring.terms.len());
            let (is_constant, mut operands, mut depth) = (!varies(graph, node), [own; 3], 0);
            gate_of[node.index()] = own;
            for &Term { gate, factor } in &terms {
                let gate = gate_of[gate.index()];
                wiring.terms.push(Term { gate, factor });
                links.push((gate, Term { gate: own, factor }));
                depth = depth.max(wiring.gates[gate].depth + 1);
            }
            for (k, operand) in
                op.operands().enumerate().filter(|_| terms.is_empty() && !is_constant)
            {
                operands[k] = gate_of[operand.index()];
                wiring.gates[operands[k]].users.push(User::Gate(own));
                depth = depth.max(wiring.gates[operands[k]].depth + 1);
            }
            match op {
                Op::Time => wiring.time = Some(own),
                Op::State(index) => wiring.states[index] = Some(own),
                _ => {}
            }
            let is_hub = !terms.is_empty() || (brackets_state && matches!(op, Op::State(_)));
            let (terms, users) = (first..wiring.terms.len(), Vec::new());
            let gate = Gate {
                node,
                op,
                operands,
                terms,
                users,
                links: 0..0,
                depth,
                is_constant,
                is_hub,
                cost: 0,
            };
            wiring.gates.push(gate);
        }
        for (flow, rate) in plan.structure.rates.iter().enumerate() {
            wiring.rates.push(gate_of[rate.index()]);
            wiring.gates[gate_of[rate.index()]].users.push(User::Flow(flow));
        }
        links.sort_by_key(|link| link.0);
        for own in links.chunk_by(|a, b| a.0 == b.0) {
            wiring.gates[own[0].0].links = wiring.links.len()..wiring.links.len() + own.len();
            wiring.links.extend(own.iter().map(|link| link.1));
        }
        wiring.choose_hubs();
        wiring
    }

    fn choose_hubs(&mut self) {
        for own in (0..self.gates.len()).rev() {
            let cost = |user: &User| match *user {
                User::Gate(user) if !self.gates[user].is_hub => GATE_COST + self.gates[user].cost,
                _ => GATE_COST,
            };
            let users = self.gates[own].users.iter().map(cost).fold(0, usize::saturating_add);
            let gate = &mut self.gates[own];
            gate.cost = users + gate.links.len();
            gate.is_hub |= gate.cost > MOST_COST && !gate.is_constant && gate.op != Op::Time;
        }
    }
}

fn varies(graph: &Graph, node: Node) -> bool {
    graph.depends(node, Depends::STATE | Depends::TIME)
}

/// The nodes that become gates, users first, each with its terms if it is a long sum.
fn needed(plan: &Plan<'_>) -> Vec<(Node, Vec<Term<Node>>)> {
    let (graph, uses) = (&plan.structure.graph, plan.uses());
    let (mut is_needed, mut found) = (vec![false; graph.size()], Vec::new());
    plan.structure.rates.iter().for_each(|rate| is_needed[rate.index()] = true);
    for &node in plan.cone.iter().rev() {
        if !is_needed[node.index()] {
            continue;
        }
        let mut terms = Vec::new();
        if varies(graph, node) {
            terms = terms_of(graph, node, &uses);
            if terms.len() <= SHORT_SUM {
                terms = Vec::new();
                graph.op(node).operands().for_each(|operand| is_needed[operand.index()] = true);
            }
            terms.iter().for_each(|term| is_needed[term.gate.index()] = true);
        }
        found.push((node, terms));
    }
    found
}

/// The terms of a sum. A partial sum that is used elsewhere too stays one term.
fn terms_of(graph: &Graph, sum: Node, uses: &[usize]) -> Vec<Term<Node>> {
    let Op::Binary(Operator::Add, left, right) = graph.op(sum) else { return Vec::new() };
    let (mut terms, mut waiting) = (Vec::new(), vec![left, right]);
    while let Some(node) = waiting.pop() {
        match graph.op(node) {
            Op::Binary(Operator::Add, a, b) if uses[node.index()] == 1 => waiting.extend([a, b]),
            Op::Binary(Operator::Mul, a, b) if varies(graph, a) != varies(graph, b) => {
                let (gate, factor) = if varies(graph, a) { (a, b) } else { (b, a) };
                terms.push(Term { gate, factor: Some(factor) });
            }
            _ => terms.push(Term { gate: node, factor: None }),
        }
    }
    terms
}
