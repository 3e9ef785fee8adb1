//! What a declaration must accept, and what is derived from it.
#![deny(warnings)]

mod amounts;
#[path = "../common/mod.rs"]
mod common;
mod functions;
mod large;
mod names;
mod schedules;
mod slips;
mod totals;
mod troughs;

use epiode::OdeSystem;
use proptest::prelude::*;

use crate::common::{odd_number, seeded};

fn slopes<const N: usize>(system: &impl OdeSystem, t: f64, y: [f64; N]) -> [f64; N] {
    let mut dydt = [f64::NAN; N];
    system.rhs(t, &y, &mut dydt);
    dydt
}

/// Compares the exact derivatives by state and by time with central differences.
#[track_caller]
fn assert_derivatives_match<const N: usize>(system: &impl OdeSystem, t: f64, y: [f64; N]) {
    let (mut jacobian, mut dfdt) = (vec![0.0; N * N], [0.0; N]);
    assert!(system.jacobian(t, &y, &mut jacobian) && system.time_derivative(t, &y, &mut dfdt));
    let size = slopes(system, t, y).iter().fold(1.0, |size, slope| slope.abs().max(size));
    const NUDGE: f64 = 1e-6;
    for j in 0..=N {
        let [above, below] = [NUDGE, -NUDGE].map(|nudge| {
            let (mut t, mut y) = (t, y);
            *y.get_mut(j).unwrap_or(&mut t) += nudge;
            slopes(system, t, y)
        });
        for i in 0..N {
            let exact = if j < N { jacobian[i * N + j] } else { dfdt[i] };
            let difference = (above[i] - below[i]) / (2.0 * NUDGE);
            let allowed = 1e-7 * (size + exact.abs());
            assert!((exact - difference).abs() < allowed, "({i}, {j}): {exact}, not {difference}");
        }
    }
}

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![1 => -2.0..2.0, 2 => odd_number()]
}
