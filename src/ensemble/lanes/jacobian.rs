//! The derivatives of a batch's right-hand side, as formulas that lanes can run.

use super::front::Sizes;
use crate::structure::{Depends, Graph, Node, Op, Program, Structure};

/// The derivative of each equation that has one, by one input.
pub(super) type Column = Vec<(usize, Node)>;

pub(super) struct Jacobian {
    graph: Graph,
    /// The right-hand side of each equation, and all that those are computed from.
    equations: Vec<Option<Node>>,
    cone: Vec<Node>,
    pub by_state: Vec<Column>,
    pub by_time: Column,
    /// These compute both: first what depends on the parameters alone, and then the rest.
    pub fixed: Program,
    pub varying: Program,
    /// Made for each parameter when it first has a slope.
    by_parameter: Vec<Option<(Column, Program)>>,
}

impl Jacobian {
    pub fn new(structure: Structure, Sizes { compartments, slopes, .. }: Sizes) -> Self {
        let Structure { mut graph, transfers, rates, .. } = structure;
        let equations = graph.net_rates(&transfers[..rates.len()], &rates);
        let cone = graph.cone(equations.iter().flatten().copied());
        let mut by = |input| column(&mut graph, &cone, &equations, input);
        let by_state: Vec<_> = (0..compartments).map(Op::State).map(&mut by).collect();
        let by_time = by(Op::Time);
        let entries = by_state.iter().flatten().chain(&by_time);
        let varies = |&node: &Node| graph.depends(node, Depends::STATE | Depends::TIME);
        let (varying, fixed): (Vec<_>, Vec<_>) =
            graph.cone(entries.map(|entry| entry.1)).into_iter().partition(varies);
        let [fixed, varying] = [fixed, varying].map(|nodes| Program::new(&graph, &nodes));
        let by_parameter = vec![None; slopes];
        Self { graph, equations, cone, by_state, by_time, fixed, varying, by_parameter }
    }

    pub fn by_parameter(&mut self, index: usize) -> &(Column, Program) {
        self.by_parameter[index].get_or_insert_with(|| {
            let column = column(&mut self.graph, &self.cone, &self.equations, Op::Parameter(index));
            let program = Program::of(&self.graph, column.iter().map(|entry| entry.1));
            (column, program)
        })
    }
}

fn column(graph: &mut Graph, cone: &[Node], equations: &[Option<Node>], input: Op) -> Column {
    let partials = graph.partials(cone, input);
    let entry =
        |(row, equation): (usize, &Option<Node>)| Some((row, *partials.get(&(*equation)?)?));
    equations.iter().enumerate().filter_map(entry).collect()
}
