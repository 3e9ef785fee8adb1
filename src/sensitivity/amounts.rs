//! The amounts along chosen flows and their slopes, by quadrature along the solver's steps.

use std::ops::Range;

use super::equations::Equations;
use crate::compartmental::quadrature::{Node, Panel, Sums};
use crate::compartmental::{DynModel, Point};
use crate::hybrid::{Evaluator, Stretch};
use crate::scalar::{Bundle, Jet};
use crate::structure::{self, Inputs, Op, Program, Values};

/// The flows that some tallies count. Only their own formulas are evaluated, which in a large model
/// are a small part of all.
pub(super) struct Counted<'a> {
    /// Whether each tally counts each flow and each pulse.
    chosen: &'a [Vec<bool>],
    /// The flows that each tally counts, with the nodes of their rates.
    flows: Vec<Vec<(usize, structure::Node)>>,
    program: Program,
    /// From the first compartment that those formulas read to the last.
    inputs: Range<usize>,
}

impl<'a> Counted<'a> {
    pub fn new(model: &dyn DynModel, chosen: &'a [Vec<bool>]) -> Self {
        if chosen.is_empty() {
            return Self { chosen, flows: Vec::new(), program: Program::default(), inputs: 0..0 };
        }
        let structure = model.structure();
        let rates = || structure.rates.iter().copied().enumerate();
        let flows: Vec<Vec<_>> =
            chosen.iter().map(|own| rates().filter(|rate| own[rate.0]).collect()).collect();
        let cone = structure.graph.cone(flows.iter().flatten().map(|flow| flow.1));
        let read = cone.iter().filter_map(|&node| match structure.graph.op(node) {
            Op::State(index) => Some(index),
            _ => None,
        });
        let inputs = read.clone().min().unwrap_or(0)..read.max().map_or(0, |last| last + 1);
        Self { chosen, flows, program: Program::new(&structure.graph, &cone), inputs }
    }

    /// Calls `sink` with each tally and its rate.
    fn rates<N: Jet>(
        &self,
        locked: Option<&Stretch>,
        at: Point<'_, N>,
        (values, evaluator): &mut (Values<N>, Evaluator<N>),
        mut sink: impl FnMut(usize, N),
    ) {
        let locked = locked.map(|stretch| evaluator.rates(&stretch.regime, at));
        if locked.is_none() {
            self.program.run(Inputs::locked(at, &[]), values);
        }
        let rate =
            |&(flow, node): &(usize, _)| locked.map_or_else(|| values[node], |rates| rates[flow]);
        for (tally, flows) in self.flows.iter().enumerate() {
            sink(tally, flows.iter().map(rate).fold(at.time.constant(0.0), N::add));
        }
    }
}

pub(super) struct Amounts<'a> {
    equations: &'a Equations<'a>,
    counted: &'a Counted<'a>,
    /// Each tally's amount since it was last cleared, then the same for each direction's slopes.
    pub amounts: Vec<f64>,
    /// Each tally's amount since the start, which tells how large rounding is.
    so_far: Vec<f64>,
    // The rest are buffers.
    sums: Vec<Sums<f64>>,
    all: Vec<f64>,
    state: Vec<Bundle>,
    plain: (Values, Evaluator),
    bundled: (Values<Bundle>, Evaluator<Bundle>),
}

impl<'a> Amounts<'a> {
    pub fn new(equations: &'a Equations<'a>, counted: &'a Counted<'a>) -> Self {
        let count = counted.chosen.len();
        Self {
            equations,
            counted,
            amounts: vec![0.0; count * (1 + equations.seeded.len())],
            so_far: vec![0.0; count],
            sums: vec![Sums::new(0.0); count],
            all: equations.start.clone(),
            state: Vec::new(),
            plain: Default::default(),
            bundled: Default::default(),
        }
    }

    /// Adds what passes between two times in one step. `read` writes the solver's state at a time,
    /// from an element on and as far as it is given room. `locked` is the step's stretch,
    /// unless the model's own formulas hold there.
    pub fn integrate(
        &mut self,
        (from, to): (f64, f64),
        read: &dyn Fn(f64, usize, &mut [f64]),
        locked: Option<&Stretch>,
    ) {
        let (n, length) = (self.equations.compartments, to - from);
        let part = if locked.is_some() { 0..n } else { self.counted.inputs.clone() };
        let mut next = (!self.sums.is_empty() && from != to).then(Panel::default);
        while let Some(panel) = next {
            self.sums.fill(Sums::new(0.0));
            for node in panel.nodes() {
                let time = from + node.share * length;
                read(time, part.start, &mut self.all[part.clone()]);
                let at =
                    Point { time, state: &self.all[..n], parameters: &self.equations.parameters };
                let add = |tally: usize, rate: f64| self.sums[tally].add(node, length * rate);
                self.counted.rates(locked, at, &mut self.plain, add);
            }
            let done = self.sums.iter().zip(&self.so_far).all(|(sums, &x)| sums.is_final(panel, x));
            if done {
                for (tally, sums) in self.sums.iter().enumerate() {
                    self.amounts[tally] += sums.integral;
                    self.so_far[tally] += sums.integral;
                }
                // The Gauss rule has just proved good enough here, and costs less than half as much.
                for Node { share, gauss, .. } in panel.nodes().filter(|node| node.gauss != 0.0) {
                    let time = from + share * length;
                    if part.len() == n {
                        read(time, 0, &mut self.all);
                    } else {
                        for (block, all) in self.all.chunks_exact_mut(n).enumerate() {
                            read(time, block * n + part.start, &mut all[part.clone()]);
                        }
                    }
                    self.add_slopes(time, part.clone(), gauss * length, locked);
                }
            }
            next = panel.next(done);
        }
    }

    fn add_slopes(&mut self, time: f64, part: Range<usize>, weight: f64, locked: Option<&Stretch>) {
        let count = self.sums.len();
        self.equations.each_bundle(time, (&self.all, part), &mut self.state, |first, at| {
            let blocks = &mut self.amounts[(1 + first) * count..];
            self.counted.rates(locked, at, &mut self.bundled, |tally, rate| {
                let blocks = blocks.chunks_exact_mut(count);
                blocks.zip(rate.slope()).for_each(|(block, slope)| block[tally] += weight * slope);
            });
        });
    }

    /// Adds what passed along a flow or a pulse at one instant. Block 0 holds the values, and the
    /// others the slopes.
    pub fn add_instant(&mut self, block: usize, transfer: usize, amount: f64) {
        let totals = self.amounts[block * self.sums.len()..].iter_mut().zip(self.counted.chosen);
        totals.filter(|(_, chosen)| chosen[transfer]).for_each(|(total, _)| *total += amount);
    }
}
