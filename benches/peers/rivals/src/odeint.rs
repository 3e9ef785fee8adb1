//! Boost.odeint, through the files in cpp/.

use std::ffi::c_int;

use crate::problems::{Problem, Sica, Stiff};
use crate::{Entrant, Flags, Tolerance};

pub const LIBRARY: &str = "odeint";

/// In the order of `Method` in cpp/run.hpp.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub enum Method {
    Dopri5,
    CashKarp,
    Fehlberg78,
    Extrapolation,
    Adams,
    Rosenbrock,
    LongDouble,
}

impl Method {
    pub const PAIRS: [Self; 3] = [Self::Dopri5, Self::CashKarp, Self::Fehlberg78];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dopri5 => "dopri5",
            Self::CashKarp => "cash_karp54",
            Self::Fehlberg78 | Self::LongDouble => "fehlberg78",
            Self::Extrapolation => "bulirsch_stoer",
            Self::Adams => "adams_bashforth_moulton",
            Self::Rosenbrock => "rosenbrock4",
        }
    }
}

/// In the order of `Problem` in cpp/single.cpp.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub enum System {
    Sica,
    Sir,
    Arenstorf,
    Patches,
    Sia,
    Robertson,
    VanDerPol,
}

#[repr(C)]
struct Run {
    end: f64,
    rtol: f64,
    atol: f64,
    y: *mut f64,
}

macro_rules! declare {
    ($solve_batch:ident, $rk4:ident) => {
        unsafe extern "C" {
            fn $solve_batch(
                runs: usize,
                method: Method,
                p: *const f64,
                betas: *const f64,
                run: Run,
            ) -> bool;
            fn $rk4(
                runs: usize,
                classic: bool,
                p: *const f64,
                betas: *const f64,
                end: f64,
                steps: usize,
                y: *mut f64,
            ) -> bool;
        }
    };
}

declare!(plain_solve_batch, plain_rk4);
declare!(avx2_solve_batch, avx2_rk4);
declare!(native_solve_batch, native_rk4);

unsafe extern "C" {
    fn plain_solve(system: System, method: Method, p: *const f64, run: Run) -> bool;
    fn native_solve(system: System, method: Method, p: *const f64, run: Run) -> bool;
    safe fn plain_boost_version() -> c_int;
}

/// The version of Boost, such as 1.74.
pub fn version() -> String {
    format!("{}.{}", plain_boost_version() / 100_000, plain_boost_version() / 100 % 1000)
}

pub fn solve<P: Problem<N>, const N: usize>(
    problem: &P,
    method: Method,
    flags: Flags,
    Tolerance { rtol, atol }: Tolerance,
) -> Option<[f64; N]> {
    let solve = if flags == Flags::Native { native_solve } else { plain_solve };
    let mut y = problem.start();
    let run = Run { end: problem.end(), rtol, atol, y: y.as_mut_ptr() };
    // SAFETY: each problem names the system that reads as many parameters and values as it has.
    unsafe { solve(P::ODEINT, method, problem.parameters().as_ptr(), run) }.then_some(y)
}

/// The final state by Fehlberg's method of order 8, in `long double`.
pub fn reference<P: Problem<N>, const N: usize>(problem: &P) -> [f64; N] {
    let tolerance = Tolerance { rtol: 1e-18, atol: 1e-18 * P::FLOOR };
    solve(problem, Method::LongDouble, Flags::None, tolerance).expect("the reference failed")
}

fn entrants<P: Problem<N>, const N: usize>(problem: &P, methods: &[Method]) -> Vec<Entrant> {
    let entrant = |method: Method, flags| {
        let solve = move |problem: &P, tolerance| solve(problem, method, flags, tolerance);
        Entrant::new(LIBRARY, method.name(), problem, solve).built_with(flags)
    };
    methods.iter().flat_map(|&method| Flags::BOTH.map(|flags| entrant(method, flags))).collect()
}

pub fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    entrants(problem, &[&Method::PAIRS[..], &[Method::Extrapolation, Method::Adams]].concat())
}

pub fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    entrants(problem, &[Method::Rosenbrock])
}

/// A way to solve SICA for many values of β: so many runs in one state.
#[derive(Clone, Copy, Debug)]
pub struct Batches {
    pub runs: usize,
    pub flags: Flags,
}

impl Batches {
    /// The numbers of runs that are compiled for RK4, and for adaptive steps.
    pub const FIXED: [usize; 5] = [1, 8, 16, 32, 64];
    pub const ADAPTIVE: [usize; 3] = [1, 16, 32];
    const LARGEST: usize = 64;

    /// Writes the final states into `ends`, by `runge_kutta4` or its `classic` form.
    pub fn rk4(self, classic: bool, steps: usize, betas: &[f64], ends: &mut [f64]) {
        let rk4 = match self.flags {
            Flags::None => plain_rk4,
            Flags::Avx2 => avx2_rk4,
            Flags::Native => native_rk4,
        };
        let solved = self.each(betas, ends, |sica, betas, y| {
            // SAFETY: it reads nine parameters, and a β and four values for each run.
            unsafe { rk4(self.runs, classic, sica.0.as_ptr(), betas, sica.end(), steps, y) }
        });
        assert!(solved, "batches of {} runs are not compiled", self.runs);
    }

    /// The same with adaptive steps. Returns whether it could.
    pub fn solve(self, method: Method, asked: Tolerance, betas: &[f64], ends: &mut [f64]) -> bool {
        let solve = match self.flags {
            Flags::None => plain_solve_batch,
            Flags::Avx2 => avx2_solve_batch,
            Flags::Native => native_solve_batch,
        };
        self.each(betas, ends, |sica, betas, y| {
            let run = Run { end: sica.end(), rtol: asked.rtol, atol: asked.atol, y };
            // SAFETY: as for `rk4`.
            unsafe { solve(self.runs, method, sica.0.as_ptr(), betas, run) }
        })
    }

    fn each(
        self,
        betas: &[f64],
        ends: &mut [f64],
        advance: impl Fn(&Sica, *const f64, *mut f64) -> bool,
    ) -> bool {
        assert!(betas.len().is_multiple_of(self.runs) && ends.len() == 4 * betas.len());
        let (sica, runs) = (Sica::default(), self.runs);
        let state = &mut [0.0; 4 * Self::LARGEST][..4 * runs];
        betas.chunks(runs).zip(ends.chunks_mut(4 * runs)).all(|(betas, ends)| {
            state.chunks_mut(runs).zip(sica.start()).for_each(|(values, start)| values.fill(start));
            let solved = advance(&sica, betas.as_ptr(), state.as_mut_ptr());
            ends.iter_mut().enumerate().for_each(|(k, end)| *end = state[k % 4 * runs + k / 4]);
            solved
        })
    }
}
