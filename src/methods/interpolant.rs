//! The solution inside one step.
//!
//! Every method's interpolant has the nested form of Hairer's codes,
//! y₀ + θ(T₀ + (1 − θ)(T₁ + θ(T₂ + (1 − θ)(T₃ + …)))) with T₀ = y₁ − y₀. Three terms make the
//! Hermite cubic; methods of higher order add more.

use super::long_states::LONG;
use super::step::{END, Step};
use crate::scalar::{Lane, Real};
use crate::system::Vector;

pub const MOST_TERMS: usize = 8;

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
        let (y, [changes, bends, twists, ..]) = (step.y.as_ref(), &mut self.terms);
        let (n, h) = (y.len(), step.h);
        let (next, first) = (&step.next.as_ref()[..n], &step.k[0].as_ref()[..n]);
        let (last, changes) = (&step.k[END].as_ref()[..n], &mut changes.as_mut()[..n]);
        let (bends, twists) = (&mut bends.as_mut()[..n], &mut twists.as_mut()[..n]);
        for i in 0..n {
            let change = next[i] - y[i];
            let bend = h * first[i] - change;
            (changes[i], bends[i], twists[i]) = (change, bend, change - h * last[i] - bend);
        }
    }

    /// Writes the state at a time in `step`, or as many of its first components as there is room for.
    pub fn read<T: Real>(&self, count: usize, step: &Step<T, V>, time: T, state: &mut [T])
    where
        V: Vector<T>,
    {
        self.read_from(count, step, time, 0, state);
    }

    /// The same for the components from `first` on.
    #[inline]
    pub fn read_from<T: Real>(
        &self,
        count: usize,
        step: &Step<T, V>,
        time: T,
        first: usize,
        state: &mut [T],
    ) where
        V: Vector<T>,
    {
        let part = first..first + state.len();
        if time == step.end {
            return state.copy_from_slice(&step.next.as_ref()[part]);
        }
        let theta = (time - step.t) / step.h;
        if const { V::MAY_BE_LONG } && state.len() >= LONG {
            // The same operations, a term at a time, are loops that vectorise.
            state.copy_from_slice(&self.terms[count - 1].as_ref()[part]);
            let factor = |index| if index % 2 == 0 { T::one() - theta } else { theta };
            let terms = (0..count - 1).rev().map(|index| (factor(index), &self.terms[index]));
            for (factor, term) in terms.chain([(theta, &step.y)]) {
                let pairs = state.iter_mut().zip(&term.as_ref()[first..]);
                pairs.for_each(|(sum, &x)| *sum = *sum * factor + x);
            }
            return;
        }
        for (i, value) in part.zip(state) {
            *value = self.value(count, step, theta, i);
        }
    }

    /// Makes `step` end early, at `end`, on the same curve of `count` terms.
    pub fn shorten<T: Real>(&mut self, count: usize, step: &mut Step<T, V>, end: T)
    where
        V: Vector<T>,
    {
        let theta = (end - step.t) / step.h;
        step.set_end(end);
        for i in 0..step.y.as_ref().len() {
            step.next.as_mut()[i] = self.value(count, step, theta, i);
            let mut terms =
                self.terms.each_ref().map(|term| term.as_ref().get(i).map_or(0.0, |x| x.widen()));
            rescale(&mut terms[..count], theta.widen());
            (0..count).for_each(|term| self.terms[term].as_mut()[i] = T::of(terms[term]));
            step.k[END].as_mut()[i] = T::of(terms[0] - terms[1] - terms[2]) / step.h;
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

/// Changes the terms of a curve into those of its first `share`, by way of the powers of θ.
fn rescale(terms: &mut [f64], share: f64) {
    let mut powers = [0.0; MOST_TERMS];
    for (index, term) in terms.iter().enumerate().rev() {
        let is_even = index % 2 == 0;
        for k in (1..terms.len()).rev() {
            powers[k] = if is_even { powers[k] - powers[k - 1] } else { powers[k - 1] };
        }
        powers[0] = if is_even { powers[0] + term } else { *term };
    }
    (1..).zip(&mut powers).for_each(|(k, power)| *power *= share.powi(k));
    // Dividing by 1 − θ and by θ in turn leaves the terms as remainders.
    for (index, term) in terms.iter_mut().enumerate() {
        *term = 0.0;
        for power in powers.iter_mut().rev() {
            (*power, *term) =
                if index % 2 == 0 { (-*term, *term + *power) } else { (*term, *power) };
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rescaled_terms_give_the_same_curve() {
        for count in 3..=MOST_TERMS {
            let terms = [0.7, -1.3, 0.4, 2.0, -0.9, 1.1, 0.6, -0.2];
            let mut part = terms;
            rescale(&mut part[..count], 0.3);
            for theta in [0.0, 0.2, 0.5, 0.9, 1.0] {
                let whole = interpolate(1.0, 0.3 * theta, count, |term| terms[term]);
                assert!((interpolate(1.0, theta, count, |term| part[term]) - whole).abs() < 1e-14);
            }
        }
    }
}
