use epiode::Error;
use epiode::ensemble::Bands;
use epiode::error::BandsError;
use proptest::prelude::*;

use crate::{all, awkward_values, bands_of, seeded};

/// The documented bound on the error in one of `values`.
fn bound(value: f64, values: &[f64]) -> f64 {
    let sizes =
        || values.iter().filter(|&&v| v != 0.0 && (v > 0.0) == (value > 0.0)).map(|v| v.abs());
    let (least, greatest) = (sizes().fold(f64::MAX, f64::min), sizes().fold(0.0, f64::max));
    if value == 0.0 {
        0.0
    } else if value.abs() < 5e-10 * greatest {
        5e-10 * greatest
    } else {
        value.abs().max(f64::MIN_POSITIVE) * ((greatest / least).ln() / 1000.0).min(0.008)
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_quantile_is_within_the_stated_bound(values in awkward_values()) {
        let mut sorted: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
        // One more than a power of two, so that each probability falls exactly on a run.
        prop_assume!(sorted.len() > 1);
        sorted.truncate((1 << (sorted.len() - 1).ilog2()) + 1);
        let bands = bands_of(&sorted, all(&sorted));
        sorted.sort_by(f64::total_cmp);
        let last = sorted.len() - 1;
        for (rank, &exact) in sorted.iter().enumerate() {
            let found = bands.quantile("x", rank as f64 / last as f64).unwrap()[0];
            let allowed = if rank == 0 || rank == last { 0.0 } else { bound(exact, &sorted) };
            prop_assert!((found - exact).abs() <= allowed, "{found:e} for {exact:e}");
        }
    }

    #[test]
    fn any_numbers_give_an_error_or_finite_bands(
        time in proptest::num::f64::ANY,
        values in proptest::collection::vec(proptest::num::f64::ANY, 0..20),
        probability in prop_oneof![proptest::num::f64::ANY, 0.0..1.0],
    ) {
        prop_assert_eq!(Bands::new([time], ["x"]).is_ok(), time.is_finite());
        let mut bands = Bands::new([0.0], ["x"]).unwrap();
        for (run, &value) in values.iter().enumerate() {
            prop_assert_eq!(bands.insert(run, &[[value]]).is_ok(), value.is_finite());
        }
        for result in [bands.mean("x"), bands.quantile("x", probability)].into_iter().flatten() {
            prop_assert!(result[0].is_finite());
        }
    }
}

#[test]
fn quantiles_interpolate_between_runs() {
    let bands = bands_of(&[10.0, -2.0, 0.0], 0..3);
    assert_eq!(bands.quantile("x", 0.25).unwrap(), [-1.0]);
    assert_eq!(bands.quantile("x", 0.875).unwrap(), [7.5]);
}

#[test]
fn the_mean_loses_nothing_to_rounding_or_overflow() {
    // Summed one by one in floating point, every 1 would be lost beside 2⁵³.
    let mut values = vec![1.0; 1024];
    values[0] = 2_f64.powi(53) + 2.0;
    values[1] = 0.0;
    assert_eq!(bands_of(&values, all(&values)).mean("x").unwrap(), [2_f64.powi(43) + 1.0]);

    for (values, mean) in [
        ([f64::MAX, f64::MAX, 0.0, 0.0], f64::MAX / 2.0),
        ([5e-324, 1.5e-323, 0.0, 0.0], 5e-324),
        ([-3.0, 1.0, -0.5, 0.5], -0.5),
        ([0.1; 4], 0.1),
    ] {
        assert_eq!(bands_of(&values, 0..4).mean("x").unwrap(), [mean]);
    }
}

#[test]
fn failed_runs_are_counted_and_left_out() {
    let values = [1.0, f64::NAN, 3.0, f64::NAN];
    let bands = bands_of(&values, [3, 2, 1, 0]);
    assert_eq!((bands.runs_used(), bands.runs_failed(), bands.first_failure()), (2, 2, Some(1)));
    assert_eq!(bands.mean("x").unwrap(), [2.0]);
    let nothing = bands_of(&values, [1]).mean("x");
    assert!(matches!(nothing, Err(Error::Bands(BandsError::NoSuccess { failures: 1, .. }))));
}

#[test]
fn bad_input_is_refused_and_changes_nothing() {
    let mut bands = Bands::new([0.0, 1.0], ["s", "i"]).unwrap();
    bands.insert(0, &[[1.0, 2.0], [3.0, 4.0]]).unwrap();
    let before = bands.clone();
    assert!(matches!(bands.insert(1, &[[1.0, 2.0]]), Err(Error::WrongLength { .. })));
    assert!(matches!(bands.insert(1, &[[1.0], [2.0]]), Err(Error::WrongLength { .. })));
    assert!(bands.insert(1, &[[1.0, 2.0], [3.0, f64::INFINITY]]).is_err());
    assert!(bands.insert_failure(usize::MAX).is_err());
    assert_eq!(bands, before);

    assert_eq!(bands.mean("i").unwrap(), [2.0, 4.0]);
    assert!(matches!(bands.mean("r"), Err(Error::UnknownName { .. })));
    assert!(matches!(bands.quantile("i", 95.0), Err(Error::InvalidArgument { .. })));
    assert!(matches!(Bands::new(vec![0.0; 50_001], ["s", "i"]), Err(Error::TooLarge { .. })));
}
