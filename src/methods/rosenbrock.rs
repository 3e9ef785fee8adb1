//! The linearly implicit stepper for stiff problems.

use super::coefficients::rodas5p::{COUPLING, DENSE, GAMMA, NODES, ROWS, TIME_WEIGHTS};
use super::explicit::Explicit;
use super::linearisation::linearise;
use super::rows::{Row, Terms, combine, each_slot, place, row_or_empty, weigh};
use super::settings::method;
use super::step::SLOTS;
use super::{
    Bounded, END, Field, Implicit, Interpolant, Scheme, Step, Tolerance, Tsit5, all_finite, lu,
};
use crate::scalar::Real;
use crate::system::{OdeSystem, Vector};

method! {
    /// Steinebach's Rosenbrock method of order 5 (2023), for stiff problems.
    ///
    /// Each step takes a Jacobian (exact for a declared model, a system's own if it gives one, else
    /// finite differences) and factors a dense matrix, so it suits up to a few thousand equations
    /// and refuses more than 5,000. Its interpolant errs by h⁵ in a step.
    Rodas5P: fixed, adaptive
}

impl Scheme for Rodas5P {
    type Formula = Explicit<Tsit5>;
    const IMPLICIT: Implicit = Implicit::Always;
}

method! {
    /// The method for those who do not want to choose: [`Tsit5`], and [`Rodas5P`] for as long as
    /// the problem is stiff.
    Auto: adaptive
}

impl Scheme for Auto {
    type Formula = Explicit<Tsit5>;
    const IMPLICIT: Implicit = Implicit::WhenStiff;
}

const STAGES: usize = NODES.len();
/// Slot 0 keeps the slope at the start, so stage s is in slot `FIRST + s`.
const FIRST: usize = 1;
const TIME_DERIVATIVE: usize = FIRST + STAGES;

/// The matrices of a Rosenbrock step.
#[derive(Debug)]
pub struct Rosenbrock<'a, T> {
    jacobian: &'a mut [T],
    factors: &'a mut [T],
    order: &'a mut [usize],
}

impl<'a, T: Real> Rosenbrock<'a, T> {
    pub const SLOTS: usize = TIME_DERIVATIVE + 1;
    pub const ERROR_ORDER: u32 = 5;
    /// Two matrices of this side take 400 MB.
    pub const MOST_EQUATIONS: usize = 5000;

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new([jacobian, factors]: [&'a mut [T]; 2], order: &'a mut [usize]) -> Self {
        Self { jacobian, factors, order }
    }

    /// Takes the derivatives that all attempts from this start share. Returns the evaluations.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn linearise<V: Vector<T>, F: OdeSystem<T> + ?Sized>(
        &mut self,
        step: &mut Step<T, V>,
        field: &Bounded<'_, F, T>,
        tolerance: &Tolerance<T, V>,
    ) -> u64 {
        let evaluations = linearise(field, step, tolerance, self.jacobian, TIME_DERIVATIVE);
        // An infinite derivative, as of √y at 0, would fail every attempt. Without it the step is
        // of lower order there, which the error estimate sees.
        for derivatives in [&mut *self.jacobian, step.k[TIME_DERIVATIVE].as_mut()] {
            if !all_finite(derivatives) {
                derivatives
                    .iter_mut()
                    .filter(|entry| !entry.is_finite())
                    .for_each(|entry| *entry = T::zero());
            }
        }
        evaluations
    }

    /// Fills in `next` and the slope there. Returns the number of evaluations.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attempt<V: Vector<T>>(&mut self, step: &mut Step<T, V>, field: &impl Field<T>) -> u64 {
        let (n, per_h) = (step.y.as_ref().len(), step.h.recip());
        for (entry, &derivative) in self.factors.iter_mut().zip(&*self.jacobian) {
            *entry = -derivative;
        }
        for i in 0..n {
            self.factors[i * n + i] = self.factors[i * n + i] + per_h * T::of(1.0 / GAMMA);
        }
        lu::factor(n, self.factors, self.order);

        each_slot!([0 1 2 3 4 5 6 7], S if S < STAGES, {
            self.stage::<S, V>(step, field, per_h);
        });
        combine::<LastStage, T, V>(&mut step.next, &step.stage, T::one(), &step.k);
        field.slope(step.end, step.next.as_ref(), step.k[END].as_mut());
        STAGES as u64
    }

    /// Until the step's end is known, `next` serves to hold each linear system's right-hand side.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stage<const S: usize, V: Vector<T>>(
        &self,
        step: &mut Step<T, V>,
        field: &impl Field<T>,
        per_h: T,
    ) {
        if S == 0 {
            step.next.clone_from(&step.k[0]);
        } else {
            combine::<Argument<S>, T, V>(&mut step.stage, &step.y, T::one(), &step.k);
            field.slope(step.time_at(NODES[S]), step.stage.as_ref(), step.next.as_mut());
        }
        let right = step.next.as_mut();
        let coupling = Terms::<Coupling<S>, T>::of(&step.k, right.len());
        let time_derivative = &step.k[TIME_DERIVATIVE].as_ref()[..right.len()];
        for i in 0..right.len() {
            let mut known = T::neg_zero();
            if TIME_WEIGHTS[S] != 0.0 {
                known = step.h * T::of(TIME_WEIGHTS[S]) * time_derivative[i];
            }
            if S > 0 {
                known = coupling.onto(i, known, per_h);
            }
            right[i] = right[i] + known;
        }
        lu::solve(self.factors, self.order, right, step.k[FIRST + S].as_mut());
    }

    /// The square of the attempt's error, where 1 is what is allowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn error<V: Vector<T>>(step: &Step<T, V>, tolerance: &Tolerance<T, V>) -> T {
        tolerance.mean_square::<LastStage>(step, T::one())
    }

    /// Sets the same four terms as `Tsit5`, so that `Auto` has one kind of interpolant.
    pub fn interpolant<V: Vector<T>>(step: &Step<T, V>, interpolant: &mut Interpolant<V>) {
        let [change, first, second, third, ..] = &mut interpolant.terms;
        weigh::<Dense<0>, T, V>(first, T::one(), &step.k);
        weigh::<Dense<1>, T, V>(second, T::one(), &step.k);
        weigh::<Dense<2>, T, V>(third, -T::one(), &step.k);
        for i in 0..step.y.as_ref().len() {
            change.as_mut()[i] = step.next.as_ref()[i] - step.y.as_ref()[i];
            second.as_mut()[i] = second.as_ref()[i] - third.as_ref()[i];
        }
    }

    /// The step size times the Jacobian's spectral radius, roughly, by the power method.
    pub fn stiffness<V: Vector<T>>(&mut self, step: &Step<T, V>) -> T {
        const ROUNDS: usize = 8;
        let n = step.y.as_ref().len();
        if n < 2 {
            return self.jacobian.first().map_or(T::zero(), |&rate| (step.h * rate).abs());
        }
        // The factors are spent, and lend their room. The start is in no special direction.
        let (vector, image) = self.factors[..2 * n].split_at_mut(n);
        (0..n).for_each(|i| vector[i] = T::of((0.618 * (i + 1) as f64).fract() - 0.45));
        let mut growth = [T::zero(); 2];
        for round in 0..ROUNDS {
            for (value, row) in image.iter_mut().zip(self.jacobian.chunks_exact(n)) {
                *value =
                    step.h * row.iter().zip(&*vector).fold(T::zero(), |sum, (&a, &b)| sum + a * b);
            }
            let largest =
                image.iter().fold(T::min_positive_value(), |most, value| most.max(value.abs()));
            (0..n).for_each(|i| vector[i] = image[i] / largest);
            growth[round % 2] = largest;
        }
        // Two rounds together even out a complex pair.
        (growth[0] * growth[1]).sqrt()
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

struct Dense<const J: usize>;

impl<const J: usize> Row for Dense<J> {
    const WEIGHTS: [f64; SLOTS] = place(DENSE[J], FIRST);
}
