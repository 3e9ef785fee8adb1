//! What drivers need to know of a method.

use std::fmt::Debug;

use super::{Interpolant, RightHandSide, Step, Tolerance};
use crate::error::TableauDefect;
use crate::scalar::Lane;
use crate::system::Vector;

/// An explicit formula. It is free of branches on values, so it serves one run and lanes alike.
pub trait Formula {
    /// How many of a step's first slots it uses.
    const SLOTS: usize;
    /// How many terms its interpolant has.
    const TERMS: usize;
    /// The power of the step size that its error estimate follows, or 0 if it has none.
    const ERROR_ORDER: u32;
    const DEFECT: Option<TableauDefect>;
    /// Whether a step uses those before it.
    const MULTISTEP: bool = false;

    /// Fills in `next` and the slope there. Returns the number of evaluations.
    fn attempt<L: Lane, V: Vector<L>>(step: &mut Step<L, V>, system: &impl RightHandSide<L>)
    -> u64;

    /// The square of the attempt's error, where 1 is what is allowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn error<L: Lane, V: Vector<L>>(step: &Step<L, V>, _tolerance: &Tolerance<L, V>) -> L {
        step.h.splat(0.0)
    }

    /// Whether stability, more than accuracy, seems to have limited the attempt's size.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn looks_stiff<L: Lane, V: Vector<L>>(
        step: &Step<L, V>,
        _tolerance: &Tolerance<L, V>,
    ) -> L::Mask {
        step.h.below(step.h)
    }

    /// Computes the attempt's interpolant. Returns the number of evaluations.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn interpolant<L: Lane, V: Vector<L>>(
        step: &mut Step<L, V>,
        _system: &impl RightHandSide<L>,
        interpolant: &mut Interpolant<V>,
    ) -> u64 {
        interpolant.set_hermite(step);
        0
    }

    /// Moves on to the next step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance<L: Lane, V: Vector<L>>(step: &mut Step<L, V>) {
        step.advance();
    }
}

/// When a method takes Rosenbrock steps in place of those of its explicit formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implicit {
    Never,
    WhenStiff,
    Always,
}

/// A method without its settings.
pub trait Scheme: Copy + Debug + Send + Sync {
    type Formula: Formula;
    const IMPLICIT: Implicit = Implicit::Never;
}
