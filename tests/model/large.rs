//! A model of 30 compartments and 200 flows, with the default recursion limit.

use approx::assert_relative_eq;
use epiode::Ivp;
use epiode::compartmental::flows_of;
use epiode::ensemble::Ensemble;
use epiode::methods::{Auto, Dop853, Rodas5P};
use proptest::prelude::*;

use crate::{assert_derivatives_match, seeded, slopes};

epiode::model! {
    /// Flow n leaves compartment n mod 30 for the one 1 + n div 30 further round the ring.
    struct Ring {
        parameters { b = 0.5, k = 0.1 }
        compartments {
            c0, c1, c2, c3, c4, c5, c6, c7, c8, c9, c10, c11, c12, c13, c14, c15, c16, c17, c18,
            c19, c20, c21, c22, c23, c24, c25, c26, c27, c28, c29,
        }
        infected { c1, c2 }
        flows {
            c0 -> c1: b * c0 * c1; c1 -> c2: b * c1 * c2; c2 -> c3: b * c2 * c3;
            c3 -> c4: b * c3 * c4; c4 -> c5: b * c4 * c5; c5 -> c6: b * c5 * c6;
            c6 -> c7: b * c6 * c7; c7 -> c8: b * c7 * c8; c8 -> c9: b * c8 * c9;
            c9 -> c10: b * c9 * c10; c10 -> c11: b * c10 * c11; c11 -> c12: b * c11 * c12;
            c12 -> c13: b * c12 * c13; c13 -> c14: b * c13 * c14; c14 -> c15: b * c14 * c15;
            c15 -> c16: b * c15 * c16; c16 -> c17: b * c16 * c17; c17 -> c18: b * c17 * c18;
            c18 -> c19: b * c18 * c19; c19 -> c20: b * c19 * c20; c20 -> c21: b * c20 * c21;
            c21 -> c22: b * c21 * c22; c22 -> c23: b * c22 * c23; c23 -> c24: b * c23 * c24;
            c24 -> c25: b * c24 * c25; c25 -> c26: b * c25 * c26; c26 -> c27: b * c26 * c27;
            c27 -> c28: b * c27 * c28; c28 -> c29: b * c28 * c29; c29 -> c0: b * c29 * c0;
            c0 -> c2: k * c0; c1 -> c3: k * c1; c2 -> c4: k * c2; c3 -> c5: k * c3;
            c4 -> c6: k * c4; c5 -> c7: k * c5; c6 -> c8: k * c6; c7 -> c9: k * c7;
            c8 -> c10: k * c8; c9 -> c11: k * c9; c10 -> c12: k * c10; c11 -> c13: k * c11;
            c12 -> c14: k * c12; c13 -> c15: k * c13; c14 -> c16: k * c14; c15 -> c17: k * c15;
            c16 -> c18: k * c16; c17 -> c19: k * c17; c18 -> c20: k * c18; c19 -> c21: k * c19;
            c20 -> c22: k * c20; c21 -> c23: k * c21; c22 -> c24: k * c22; c23 -> c25: k * c23;
            c24 -> c26: k * c24; c25 -> c27: k * c25; c26 -> c28: k * c26; c27 -> c29: k * c27;
            c28 -> c0: k * c28; c29 -> c1: k * c29; c0 -> c3: k * c0; c1 -> c4: k * c1;
            c2 -> c5: k * c2; c3 -> c6: k * c3; c4 -> c7: k * c4; c5 -> c8: k * c5;
            c6 -> c9: k * c6; c7 -> c10: k * c7; c8 -> c11: k * c8; c9 -> c12: k * c9;
            c10 -> c13: k * c10; c11 -> c14: k * c11; c12 -> c15: k * c12; c13 -> c16: k * c13;
            c14 -> c17: k * c14; c15 -> c18: k * c15; c16 -> c19: k * c16; c17 -> c20: k * c17;
            c18 -> c21: k * c18; c19 -> c22: k * c19; c20 -> c23: k * c20; c21 -> c24: k * c21;
            c22 -> c25: k * c22; c23 -> c26: k * c23; c24 -> c27: k * c24; c25 -> c28: k * c25;
            c26 -> c29: k * c26; c27 -> c0: k * c27; c28 -> c1: k * c28; c29 -> c2: k * c29;
            c0 -> c4: k * c0; c1 -> c5: k * c1; c2 -> c6: k * c2; c3 -> c7: k * c3;
            c4 -> c8: k * c4; c5 -> c9: k * c5; c6 -> c10: k * c6; c7 -> c11: k * c7;
            c8 -> c12: k * c8; c9 -> c13: k * c9; c10 -> c14: k * c10; c11 -> c15: k * c11;
            c12 -> c16: k * c12; c13 -> c17: k * c13; c14 -> c18: k * c14; c15 -> c19: k * c15;
            c16 -> c20: k * c16; c17 -> c21: k * c17; c18 -> c22: k * c18; c19 -> c23: k * c19;
            c20 -> c24: k * c20; c21 -> c25: k * c21; c22 -> c26: k * c22; c23 -> c27: k * c23;
            c24 -> c28: k * c24; c25 -> c29: k * c25; c26 -> c0: k * c26; c27 -> c1: k * c27;
            c28 -> c2: k * c28; c29 -> c3: k * c29; c0 -> c5: k * c0; c1 -> c6: k * c1;
            c2 -> c7: k * c2; c3 -> c8: k * c3; c4 -> c9: k * c4; c5 -> c10: k * c5;
            c6 -> c11: k * c6; c7 -> c12: k * c7; c8 -> c13: k * c8; c9 -> c14: k * c9;
            c10 -> c15: k * c10; c11 -> c16: k * c11; c12 -> c17: k * c12; c13 -> c18: k * c13;
            c14 -> c19: k * c14; c15 -> c20: k * c15; c16 -> c21: k * c16; c17 -> c22: k * c17;
            c18 -> c23: k * c18; c19 -> c24: k * c19; c20 -> c25: k * c20; c21 -> c26: k * c21;
            c22 -> c27: k * c22; c23 -> c28: k * c23; c24 -> c29: k * c24; c25 -> c0: k * c25;
            c26 -> c1: k * c26; c27 -> c2: k * c27; c28 -> c3: k * c28; c29 -> c4: k * c29;
            c0 -> c6: k * c0; c1 -> c7: k * c1; c2 -> c8: k * c2; c3 -> c9: k * c3;
            c4 -> c10: k * c4; c5 -> c11: k * c5; c6 -> c12: k * c6; c7 -> c13: k * c7;
            c8 -> c14: k * c8; c9 -> c15: k * c9; c10 -> c16: k * c10; c11 -> c17: k * c11;
            c12 -> c18: k * c12; c13 -> c19: k * c13; c14 -> c20: k * c14; c15 -> c21: k * c15;
            c16 -> c22: k * c16; c17 -> c23: k * c17; c18 -> c24: k * c18; c19 -> c25: k * c19;
            c20 -> c26: k * c20; c21 -> c27: k * c21; c22 -> c28: k * c22; c23 -> c29: k * c23;
            c24 -> c0: k * c24; c25 -> c1: k * c25; c26 -> c2: k * c26; c27 -> c3: k * c27;
            c28 -> c4: k * c28; c29 -> c5: k * c29; c0 -> c7: k * c0; c1 -> c8: k * c1;
            c2 -> c9: k * c2; c3 -> c10: k * c3; c4 -> c11: k * c4; c5 -> c12: k * c5;
            c6 -> c13: k * c6; c7 -> c14: k * c7; c8 -> c15: k * c8; c9 -> c16: k * c9;
            c10 -> c17: k * c10; c11 -> c18: k * c11; c12 -> c19: k * c12; c13 -> c20: k * c13;
            c14 -> c21: k * c14; c15 -> c22: k * c15; c16 -> c23: k * c16; c17 -> c24: k * c17;
            c18 -> c25: k * c18; c19 -> c26: k * c19;
        }
    }
}

/// The same equations, written as a loop.
fn by_hand(_t: f64, y: &[f64], dydt: &mut [f64]) {
    dydt.fill(0.0);
    for n in 0..200 {
        let (from, to) = (n % 30, (n + 1 + n / 30) % 30);
        let rate = if n < 30 { 0.5 * y[from] * y[to] } else { 0.1 * y[from] };
        dydt[from] -= rate;
        dydt[to] += rate;
    }
}

#[test]
fn every_flow_is_kept() {
    assert_eq!(flows_of(&Ring::default()).len(), 200);
}

#[test]
fn it_is_solved_on_a_stack_of_two_mebibytes() {
    let solve = || {
        let (model, start) = (Ring::default(), std::array::from_fn::<_, 30, _>(|i| 0.1 * i as f64));
        let expected =
            Ivp::new(&by_hand, (0.0, 2.0), start).final_state(Dop853.adaptive()).unwrap();
        let ivp = Ivp::new(&model, (0.0, 2.0), start);
        for end in [
            ivp.final_state(Dop853.adaptive()),
            ivp.final_state(Rodas5P.adaptive()),
            Ensemble::new(0..3, (0.0, 2.0), |_| (model, start))
                .final_states(Auto.adaptive())
                .remove(2),
            ivp.solve(Auto.adaptive()).and_then(|solution| solution.at(2.0)),
        ] {
            assert_relative_eq!(end.unwrap()[..], expected[..], max_relative = 1e-7);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(solve).unwrap().join().unwrap();
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn it_equals_the_equations_by_hand(y in prop::array::uniform30(0.0..2.0)) {
        let (declared, expected) = (slopes(&Ring::default(), 0.0, y), slopes(&by_hand, 0.0, y));
        assert_relative_eq!(declared[..], expected[..], epsilon = 1e-14);
        assert_derivatives_match(&Ring::default(), 0.0, y);
    }
}
