//! A model's rates, computed from its graph for many runs at once.
//!
//! Each operation passes over a row of vectors, so choosing it costs little. In return, no vector
//! code is compiled for the user's model.

use std::cell::Cell;

use fearless_simd::prelude::*;

use crate::scalar::elementary::{cos, exp, ln, powf, sin, tanh};
use crate::scalar::{Lane, Lanes, Number, Piecewise};
use crate::stochastic::plan::Plan;
use crate::structure::{Function, Op, Operator, Test};

/// The rows are the time, the state, the parameters and then whatever is computed from those.
pub(in crate::stochastic) struct Tape {
    /// Each operation, the rows of its operands, and its own row.
    steps: Vec<(Op, [usize; 3], usize)>,
    tables: Vec<Piecewise>,
    pub rows: usize,
    /// The row of each flow's rate.
    pub rates: Vec<usize>,
}

impl Tape {
    pub const TIME: usize = 0;
    pub const STATE: usize = 1;

    pub fn new(plan: &Plan<'_>, parameters: usize) -> Self {
        let (graph, first_parameter) = (&plan.structure.graph, Self::STATE + plan.names.len());
        let inputs = first_parameter + parameters;
        let (mut uses, mut row_of) = (plan.uses(), vec![0; graph.size()]);

        // A row is used again once its last reader has run, so that a large model needs few.
        let (mut steps, mut free, mut rows) = (Vec::new(), Vec::new(), inputs);
        for &node in &plan.cone {
            row_of[node.index()] = match graph.op(node) {
                Op::Time => Self::TIME,
                Op::State(index) => Self::STATE + index,
                Op::Parameter(index) => first_parameter + index,
                op => {
                    let mut sources = [0; 3];
                    for (source, operand) in sources.iter_mut().zip(op.operands()) {
                        *source = row_of[operand.index()];
                        uses[operand.index()] -= 1;
                        if uses[operand.index()] == 0 && *source >= inputs {
                            free.push(*source);
                        }
                    }
                    let row = free.pop().unwrap_or(rows);
                    rows = rows.max(row + 1);
                    steps.push((op, sources, row));
                    row
                }
            };
        }
        let rates = plan.structure.rates.iter().map(|rate| row_of[rate.index()]).collect();
        Self { steps, tables: graph.tables().to_vec(), rows, rates }
    }

    /// Computes the first `used` vectors of each row of `values`, whose rows are `stride` apart.
    /// The results are those of [`Portable`](crate::scalar::Portable) numbers.
    #[inline(never)]
    pub fn run<S: Simd>(&self, simd: S, values: &mut [S::f64s], stride: usize, used: usize) {
        simd.vectorize(
            #[inline(always)]
            || self.run_inline(simd, Cell::from_mut(values).as_slice_of_cells(), stride, used),
        );
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_inline<S: Simd>(&self, simd: S, values: &[Cell<S::f64s>], stride: usize, used: usize) {
        let (zero, one) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, 1.0));
        let row = |row: usize| &values[row * stride..][..used];
        for &(op, [first, second, third], target) in &self.steps {
            let (first, second, third, target) = (row(first), row(second), row(third), row(target));
            macro_rules! each {
                (|$x:pat_param, $y:pat_param, $z:pat_param| $value:expr) => {
                    for v in 0..used {
                        let ($x, $y, $z) = (first[v].get(), second[v].get(), third[v].get());
                        target[v].set($value);
                    }
                };
            }
            match op {
                Op::Binary(Operator::Add, ..) => each!(|x, y, _| x + y),
                Op::Binary(Operator::Sub, ..) => each!(|x, y, _| x - y),
                Op::Binary(Operator::Mul, ..) => each!(|x, y, _| x * y),
                Op::Binary(Operator::Div, ..) => {
                    each!(|x, y, _| (x.simd_eq(zero) & y.simd_eq(zero)).select(zero, x / y));
                }
                Op::Binary(Operator::Pow, ..) => each!(|x, y, _| powf::<S>(x, y)),
                Op::Unary(Function::Neg, _) => each!(|x, _, _| -x),
                Op::Unary(Function::Exp, _) => each!(|x, _, _| exp::<S>(x)),
                Op::Unary(Function::Ln, _) => each!(|x, _, _| ln::<S>(x)),
                Op::Unary(Function::Sin, _) => each!(|x, _, _| sin::<S>(x)),
                Op::Unary(Function::Cos, _) => each!(|x, _, _| cos::<S>(x)),
                Op::Unary(Function::Sqrt, _) => each!(|x, _, _| x.sqrt()),
                Op::Unary(Function::Tanh, _) => each!(|x, _, _| tanh::<S>(x)),
                Op::Condition(_, Test::Step, _) => {
                    each!(|x, _, _| x.simd_lt(zero).select(zero, one))
                }
                Op::Condition(_, Test::Floor, _) => each!(|x, _, _| x.floor()),
                Op::Select(..) => each!(|mode, x, y| mode.simd_lt(0.5).select(x, y)),
                Op::Table(table, ..) => each!(|x, y, _| look_up(simd, &self.tables[table], x, y)),
                Op::Constant(bits) => each!(|_, _, _| S::f64s::splat(simd, f64::from_bits(bits))),
                Op::Time | Op::State(_) | Op::Parameter(_) | Op::Weight(_) => {}
            }
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn look_up<S: Simd>(simd: S, table: &Piecewise, time: S::f64s, mut before: S::f64s) -> S::f64s {
    let lanes = Lanes::<S, 1>::zero(simd);
    let values = lanes.load(time.as_slice()).look_up(table, lanes.load(before.as_slice()));
    values.store(before.as_mut_slice());
    before
}
