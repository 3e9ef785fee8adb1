//! Every method behind one type, so that a case is written once and each driver compiled once.

use std::fmt;

use epiode::methods::*;
use epiode::scalar::Real;
use epiode::{Ivp, OdeSystem, Result, Solution};

pub type Problem<'a, T = f64> = Ivp<'a, dyn OdeSystem<T> + 'a, Vec<T>>;

pub fn problem<'a, T: Real>(
    system: &'a impl OdeSystem<T>,
    span: (T, T),
    start: &[T],
) -> Problem<'a, T> {
    Ivp::new(system, span, start.to_vec())
}

/// The system of the one equation y′ = `slope(t, y)`.
pub fn scalar<T: Real>(slope: impl Fn(T, T) -> T) -> impl Fn(T, &[T], &mut [T]) {
    move |t, y, dydt| dydt[0] = slope(t, y[0])
}

pub fn decay<T: Real>(_t: T, y: &[T], dydt: &mut [T]) {
    dydt[0] = -y[0];
}

/// The sign of time in a forward solve and in its mirror image.
pub const DIRECTIONS: [f64; 2] = [1.0, -1.0];

#[track_caller]
pub fn assert_near(found: impl Into<f64>, expected: f64, allowed: f64, case: impl fmt::Debug) {
    let found = found.into();
    let error = (found - expected).abs();
    assert!(error <= allowed, "{case:?}: {found:?} is {error:.1e} from {expected:?}");
}

trait AnyMethod<T: Real> {
    fn solve_until_failure(&self, problem: &Problem<'_, T>) -> Result<Solution<Vec<T>>>;
    fn final_state(&self, problem: &Problem<'_, T>) -> Result<Vec<T>>;
}

impl<T: Real, M: Method> AnyMethod<T> for M {
    fn solve_until_failure(&self, problem: &Problem<'_, T>) -> Result<Solution<Vec<T>>> {
        problem.solve_until_failure(self.clone())
    }

    fn final_state(&self, problem: &Problem<'_, T>) -> Result<Vec<T>> {
        problem.final_state(self.clone())
    }
}

pub struct Solver<T: Real = f64> {
    pub name: &'static str,
    pub order: i32,
    /// The power of h that the interpolant's error in one step follows, as documented.
    pub interpolant_order: i32,
    /// The fixed step, if it is fixed.
    pub step: Option<f64>,
    method: Box<dyn AnyMethod<T>>,
}

impl<T: Real> Solver<T> {
    pub fn solve_until_failure(&self, problem: &Problem<'_, T>) -> Result<Solution<Vec<T>>> {
        self.method.solve_until_failure(problem)
    }

    pub fn final_state(&self, problem: &Problem<'_, T>) -> Result<Vec<T>> {
        self.method.final_state(problem)
    }

    /// Solves, and checks that `final_state`, which takes another path, agrees to the bit.
    /// Adaptive stiff steps need not, as only those of `solve` are checked inside.
    pub fn try_solve(&self, problem: &Problem<'_, T>) -> Result<Solution<Vec<T>>> {
        let outcome = self
            .solve_until_failure(problem)
            .and_then(|solution| solution.failure().cloned().map_or(Ok(solution), Err));
        if self.step.is_none()
            && ["Rodas5P", "Auto"].contains(&self.name)
            && outcome.as_ref().map_or(true, |solution| solution.stats().jacobians > 0)
        {
            assert_eq!(self.final_state(problem).is_ok(), outcome.is_ok(), "{self:?}");
            return outcome;
        }
        let end = outcome.as_ref().map(Solution::final_state);
        assert_eq!(format!("{end:?}"), format!("{:?}", self.final_state(problem)), "{self:?}");
        outcome
    }

    #[track_caller]
    pub fn solve(&self, problem: &Problem<'_, T>) -> Solution<Vec<T>> {
        match self.try_solve(problem) {
            Ok(solution) => solution,
            Err(error) => panic!("{self:?}: {error}"),
        }
    }

    #[track_caller]
    pub fn refuse(&self, problem: &Problem<'_, T>) -> epiode::Error {
        match self.try_solve(problem) {
            Ok(solution) => panic!("{self:?} reached {:?}", solution.final_state()),
            Err(error) => error,
        }
    }

    /// The error to allow on a problem whose scales are all about 1: `floor`, or more if a fixed
    /// step makes that too much to ask.
    pub fn allowed(&self, floor: f64) -> f64 {
        let order = self.order.min(self.interpolant_order);
        self.step.map_or(floor, |step| step.powi(order).max(floor))
    }
}

impl<T: Real> fmt::Debug for Solver<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = 8 * size_of::<T>();
        write!(formatter, "{} in f{bits} with step {:?}", self.name, self.step)
    }
}

macro_rules! solvers {
    ($step:expr, |$method:ident| $settings:expr; $($Method:ident $order:literal $dense:literal),*) => {
        vec![$({
            let $method = $Method;
            Solver {
                name: stringify!($Method),
                order: $order,
                interpolant_order: $dense,
                step: $step,
                method: Box::new($settings),
            }
        }),*]
    };
}

/// Low enough that a test of a limit ends soon.
pub const MAX_STEPS: u64 = 100_000;

pub fn fixed<T: Real>(step: f64) -> Vec<Solver<T>> {
    solvers!(Some(step), |method| method.fixed(step).max_steps(MAX_STEPS);
        Euler 1 4, Midpoint 2 4, Heun 2 4, Ralston 2 4, RalstonThreeQuarters 2 4, Rk4 4 4,
        Dopri4 4 5, Dopri5 5 5, Tsit5 5 5, Dop853 8 8, Vern9 9 9, Rodas5P 5 5,
        Abm2 2 4, Abm3 3 4, Abm4 4 4, Abm5 5 4)
}

pub fn adaptive<T: Real>(rtol: f64, atol: f64) -> Vec<Solver<T>> {
    solvers!(None, |method| method.adaptive().rtol(rtol).atol(atol).max_steps(MAX_STEPS);
        Dopri4 4 5, Dopri5 5 5, Tsit5 5 5, Dop853 8 8, Vern9 9 9, Rodas5P 5 5, Auto 5 5)
}

/// `Rodas5P` and `Auto`.
pub fn for_stiff<T: Real>(rtol: f64, atol: f64) -> Vec<Solver<T>> {
    adaptive(rtol, atol).split_off(5)
}

/// The fixed methods, and the adaptive ones with tight tolerances for the number type.
pub fn all<T: Real>(step: f64) -> Vec<Solver<T>> {
    let (rtol, atol) = if size_of::<T>() == 4 { (1e-6, 1e-8) } else { (1e-11, 1e-13) };
    fixed(step).into_iter().chain(adaptive(rtol, atol)).collect()
}
