//! Every number in the steps that the paper works by hand, with N fixed at 107,385.

use std::array;

use epiode::OdeSystem;
use epiode::models::{Sia, SiaFixedTotal};

use super::SYMBOLS;
use crate::report::Report;

const INCIDENCE: &str = "The first incidence is taken as about 40.08 where it is 40.0899, and the small \
                         difference carries on.";
const ARITHMETIC: &str = "It inherits the difference in the first incidence, and some rounding.";
const FROM_START: &str = "The second slope is added to the start, not to the first step's result.";
const COPIED: &str = "The value for I is printed here; the next line uses −1132.5952.";
const THIRD_STAGE: &str = "The third stage is taken from the second stage's state, not the start.";
const LAST_STAGE: &str = "The last stage is taken half a step on from the third stage's state, \
                          not a whole step on from the start.";
const LAST_DIGIT: &str = "Right but for its last digit, though not the slope at the printed state.";
const STAGES: &str = "It inherits the differences in the third and last stages.";

pub fn check(report: &mut Report, model: &SiaFixedTotal, euler: &[[f64; 3]], rk4: &[[f64; 3]]) {
    // A model's right-hand side can be called directly, here to rebuild RK4's stages.
    let slope = |state: [f64; 3]| {
        let mut slope = [0.0; 3];
        model.rhs(0.0, &state, &mut slope);
        slope
    };
    let along = |slope: [f64; 3], h: f64| array::from_fn(|k| Sia::INITIAL[k] + h * slope[k]);
    let k1 = slope(Sia::INITIAL);
    let k2 = slope(along(k1, 0.5));
    let k3 = slope(along(k2, 0.5));
    let k4 = slope(along(k3, 1.0));

    let mut row =
        |name: &str, computed: [f64; 3], printed: [&str; 3], reasons: [&'static str; 3]| {
            for (k, symbol) in SYMBOLS.into_iter().enumerate() {
                let quantity = format!("{name}: {symbol}");
                report.check(&quantity, printed[k], computed[k]).if_it_differs(reasons[k]);
            }
        };
    row("Euler slope 1", k1, ["-1141.07", "7.3198", "12.62"], [INCIDENCE; 3]);
    row("Euler step 1", euler[1], ["105591.93", "511.3198", "160.62"], [INCIDENCE; 3]);
    row("Euler slope 2", slope(euler[1]), ["-1124.1137", "6.9999", "11.9133"], [ARITHMETIC; 3]);
    let reasons = [ARITHMETIC, FROM_START, FROM_START];
    row("Euler step 2", euler[2], ["104467.8163", "510.999", "159.9133"], reasons);

    row("RK4 k1", k1, ["-1141.07", "7.31", "12.62"], [INCIDENCE; 3]);
    row("RK4 state for k2", along(k1, 0.5), ["106162.47", "507.655", "154.31"], [INCIDENCE; 3]);
    row("RK4 k2", k2, ["7.1672", "7.1672", "12.266"], [COPIED, INCIDENCE, INCIDENCE]);
    row("RK4 state for k3", along(k2, 0.5), ["105596.172", "511.239", "160.443"], [THIRD_STAGE; 3]);
    row("RK4 k3", k3, ["-1124.1738", "7.0028", "11.924"], [THIRD_STAGE; 3]);
    row(
        "RK4 state for k4",
        along(k3, 1.0),
        ["105034.0851", "514.7404", "166.405"],
        [LAST_STAGE; 3],
    );
    row("RK4 k4", k4, ["-1124.2343", "6.8373", "11.593"], [LAST_DIGIT, LAST_STAGE, LAST_STAGE]);
    row("RK4 step 1", rk4[1], ["105603.193", "511.081", "160.099"], [STAGES; 3]);
    report.check("RK4 k2 as used: S", "-1132.5952", k2[0]).if_it_differs(INCIDENCE);
}
