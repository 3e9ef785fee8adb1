//! The Runge–Kutta pairs, which estimate their own error.

use super::coefficients::{dop853, dopri5, tsit5, vern9};
use super::settings::method;
use super::{RungeKutta, Tableau};

method! {
    /// Dormand and Prince's method of order 5 (1980), as in MATLAB's `ode45` and SciPy's `RK45`.
    /// Its interpolant errs by h⁵ in a step.
    Dopri5: fixed, adaptive
}

impl RungeKutta for Dopri5 {
    const TABLEAU: Tableau = Tableau {
        dense: dopri5::DENSE,
        ..Tableau::new(5, dopri5::NODES.split_at(6).0, dopri5::ROWS.split_at(6).0, dopri5::ROWS[6])
            .embedded(4, dopri5::FOURTH_ORDER)
    };
}

method! {
    /// The formula of order 4 that [`Dopri5`] uses only to estimate its error. The SIR paper
    /// advances with it. Its interpolant errs by h⁵ in a step.
    Dopri4: fixed, adaptive
}

impl RungeKutta for Dopri4 {
    const TABLEAU: Tableau = Tableau {
        dense: dopri5::DENSE,
        ..Tableau::new(4, dopri5::NODES, dopri5::ROWS, dopri5::FOURTH_ORDER)
            .embedded(5, dopri5::FIFTH_ORDER)
    };
}

method! {
    /// Tsitouras's method of order 5 (2011): the cost of [`Dopri5`], and usually less error.
    /// Its interpolant errs by h⁵ in a step.
    Tsit5: fixed, adaptive
}

impl RungeKutta for Tsit5 {
    const TABLEAU: Tableau = Tableau {
        dense: tsit5::DENSE,
        ..Tableau::new(5, tsit5::NODES, tsit5::ROWS, tsit5::WEIGHTS).embedded(4, tsit5::EMBEDDED)
    };
}

method! {
    /// The method of order 8 in Hairer's code DOP853, for tight tolerances. Its interpolant errs
    /// by h⁸ in a step, and costs three more evaluations in each step that uses it.
    Dop853: fixed, adaptive
}

impl RungeKutta for Dop853 {
    const TABLEAU: Tableau = Tableau {
        tempering: dop853::EMBEDDED_THIRD,
        extra_nodes: dop853::EXTRA_NODES,
        extra_rows: dop853::EXTRA_ROWS,
        dense: dop853::DENSE,
        ..Tableau::new(8, dop853::NODES, dop853::ROWS, dop853::WEIGHTS)
            .embedded(5, dop853::EMBEDDED)
    };
}

method! {
    /// Verner's "most efficient" method of order 9 (2010), for the tightest tolerances. Its
    /// interpolant errs by h⁹ in a step, and costs four more evaluations in each step that uses it.
    ///
    /// It errs about ten times less than the other methods at the same tolerance. An `rtol` below
    /// 128 times the number type's epsilon (2.8e-14 in `f64`, 1.5e-5 in `f32`) is taken as that.
    Vern9: fixed, adaptive
}

impl RungeKutta for Vern9 {
    const TABLEAU: Tableau = Tableau {
        extra_nodes: vern9::EXTRA_NODES,
        extra_rows: vern9::EXTRA_ROWS,
        dense: vern9::DENSE,
        ..Tableau::new(9, vern9::NODES, vern9::ROWS, vern9::WEIGHTS).embedded(8, vern9::EMBEDDED)
    };
}
