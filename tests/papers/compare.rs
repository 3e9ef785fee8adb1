use approx::assert_relative_eq;
use epiode::Error;
use epiode::compare::*;
use proptest::prelude::*;

use crate::{any_number, seeded};

#[test]
fn differences_are_measured_three_ways() {
    let (values, reference) = ([1.0, 5.0, -2.0], [1.0, 2.0, 2.0]);
    assert_eq!(pointwise_errors(&values, &reference), Ok(vec![0.0, 3.0, 4.0]));
    assert_eq!(largest_error(&values, &reference), Ok(4.0));
    assert_eq!(step_weighted_norm(&values, &reference, 0.25), Ok(2.5));
    assert_eq!(largest_error(&[], &[]), Ok(0.0));
}

#[test]
fn the_norm_holds_where_squares_would_overflow_or_vanish() {
    for scale in [1e-200, 1e200] {
        let norm = step_weighted_norm(&[3.0 * scale, 4.0 * scale], &[0.0; 2], 1.0).unwrap();
        assert_relative_eq!(norm / scale, 5.0, max_relative = 1e-15);
    }
}

#[test]
fn the_order_is_the_slope_of_the_logarithms() {
    let steps = [0.4, 0.1, 0.03];
    let errors = steps.map(|step: f64| 7.0 * step.powi(3));
    assert_relative_eq!(observed_order(&steps, &errors).unwrap(), 3.0, max_relative = 1e-14);
}

#[test]
fn newtons_formula_recovers_a_polynomial() {
    let quartic = |t: f64| 2.0 * t.powi(4) - t.powi(3) + 0.5 * t - 3.0;
    let samples = [-1.0, -0.5, 0.0, 0.5, 1.0].map(quartic);
    for t in [-1.0, -0.8, 0.3, 1.0, 2.5] {
        let value = newton_forward(&samples, -1.0, 0.5, t).unwrap();
        assert_relative_eq!(value, quartic(t), epsilon = 1e-13);
    }
    assert_eq!(newton_forward(&[4.0], 0.0, 1.0, 9.0), Ok(4.0));
}

#[test]
fn senseless_input_is_refused() {
    assert!(matches!(largest_error(&[1.0], &[]), Err(Error::WrongLength { .. })));
    assert!(matches!(newton_forward(&[0.0; 65], 0.0, 1.0, 0.0), Err(Error::TooLarge { .. })));
    for (outcome, name) in [
        (largest_error(&[f64::NAN, 1.0], &[0.0, 0.0]), "a value"),
        (step_weighted_norm(&[1.0], &[2.0], 0.0), "step"),
        (observed_order(&[0.1, 0.1], &[1.0, 2.0]), "the number of different steps"),
        (observed_order(&[0.1, 0.2], &[0.0, 2.0]), "an error"),
        (newton_forward(&[], 0.0, 1.0, 0.0), "the number of samples"),
    ] {
        assert!(
            matches!(outcome, Err(Error::InvalidArgument { argument, .. }) if argument == name)
        );
    }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_numbers_give_an_error_or_a_finite_result(
        pairs in prop::collection::vec((any_number(), any_number()), 0..5),
        [start, step, time] in [any_number(), any_number(), any_number()],
    ) {
        let (a, b): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        let results = [
            largest_error(&a, &b),
            step_weighted_norm(&a, &b, step),
            observed_order(&a, &b),
            newton_forward(&a, start, step, time),
        ];
        let pointwise = pointwise_errors(&a, &b).unwrap_or_default();
        prop_assert!(results.into_iter().flatten().chain(pointwise).all(f64::is_finite));
    }
}
