//! The spread of an ensemble over time.

use crate::ensemble::Bands;
use crate::error::Result;
use crate::plot::Chart;
use crate::system::NameOrIndex;

impl Bands {
    /// A compartment's median against time, in bands that hold the middle 50% and 95% of the runs.
    /// The title counts the runs, and any that failed. Needs the feature `plot`.
    ///
    /// # Errors
    /// If there is no such compartment, or no run succeeded.
    pub fn plot(&self, compartment: impl NameOrIndex) -> Result<Chart> {
        let index = self.names().choose(compartment)?;
        let (times, quantile) = (self.times(), |probability| self.quantile(index, probability));
        Ok(Chart::new()
            .title(super::count_of_runs(self.runs_used(), self.runs_failed()))
            .x_label("Time")
            .y_label(&self.names()[index])
            .line("Median", times, quantile(0.5)?)
            .band("Middle 50%", times, quantile(0.25)?, quantile(0.75)?)
            .band("Middle 95%", times, quantile(0.025)?, quantile(0.975)?))
    }
}
