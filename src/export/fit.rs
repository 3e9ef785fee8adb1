//! A fit's results as tables.

use super::{Cell, Csv};
use crate::error::Result;
use crate::fit::{Bound, Fitted, FittedCurve, FittedSeries, Identifiability, Interval, Profile};

impl<M, Y> Fitted<'_, M, Y> {
    /// A row for each estimate, with the columns `name`, `estimate`, `standard error`, `lower`,
    /// `upper`, `interval`, `identifiability` and `bound`. Needs the feature `data` or `plot`.
    ///
    /// The intervals are the summary's, at `level`. The column `interval` says how each was found,
    /// or why it was not.
    ///
    /// # Errors
    /// If `level` is not a probability.
    pub fn to_csv(&self, level: f64) -> Result<Csv> {
        let mut csv = Csv::new([
            "name",
            "estimate",
            "standard error",
            "lower",
            "upper",
            "interval",
            "identifiability",
            "bound",
        ]);
        for (estimate, interval) in self.estimates().iter().zip(self.intervals(level)?) {
            let (range, method) = match interval {
                Interval::Profile(range) => (range, "profile".to_owned()),
                Interval::Approximate(range) => (range, "standard error".to_owned()),
                Interval::NotDetermined => (f64::NAN..=f64::NAN, "not determined".to_owned()),
                Interval::NotFound(error) => (f64::NAN..=f64::NAN, error.to_string()),
            };
            let identifiability = match &estimate.identifiability {
                Identifiability::Determined => "determined".to_owned(),
                Identifiability::NoEffect => "no effect".to_owned(),
                Identifiability::ConfoundedWith(names) => {
                    format!("confounded with {}", names.join(", "))
                }
                Identifiability::Weak => "weak".to_owned(),
                Identifiability::Rival(value) => format!("rival at {value:?}"),
                Identifiability::Unfinished => "search unfinished".to_owned(),
            };
            let bound = estimate.on_bound.map_or("", |bound| match bound {
                Bound::Lower => "lower",
                Bound::Upper => "upper",
            });
            let error = estimate.standard_error.unwrap_or(f64::NAN);
            let numbers = [estimate.value, error, *range.start(), *range.end()].map(Cell::Number);
            let words = [&method[..], &identifiability[..], bound].map(Cell::Text);
            csv.push_row([Cell::Text(&estimate.name)].into_iter().chain(numbers).chain(words))?;
        }
        Ok(csv)
    }
}

impl FittedSeries {
    /// A row for each value, with the columns `time`, `observed`, `fitted`, `residual` and
    /// `standardised residual`, and `trials` or `limit` if there are any. Needs the feature `data`
    /// or `plot`.
    pub fn to_csv(&self) -> Csv {
        let limits: Vec<f64> =
            self.limits().iter().map(|limit| limit.unwrap_or(f64::NAN)).collect();
        columns(&[
            ("time", Some(self.times())),
            ("observed", Some(self.observed())),
            ("fitted", Some(self.fitted())),
            ("residual", Some(self.residuals())),
            ("standardised residual", Some(self.standardised_residuals())),
            ("trials", self.trials()),
            ("limit", self.limits().iter().any(Option::is_some).then_some(&limits[..])),
        ])
    }
}

impl FittedCurve {
    /// A row for each time, with the columns `time`, `fitted`, `confidence lower`, `confidence
    /// upper`, `prediction lower` and `prediction upper`, and `trials` if there are any. Needs the
    /// feature `data` or `plot`.
    pub fn to_csv(&self) -> Csv {
        columns(&[
            ("time", Some(self.times())),
            ("fitted", Some(self.fitted())),
            ("confidence lower", Some(self.confidence().0)),
            ("confidence upper", Some(self.confidence().1)),
            ("prediction lower", Some(self.prediction().0)),
            ("prediction upper", Some(self.prediction().1)),
            ("trials", self.trials()),
        ])
    }
}

impl Profile {
    /// A row for each value, with a column of the estimate's name and the column `log-likelihood`,
    /// or with priors `log-posterior`. Needs the feature `data` or `plot`.
    pub fn to_csv(&self) -> Csv {
        columns(&[
            (self.name(), Some(self.values())),
            (
                if self.has_priors { "log-posterior" } else { "log-likelihood" },
                Some(self.log_likelihoods()),
            ),
        ])
    }
}

/// A table of those columns that are present, which are all of one length.
pub(super) fn columns(columns: &[(&str, Option<&[f64]>)]) -> Csv {
    let present = || columns.iter().filter_map(|&(name, values)| Some((name, values?)));
    let mut csv = Csv::new(present().map(|(name, _)| name));
    for row in 0..present().next().map_or(0, |(_, values)| values.len()) {
        present().for_each(|(_, values)| csv.push(Cell::Number(values[row])));
    }
    csv
}
