//! Data, and the model that was fitted to them.

use crate::error::Result;
use crate::fit::{Fitted, FittedCurve, FittedSeries};
use crate::plot::{Chart, Colour, Curve};
use crate::system::NameOrIndex;

impl<M, Y> Fitted<'_, M, Y> {
    /// The data of a series, given by name or index, with the fitted curve, its 95% confidence band,
    /// and the 95% prediction band for new data. Needs the feature `plot`.
    ///
    /// # Errors
    /// As for [`curve`](Self::curve).
    pub fn plot(&self, series: impl NameOrIndex) -> Result<Chart> {
        let series = self.position(series)?;
        let curve = self.curve(series, 0.95)?;
        Ok(chart(&self.series()[series], &curve))
    }
}

fn chart(series: &FittedSeries, curve: &FittedCurve) -> Chart {
    let (times, confidence, prediction) = (curve.times(), curve.confidence(), curve.prediction());
    Chart::new()
        .x_label("Time")
        .y_label(series.name())
        .line("Fit", times, curve.fitted())
        .band("95% confidence", times, confidence.0, confidence.1)
        .band("95% prediction", times, prediction.0, prediction.1)
        .curve(Curve::points("Data", series.times(), series.observed()).colour(Colour::Black))
}
