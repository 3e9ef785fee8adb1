//! Who can reach whom in a directed graph.

/// A directed graph on the nodes `0..len`.
pub(crate) struct Digraph {
    len: usize,
    forward: Lists,
    backward: Lists,
}

/// Each node's neighbours on one side, rising.
struct Lists {
    /// Where each node's neighbours start, and where the last one's end.
    starts: Vec<usize>,
    neighbours: Vec<usize>,
}

impl Lists {
    /// The neighbours of each node keep the order that they have among the `pairs`.
    fn new(len: usize, pairs: impl DoubleEndedIterator<Item = (usize, usize)> + Clone) -> Self {
        let mut starts = vec![0; len + 1];
        pairs.clone().for_each(|(node, _)| starts[node] += 1);
        (0..len).for_each(|node| starts[node + 1] += starts[node]);
        let mut neighbours = vec![0; starts[len]];
        for (node, neighbour) in pairs.rev() {
            starts[node] -= 1;
            neighbours[starts[node]] = neighbour;
        }
        Self { starts, neighbours }
    }

    fn of(&self, node: usize) -> &[usize] {
        &self.neighbours[self.starts[node]..self.starts[node + 1]]
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let nodes = 0..self.starts.len() - 1;
        nodes.flat_map(|node| self.of(node).iter().map(move |&neighbour| (node, neighbour)))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Way {
    Downstream,
    Upstream,
}

impl Digraph {
    pub fn new(len: usize, mut edges: Vec<(usize, usize)>) -> Self {
        edges.sort_unstable();
        edges.dedup();
        let backward = Lists::new(len, edges.iter().map(|&(from, to)| (to, from)));
        Self { len, forward: Lists::new(len, edges.iter().copied()), backward }
    }

    /// The same graph with more edges.
    pub fn with(&self, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        Self::new(self.len, self.forward.pairs().chain(edges).collect())
    }

    /// The same graph with every edge running both ways.
    pub fn undirected(&self) -> Self {
        self.with(self.backward.pairs())
    }

    pub fn neighbours(&self, node: usize, way: Way) -> impl Iterator<Item = usize> {
        let lists = match way {
            Way::Downstream => &self.forward,
            Way::Upstream => &self.backward,
        };
        lists.of(node).iter().copied()
    }

    /// The fewest edges from `starts` to each node, entering only nodes that are `open`.
    pub fn distances(
        &self,
        starts: &[usize],
        way: Way,
        open: impl Fn(usize) -> bool,
    ) -> Vec<Option<usize>> {
        let mut distances = vec![None; self.len];
        let mut queue = Vec::with_capacity(self.len);
        for &start in starts {
            distances[start] = Some(0);
            queue.push((start, 0));
        }
        let mut visited = 0;
        while let Some(&(node, distance)) = queue.get(visited) {
            visited += 1;
            for next in self.neighbours(node, way) {
                if distances[next].is_none() && open(next) {
                    distances[next] = Some(distance + 1);
                    queue.push((next, distance + 1));
                }
            }
        }
        distances
    }

    /// The strongly connected components, each in rising order, in the order of their first nodes.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut components = self.components_upstream();
        components.sort_unstable_by_key(|component| component[0]);
        components
    }

    /// The same, ordered so that every edge between two leads to the earlier, by Tarjan's search.
    pub fn components_upstream(&self) -> Vec<Vec<usize>> {
        // A node's rank is its place on `open`, counted from 1, until its component is complete.
        const UNSEEN: usize = 0;
        const PLACED: usize = usize::MAX;
        let (mut lowest, mut open, mut components) =
            (vec![UNSEEN; self.len], Vec::new(), Vec::new());
        let mut path = Vec::new();
        for root in 0..self.len {
            let mut entering = (lowest[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    lowest[node] = open.len();
                    path.push((
                        node,
                        open.len(),
                        self.neighbours(node, Way::Downstream).peekable(),
                    ));
                }
                let Some((node, rank, successors)) = path.last_mut() else { break };
                match successors.peek() {
                    Some(&next) if lowest[next] == UNSEEN => entering = Some(next),
                    Some(&next) => {
                        lowest[*node] = lowest[*node].min(lowest[next]);
                        successors.next();
                    }
                    None => {
                        if lowest[*node] == *rank {
                            let mut component = open.split_off(*rank - 1);
                            component.iter().for_each(|&member| lowest[member] = PLACED);
                            component.sort_unstable();
                            components.push(component);
                        }
                        path.pop();
                    }
                }
            }
        }
        components
    }

    /// The nodes of the components that have no edge leading out.
    pub fn sinks(&self) -> Vec<usize> {
        let is_sink = |component: &Vec<usize>| {
            let inside = |node| component.binary_search(&node).is_ok();
            component.iter().all(|&node| self.neighbours(node, Way::Downstream).all(inside))
        };
        self.components().into_iter().filter(is_sink).flatten().collect()
    }
}
