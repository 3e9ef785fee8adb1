//! The textbook Runge–Kutta methods. Between steps their solutions are Hermite cubics.

use super::settings::method;
use super::{RungeKutta, Tableau};

method! {
    /// Euler's explicit method, of order 1.
    Euler: fixed
}

impl RungeKutta for Euler {
    const TABLEAU: Tableau = Tableau::new(1, &[0.0], &[&[]], &[1.0]);
}

method! {
    /// The explicit midpoint method, of order 2.
    Midpoint: fixed
}

impl RungeKutta for Midpoint {
    const TABLEAU: Tableau = Tableau::new(2, &[0.0, 0.5], &[&[], &[0.5]], &[0.0, 1.0]);
}

method! {
    /// Heun's method, the explicit trapezoidal rule, of order 2.
    Heun: fixed
}

impl RungeKutta for Heun {
    const TABLEAU: Tableau = Tableau::new(2, &[0.0, 1.0], &[&[], &[1.0]], &[0.5, 0.5]);
}

method! {
    /// Ralston's method of order 2, with its second stage at 2/3 of the step.
    Ralston: fixed
}

impl RungeKutta for Ralston {
    const TABLEAU: Tableau =
        Tableau::new(2, &[0.0, 2.0 / 3.0], &[&[], &[2.0 / 3.0]], &[0.25, 0.75]);
}

method! {
    /// The method of order 2 with its second stage at 3/4 of the step, which some texts, and the
    /// SICA paper, call Ralston's.
    RalstonThreeQuarters: fixed
}

impl RungeKutta for RalstonThreeQuarters {
    const TABLEAU: Tableau =
        Tableau::new(2, &[0.0, 0.75], &[&[], &[0.75]], &[1.0 / 3.0, 2.0 / 3.0]);
}

method! {
    /// The classical Runge–Kutta method, of order 4.
    Rk4: fixed
}

impl RungeKutta for Rk4 {
    const TABLEAU: Tableau = Tableau::new(
        4,
        &[0.0, 0.5, 0.5, 1.0],
        &[&[], &[0.5], &[0.0, 0.5], &[0.0, 0.0, 1.0]],
        &[1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 1.0 / 6.0],
    );
}
