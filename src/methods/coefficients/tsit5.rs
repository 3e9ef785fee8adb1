//! Tsitouras's pair of orders 5 and 4, with an interpolant of order 4.
//!
//! Ch. Tsitouras, "Runge–Kutta pairs of order 5(4) satisfying only the first column simplifying
//! assumption", Computers & Mathematics with Applications 62 (2011), 770–775. The numbers are
//! rounded from the long table in OrdinaryDiffEq.jl (`tsit_tableaus.jl`).

/// Where in the step each stage lies.
pub(crate) const NODES: &[f64] = &[0.0, 0.161, 0.327, 0.9, 0.9800255409045097, 1.0];

/// Row k weighs the k earlier stages.
#[rustfmt::skip]
pub(crate) const ROWS: &[&[f64]] = &[
    &[],
    &[0.161],
    &[-0.008480655492356989, 0.335480655492357],
    &[2.8971530571054935, -6.359448489975075, 4.3622954328695815],
    &[5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525],
    &[5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401,
      -0.028269050394068383],
];

/// The weights of order 5.
#[rustfmt::skip]
pub(crate) const WEIGHTS: &[f64] = &[
    0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
    2.324710524099774,
];

/// The weights of order 4; the last is for the end slope.
#[rustfmt::skip]
pub(crate) const EMBEDDED: &[f64] = &[
    0.09468075576583945, 0.009183565540343254, 0.4877705284247616, 1.234297566930479,
    -2.7077123499835256, 1.866628418170587, 0.015151515151515152,
];

/// The published interpolant is a quartic with the Hermite cubic's values and slopes at both
/// ends, so its coefficients of θ⁴ settle it.
#[rustfmt::skip]
pub(crate) const DENSE: &[&[f64]] = &[
    &[-1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928,
      -34.87065786149661, 2.5],
];
