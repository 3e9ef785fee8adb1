//! The libraries that epiode is compared with, and the problems as they are given them.
//!
//! This crate does not depend on epiode, so a change to epiode does not rebuild it.

mod differential_equations;
mod diffsol;
mod ivp;
mod numeris;
mod ode_solvers;
pub mod odeint;
pub mod problems;

use std::hint::black_box;

use problems::{Problem, Stiff};

/// No library should need as many, and none is stopped sooner.
const MAX_STEPS: usize = 1_000_000;

/// What a solver is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    pub rtol: f64,
    pub atol: f64,
}

/// Writes the final state, and says whether it could.
pub type Solve = dyn Fn(Tolerance, &mut [f64]) -> bool;

/// One method of one library, set to one problem.
pub struct Entrant {
    pub library: &'static str,
    pub method: &'static str,
    pub solve: Box<Solve>,
}

impl Entrant {
    /// `solve` meets the problem anew at each call, hidden from the optimiser.
    pub fn new<P: Clone + 'static, Y: AsRef<[f64]>>(
        library: &'static str,
        method: &'static str,
        problem: &P,
        solve: impl Fn(&P, Tolerance) -> Option<Y> + 'static,
    ) -> Self {
        let problem = problem.clone();
        let solve = Box::new(move |tolerance, end: &mut [f64]| {
            solve(black_box(&problem), tolerance).map(|y| end.copy_from_slice(y.as_ref())).is_some()
        });
        Self { library, method, solve }
    }
}

fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    let libraries = [
        odeint::non_stiff,
        numeris::non_stiff,
        differential_equations::non_stiff,
        diffsol::non_stiff,
        ode_solvers::non_stiff,
        ivp::non_stiff,
    ];
    libraries.iter().flat_map(|entrants| entrants(problem)).collect()
}

/// ode_solvers has no stiff method.
fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    let libraries =
        [odeint::stiff, numeris::stiff, differential_equations::stiff, diffsol::stiff, ivp::stiff];
    libraries.iter().flat_map(|entrants| entrants(problem)).collect()
}

/// A problem that the other libraries have been compiled for.
pub trait Rivals {
    /// Every method of theirs that might be their best on it.
    fn rivals(&self) -> Vec<Entrant>;
}

macro_rules! rivals {
    ($entrants:ident: $($Problem:ident),*) => {$(
        impl Rivals for problems::$Problem {
            #[inline(never)]
            fn rivals(&self) -> Vec<Entrant> {
                $entrants(self)
            }
        }
    )*};
}

rivals!(non_stiff: Sica, Sir, Arenstorf, Patches);
rivals!(stiff: Sia, Robertson, VanDerPol);
