//! What stratifying needs to know of a base model, free of the model's type.

use std::cell::RefCell;

use crate::compartmental::{Context, Model, parameter_values};
use crate::scalar::Num;
use crate::structure::{Graph, Node, Op, Recording};
use crate::support::sealed::Sealed;
use crate::system::Names;

#[derive(Clone, Debug)]
pub(super) struct Outline {
    pub compartments: Names,
    pub parameters: Names,
    pub values: Vec<f64>,
    /// The name of each `mix`, in the order met. A name may come more than once.
    pub mixes: Vec<&'static str>,
    /// The compartments that a flow or a pulse enters from outside.
    pub entrances: Vec<usize>,
    /// The formulas, in which the outcome of each `mix` is one more compartment.
    pub graph: Graph,
    /// What is given to each `mix`.
    pub inputs: Vec<Node>,
    /// The rates, and the times and amounts of the pulses.
    pub outputs: Vec<Node>,
}

/// The outcome of the first `mix` has this index among the compartments, and no compartment has.
const FIRST_MIX: usize = usize::MAX / 2;

impl Outline {
    pub fn of(model: &impl Model) -> Self {
        let mut outline = Self {
            compartments: model.compartment_names(),
            parameters: model.parameter_names(),
            values: parameter_values(model),
            mixes: Vec::new(),
            entrances: Vec::new(),
            graph: Graph::default(),
            inputs: Vec::new(),
            outputs: Vec::new(),
        };
        let graph = RefCell::default();
        model.flows(&mut Survey { outline: &mut outline, graph: &graph });
        Self { graph: graph.into_inner(), ..outline }
    }

    /// The `mix` that a node is the outcome of, if any.
    pub fn mix_at(&self, node: Node) -> Option<usize> {
        let Op::State(index) = self.graph.op(node) else { return None };
        index.checked_sub(FIRST_MIX).filter(|&mix| mix < self.mixes.len())
    }

    /// The names of the mixed values, each once.
    pub fn mix_names(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for &mix in &self.mixes {
            if !names.iter().any(|known| known == mix) {
                names.push(mix.to_owned());
            }
        }
        names
    }
}

struct Survey<'a> {
    outline: &'a mut Outline,
    graph: &'a RefCell<Graph>,
}

type Formula<'a> = Num<Recording<'a>>;

impl Sealed for Survey<'_> {}

impl<'a> Context for Survey<'a> {
    type Number = Recording<'a>;

    fn time(&self) -> Formula<'a> {
        Num(Recording::new(self.graph, Op::Time))
    }

    fn state(&self, compartment: usize) -> Formula<'a> {
        Num(Recording::new(self.graph, Op::State(compartment)))
    }

    fn parameter(&self, index: usize) -> Formula<'a> {
        Num(Recording::new(self.graph, Op::Parameter(index)))
    }

    fn flow(&mut self, from: Option<usize>, to: Option<usize>, rate: Formula<'a>, _: &'static str) {
        self.outline.entrances.extend(to.filter(|_| from.is_none()));
        self.outline.outputs.push(rate.0.node);
    }

    fn pulse(
        &mut self,
        from: Option<usize>,
        to: Option<usize>,
        time: Formula<'a>,
        amount: Formula<'a>,
        label: &'static str,
    ) {
        self.outline.outputs.push(time.0.node);
        self.flow(from, to, amount, label);
    }

    fn mix(&mut self, name: &'static str, value: Formula<'a>) -> Formula<'a> {
        let outcome = self.state(FIRST_MIX + self.outline.mixes.len());
        self.outline.mixes.push(name);
        self.outline.inputs.push(value.0.node);
        outcome
    }
}
