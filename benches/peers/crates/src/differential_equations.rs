//! differential-equations: array states, and an output rule that stores nothing.

use differential_equations::ode::{OrdinaryNumericalMethod, solve_ode};
use differential_equations::prelude::*;

use rivals::problems::{Problem, Stiff};
use rivals::{Entrant, MAX_STEPS, Tolerance};

struct NonStiff<'a, P>(&'a P);

impl<P: Problem<N>, const N: usize> ODE<f64, [f64; N]> for NonStiff<'_, P> {
    #[inline]
    fn diff(&self, _t: f64, y: &[f64; N], dy: &mut [f64; N]) {
        self.0.rhs(y, dy);
    }
}

struct WithJacobian<'a, P>(&'a P);

impl<P: Stiff<N>, const N: usize> ODE<f64, [f64; N]> for WithJacobian<'_, P> {
    #[inline]
    fn diff(&self, _t: f64, y: &[f64; N], dy: &mut [f64; N]) {
        self.0.rhs(y, dy);
    }

    #[inline]
    fn jacobian(&self, _t: f64, y: &[f64; N], matrix: &mut Matrix<f64>) {
        self.0.for_each_partial(y, |row, column, value| matrix[(row, column)] = value);
    }
}

struct Discard;

impl<const N: usize> Solout<f64, [f64; N]> for Discard {
    fn solout<I: Interpolation<f64, [f64; N]> + ?Sized>(
        &mut self,
        _t: f64,
        _previous_t: f64,
        _y: &[f64; N],
        _previous_y: &[f64; N],
        _interpolant: &mut I,
        _solution: &mut Solution<f64, [f64; N]>,
    ) -> ControlFlag<f64, [f64; N]> {
        ControlFlag::Continue
    }
}

fn solve<const N: usize>(
    problem: &impl Problem<N>,
    system: impl ODE<f64, [f64; N]>,
    mut method: impl OrdinaryNumericalMethod<f64, [f64; N]> + Interpolation<f64, [f64; N]>,
) -> Option<[f64; N]> {
    solve_ode(&mut method, &system, 0.0, problem.end(), &problem.start(), &mut Discard).ok()?;
    Some(*method.y())
}

// The methods share the names of their options, but no trait.
macro_rules! entrants {
    ($problem:ident as $System:ident: $($name:literal $method:expr),* $(,)?) => {
        vec![$(Entrant::new("differential-equations", $name, $problem, |problem, Tolerance { rtol, atol }| {
            solve(problem, $System(problem), $method.rtol(rtol).atol(atol).max_steps(MAX_STEPS))
        })),*]
    };
}

pub(crate) fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    entrants!(problem as NonStiff:
        "dopri5" ExplicitRungeKutta::dopri5(),
        "dop853" ExplicitRungeKutta::dop853(),
        "rkv655e" ExplicitRungeKutta::rkv655e(),
        "rkv766e" ExplicitRungeKutta::rkv766e(),
        "rkv877e" ExplicitRungeKutta::rkv877e(),
        "rkv988e" ExplicitRungeKutta::rkv988e(),
    )
}

pub(crate) fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    entrants!(problem as WithJacobian:
        "radau5" ImplicitRungeKutta::radau5(),
        "bdf" BackwardDifferentiationFormula::adaptive(),
    )
}
