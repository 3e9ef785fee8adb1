//! Other studies, damaged files and senseless arguments.

use epiode::error::ClusterError;
use epiode::methods::Heun;
use epiode::{Error, Result};
use proptest::prelude::*;

use crate::common::{count, number, seeded};
use crate::*;

epiode::model! {
    /// The same names and parameters, in another formula.
    struct Crowded {
        parameters { gamma = 0.1 }
        compartments { I, R }
        flows {
            I -> R: gamma * I * I / (I + R);
        }
    }
}

#[track_caller]
fn assert_foreign<T: std::fmt::Debug>(outcome: Result<T>, file: &str, word: &str) {
    let Err(Error::Cluster(ClusterError::OtherStudy { path, difference, .. })) = &outcome else {
        panic!("{outcome:?}")
    };
    assert!(path.ends_with(file) && difference.contains(word), "{outcome:?}");
}

#[test]
fn a_folder_serves_one_study() {
    let (folder, own) = (Folder::new(), runs(40));
    let path = &folder.0;
    study(&folder, &own).parts(2).solve().unwrap();
    let crowded = |index| (Crowded { gamma: run(index).0.gamma }, run(index).1);
    let others = [
        (study(&folder, &runs(41)), "runs"),
        (study(&folder, &Ensemble::new(0..40, (0.0, 2.0), run)), "span"),
        (Study::bands(path, &own, Heun.fixed(0.125), TIMES), "method"),
        (Study::bands(path, &own, Rk4.fixed(0.25), TIMES), "method"),
        (Study::bands(path, &own, method(), [0.25, 1.0]), "times"),
        (Study::bands_for(path, &own, method(), TIMES, ["I"]), "compartments"),
        (study(&folder, &Ensemble::new(0..40, SPAN, |index| run(39 - index))), "parameters"),
        (study(&folder, &Ensemble::new(0..40, SPAN, |index| (run(index).0, [99.0, 0.0]))), "start"),
        (Study::bands(path, &Ensemble::new(0..40, SPAN, crowded), method(), TIMES), "rates"),
    ];
    for (other, word) in others {
        assert_foreign(other.solve(), "plan", word);
        assert_foreign(other.merge(), "plan", word);
    }
    assert_eq!(folder.names(), ["0-20.part", "20-40.part", "plan"]);
}

#[test]
fn another_quantity_of_the_same_name_is_another_study() {
    let folder = Folder::new();
    let scaled =
        |scale| Study::bands_of(&folder.0, &runs(4), method(), TIMES, "x", move |y| scale * y[0]);
    scaled(1e-30).solve().unwrap();
    assert_foreign(scaled(1.001e-30).solve(), "plan", "results");
    assert_foreign(scaled(-1e-30).solve(), "plan", "results");
}

#[test]
fn a_change_to_one_run_among_thousands_is_found() {
    let folder = Folder::new();
    study(&folder, &runs(8000)).parts(2).solve().unwrap();
    let edited = Ensemble::new(0..8000, SPAN, |index| run(index + usize::from(index == 5001)));
    assert_foreign(study(&folder, &edited).merge(), "4000-8000.part", "parameters");
}

#[test]
fn parts_copied_in_are_refused() {
    let [folder, other, recut] = [(); 3].map(|()| Folder::new());
    let own = study(&folder, &runs(40)).parts(2);
    own.solve().unwrap();

    study(&recut, &runs(40)).parts(4).solve().unwrap();
    folder.write("10-20.part", recut.read("10-20.part"));
    assert!(
        matches!(own.merge(), Err(Error::Cluster(ClusterError::Overlap { runs, .. })) if runs == (10..20))
    );
    folder.remove("10-20.part");

    Study::bands(&other.0, &runs(40), Rk4.fixed(0.25), TIMES).parts(2).solve().unwrap();
    folder.write("0-20.part", other.read("0-20.part"));
    assert_foreign(own.solve(), "0-20.part", "settings");
    assert_foreign(own.merge(), "0-20.part", "settings");
}

#[test]
fn a_part_under_the_name_of_another_is_neither_skipped_nor_overwritten() {
    let folder = Folder::new();
    let own = study(&folder, &runs(40)).parts(2);
    own.solve().unwrap();
    fs::rename(folder.0.join("0-20.part"), folder.0.join("20-40.part")).unwrap();
    assert!(matches!(own.solve(), Err(Error::Cluster(ClusterError::Damaged { .. }))));
}

#[test]
fn senseless_studies_write_nothing() {
    let folder = Folder::new();
    for parts in [0, 100_001] {
        assert!(matches!(
            study(&folder, &runs(4)).parts(parts).solve(),
            Err(Error::InvalidArgument { .. })
        ));
    }
    assert!(matches!(study(&folder, &runs(0)).solve(), Err(Error::InvalidArgument { .. })));
    assert!(matches!(study(&folder, &runs(usize::MAX)).solve(), Err(Error::TooLarge { .. })));
    assert!(matches!(study(&folder, &runs(4)).merge(), Err(Error::Io { .. })));
    assert!(!folder.0.exists());
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn hostile_numbers_give_an_error_or_the_ensembles_bands(
        numbers in prop::array::uniform5(number(0.1..1.0)),
        first in count(0..9),
        length in 0..5_usize,
        parts in count(1..4),
    ) {
        let ([gamma, i, start, time, step], folder) = (numbers, Folder::new());
        let range = first..first.saturating_add(length);
        let runs = Ensemble::new(range, (-start, 1.0), |_| (Recovery { gamma }, [i, 0.0]));
        let method = Rk4.fixed(step).max_steps(100);
        let study = Study::bands(&folder.0, &runs, method, [time]).parts(parts);
        match (study.solve(), runs.bands(method, [time])) {
            (Ok(_), expected) => prop_assert_eq!(study.merge(), expected),
            (Err(_), expected) => prop_assert!(expected.is_err() || !(1..=100_000).contains(&parts)),
        }
    }

    #[test]
    fn a_changed_file_gives_an_error_that_names_it_or_the_same_bands(
        name in prop::sample::select(&["plan", "0-2.part"][..]),
        place in any::<prop::sample::Index>(),
        byte in prop::option::of(prop_oneof![any::<u8>(), b'0'..=b'9']),
    ) {
        let folder = crate::stored::format_1();
        let study = study(&folder, &runs(6));
        study.solve().unwrap();
        let (expected, mut bytes) = (study.merge().unwrap(), folder.read(name).into_bytes());
        let place = place.index(bytes.len());
        match byte {
            Some(byte) => bytes[place] = byte,
            None => bytes.truncate(place),
        }
        folder.write(name, bytes);
        match study.merge() {
            Ok(bands) => prop_assert_eq!(bands, expected),
            Err(error) => prop_assert!(error.to_string().contains(name), "{error}"),
        }
    }
}
