//! Every function and operator that a rate may use.

use approx::assert_relative_eq;
use epiode::OdeSystem;
use proptest::prelude::*;

use crate::{assert_derivatives_match, seeded, slopes};

const WEEK: f64 = 7.0;

epiode::model! {
    /// Each compartment after the first two collects one kind of formula.
    struct Formulas {
        parameters { a = 1.5, b = 2.0 * a, c = (a + b).sqrt() / WEEK }
        compartments { x, y, constant, operators, growth, waves, powers, bounds, switched }
        time { t }
        flows {
            _ -> constant: 5.0;
            _ -> constant: WEEK / 2.0;
            let mixed = (1.0 + x) * 2.0 - (y - 0.5) / 3.0 + 4.0 / x - (1.0 - 2.0 * y) + -(x + 1.0);
            _ -> operators: mixed / (a * y);
            _ -> growth: (-c * x).exp() + (x * y).ln();
            _ -> waves: (t * x).sin() * (b * t + y).cos();
            _ -> powers: x.sqrt() + x.powi(3) + y.powi(-2) + x.powf(0.7) + x.powf(y) + a.powf(t);
            _ -> bounds: x.min(y) + 2.0 * x.max(y) + x.min(1.0) + y.max(a) + (x - y).abs();
            _ -> switched: t.switch_at(1.0, a * x, 0.25) + t.switch_at(b, 0.0, y);
        }
    }
}

fn state(x: f64, y: f64) -> [f64; 9] {
    [x, y, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
}

#[test]
fn defaults_use_earlier_parameters_and_constants() {
    assert_eq!(Formulas::default(), Formulas { a: 1.5, b: 3.0, c: 4.5_f64.sqrt() / 7.0 });
}

#[test]
fn a_switch_takes_its_new_value_at_the_threshold() {
    let switched = |t| slopes(&Formulas::default(), t, state(2.0, 1.0))[8];
    assert_eq!([1.0_f64.next_down(), 1.0].map(switched), [3.0, 0.25]);
}

#[test]
fn a_root_of_an_empty_compartment_does_not_spoil_other_derivatives() {
    epiode::model! {
        struct Root {
            parameters {}
            compartments { s, i }
            flows { s -> i: s * i.sqrt() + s * i.powf(1.5); }
        }
    }
    let mut jacobian = [0.0; 4];
    Root::default().jacobian(0.0, &[1.0, 0.0], &mut jacobian);
    assert_eq!([jacobian[0], jacobian[2]], [0.0, 0.0]);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn formulas_mean_what_they_do_on_floats(t in 0.0..4.0_f64, x in 0.2..3.0_f64, y in 0.2..3.0_f64) {
        let model @ Formulas { a, b, c } = Formulas::default();
        let mixed = (1.0 + x) * 2.0 - (y - 0.5) / 3.0 + 4.0 / x - (1.0 - 2.0 * y) - (x + 1.0);
        let expected = [
            0.0,
            0.0,
            8.5,
            mixed / (a * y),
            (-c * x).exp() + (x * y).ln(),
            (t * x).sin() * (b * t + y).cos(),
            x.sqrt() + x.powi(3) + y.powi(-2) + x.powf(0.7) + x.powf(y) + a.powf(t),
            x.min(y) + 2.0 * x.max(y) + x.min(1.0) + y.max(a) + (x - y).abs(),
            (if t < 1.0 { a * x } else { 0.25 }) + if t < b { 0.0 } else { y },
        ];
        assert_relative_eq!(slopes(&model, t, state(x, y))[..], expected[..], max_relative = 1e-14);
    }

    #[test]
    fn their_derivatives_match_differences(t in 0.0..4.0, x in 0.2..3.0, y in 0.2..3.0) {
        assert_derivatives_match(&Formulas::default(), t, state(x, y));
    }
}
