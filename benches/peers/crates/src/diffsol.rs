//! diffsol: dense nalgebra matrices, stepped by hand so that nothing is stored.
//!
//! Its equations are built once, outside the timing, as a user who solves many times would do.

use std::cell::RefCell;

use diffsol::{
    NalgebraLU, NalgebraMat, OdeBuilder, OdeEquations, OdeSolverMethod, OdeSolverStopReason, Vector,
};

use rivals::problems::{Problem, Stiff};
use rivals::{Entrant, MAX_STEPS};

type Builder = OdeBuilder<NalgebraMat<f64>>;
type Lu = NalgebraLU<f64>;

fn finish<'a, E: OdeEquations<T = f64> + 'a, const N: usize>(
    mut solver: impl OdeSolverMethod<'a, E>,
    end: f64,
) -> Option<[f64; N]> {
    solver.set_stop_time(end).ok()?;
    for _ in 0..MAX_STEPS {
        if matches!(solver.step().ok()?, OdeSolverStopReason::TstopReached) {
            return Some(std::array::from_fn(|k| solver.state().y.get_index(k)));
        }
    }
    None
}

// The type of the equations cannot be named.
macro_rules! entrant {
    ($problem:ident, $name:literal, $builder:expr, |$built:ident| $solver:expr) => {{
        let start = $problem.start();
        let mut built = $builder.init(move |_, _, y| y.copy_from_slice(&start), N).build().unwrap();
        built.ode_options.max_number_timesteps = MAX_STEPS;
        built.ode_options.max_nonlinear_solver_failures = MAX_STEPS;
        built.ode_options.min_timestep = 1e-30;
        let built = RefCell::new(built);
        Entrant::new("diffsol", $name, $problem, move |problem, tolerance| {
            let mut $built = built.borrow_mut();
            $built.rtol = tolerance.rtol;
            $built.atol.fill(tolerance.atol);
            finish::<_, N>($solver.ok()?, problem.end())
        })
    }};
}

pub(crate) fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    let own = problem.clone();
    let builder = Builder::new().rhs(move |y, _, _, dy| own.rhs_of_slices(y, dy));
    vec![entrant!(problem, "tsit45", builder, |built| built.tsit45())]
}

pub(crate) fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    let builder = || {
        let (first, second) = (problem.clone(), problem.clone());
        Builder::new().rhs_implicit(
            move |y, _, _, dy| first.rhs_of_slices(y, dy),
            move |y, _, _, direction, product| {
                for (product, row) in product.iter_mut().zip(second.jacobian(y)) {
                    *product = row.iter().zip(&direction[..N]).map(|(a, b)| a * b).sum();
                }
            },
        )
    };
    vec![
        entrant!(problem, "bdf", builder(), |built| built.bdf::<Lu>()),
        entrant!(problem, "esdirk34", builder(), |built| built.esdirk34::<Lu>()),
    ]
}
