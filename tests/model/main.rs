//! What a declaration must accept, and what is derived from it.
#![deny(warnings)]

mod amounts;
mod functions;
mod large;
mod names;
mod schedules;
mod slips;
mod totals;
mod troughs;

use epiode::OdeSystem;
use proptest::prelude::*;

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

fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 64,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}

fn any_number() -> impl Strategy<Value = f64> {
    let edges = [0.0, 5e-324, f64::MAX, -f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    prop_oneof![
        -2.0..2.0,
        any::<u64>().prop_map(f64::from_bits),
        prop::sample::select(edges.to_vec())
    ]
}
