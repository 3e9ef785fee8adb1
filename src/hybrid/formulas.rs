//! The formulas that hold while the state slides on some surfaces, or on none.

use crate::structure::{Condition, Depends, Flow, Graph, Node, Op, Program, Structure};

/// Where the conditions that it lists all change mode.
#[derive(Clone, Debug)]
pub(super) struct Surface {
    /// Each condition, with its mode below and above the surface. The first one's gap rises across it.
    pub members: Vec<(usize, [f64; 2])>,
    /// Whether the switch acts only on the gap's acceleration, as a lockdown does on the infectious
    /// when infections are latent first.
    pub is_second_order: bool,
}

/// The nodes that keep the state on a surface.
#[derive(Clone, Debug)]
pub(super) struct Constraint {
    pub surface: Surface,
    pub gap: Node,
    pub speed: Node,
    /// The derivative of the gap that the weights must cancel.
    pub residual: Node,
    /// What changes with this surface's weight.
    pub response: Program,
}

#[derive(Debug)]
pub(super) struct Formulas {
    pub flows: Vec<Flow>,
    pub rates: Vec<Node>,
    pub constraints: Vec<Constraint>,
    /// The conditions that are locked and guarded, with their indices. Inner ones come first.
    pub guarded: Vec<(usize, Condition)>,
    /// The compartments that a surface holds at a constant.
    pub pinned: Vec<usize>,
    /// Computes the gaps of the guarded conditions and of the surfaces.
    pub gaps: Program,
    /// Computes everything.
    pub all: Program,
    /// Computes what changes with any weight.
    pub response: Program,
}

impl Formulas {
    /// `is_guarded` chooses among the conditions. There are no such formulas if a surface's own
    /// gap flips with another surface.
    pub fn new(
        Structure { graph, transfers, rates, .. }: &mut Structure,
        surfaces: &[Surface],
        is_guarded: impl Fn(&Graph, usize) -> bool,
    ) -> Option<Self> {
        let (flows, mut rates) = (transfers[..rates.len()].to_vec(), rates.clone());
        let gaps: Vec<_> =
            surfaces.iter().map(|surface| graph.conditions()[surface.members[0].0].gap).collect();
        let flips =
            |index| surfaces.iter().flat_map(|s| &s.members).any(|member| member.0 == index);
        if !gaps.is_empty() && graph.conditions_in(&graph.cone(gaps.iter().copied())).any(flips) {
            return None;
        }
        for (weight, surface) in surfaces.iter().enumerate() {
            graph.average(&mut rates, &surface.members, weight);
        }
        let slopes = if surfaces.is_empty() { Vec::new() } else { graph.net_rates(&flows, &rates) };
        let derivatives = surfaces.iter().zip(&gaps).map(|(surface, &gap)| {
            let speed = graph.derivative(gap, &slopes);
            [
                gap,
                speed,
                if surface.is_second_order { graph.derivative(speed, &slopes) } else { speed },
            ]
        });
        let derivatives: Vec<_> = derivatives.collect();

        let cone = graph.cone(rates.iter().chain(derivatives.as_flattened()).copied());
        let guarded = graph.conditions_in(&cone).filter(|&index| is_guarded(graph, index));
        let guarded: Vec<_> = guarded.map(|index| (index, graph.conditions()[index])).collect();
        let weighted = graph.downstream(&cone, |op| matches!(op, Op::Weight(_)));
        let constrain =
            |(weight, (surface, [gap, speed, residual])): (_, (&Surface, [Node; 3]))| {
                let changed = graph.downstream(&weighted, |op| op == Op::Weight(weight));
                let response = Program::new(graph, &changed);
                Constraint { surface: surface.clone(), gap, speed, residual, response }
            };
        let pinned = gaps.iter().filter_map(|&gap| sole_compartment(graph, gap));
        Some(Self {
            constraints: surfaces.iter().zip(derivatives).enumerate().map(constrain).collect(),
            pinned: pinned.collect(),
            gaps: Program::of(
                graph,
                guarded.iter().map(|(_, c)| c.gap).chain(gaps.iter().copied()),
            ),
            all: Program::new(graph, &cone),
            response: Program::new(graph, &weighted),
            flows,
            rates,
            guarded,
        })
    }

    pub fn surfaces(&self) -> Vec<Surface> {
        self.constraints.iter().map(|constraint| constraint.surface.clone()).collect()
    }
}

/// The compartment that a gap depends on, if it depends on no other and not on time.
fn sole_compartment(graph: &Graph, gap: Node) -> Option<usize> {
    let mut compartments = graph.cone([gap]).into_iter().filter_map(|node| match graph.op(node) {
        Op::State(index) => Some(index),
        _ => None,
    });
    compartments
        .next()
        .filter(|_| compartments.next().is_none() && !graph.depends(gap, Depends::TIME))
}
