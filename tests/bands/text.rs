use epiode::Error;
use epiode::ensemble::Bands;
use epiode::error::BandsError;
use proptest::prelude::*;

use crate::{all, awkward_values, bands_of, seeded};

/// Runs 0 to 4 gave −2, 0, a failure, 1 and 1.5. Worked out from the description of the format.
const FORMAT_1: &str = include_str!("format_1.txt");

fn sample() -> Bands {
    bands_of(&[-2.0, 0.0, f64::NAN, 1.0, 1.5], 0..5)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn text_carries_bands_exactly(values in awkward_values()) {
        let bands = bands_of(&values, all(&values).filter(|run| run % 7 != 3));
        prop_assert_eq!(bands.to_string().parse(), Ok(bands));
    }

    #[test]
    fn any_names_survive(names in proptest::collection::vec(any::<String>(), 0..4)) {
        let bands = Bands::new([-0.1, 1e300], names).unwrap();
        prop_assert_eq!(bands.to_string().parse(), Ok(bands));
    }
}

#[test]
fn the_format_stays_as_described() {
    assert_eq!(FORMAT_1.parse(), Ok(sample()));
    assert!(sample().to_string().lines().eq(FORMAT_1.lines()));
}

#[test]
fn line_ends_spacing_and_a_byte_order_mark_do_not_matter() {
    let text = sample().to_string();
    for resaved in [
        text.replace('\n', "\r\n"),
        text.replace('\n', " \n\n"),
        text.replace(' ', "\t"),
        text.trim_end().to_owned(),
        format!("\u{feff}{text}"),
    ] {
        assert_eq!(resaved.parse(), Ok(sample()));
    }
}

#[test]
fn every_cut_and_every_changed_character_is_refused() {
    let text = sample().to_string();
    for position in 0..text.trim_end().len() {
        assert!(text[..position].parse::<Bands>().is_err());
        for replacement in ["", "0", "9", "-", "é", "99999999999999999999"] {
            let changed = [&text[..position], replacement, &text[position + 1..]].concat();
            assert!(changed == text || changed.parse::<Bands>().is_err(), "{changed}");
        }
    }
}

#[test]
fn errors_give_the_line_or_the_version() {
    let text = sample().to_string();
    let line_of = |text: String| match text.parse::<Bands>() {
        Err(Error::Bands(BandsError::Malformed { line, .. })) => line,
        other => panic!("{other:?}"),
    };
    assert_eq!(line_of("time,cases\n".into()), 1);
    assert_eq!(line_of(text.replace("0..5", "0..5 4..6")), 4);
    assert_eq!(line_of(text.replace("zeros 1", "zeros 2")), 8);
    assert_eq!(line_of(text.replace("'x'", "'y'")), 9);
    assert_eq!(line_of(text.repeat(2)), 10);
    let newer = text.replace("bands 1", "bands 2").parse::<Bands>();
    assert_eq!(newer, Err(BandsError::Version(2).into()));
}
