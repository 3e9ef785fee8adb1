//! Reading tables.
#![cfg(feature = "data")]

mod arbitrary;
mod bounds;
mod calendars;
#[path = "../common/mod.rs"]
mod common;
mod encodings;
mod faults;
mod layouts;
mod matrices;
mod numbers;
mod series;
mod soundness;
mod sums;
mod times;
mod wide;
#[cfg(feature = "xlsx")]
mod workbooks;

use epiode::data::Table;
use epiode::{Result, Series};

#[track_caller]
fn table(file: &str) -> Table {
    Table::parse(file).unwrap()
}

#[track_caller]
fn assert_points(series: &Series, times: &[f64], values: &[f64], gaps: &[f64]) {
    assert_eq!((series.times(), series.values(), series.gaps()), (times, values, gaps));
}

/// The columns `day` and `cases` of a file.
fn cases(file: impl AsRef<[u8]>) -> Result<Series> {
    Table::parse(file)?.series("day", "cases")
}

/// Asserts that a file holds 3, 8 and 26 cases on days 1, 2 and 3.
#[track_caller]
fn assert_clean(file: impl AsRef<[u8]>) {
    let text = String::from_utf8_lossy(file.as_ref()).into_owned();
    let series = cases(file).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    assert_eq!(series.times(), [1.0, 2.0, 3.0], "{text:?}");
    assert_eq!(series.values(), [3.0, 8.0, 26.0], "{text:?}");
    assert_eq!(series.gaps(), [], "{text:?}");
}

/// Asserts that a call failed with a message that holds each of `parts`.
#[track_caller]
fn assert_says<T: std::fmt::Debug>(outcome: Result<T>, parts: &[&str]) {
    let message = outcome.expect_err(&format!("an error with {parts:?}")).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks {parts:?}");
}
