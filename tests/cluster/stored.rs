//! Files that earlier programs wrote. The samples never change.

use epiode::Error;
use epiode::error::ClusterError;

use crate::*;

const FORMAT_1: [(&str, &str); 3] = [
    ("plan", include_str!("format_1/plan")),
    ("0-2.part", include_str!("format_1/0-2.part")),
    ("4-6.part", include_str!("format_1/4-6.part")),
];

/// Six runs, of which the middle two are missing.
pub fn format_1() -> Folder {
    let folder = Folder::new();
    FORMAT_1.iter().for_each(|(name, text)| folder.write(name, text));
    folder
}

#[test]
fn a_study_in_format_1_is_taken_up_and_merged() {
    let windows = Folder::new();
    for (name, text) in FORMAT_1 {
        windows.write(
            name,
            format!("\u{feff}{}\r\n", text.replace("\r\n", "\n").replace('\n', "\r\n")),
        );
    }
    windows.write("._0-2.part", [0, 5, 22, 7]);
    for folder in [format_1(), windows] {
        let study = study(&folder, &runs(6));
        assert_eq!(study.solve(), Ok(2));
        let exact = (0..6).map(|index| 100.0 * (-run(index).0.gamma).exp()).sum::<f64>() / 6.0;
        assert!((study.merge().unwrap().mean("I").unwrap()[1] - exact).abs() < 1e-8);
    }
}

#[test]
fn a_later_format_is_refused_by_its_number() {
    for (name, text) in FORMAT_1 {
        let folder = format_1();
        folder.write(name, text.replacen(" 1", " 7", 1));
        let outcome = study(&folder, &runs(6)).solve();
        assert!(matches!(outcome, Err(Error::Cluster(ClusterError::Version { version: 7, .. }))));
    }
}

#[test]
fn plain_parts_merge_and_are_completed_if_the_user_vouches_for_them() {
    let folder = Folder::new();
    for range in [0..13, 27..40] {
        let name = format!("{}-{}.part", range.start, range.end);
        folder.write(&name, bands(&Ensemble::new(range, SPAN, run)).to_string());
    }
    let outcome = study(&folder, &runs(40)).solve();
    assert!(matches!(outcome, Err(Error::Cluster(ClusterError::PlainPart { .. }))));

    let faster = Ensemble::new(0..40, SPAN, |index| run(index + 1));
    let others = [
        study(&folder, &faster),
        study(&folder, &runs(30)),
        Study::bands(&folder.0, &runs(40), method(), [1.0]),
    ];
    for other in others {
        let outcome = other.accept_plain_parts().solve();
        assert!(matches!(outcome, Err(Error::Cluster(ClusterError::OtherStudy { .. }))));
    }
    let study = study(&folder, &runs(40)).parts(4).accept_plain_parts();
    assert_eq!(study.solve(), Ok(14));
    assert_eq!(study.merge(), Ok(bands(&runs(40))));
}
