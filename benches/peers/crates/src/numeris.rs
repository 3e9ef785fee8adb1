//! numeris: states on the stack, nothing stored.

use numeris::ode::{
    AdaptiveSettings, RKAdaptive, RKTS54, RKV65, RKV87, RKV98Efficient, RKV98NoInterp, RODAS4,
    Rosenbrock,
};
use numeris::{Matrix, Vector};

use rivals::problems::{Problem, Stiff};
use rivals::{Entrant, MAX_STEPS, Tolerance};

const LIBRARY: &str = "numeris";

fn settings(Tolerance { rtol, atol }: Tolerance) -> AdaptiveSettings<f64> {
    // By default it accepts any step under 1e-6, whatever its error.
    AdaptiveSettings {
        rel_tol: rtol,
        abs_tol: atol,
        min_step: 0.0,
        max_steps: MAX_STEPS,
        ..Default::default()
    }
}

#[inline(always)]
fn rhs<const N: usize>(problem: &impl Problem<N>, y: &Vector<f64, N>) -> Vector<f64, N> {
    let mut dy = Vector::zeros();
    problem.rhs_of_slices(y.as_slice(), dy.as_mut_slice());
    dy
}

fn explicit<M: RKAdaptive<S, I>, const S: usize, const I: usize, const N: usize>(
    problem: &impl Problem<N>,
    name: &'static str,
) -> Entrant {
    Entrant::new(LIBRARY, name, problem, |problem, tolerance| {
        let start = Vector::from_array(problem.start());
        let solution =
            M::integrate(0.0, problem.end(), &start, |_, y| rhs(problem, y), &settings(tolerance));
        <[f64; N]>::try_from(solution.ok()?.y.as_slice()).ok()
    })
}

pub(crate) fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    vec![
        explicit::<RKTS54, _, _, N>(problem, "RKTS54"),
        explicit::<RKV65, _, _, N>(problem, "RKV65"),
        explicit::<RKV87, _, _, N>(problem, "RKV87"),
        explicit::<RKV98NoInterp, _, _, N>(problem, "RKV98NoInterp"),
        explicit::<RKV98Efficient, _, _, N>(problem, "RKV98Efficient"),
    ]
}

pub(crate) fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    vec![Entrant::new(LIBRARY, "RODAS4", problem, |problem, tolerance| {
        let solution = RODAS4::integrate(
            0.0,
            problem.end(),
            &Vector::from_array(problem.start()),
            |_, y| rhs(problem, y),
            |_, y| Matrix::new(problem.jacobian(y.as_slice())),
            &settings(tolerance),
        );
        <[f64; N]>::try_from(solution.ok()?.y.as_slice()).ok()
    })]
}
