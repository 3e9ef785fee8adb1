use epiode::ensemble::Bands;
use epiode::error::BandsError;
use proptest::prelude::*;

use crate::{all, awkward_values, bands_of, seeded};

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_order_or_split_changes_a_bit(values in awkward_values(), parts in 1..6_usize) {
        let whole = bands_of(&values, all(&values));
        let mut order: Vec<usize> = all(&values).collect();
        order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
        prop_assert_eq!(&bands_of(&values, order.iter().copied()), &whole);
        prop_assert_eq!(&bands_of(&values, order.iter().copied().rev()), &whole);

        let dealt = (0..parts).rev().map(|part| bands_of(&values, all(&values).skip(part).step_by(parts)));
        prop_assert_eq!(&Bands::from_parts(all(&values), dealt).unwrap(), &whole);
        let by_size = order.chunks(order.len().div_ceil(parts)).map(|runs| bands_of(&values, runs.iter().copied()));
        prop_assert_eq!(&Bands::from_parts(all(&values), by_size).unwrap(), &whole);
    }
}

#[test]
fn missing_doubled_and_stray_runs_are_named() {
    let values = [1.0; 40];
    for (parts, error) in [
        (vec![], BandsError::Missing(10..30)),
        (vec![15..20, 20..30], BandsError::Missing(10..15)),
        (vec![10..15, 20..30], BandsError::Missing(15..20)),
        (vec![10..15, 15..20], BandsError::Missing(20..30)),
        (vec![10..20, 20..30, 10..20], BandsError::Doubled(10..20)),
        (vec![10..21, 20..30], BandsError::Doubled(20..21)),
        (vec![5..20, 20..30], BandsError::Unexpected(5..10)),
        (vec![10..30, 35..40], BandsError::Unexpected(35..40)),
    ] {
        let parts = parts.into_iter().map(|runs| bands_of(&values, runs));
        assert_eq!(Bands::from_parts(10..30, parts), Err(error.into()));
    }
}

#[test]
fn a_refused_merge_changes_nothing() {
    let values = [1.0, 2.0, 3.0, 4.0];
    let mut bands = bands_of(&values, [2, 3]);
    let before = bands.clone();
    for (other, error) in [
        (bands_of(&values, [0, 3]), BandsError::Doubled(3..4)),
        (Bands::new([1.0], ["x"]).unwrap(), BandsError::DifferentTimes),
        (Bands::new([0.0], ["y"]).unwrap(), BandsError::DifferentCompartments),
    ] {
        assert_eq!(bands.merge(&other), Err(error.into()));
    }
    assert_eq!(bands.insert(2, &[[1.0]]), Err(BandsError::Doubled(2..3).into()));
    assert_eq!(bands, before);
}
