//! The solution inside one step.
//!
//! Every method's interpolant has the nested form of Hairer's codes,
//! y₀ + θ(T₀ + (1 − θ)(T₁ + θ(T₂ + (1 − θ)(T₃ + …)))) with T₀ = y₁ − y₀. Three terms make the
//! Hermite cubic; methods of higher order add more.

use super::step::{END, Step};
use crate::scalar::Lane;
use crate::system::Vector;

pub const MOST_TERMS: usize = 7;

/// The terms of one step's interpolant.
#[derive(Debug)]
pub struct Interpolant<V> {
    pub terms: [V; MOST_TERMS],
}

impl<V> Interpolant<V> {
    /// Room for `count` terms of `length` components.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new<L: Lane>(count: usize, length: usize, zero: L) -> Self
    where
        V: Vector<L>,
    {
        let term = |index| V::filled(if index < count { length } else { 0 }, zero);
        Self { terms: std::array::from_fn(term) }
    }

    /// Sets the first three terms to match the values and slopes at both ends.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn set_hermite<L: Lane>(&mut self, step: &Step<L, V>)
    where
        V: Vector<L>,
    {
        for i in 0..step.y.as_ref().len() {
            let change = step.next.as_ref()[i] - step.y.as_ref()[i];
            let bend = step.h * step.k[0].as_ref()[i] - change;
            self.terms[0].as_mut()[i] = change;
            self.terms[1].as_mut()[i] = bend;
            self.terms[2].as_mut()[i] = change - step.h * step.k[END].as_ref()[i] - bend;
        }
    }

    /// Component `i` at the share `theta` of `step`, from the first `count` terms.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value<L: Lane>(&self, count: usize, step: &Step<L, V>, theta: L, i: usize) -> L
    where
        V: Vector<L>,
    {
        interpolate(
            step.y.as_ref()[i],
            theta,
            count,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |term| self.terms[term].as_ref()[i],
        )
    }
}

/// The nested form with `count` terms, one at least.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn interpolate<L: Lane>(start: L, theta: L, count: usize, term: impl Fn(usize) -> L) -> L {
    let rest = theta.splat(1.0) - theta;
    let mut value = term(count - 1);
    for index in (0..count - 1).rev() {
        value = value.times_plus(if index % 2 == 0 { rest } else { theta }, term(index));
    }
    value.times_plus(theta, start)
}
