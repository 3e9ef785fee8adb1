//! Progress from one infected compartment to another that is written as two flows.
//!
//! Equations that are copied term by term have `E -> _: sigma * E` and `_ -> I: sigma * E`. The
//! second flow looks like a new infection, as the shedding `_ -> W: xi * I` is. It is told from one
//! by its terms, which are those that leave E.

use std::collections::BTreeMap;

use super::graph::{Depends, Function, Graph, Node, Op, Operator};
use super::transfers::{Flow, Structure};
use crate::error::{AnalysisError, Result};

/// A longer sum is not multiplied out.
const MOST_TERMS: usize = 32;

/// A flow from outside that holds what leaves an infected compartment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progression {
    pub flow: usize,
    pub source: usize,
    /// False if it holds other terms too.
    is_whole: bool,
}

impl Progression {
    /// Refuses a flow that is progress only in part, since the rest may be new infections.
    pub fn require_whole<'a>(self, flows: &[Flow], name: impl Fn(usize) -> &'a str) -> Result<()> {
        if self.is_whole {
            return Ok(());
        }
        let entrance = flows[self.flow];
        let flow = format!("{}: {}", entrance.ends_by(&name), entrance.label);
        let transfer = Flow { from: Some(self.source), ..entrance }.ends_by(&name);
        Err(AnalysisError::HiddenProgress { flow, transfer }.into())
    }
}

/// Nodes and their powers.
pub(super) type Product = BTreeMap<Node, i32>;
/// Products and their coefficients.
pub(super) type Sum = BTreeMap<Product, f64>;

/// The progressions among `flows`, in their order. Few models need their `structure` for this.
pub(crate) fn progressions(
    flows: &[Flow],
    is_infected: &[bool],
    structure: &dyn Fn() -> Structure,
) -> Vec<Progression> {
    let only = |end: Option<usize>, other: Option<usize>| {
        end.filter(|&i| other.is_none() && is_infected[i])
    };
    let exits =
        || flows.iter().enumerate().filter_map(|(k, flow)| Some((k, only(flow.from, flow.to)?)));
    let mut entered = flows.iter().filter_map(|flow| only(flow.to, flow.from));
    if !entered.any(|to| exits().any(|(_, from)| from != to)) {
        return Vec::new();
    }

    let Structure { graph, rates, .. } = &structure();
    let open = || (0..flows.len()).filter(|&k| flows[k].from.is_some() != flows[k].to.is_some());
    let sums = multiply_out(graph, open().map(|k| rates[k]));
    let split = |product: &Product| -> (Product, Product) {
        product.iter().partition(|(node, _)| graph.depends(**node, Depends::STATE))
    };
    // The terms of the entrances, by their factors that depend on the state; and the rates per head
    // at which the uninfected leave.
    let (mut entering, mut deaths) = (BTreeMap::<Product, Vec<_>>::new(), Vec::new());
    for k in open() {
        for (product, &coefficient) in &sums[&rates[k]] {
            let (state, rate) = split(product);
            match flows[k].from {
                None => entering.entry(state).or_default().push((k, product, coefficient)),
                Some(from) if !is_infected[from] => deaths.push((rate, coefficient)),
                Some(_) => {}
            }
        }
    }

    let mut found: BTreeMap<usize, (usize, Vec<Product>)> = BTreeMap::new();
    for (exit, source) in exits() {
        for (product, &coefficient) in &sums[&rates[exit]] {
            let (state, rate) = split(product);
            let mut parts: BTreeMap<usize, Sum> = BTreeMap::new();
            for &(k, term, own) in entering.get(&state).into_iter().flatten() {
                if !state.is_empty()
                    && rate.iter().all(|(node, power)| term.get(node) == Some(power))
                {
                    parts.entry(k).or_default().insert(term.clone(), own);
                }
            }
            let whole = Sum::from([(product.clone(), coefficient)]);
            let (mut matches, shares): (Vec<_>, Vec<_>) =
                parts.into_iter().partition(|part| is_same(&part.1, &whole));
            // Births that replace the dead may be shared out too, as in vertical transmission.
            let is_healthy =
                |part: &(usize, Sum)| flows[part.0].to.is_some_and(|to| !is_infected[to]);
            let is_birth = shares.iter().any(is_healthy) && deaths.contains(&(rate, coefficient));
            if !is_birth && add_up_to(&shares, &whole) {
                matches.extend(shares);
            }
            for (k, part) in matches {
                if flows[k].to.is_some_and(|to| is_infected[to] && to != source) {
                    found.entry(k).or_insert((source, Vec::new())).1.extend(part.into_keys());
                }
            }
        }
    }
    let progression = |(flow, (source, terms)): (usize, (usize, Vec<Product>))| Progression {
        flow,
        source,
        is_whole: sums[&rates[flow]].keys().all(|term| terms.contains(term)),
    };
    found.into_iter().map(progression).collect()
}

/// Whether the shares make up the whole, with or without those that repeat one, as a count does.
fn add_up_to(shares: &[(usize, Sum)], whole: &Sum) -> bool {
    [true, false].into_iter().any(|repeats_count| {
        let is_first = |k: usize| shares[..k].iter().all(|earlier| earlier.1 != shares[k].1);
        let counted = (0..shares.len()).filter(|&k| repeats_count || is_first(k));
        is_same(&counted.fold(Sum::new(), |sum, k| add(sum, &shares[k].1, 1.0)), whole)
    })
}

pub(super) fn is_same(a: &Sum, b: &Sum) -> bool {
    add(a.clone(), b, -1.0).is_empty()
}

/// `sum` plus a multiple of `other`, without the terms that cancel to rounding.
fn add(mut sum: Sum, other: &Sum, multiple: f64) -> Sum {
    for (product, coefficient) in other {
        let term = multiple * coefficient;
        let total = sum.remove(product).unwrap_or(0.0) + term;
        if total.abs() > 1e-12 * term.abs() || total.is_nan() {
            sum.insert(product.clone(), total);
        }
    }
    sum
}

/// `sum` times a power of one term.
fn multiply(sum: &Sum, (factor, coefficient): (&Product, &f64), power: i32) -> Sum {
    let term = |(product, own): (&Product, &f64)| {
        let mut product = product.clone();
        for (&node, exponent) in factor {
            let total = product.entry(node).or_default();
            *total = total.saturating_add(exponent.saturating_mul(power));
        }
        product.retain(|_, exponent| *exponent != 0);
        (product, own * coefficient.powi(power))
    };
    sum.iter().map(term).collect()
}

/// Each of the `roots`, and of their operands, as a sum of products of nodes that cannot be split.
pub(super) fn multiply_out(
    graph: &Graph,
    roots: impl Iterator<Item = Node>,
) -> BTreeMap<Node, Sum> {
    let mut sums: BTreeMap<Node, Sum> = BTreeMap::new();
    let atom = |node| Sum::from([(Product::from([(node, 1)]), 1.0)]);
    for node in graph.cone(roots) {
        let sum = match graph.op(node) {
            Op::Constant(bits) => {
                add(Sum::new(), &Sum::from([(Product::new(), f64::from_bits(bits))]), 1.0)
            }
            Op::Unary(Function::Neg, x) => add(Sum::new(), &sums[&x], -1.0),
            Op::Binary(Operator::Add, x, y) => add(sums[&x].clone(), &sums[&y], 1.0),
            Op::Binary(Operator::Sub, x, y) => add(sums[&x].clone(), &sums[&y], -1.0),
            Op::Binary(Operator::Mul, x, y) => sums[&y]
                .iter()
                .fold(Sum::new(), |sum, term| add(sum, &multiply(&sums[&x], term, 1), 1.0)),
            Op::Binary(Operator::Div, x, y) => {
                let divisor = if sums[&y].len() == 1 { sums[&y].clone() } else { atom(y) };
                divisor.iter().flat_map(|term| multiply(&sums[&x], term, -1)).collect()
            }
            _ => atom(node),
        };
        sums.insert(node, if sum.len() <= MOST_TERMS { sum } else { atom(node) });
    }
    sums
}
