//! The problems as the other libraries are given them, and Boost.odeint.
//!
//! This crate does not depend on epiode, so a change to epiode does not rebuild it.

pub mod odeint;
pub mod problems;

use std::hint::black_box;

/// No library should need as many, and none is stopped sooner.
pub const MAX_STEPS: usize = 1_000_000;

/// What a solver is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    pub rtol: f64,
    pub atol: f64,
}

/// What the compiler was told of the processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flags {
    None,
    /// What a processor with AVX2 and no AVX-512 would get. Only odeint's batches are built so.
    Avx2,
    Native,
}

impl Flags {
    pub const BOTH: [Self; 2] = [Self::None, Self::Native];
}

/// Writes the final state, and says whether it could.
pub type Solve = dyn Fn(Tolerance, &mut [f64]) -> bool;

/// One method of one library, set to one problem.
pub struct Entrant {
    pub library: &'static str,
    pub method: &'static str,
    pub flags: Flags,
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
        Self { library, method, flags: Flags::None, solve }
    }

    pub fn built_with(self, flags: Flags) -> Self {
        Self { flags, ..self }
    }
}
