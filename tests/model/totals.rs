//! Questions about several compartments together.

use std::f64::consts::SQRT_2;

use approx::assert_relative_eq;
use epiode::ensemble::Vectors;
use epiode::methods::Auto;
use epiode::{Ensemble, Error, Ivp, OdeSystem};

epiode::model! {
    /// From a = 1, b + c is (t + t²/2)·exp(−t), which is highest at t = √2.
    struct Stages {
        parameters { rate = 1.0 }
        compartments { a, b, c }
        flows {
            a -> b: rate * a;
            b -> c: rate * b;
            c -> _: rate * c;
        }
    }
}

const START: [f64; 3] = [1.0, 0.0, 0.0];

fn later_stages(t: f64) -> f64 {
    (t + 0.5 * t * t) * (-t).exp()
}

#[test]
fn a_total_has_values_a_peak_and_crossings() -> epiode::Result<()> {
    let model = Stages::default();
    let solution = Ivp::new(&model as &dyn OdeSystem, (0.0, 5.0), START).solve(Auto.adaptive())?;
    for (&time, value) in solution.times().iter().zip(solution.values(["b", "c"])?) {
        assert_relative_eq!(value, later_stages(time), max_relative = 1e-7);
    }
    let peak = solution.peak(vec![Stages::c, Stages::b])?;
    assert_relative_eq!(peak.time, SQRT_2, max_relative = 1e-6);
    assert_relative_eq!(peak.value, later_stages(SQRT_2), max_relative = 1e-7);
    let names = ["b", "c"].map(String::from);
    let reached = solution.crossing(&names[..], later_stages(0.5))?;
    assert_relative_eq!(reached.unwrap(), 0.5, max_relative = 1e-7);

    assert!(
        matches!(solution.peak([1, 2, 1]), Err(Error::RepeatedName { name, .. }) if name == "b")
    );
    assert!(matches!(solution.peak([1, 3]), Err(Error::IndexPastEnd { index: 3, .. })));
    assert!(matches!(solution.peak([0; 0]), Err(Error::InvalidArgument { .. })));
    Ok(())
}

#[test]
fn a_total_that_overflows_is_an_error() -> epiode::Result<()> {
    let still = Stages { rate: 0.0 };
    let solution =
        Ivp::new(&still as &dyn OdeSystem, (0.0, 1.0), [f64::MAX; 3]).solve(Auto.adaptive())?;
    assert!(matches!(solution.values([0, 1]), Err(Error::NotFinite { .. })));
    assert!(matches!(solution.peak([0, 1]), Err(Error::NotFinite { .. })));
    assert!(matches!(solution.crossing([0, 1], 1.0), Err(Error::NotFinite { .. })));
    Ok(())
}

#[test]
fn each_run_of_an_ensemble_has_the_peak_of_its_total() {
    let rate = |index: usize| 1.0 + index as f64 / 8.0;
    let ensemble = Ensemble::new(0..40, (0.0, 5.0), |index| (Stages { rate: rate(index) }, START));
    for vectors in Vectors::available() {
        let peaks = ensemble.clone().vectors(vectors).peaks(Auto.adaptive(), ["b", "c"]);
        for (index, peak) in peaks.into_iter().map(Result::unwrap).enumerate() {
            assert_relative_eq!(peak.time * rate(index), SQRT_2, max_relative = 1e-6);
            assert_relative_eq!(peak.value, later_stages(SQRT_2), max_relative = 1e-7);
        }
    }
}
