//! ode_solvers: states on the stack. It must store either each step or dense output; steps cost less.

use ode_solvers::{Dop853, Dopri5, OutputType, SVector, System};

use rivals::problems::Problem;
use rivals::{Entrant, Tolerance};

struct Equations<'a, P>(&'a P);

impl<P: Problem<N>, const N: usize> System<f64, SVector<f64, N>> for Equations<'_, P> {
    #[inline]
    fn system(&self, _t: f64, y: &SVector<f64, N>, dy: &mut SVector<f64, N>) {
        self.0.rhs_of_slices(y.as_slice(), dy.as_mut_slice());
    }
}

// The methods share the names of their functions, but no trait.
macro_rules! entrant {
    ($problem:ident, $Method:ident) => {
        Entrant::new(
            "ode_solvers",
            stringify!($Method),
            $problem,
            |problem, Tolerance { rtol, atol }| {
                let (end, start) = (problem.end(), SVector::from(problem.start()));
                let mut solver = $Method::new(Equations(problem), 0.0, end, end, start, rtol, atol);
                solver.set_output(OutputType::Sparse);
                solver.integrate().ok()?;
                <[f64; N]>::try_from(solver.y_out().last()?.as_slice()).ok()
            },
        )
    };
}

pub(crate) fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    vec![entrant!(problem, Dopri5), entrant!(problem, Dop853)]
}
