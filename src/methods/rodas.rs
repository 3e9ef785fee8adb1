//! The stages of Rodas5P. They are free of branches on values, so they serve one run and lanes alike.

use super::coefficients::rodas5p::{COUPLING, DENSE, GAMMA, NODES, ROWS, TIME_WEIGHTS};
use super::rows::{Row, Terms, combine, each_slot, place, row_or_empty, weigh};
use super::step::SLOTS;
use super::{END, Interpolant, RightHandSide, Step, Tolerance};
use crate::scalar::Lane;
use crate::system::Vector;

const STAGES: usize = NODES.len();
/// Slot 0 keeps the slope at the start, so stage s is in slot `FIRST + s`.
const FIRST: usize = 1;
const TIME_DERIVATIVE: usize = FIRST + STAGES;
/// The share of a stiff step at which its interpolant errs most, and the slot for that error.
const INSIDE: f64 = 0.85;
const INSIDE_ERROR: usize = END + 1;

/// The linear systems of a step, whose matrix is a multiple of the identity less the Jacobian.
pub trait StageSolver<L, V> {
    fn factor(&mut self, y: &V, diagonal: L);

    /// Solves the linear system of the step from (`t`, `y`). It may overwrite `right`.
    fn solve(&mut self, start: (L, &V), right: &mut [L], solution: &mut [L]);
}

/// The formula. Where it asks for `per_h`, that is 1/h, or less if that could overflow.
#[derive(Debug)]
pub struct Rodas;

impl Rodas {
    /// The slot that must hold ∂f/∂t before an attempt.
    pub const TIME_DERIVATIVE: usize = TIME_DERIVATIVE;
    pub const SLOTS: usize = TIME_DERIVATIVE + 1;
    pub const ERROR_ORDER: u32 = 5;

    /// Fills in `next` and the slope there. Returns the number of evaluations.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attempt<L: Lane, V: Vector<L>>(
        step: &mut Step<L, V>,
        system: &impl RightHandSide<L>,
        solver: &mut impl StageSolver<L, V>,
        per_h: L,
    ) -> u64 {
        solver.factor(&step.y, per_h * per_h.splat(1.0 / GAMMA));
        each_slot!([0 1 2 3 4 5 6 7], S if S < STAGES, {
            Self::stage::<S, L, V>(step, system, solver, per_h);
        });
        combine::<LastStage, L, V>(&mut step.next, &step.stage, per_h.splat(1.0), &step.k);
        system.slope(step.end, step.next.as_ref(), step.k[END].as_mut());
        STAGES as u64
    }

    /// Until the step's end is known, `next` serves to hold each linear system's right-hand side.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stage<const S: usize, L: Lane, V: Vector<L>>(
        step: &mut Step<L, V>,
        system: &impl RightHandSide<L>,
        solver: &mut impl StageSolver<L, V>,
        per_h: L,
    ) {
        if S == 0 {
            step.next.as_mut().copy_from_slice(step.k[0].as_ref());
        } else {
            combine::<Argument<S>, L, V>(&mut step.stage, &step.y, per_h.splat(1.0), &step.k);
            system.slope(step.time_at(NODES[S]), step.stage.as_ref(), step.next.as_mut());
        }
        let right = step.next.as_mut();
        let coupling = Terms::<Coupling<S>, L, V>::of(&step.k, right.len());
        let time_derivative = &step.k[TIME_DERIVATIVE].as_ref()[..right.len()];
        for i in 0..right.len() {
            let mut known = per_h.splat(-0.0);
            if TIME_WEIGHTS[S] != 0.0 {
                known = step.h * per_h.splat(TIME_WEIGHTS[S]) * time_derivative[i];
            }
            if S > 0 {
                known = coupling.onto(i, known, per_h);
            }
            right[i] = right[i] + known;
        }
        solver.solve((step.t, &step.y), right, step.k[FIRST + S].as_mut());
    }

    /// The square of the attempt's error, where 1 is what is allowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn error<L: Lane, V: Vector<L>>(step: &Step<L, V>, tolerance: &Tolerance<L, V>) -> L {
        tolerance.mean_square::<LastStage>(step, step.h.splat(1.0))
    }

    /// The same for the interpolant, at the cost of one evaluation.
    ///
    /// Its defect f(u) − u′ is passed through the step's matrix. That divides a stiff component by
    /// its rate, which gives its error, and multiplies any other by a share of the step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn error_inside<L: Lane, V: Vector<L>>(
        step: &mut Step<L, V>,
        system: &impl RightHandSide<L>,
        solver: &mut impl StageSolver<L, V>,
        per_h: L,
        tolerance: &Tolerance<L, V>,
    ) -> L {
        let one = per_h.splat(1.0);
        combine::<Inside<false>, L, V>(&mut step.stage, &step.y, one, &step.k);
        system.slope(step.time_at(INSIDE), step.stage.as_ref(), step.k[INSIDE_ERROR].as_mut());
        combine::<Inside<true>, L, V>(&mut step.stage, &step.k[INSIDE_ERROR], -per_h, &step.k);
        solver.solve((step.t, &step.y), step.stage.as_mut(), step.k[INSIDE_ERROR].as_mut());
        tolerance.mean_square::<InsideError>(step, one)
    }

    /// Sets the same four terms as `Tsit5`, so that `Auto` has one kind of interpolant.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn interpolant<L: Lane, V: Vector<L>>(step: &Step<L, V>, interpolant: &mut Interpolant<V>) {
        let ([change, first, second, third, ..], one) = (&mut interpolant.terms, step.h.splat(1.0));
        weigh::<Dense<0>, L, V>(first, one, &step.k);
        weigh::<Dense<1>, L, V>(second, one, &step.k);
        weigh::<Dense<2>, L, V>(third, -one, &step.k);
        for i in 0..step.y.as_ref().len() {
            change.as_mut()[i] = step.next.as_ref()[i] - step.y.as_ref()[i];
            second.as_mut()[i] = second.as_ref()[i] - third.as_ref()[i];
        }
    }
}

struct Argument<const S: usize>;

impl<const S: usize> Row for Argument<S> {
    const WEIGHTS: [f64; SLOTS] = place(row_or_empty(ROWS, S), FIRST);
}

struct Coupling<const S: usize>;

impl<const S: usize> Row for Coupling<S> {
    const WEIGHTS: [f64; SLOTS] = place(row_or_empty(COUPLING, S), FIRST);
}

struct LastStage;

impl Row for LastStage {
    const WEIGHTS: [f64; SLOTS] = place(&[1.0], FIRST + STAGES - 1);
}

/// The interpolant at `INSIDE` less the step's start, or its derivative by θ there.
struct Inside<const SLOPE: bool>;

impl<const SLOPE: bool> Row for Inside<SLOPE> {
    const WEIGHTS: [f64; SLOTS] = {
        let (mut row, mut stage, x) = ([0.0; SLOTS], 0, INSIDE);
        while stage < STAGES {
            let change = if stage + 1 < STAGES { ROWS[STAGES - 1][stage] } else { 1.0 };
            let bend = DENSE[0][stage] + x * (DENSE[1][stage] + x * DENSE[2][stage]);
            let bend_slope = DENSE[1][stage] + 2.0 * x * DENSE[2][stage];
            row[FIRST + stage] = if SLOPE {
                change + (1.0 - 2.0 * x) * bend + x * (1.0 - x) * bend_slope
            } else {
                x * (change + (1.0 - x) * bend)
            };
            stage += 1;
        }
        row
    };
}

struct InsideError;

impl Row for InsideError {
    const WEIGHTS: [f64; SLOTS] = place(&[1.0], INSIDE_ERROR);
}

struct Dense<const J: usize>;

impl<const J: usize> Row for Dense<J> {
    const WEIGHTS: [f64; SLOTS] = place(DENSE[J], FIRST);
}
