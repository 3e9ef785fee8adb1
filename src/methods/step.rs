//! The values of one step, for one run or for a vector of runs.

use super::long_states::{self, LONG};
use crate::scalar::{Lane, Real, blend};
use crate::system::{OdeSystem, Vector};

/// The slot of the slope at the step's end. Stages come before it.
pub const END: usize = 20;

/// After `END` come the stages that only an interpolant needs.
pub const SLOTS: usize = END + 5;

/// A right-hand side.
pub trait RightHandSide<L> {
    fn slope(&self, t: L, y: &[L], dydt: &mut [L]);
}

/// A system that is only ever asked about times from `earliest` to `latest`, whatever rounding
/// does to the time of a stage.
#[derive(Debug)]
pub struct TimeClamped<'a, F: ?Sized, T> {
    pub inner: &'a F,
    pub earliest: T,
    pub latest: T,
}

impl<F: ?Sized, T: Lane> TimeClamped<'_, F, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clamp(&self, t: T) -> T {
        t.larger(self.earliest).smaller(self.latest)
    }
}

impl<F: OdeSystem<T> + ?Sized, T: Real> TimeClamped<'_, F, T> {
    /// The number of rows of the matrices that a stiff step from `y` needs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn matrix_size<V: Vector<T>>(&self, y: &V) -> usize {
        V::LENGTH.or_else(|| self.inner.block_length()).unwrap_or(y.as_ref().len())
    }
}

impl<F: OdeSystem<T> + ?Sized, T: Real> RightHandSide<T> for TimeClamped<'_, F, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn slope(&self, t: T, y: &[T], dydt: &mut [T]) {
        self.inner.exact_rhs(self.clamp(t), y, dydt);
    }
}

/// A step from (`t`, `y`) to (`end`, `next`).
#[derive(Clone, Debug)]
pub struct Step<L, V> {
    pub t: L,
    pub end: L,
    /// `end - t`.
    pub h: L,
    pub y: V,
    pub next: V,
    /// The state at which the latest stage was taken.
    pub stage: V,
    /// `k[0]` is the slope at the start and `k[END]` that at the end; the rest are the method's.
    pub k: [V; SLOTS],
    /// Whether this step has the full length of a fixed step.
    pub whole: bool,
    /// How many whole steps came just before, with no jump between.
    pub history: usize,
}

impl<L: Lane, V: Vector<L>> Step<L, V> {
    /// A step from (`t`, `y`), with room in the first `slots` slots and from `END` on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(t: L, y: V, slots: usize) -> Self {
        let (length, zero) = (y.as_ref().len(), t.splat(0.0));
        let used = |slot| slot < slots || slot >= END;
        Self {
            t,
            end: t,
            h: zero,
            next: y.clone(),
            stage: y.clone(),
            y,
            k: std::array::from_fn(|slot| V::filled(if used(slot) { length } else { 0 }, zero)),
            whole: false,
            history: 0,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_end(&mut self, end: L) {
        self.end = end;
        self.h = end - self.t;
    }

    /// The time at `node`, a share of the step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn time_at(&self, node: f64) -> L {
        if node == 1.0 { self.end } else { self.h.times_plus(self.h.splat(node), self.t) }
    }

    /// Takes the slope at the start afresh, and forgets earlier steps.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn restart(&mut self, system: &impl RightHandSide<L>) {
        system.slope(self.t, self.y.as_ref(), self.k[0].as_mut());
        self.history = 0;
    }

    /// Makes the end the start of the next step.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance(&mut self) {
        self.t = self.end;
        self.y.take_from(&mut self.next);
        self.move_slot(END, 0);
    }

    /// The same in the `accepted` lanes only.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance_where(&mut self, accepted: L::Mask) {
        self.t = L::select(accepted, self.end, self.t);
        blend(accepted, self.next.as_ref(), self.y.as_mut());
        let (stages, end) = self.k.split_at_mut(END);
        blend(accepted, end[0].as_ref(), stages[0].as_mut());
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn move_slot(&mut self, from: usize, to: usize) {
        if let Ok([from, to]) = self.k.get_disjoint_mut([from, to]) {
            to.take_from(from);
        }
    }
}

impl<T: Real, V: Vector<T>> Step<T, V> {
    /// Whether the state and the slope at the end are finite.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ends_finite(&self) -> bool {
        is_finite(&self.next) & is_finite(&self.k[END])
    }
}

/// [`all_finite`] for a stepper's vector, which may be long.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_finite<T: Real, V: Vector<T>>(values: &V) -> bool {
    if const { V::MAY_BE_LONG } && values.as_ref().len() >= LONG {
        return long_states::all_finite(values.floats());
    }
    all_finite(values.as_ref())
}

/// Whether no value is NaN or infinite. It never exits early, so that it vectorises.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn all_finite<T: Real>(values: &[T]) -> bool {
    values.iter().fold(true, |finite, value| finite & (value.abs() <= T::max_value()))
}
