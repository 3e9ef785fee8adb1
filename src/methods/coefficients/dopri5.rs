//! The Dormand–Prince pair of orders 5 and 4, with an interpolant of order 4.
//!
//! J. R. Dormand and P. J. Prince, "A family of embedded Runge–Kutta formulae", Journal of
//! Computational and Applied Mathematics 6 (1980), 19–26. The interpolant is that of Hairer's
//! code DOPRI5.

/// Where in the step each stage lies. The last stage is the end slope of the fifth-order formula.
pub(crate) const NODES: &[f64] = &[0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];

/// Row k weighs the k earlier stages.
#[rustfmt::skip]
pub(crate) const ROWS: &[&[f64]] = &[
    &[],
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    FIFTH_ORDER.split_at(6).0,
];

pub(crate) const FIFTH_ORDER: &[f64] =
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0, 0.0];

#[rustfmt::skip]
pub(crate) const FOURTH_ORDER: &[f64] = &[
    5179.0 / 57600.0, 0.0, 7571.0 / 16695.0, 393.0 / 640.0, -92097.0 / 339200.0, 187.0 / 2100.0,
    1.0 / 40.0,
];

#[rustfmt::skip]
pub(crate) const DENSE: &[&[f64]] = &[&[
    -12715105075.0 / 11282082432.0, 0.0, 87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0, 701980252875.0 / 199316789632.0, -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
]];
