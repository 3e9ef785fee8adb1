//! A posterior's results as tables.

use super::fit::columns;
use super::{Cell, Csv};
use crate::error::Result;
use crate::fit::{LeaveOneOut, Posterior, PosteriorCurve};

impl<M, Y> Posterior<'_, M, Y> {
    /// A row for each draw, as R's package posterior lays them out: the columns `.chain`,
    /// `.iteration` and `.draw`, which count from 1, then one for each unknown, and `divergent__`
    /// unless the draws are from the priors. Needs the feature `data` or `plot`.
    pub fn to_csv(&self) -> Csv {
        let diverged = self.record.run.as_ref().map(|run| &run.diverged);
        let names = [".chain", ".iteration", ".draw"].into_iter().chain(self.names().iter());
        let mut csv = Csv::new(names.chain(diverged.map(|_| "divergent__")));
        let chains = self.record.columns[0].chains().enumerate();
        let places = chains.flat_map(|(chain, own)| (0..own.len()).map(move |step| (chain, step)));
        for (draw, (chain, step)) in places.enumerate() {
            // As numbers these would be written with a point, and not read as integers.
            for count in [chain, step, draw] {
                csv.push(Cell::Text(&(count + 1).to_string()));
            }
            self.record.columns.iter().for_each(|column| csv.push(Cell::Number(column[draw])));
            if let Some(diverged) = diverged {
                csv.push(Cell::Text(if diverged[draw] { "1" } else { "0" }));
            }
        }
        csv
    }

    /// A row for each unknown, with the columns `name`, `mean`, `standard deviation`, `lower`,
    /// `upper`, `R-hat`, `bulk ESS` and `tail ESS`. Needs the feature `data` or `plot`.
    ///
    /// # Errors
    /// If `level` is not a probability.
    pub fn summary_csv(&self, level: f64) -> Result<Csv> {
        let header = ["name", "mean", "standard deviation", "lower", "upper"];
        let mut csv = Csv::new(header.into_iter().chain(["R-hat", "bulk ESS", "tail ESS"]));
        for (name, draws) in self.names().iter().zip(&self.record.columns) {
            let (lower, upper) = draws.interval(level)?.into_inner();
            let estimates = [draws.mean(), draws.standard_deviation(), lower, upper];
            let checks = [draws.r_hat(), draws.effective_size(), draws.tail_effective_size()];
            let numbers = estimates.into_iter().chain(checks).map(Cell::Number);
            csv.push_row([Cell::Text(name)].into_iter().chain(numbers))?;
        }
        Ok(csv)
    }
}

impl PosteriorCurve {
    /// A row for each time, with the columns `time`, `median`, `credible lower`, `credible upper`,
    /// `prediction lower` and `prediction upper`, and `trials` if there are any. Needs the feature
    /// `data` or `plot`.
    pub fn to_csv(&self) -> Csv {
        let (credible, prediction) = (self.credible(), self.prediction());
        columns(&[
            ("time", Some(self.times())),
            ("median", Some(self.median())),
            ("credible lower", Some(credible.0)),
            ("credible upper", Some(credible.1)),
            ("prediction lower", Some(prediction.0)),
            ("prediction upper", Some(prediction.1)),
            ("trials", self.trials()),
        ])
    }
}

impl LeaveOneOut {
    /// A row for each value, with the columns `series`, `time`, `value`, `elpd` and `Pareto k`.
    /// Needs the feature `data` or `plot`.
    pub fn to_csv(&self) -> Csv {
        let mut csv = Csv::new(["series", "time", "value", "elpd", "Pareto k"]);
        for point in self.points() {
            csv.push(Cell::Text(&point.series));
            for number in [point.time, point.value, point.elpd, point.pareto_k] {
                csv.push(Cell::Number(number));
            }
        }
        csv
    }
}
