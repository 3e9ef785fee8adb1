//! The linearly implicit stepper for stiff problems.

use super::explicit::Explicit;
use super::invariants::Invariants;
use super::linearisation::{by_state, by_time};
use super::settings::method;
use super::{
    Implicit, Rodas, Scheme, StageSolver, Step, TimeClamped, Tolerance, Tsit5, all_finite,
};
use crate::linalg::LinearSolver;
use crate::scalar::Real;
use crate::structure::SparseJacobian;
use crate::system::{OdeSystem, Vector};

method! {
    /// Steinebach's Rosenbrock method of order 5 (2023), for stiff problems.
    ///
    /// Each step takes a Jacobian (exact for a declared model, a system's own if it gives one, else
    /// finite differences) and factors a matrix. That is sparse for a large model; for other systems it
    /// is dense, and more than 5,000 equations are refused. Its interpolant errs by h⁵ in a step, or h⁴ where very stiff.
    ///
    /// A stiff step can be right at its end and wrong inside. Adaptive steps are therefore checked
    /// inside too, unless nothing looks there: `final_state` without `Event::when` may take fewer
    /// steps than `solve`, and then agrees with it to the tolerance, not to the bit.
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

/// The stepper of one run.
#[derive(Debug)]
pub struct Rosenbrock<'a, T> {
    solver: LinearSolver<'a, T>,
}

impl<'a, T: Real> Rosenbrock<'a, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(solver: LinearSolver<'a, T>) -> Self {
        Self { solver }
    }

    /// See [`LinearSolver::reborrow`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reborrow(&mut self) -> Rosenbrock<'_, T> {
        Rosenbrock::new(self.solver.reborrow())
    }

    /// Takes the derivatives that all attempts from this start share. Returns the evaluations.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn linearise<V: Vector<T>, F: OdeSystem<T> + ?Sized>(
        &mut self,
        step: &mut Step<T, V>,
        system: &TimeClamped<'_, F, T>,
        tolerance: &Tolerance<T, V>,
        sparse: Option<&mut SparseJacobian>,
    ) -> u64 {
        let mut evaluations = 0;
        match (self.solver.sparse_jacobian(), sparse, T::as_f64(step.y.as_ref())) {
            (Some(matrix), Some(sparse), Some(y)) => {
                let modes = system.inner.modes().unwrap_or_default();
                sparse.fill(
                    system.clamp(step.t).widen(),
                    &y[..system.matrix_size(&step.y)],
                    modes,
                    matrix,
                );
            }
            _ => evaluations += by_state(system, step, tolerance, self.solver.jacobian()),
        }
        evaluations += by_time(system, step, Rodas::TIME_DERIVATIVE);
        // An infinite derivative, as of √y at 0, would fail every attempt. Without it the step is
        // of lower order there, which the error estimate sees.
        for derivatives in [self.solver.jacobian(), step.k[Rodas::TIME_DERIVATIVE].as_mut()] {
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
    pub fn attempt<V: Vector<T>>(
        &mut self,
        step: &mut Step<T, V>,
        system: &TimeClamped<'_, impl OdeSystem<T> + ?Sized, T>,
    ) -> u64 {
        let (solver, per_h) =
            (&mut Blocks { solver: &mut self.solver, system }, reciprocal(step.h));
        Rodas::attempt(step, system, solver, per_h)
    }

    /// See [`Rodas::error_inside`].
    pub fn error_inside<V: Vector<T>>(
        &mut self,
        step: &mut Step<T, V>,
        system: &TimeClamped<'_, impl OdeSystem<T> + ?Sized, T>,
        tolerance: &Tolerance<T, V>,
    ) -> T {
        let (solver, per_h) =
            (&mut Blocks { solver: &mut self.solver, system }, reciprocal(step.h));
        Rodas::error_inside(step, system, solver, per_h, tolerance)
    }

    /// Undoes the drift of `invariants` in an accepted step. No solve may follow it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn keep<V: Vector<T>>(
        &mut self,
        invariants: &mut Invariants<T>,
        step: &mut Step<T, V>,
        tolerance: &Tolerance<T, V>,
        size: usize,
    ) {
        invariants.keep(step, tolerance, size, self.solver.jacobian_and_scratch());
    }

    /// The step size times the Jacobian's spectral radius, roughly. No solve may follow it.
    pub fn stiffness<V: Vector<T>>(&mut self, step: &Step<T, V>, size: usize) -> T {
        self.solver.spectral_radius(size, step.h)
    }
}

/// 1/h, held to a size that the coefficients cannot overflow: a step may be one float long.
#[cfg_attr(not(debug_assertions), inline(always))]
fn reciprocal<T: Real>(h: T) -> T {
    let most = T::max_value() * T::of(1e-4);
    h.recip().smaller(most).larger(-most)
}

/// The linear systems of one run's step.
struct Blocks<'s, 'a, F: ?Sized, T> {
    solver: &'s mut LinearSolver<'a, T>,
    system: &'s TimeClamped<'s, F, T>,
}

impl<T: Real, V: Vector<T>, F: OdeSystem<T> + ?Sized> StageSolver<T, V> for Blocks<'_, '_, F, T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn factor(&mut self, y: &V, diagonal: T) {
        self.solver.factor(self.system.matrix_size(y), diagonal);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn solve(&mut self, (t, y): (T, &V), right: &mut [T], solution: &mut [T]) {
        let (system, n) = (self.system, self.system.matrix_size(y));
        self.solver.solve(&right[..n], &mut solution[..n]);
        if n < y.as_ref().len() {
            system.inner.couple(system.clamp(t), y.as_ref(), &solution[..n], &mut right[n..]);
            solve_each(self.solver.reborrow(), n, &right[n..], &mut solution[n..]);
        }
    }
}

#[inline(never)]
fn solve_each<T: Real>(
    mut solver: LinearSolver<'_, T>,
    length: usize,
    right: &[T],
    solution: &mut [T],
) {
    for (right, solution) in right.chunks_exact(length).zip(solution.chunks_exact_mut(length)) {
        solver.solve(right, solution);
    }
}
