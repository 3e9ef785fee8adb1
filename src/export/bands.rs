//! An ensemble's bands as a table.

use super::{Cell, Csv};
use crate::bands::Bands;
use crate::compartmental::Model;
use crate::error::Result;
use crate::support::arguments::{Reals, listed};

impl Bands {
    /// A row for each compartment at each time, with the columns `compartment`, `time`, `mean`,
    /// and one such as `q0.025` for the quantile at each of `probabilities`. Needs the feature
    /// `data` or `plot`.
    ///
    /// This is for reading. To keep or merge the bands themselves, use `to_string`.
    ///
    /// # Errors
    /// As for [`quantile`](Self::quantile).
    pub fn to_csv(&self, probabilities: impl Reals) -> Result<Csv> {
        self.table(&[], |name| Ok(vec![name]), &listed(probabilities))
    }

    /// The same with a column for each axis of the `model`'s [strata](crate::strata), after
    /// `compartment`. A total has an empty cell under each axis that it sums over.
    ///
    /// # Errors
    /// As for [`quantile`](Self::quantile); or if one of the names is not the model's.
    pub fn to_tidy_csv(&self, model: &impl Model, probabilities: impl Reals) -> Result<Csv> {
        let names = model.compartment_names();
        let Some(axes) = names.axes() else {
            self.names().iter().try_for_each(|name| names.choose(name).map(drop))?;
            return self.to_csv(probabilities);
        };
        let headings: Vec<_> = axes.axes().iter().map(|axis| axis.name.as_str()).collect();
        self.table(&headings, |name| Ok(axes.parts(&axes.pattern(name)?)), &listed(probabilities))
    }

    /// `labels` gives a name's cells under `compartment` and the `axes`.
    fn table<'a>(
        &'a self,
        axes: &[&str],
        labels: impl Fn(&'a str) -> Result<Vec<&'a str>>,
        probabilities: &[f64],
    ) -> Result<Csv> {
        let quantiles = probabilities.iter().map(|probability| format!("q{probability}"));
        let headings = [&["compartment"], axes, &["time", "mean"]].concat();
        let mut csv = Csv::new(headings.into_iter().map(String::from).chain(quantiles));
        for (index, name) in self.names().iter().enumerate() {
            let labels = labels(name)?;
            let mut columns = vec![self.times().to_vec(), self.mean(index)?];
            for &probability in probabilities {
                columns.push(self.quantile(index, probability)?);
            }
            for row in 0..self.times().len() {
                labels.iter().for_each(|label| csv.push(Cell::Text(label)));
                columns.iter().for_each(|column| csv.push(Cell::Number(column[row])));
            }
        }
        Ok(csv)
    }
}
