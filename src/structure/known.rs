//! Finding the node that an operation already has.
//!
//! A hash table of a large model's nodes outgrows the caches, and most operations are new. So each
//! node is listed under its latest operand instead, which was itself made a moment before.

use rustc_hash::FxHashMap;

use super::graph::{Node, Op};

/// Users past this many, as of a sum that all strata share, go in the hash table.
const LONGEST_LIST: usize = 8;
/// So do compartments and parameters with higher indices, which no sound model has.
const MOST_INPUTS: usize = 1 << 22;

#[derive(Clone, Debug, Default)]
pub(super) struct Known {
    links: Vec<Links>,
    /// The node of each compartment, and of each parameter.
    inputs: [Vec<Option<Node>>; 2],
    others: FxHashMap<Op, Node>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Links {
    /// The head of the node's own list.
    last_user: Option<Node>,
    /// The next in the list that the node is in.
    sibling: Option<Node>,
}

impl Known {
    /// The node that has `op` by `op_of`, or else `new`, which must be the graph's next.
    pub fn find_or_add(&mut self, op: Op, new: Node, op_of: impl Fn(Node) -> Op) -> Node {
        let mut links = Links::default();
        let node = match (op, op.operands().max()) {
            (Op::State(index) | Op::Parameter(index), _) if index < MOST_INPUTS => {
                let nodes = &mut self.inputs[usize::from(matches!(op, Op::Parameter(_)))];
                nodes.resize(nodes.len().max(index + 1), None);
                *nodes[index].get_or_insert(new)
            }
            (_, Some(latest)) => {
                let first = self.links[latest.index()].last_user;
                let mut count = 0;
                let users = std::iter::successors(first, |user| self.links[user.index()].sibling);
                match users.inspect(|_| count += 1).find(|&user| op_of(user) == op) {
                    Some(user) => user,
                    None if count == LONGEST_LIST => *self.others.entry(op).or_insert(new),
                    None => {
                        links.sibling = self.links[latest.index()].last_user.replace(new);
                        new
                    }
                }
            }
            _ => *self.others.entry(op).or_insert(new),
        };
        if node == new {
            self.links.push(links);
        }
        node
    }

    pub fn reserve(&mut self, nodes: usize) {
        self.links.reserve(nodes);
        self.inputs.iter_mut().for_each(|inputs| inputs.reserve(nodes / 4));
    }
}

#[cfg(test)]
mod tests {
    use super::super::graph::{Graph, Operator};
    use super::*;

    #[test]
    fn equal_operations_are_one_node_however_many_share_an_operand() {
        let mut graph = Graph::new(&[]);
        let build = |graph: &mut Graph| -> Vec<Node> {
            let inputs = (0..15).chain([usize::MAX]).flat_map(|i| [Op::State(i), Op::Parameter(i)]);
            let inputs: Vec<_> = inputs.map(|op| graph.add(op)).collect();
            let shared = graph.constant(2.0);
            inputs.iter().map(|&input| graph.binary(Operator::Mul, input, shared)).collect()
        };
        assert_eq!(build(&mut graph), build(&mut graph));
        assert_eq!(graph.size(), 65);
    }
}
