//! ivp: its low-level solvers, without dense output, keeping only the latest state.

use ivp::dense::StepInterpolant;
use ivp::ivp::FirstOrderSystem;
use ivp::matrix::Matrix;
use ivp::methods::{BDF, DOP853, DOPRI5, LSODA, RADAU};
use ivp::solout::{ControlFlag, SolOut};

use rivals::problems::{Problem, Stiff};
use rivals::{Entrant, MAX_STEPS, Tolerance};

struct NonStiff<'a, P, const N: usize>(&'a P);

impl<P: Problem<N>, const N: usize> FirstOrderSystem for NonStiff<'_, P, N> {
    #[inline]
    fn derivative(&self, _t: f64, y: &[f64], dy: &mut [f64]) {
        self.0.rhs_of_slices(y, dy);
    }
}

struct WithJacobian<'a, P, const N: usize>(&'a P);

impl<P: Stiff<N>, const N: usize> FirstOrderSystem for WithJacobian<'_, P, N> {
    #[inline]
    fn derivative(&self, _t: f64, y: &[f64], dy: &mut [f64]) {
        self.0.rhs_of_slices(y, dy);
    }

    #[inline]
    fn jac(&self, _t: f64, y: &[f64], matrix: &mut Matrix) {
        self.0.for_each_partial(y, |row, column, value| matrix[(row, column)] = value);
    }

    fn mass(&self, matrix: &mut Matrix) {
        (0..N).for_each(|k| matrix[(k, k)] = 1.0);
    }
}

struct Latest<const N: usize>([f64; N]);

impl<const N: usize> SolOut for Latest<N> {
    #[inline]
    fn solout(
        &mut self,
        _previous_t: f64,
        _t: &mut f64,
        y: &mut [f64],
        _interpolant: Option<&StepInterpolant<'_>>,
    ) -> ControlFlag {
        self.0.copy_from_slice(y);
        ControlFlag::Continue
    }
}

// The methods share the names of their functions, but no trait.
macro_rules! entrants {
    ($problem:ident as $System:ident: $($Method:ident $(.$option:ident($value:expr))*),* $(,)?) => {
        vec![$(Entrant::new("ivp", stringify!($Method), $problem, |problem, Tolerance { rtol, atol }| {
            let method = $Method::builder().max_steps(MAX_STEPS)$(.$option($value))*.build();
            let (system, start) = ($System::<P, N>(problem), problem.start());
            let mut latest = Latest(start);
            let outcome = method.solve(&system, 0.0, &start, problem.end(), rtol.into(), atol.into(), Some(&mut latest));
            outcome.ok()?.is_ok().then_some(latest.0)
        })),*]
    };
}

pub(crate) fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    entrants!(problem as NonStiff: DOPRI5.dense_output(false), DOP853.dense_output(false), LSODA)
}

pub(crate) fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    entrants!(problem as WithJacobian:
        RADAU.dense_output(false),
        BDF,
        LSODA,
    )
}
