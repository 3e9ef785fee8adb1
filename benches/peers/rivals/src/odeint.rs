//! Boost.odeint, through cpp/odeint.cpp.

use std::ffi::c_int;

use crate::problems::{Problem, Sica, Stiff};
use crate::{Entrant, Tolerance};

pub const LIBRARY: &str = "odeint";

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub enum Method {
    Dopri5,
    CashKarp,
    Fehlberg78,
    Extrapolation,
    Rosenbrock,
    LongDouble,
}

/// Takes the method, parameters, final time, `rtol`, `atol` and the state to advance.
pub type Function = unsafe extern "C" fn(Method, *const f64, f64, f64, f64, *mut f64) -> bool;

macro_rules! declare {
    ($($name:ident)*) => {
        unsafe extern "C" {$(
            pub(crate) fn $name(method: Method, p: *const f64, end: f64, rtol: f64, atol: f64, y: *mut f64) -> bool;
        )*}
    };
}

declare!(odeint_sica odeint_sir odeint_arenstorf odeint_patches);
declare!(odeint_sia odeint_robertson odeint_van_der_pol);

unsafe extern "C" {
    fn odeint_sica_rk4(p: *const f64, end: f64, steps: usize, y: *mut f64);
    safe fn odeint_boost_version() -> c_int;
}

/// The version of Boost, such as 1.74.
pub fn version() -> String {
    format!("{}.{}", odeint_boost_version() / 100_000, odeint_boost_version() / 100 % 1000)
}

pub fn solve<P: Problem<N>, const N: usize>(
    problem: &P,
    method: Method,
    Tolerance { rtol, atol }: Tolerance,
) -> Option<[f64; N]> {
    let (parameters, mut y) = (problem.parameters().as_ptr(), problem.start());
    // SAFETY: each problem names the function that reads as many parameters and values as it has.
    unsafe { P::ODEINT(method, parameters, problem.end(), rtol, atol, y.as_mut_ptr()) }.then_some(y)
}

pub fn rk4(sica: &Sica, steps: usize) -> [f64; 4] {
    let mut y = sica.start();
    // SAFETY: the function reads nine parameters and advances four values.
    unsafe { odeint_sica_rk4(sica.0.as_ptr(), sica.end(), steps, y.as_mut_ptr()) };
    y
}

/// The final state by Fehlberg's method of order 8, in `long double`.
pub fn reference<P: Problem<N>, const N: usize>(problem: &P) -> [f64; N] {
    let tolerance = Tolerance { rtol: 1e-18, atol: 1e-18 * P::FLOOR };
    solve(problem, Method::LongDouble, tolerance).expect("the reference solution failed")
}

fn entrant<P: Problem<N>, const N: usize>(
    problem: &P,
    name: &'static str,
    method: Method,
) -> Entrant {
    Entrant::new(LIBRARY, name, problem, move |problem, tolerance| {
        solve(problem, method, tolerance)
    })
}

pub(crate) fn non_stiff<P: Problem<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    vec![
        entrant(problem, "dopri5", Method::Dopri5),
        entrant(problem, "cash_karp54", Method::CashKarp),
        entrant(problem, "fehlberg78", Method::Fehlberg78),
        entrant(problem, "bulirsch_stoer", Method::Extrapolation),
    ]
}

pub(crate) fn stiff<P: Stiff<N>, const N: usize>(problem: &P) -> Vec<Entrant> {
    vec![entrant(problem, "rosenbrock4", Method::Rosenbrock)]
}
