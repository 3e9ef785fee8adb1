//! The one stepper for every explicit Runge–Kutta tableau.

use std::marker::PhantomData;

use super::order_conditions::defect;
use super::rows::{Row, combine, each_slot, row_or_empty, weigh};
use super::step::{END, SLOTS};
use super::{Formula, Interpolant, RightHandSide, RungeKutta, Scheme, Step, Tableau, Tolerance};
use crate::error::TableauDefect;
use crate::scalar::Lane;
use crate::system::Vector;

/// The formula of the tableau `M`.
#[derive(Debug)]
pub struct Explicit<M>(PhantomData<M>);

impl<M: RungeKutta> Scheme for M {
    type Formula = Explicit<M>;
}

impl<M: RungeKutta> Formula for Explicit<M> {
    const SLOTS: usize = M::TABLEAU.stages();
    const TERMS: usize = 3 + M::TABLEAU.dense.len();
    const ERROR_ORDER: u32 = error_order(&M::TABLEAU);
    const DEFECT: Option<TableauDefect> = defect(&M::TABLEAU);

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attempt<L: Lane, V: Vector<L>>(
        step: &mut Step<L, V>,
        system: &impl RightHandSide<L>,
    ) -> u64 {
        each_slot!(S if S > 0 && S < M::TABLEAU.stages(), {
            stage::<M, S, L, V>(step, system);
            if const { S == 1 } {
                step.set_start_aside();
            }
        });
        combine::<Weights<M>, L, V>(&mut step.next, &step.y, step.h, &step.k);
        system.slope(step.end, step.next.as_ref(), step.k[END].as_mut());
        Self::SLOTS as u64
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn error<L: Lane, V: Vector<L>>(step: &Step<L, V>, tolerance: &Tolerance<L, V>) -> L {
        let error = tolerance.mean_square::<Estimate<M, false>>(step, step.h);
        if const { M::TABLEAU.tempering.is_empty() } {
            return error;
        }
        let coarse = tolerance.mean_square::<Estimate<M, true>>(step, step.h);
        let both = coarse.times_plus(error.splat(0.01), error);
        // An overflow in `coarse` must not hide the error.
        let usable = error.splat(0.0).below(both) & both.below(error.splat(f64::INFINITY));
        L::select(usable, error * (error / both), both)
    }

    /// Hairer's test: the last stage and the end are two states at one time, so their slopes
    /// show the Jacobian's dominant eigenvalue.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn looks_stiff<L: Lane, V: Vector<L>>(
        step: &Step<L, V>,
        tolerance: &Tolerance<L, V>,
    ) -> L::Mask {
        let (h, last) = (step.h, const { M::TABLEAU.stages().saturating_sub(1) });
        if const { !matches!(M::TABLEAU.nodes, [_, .., 1.0]) || Self::DEFECT.is_some() } {
            return h.below(h);
        }
        let one = h.splat(1.0);
        let eigenvalue = tolerance.distance(step, h, &step.k[END], &step.k[last])
            / tolerance.distance(step, one, &step.next, &step.stage);
        // The stability interval is about 0.55 a stage long, up to a dozen stages. Tight tolerances
        // hold the step well inside it; the sign is then an eigenvalue far faster than the solution.
        let own_rate = tolerance.distance(step, h, &step.k[END], &step.k[0])
            / tolerance.distance(step, one, &step.next, &step.y);
        h.splat(0.3 * Self::SLOTS.min(12) as f64).below(eigenvalue)
            | (h.splat(0.1).below(eigenvalue) & (own_rate * h.splat(100.0)).below(eigenvalue))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn interpolant<L: Lane, V: Vector<L>>(
        step: &mut Step<L, V>,
        system: &impl RightHandSide<L>,
        interpolant: &mut Interpolant<V>,
    ) -> u64 {
        interpolant.set_hermite(step);
        each_slot!([21 22 23 24], S if S <= END + M::TABLEAU.extra_nodes.len(), {
            stage::<M, S, L, V>(step, system);
        });
        each_slot!([0 1 2 3 4], J if J < M::TABLEAU.dense.len(), {
            weigh::<Dense<M, J>, L, V>(&mut interpolant.terms[3 + J], step.h, &step.k);
        });
        M::TABLEAU.extra_nodes.len() as u64
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn stage<M: RungeKutta, const S: usize, L: Lane, V: Vector<L>>(
    step: &mut Step<L, V>,
    system: &impl RightHandSide<L>,
) {
    combine::<Stage<M, S>, L, V>(&mut step.stage, &step.y, step.h, &step.k);
    system.slope(step.time_at(Stage::<M, S>::NODE), step.stage.as_ref(), step.k[S].as_mut());
}

const fn error_order(tableau: &Tableau) -> u32 {
    let (differences, mut slot) = (difference(tableau, tableau.embedded), 0);
    while slot < SLOTS && differences[slot] == 0.0 {
        slot += 1;
    }
    if tableau.embedded_order == 0 || slot == SLOTS {
        0
    } else if !tableau.tempering.is_empty() {
        tableau.order
    } else if tableau.embedded_order < tableau.order {
        tableau.embedded_order + 1
    } else {
        tableau.order + 1
    }
}

const fn difference(tableau: &Tableau, embedded: &[f64]) -> [f64; SLOTS] {
    let (mut row, embedded, mut slot) =
        (tableau.slots(tableau.weights), tableau.slots(embedded), 0);
    while slot < SLOTS {
        row[slot] -= embedded[slot];
        slot += 1;
    }
    row
}

/// The stage whose slope goes in slot `S`.
struct Stage<M, const S: usize>(PhantomData<M>);

impl<M: RungeKutta, const S: usize> Stage<M, S> {
    const NODE: f64 = {
        let mut nodes = M::TABLEAU.slots(M::TABLEAU.nodes);
        if S > END && S <= END + M::TABLEAU.extra_nodes.len() {
            nodes[S] = M::TABLEAU.extra_nodes[S - END - 1];
        }
        nodes[S]
    };
}

impl<M: RungeKutta, const S: usize> Row for Stage<M, S> {
    const WEIGHTS: [f64; SLOTS] = M::TABLEAU.slots(if S > END {
        row_or_empty(M::TABLEAU.extra_rows, S - END - 1)
    } else {
        row_or_empty(M::TABLEAU.rows, S)
    });
}

struct Weights<M>(PhantomData<M>);

impl<M: RungeKutta> Row for Weights<M> {
    const WEIGHTS: [f64; SLOTS] = M::TABLEAU.slots(M::TABLEAU.weights);
}

struct Estimate<M, const COARSE: bool>(PhantomData<M>);

impl<M: RungeKutta, const COARSE: bool> Row for Estimate<M, COARSE> {
    const WEIGHTS: [f64; SLOTS] =
        difference(&M::TABLEAU, if COARSE { M::TABLEAU.tempering } else { M::TABLEAU.embedded });
}

struct Dense<M, const J: usize>(PhantomData<M>);

impl<M: RungeKutta, const J: usize> Row for Dense<M, J> {
    const WEIGHTS: [f64; SLOTS] = M::TABLEAU.slots(row_or_empty(M::TABLEAU.dense, J));
}
