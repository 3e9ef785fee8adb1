//! Names that could clash with the macro's own, with the caller's, or with a lint.

use epiode::Model;
use epiode::compartmental::flows_of;

use crate::slopes;

/// A constant of the caller's that shares a compartment's name.
const S: f64 = 100.0;

epiode::model! {
    /// Capitals, Greek, and the letters that solvers use themselves.
    pub struct Letters {
        parameters { β = 2.0, λ = β + 1.0, p = 5.0, N = 7.0, h = 11.0, unused = 0.0 }
        compartments { S, T, y, C, M, I_1 }
        infected { T, I_1, }
        time { τ }
        flows {
            let Λ = β * S;
            S -> T: Λ;
            T -> y: λ * T;
            y -> C: p * y;
            C -> M: N * C;
            M -> I_1: h * τ;
        }
    }
}

epiode::model! {
    /// The words that the traits and the macro use.
    struct Words {
        parameters { parameter = 2.0, index = 3.0, default = 5.0, flows = 7.0, value = 1.0, t = 1.0 }
        compartments { state, cx, dydt, model, infected, }
        infected { infected }
        time { time }
        flows {
            let flow = parameter * state;
            let flow = flow * value * t;
            state -> cx: flow;
            cx -> dydt: index * cx;
            dydt -> model: default * dydt;
            model -> infected: flows * time;
        }
    }
}

/// A caller whose own items hide the prelude's and share the macro's type names.
mod crowded {
    #![allow(dead_code)]
    struct Option;
    struct Result;
    struct Model;
    struct Names;
    struct Context;
    struct Compartment;
    trait Default {}

    epiode::model! {
        pub(super) struct C {
            parameters { r#in = 2.0 }
            compartments { r#type, R }
            flows { r#type -> R: r#in * r#type; }
        }
    }
}

#[test]
fn letters_of_any_case_or_script() {
    let model = Letters::default();
    assert_eq!(slopes(&model, 2.0, [1.0; 6]), [-2.0, -1.0, -2.0, -2.0, -15.0, 22.0]);
    assert_eq!(slopes(&model, 2.0, [S; 6])[0], -200.0);
    assert!(model.compartment_names().iter().eq(["S", "T", "y", "C", "M", "I_1"]));
    assert_eq!(model.with_parameter("λ", 9.0).unwrap().λ, 9.0);
    assert_eq!((0..6).filter(|&i| model.is_infected(i)).collect::<Vec<_>>(), [1, 5]);
    assert_eq!(flows_of(&model)[1].label, "λ * T");
}

#[test]
fn words_of_the_library() {
    assert_eq!(slopes(&Words::default(), 2.0, [1.0; 5]), [-2.0, -1.0, -2.0, -9.0, 14.0]);
}

#[test]
fn a_crowded_scope() {
    assert_eq!(slopes(&crowded::C::default(), 0.0, [1.0, 0.0]), [-2.0, 2.0]);
}

#[test]
fn an_unknown_name_lists_the_known() {
    let message = Letters::default().with_parameter("beta", 1.0).unwrap_err().to_string();
    assert!(message.contains("`beta`") && message.contains("β, λ, p"), "{message}");
}
