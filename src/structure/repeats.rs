//! Flows from outside that repeat another flow: a counter, or the second half of a transfer.
//!
//! In equations they do no harm. As events they would happen apart from the flow that they repeat.

use std::collections::BTreeMap;

use super::graph::{Depends, Op};
use super::progression::{Product, is_same, multiply_out, progressions};
use super::transfers::Structure;

/// The first flow that repeats another, and that other.
pub(crate) fn repeated_flow(structure: &Structure, is_infected: &[bool]) -> Option<(usize, usize)> {
    let Structure { graph, transfers, rates, .. } = structure;
    let flows = &transfers[..rates.len()];
    let varies = |k: &usize| graph.depends(rates[*k], Depends::STATE);
    let entrances: Vec<_> = (0..flows.len()).filter(|&k| flows[k].from.is_none()).collect();
    if entrances.is_empty() {
        return None;
    }

    // A counter is a compartment that nothing leaves and no rate reads.
    let mut is_counter = vec![true; is_infected.len()];
    flows.iter().filter_map(|flow| flow.from).for_each(|from| is_counter[from] = false);
    for node in graph.cone(rates.iter().copied()) {
        if let Op::State(index) = graph.op(node) {
            is_counter[index] = false;
        }
    }
    let counts = |k: usize| flows[k].to.is_some_and(|to| is_counter[to]);

    // Arrivals at a rate that is free of the state can be counted too. Equal constants prove nothing.
    let is_formula = |k: usize| graph.depends(rates[k], Depends::PARAMETER | Depends::TIME);
    for &counter in entrances.iter().filter(|&&k| counts(k) && is_formula(k)) {
        if let Some(&k) = entrances.iter().find(|&&k| !counts(k) && rates[k] == rates[counter]) {
            return Some((counter, k));
        }
    }
    if !entrances.iter().any(varies) {
        return None;
    }

    let sums = multiply_out(graph, rates.iter().copied());
    let split = |product: &Product| -> (Product, Product) {
        product.iter().partition(|(node, _)| graph.depends(**node, Depends::STATE))
    };
    // Every term, by its factors that depend on the state.
    let mut terms = BTreeMap::<Product, Vec<_>>::new();
    for k in (0..flows.len()).filter(varies) {
        for (product, &coefficient) in &sums[&rates[k]] {
            let (state, rate) = split(product);
            terms.entry(state).or_default().push((k, rate, coefficient));
        }
    }
    terms.remove(&Product::new());
    for &entrance in &entrances {
        let own = &sums[&rates[entrance]];
        for (product, coefficient) in own {
            for (k, rate, other) in terms.get(&split(product).0).into_iter().flatten() {
                let is_repeat = if counts(entrance) {
                    // A counter may hold several flows, or a share of one.
                    let holds = rate.iter().all(|(node, power)| product.get(node) == Some(power));
                    let is_infection =
                        !counts(*k) && flows[*k].to.is_some_and(|to| is_infected[to]);
                    let is_event = flows[*k].from.is_some() || is_infection;
                    is_event && holds && (!rate.is_empty() || coefficient == other)
                } else {
                    // Births may equal the deaths of the same compartment, or other births.
                    flows[*k].from.is_some_and(|from| Some(from) != flows[entrance].to)
                        && is_same(own, &sums[&rates[*k]])
                };
                if is_repeat {
                    return Some((entrance, *k));
                }
            }
        }
    }

    // Progress from an infected compartment may be shared out among several.
    let found = *progressions(flows, is_infected, &|| structure.clone()).first()?;
    let entering: Vec<_> = sums[&rates[found.flow]].keys().map(|term| split(term).0).collect();
    let exits = entering.iter().filter_map(|state| terms.get(state)).flatten().map(|term| term.0);
    let mut exits = exits.filter(|&k| flows[k].from == Some(found.source) && flows[k].to.is_none());
    Some((found.flow, exits.next()?))
}
