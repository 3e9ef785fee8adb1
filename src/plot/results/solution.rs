//! A solution's compartments over time.

use crate::error::Result;
use crate::plot::Chart;
use crate::scalar::Real;
use crate::solve::Solution;
use crate::system::{NameOrIndex, Names, State};

/// This gives about two samples for each pixel of an ordinary chart.
const SAMPLES_IN_SPAN: f64 = 1000.0;
/// Even a short step gets this many samples, since a zoomed or logarithmic axis may magnify it.
const SAMPLES_IN_STEP: usize = 8;

impl<Y: State> Solution<Y> {
    /// A line for each compartment against time, or with strata for its total. Needs the feature `plot`.
    ///
    /// The lines follow the dense output between steps, and are upright where an event makes the
    /// state jump. With `save_at` they join the saved points. Components that have no names are
    /// called `y0`, `y1` and so on.
    ///
    /// ```
    /// use epiode::{Ivp, methods::Tsit5, models::Sir};
    ///
    /// let solution = Ivp::new(&Sir::default(), (0.0, 160.0), Sir::INITIAL).solve(Tsit5.adaptive())?;
    /// let svg = solution.plot().x_label("Time (days)").y_label("People").to_svg()?;
    /// # Ok::<(), epiode::Error>(())
    /// ```
    pub fn plot(&self) -> Chart {
        self.chart(base_totals(&self.column_names()))
    }

    /// As [`plot`](Self::plot), for some compartments alone, or totals such as `I[elder]`.
    ///
    /// # Errors
    /// If there is no such compartment.
    pub fn plot_compartments(
        &self,
        compartments: impl IntoIterator<Item = impl NameOrIndex>,
    ) -> Result<Chart> {
        Ok(self.chart(self.column_names().choose_all(compartments)?))
    }

    /// Each line has a label, and the components that it adds up.
    fn chart(&self, lines: Vec<(String, Vec<usize>)>) -> Chart {
        let samples = self.samples();
        let value = |&(step, time): &(usize, Y::Real), component| match time == self.times()[step] {
            true => self.states()[step].as_ref()[component],
            false => self.value_in(step, component, time),
        };
        let y_label = if self.names().is_some() { "Size of compartment" } else { "Value" };
        let chart = Chart::new().x_label("Time").y_label(y_label);
        lines.into_iter().fold(chart, |chart, (label, members)| {
            let total = |sample| members.iter().map(|&k| value(sample, k).widen()).sum::<f64>();
            chart.line(
                label,
                samples.iter().map(|sample| sample.1.widen()),
                samples.iter().map(total),
            )
        })
    }

    /// The times to draw, each with the index of the last stored time at or before it.
    fn samples(&self) -> Vec<(usize, Y::Real)> {
        let times = self.times();
        let Some(&start) = times.first() else { return Vec::new() };
        let span = (self.final_time() - start).widen();
        let least = SAMPLES_IN_STEP.min(SAMPLES_IN_STEP * SAMPLES_IN_SPAN as usize / times.len());
        let is_dense = self.require_dense_output().is_ok();
        let mut samples = Vec::new();
        for (step, &time) in times.iter().enumerate() {
            samples.push((step, time));
            if let Some(&next) = times.get(step + 1).filter(|&&next| is_dense && next != time) {
                let length = (next - time).widen();
                let parts = least.max((SAMPLES_IN_SPAN * (length / span)).ceil() as usize);
                let inside = |part| time + Y::Real::of(length * (part as f64 / parts as f64));
                samples.extend((1..parts).map(|part| (step, inside(part))));
            }
        }
        samples
    }
}

/// The label and the members of each compartment, or with strata of its total.
pub(super) fn base_totals(names: &Names) -> Vec<(String, Vec<usize>)> {
    let (labels, strata) = match names.axes() {
        Some(axes) => (axes.bases().to_vec(), axes.stratum_count()),
        None => (names.iter().map(str::to_owned).collect(), 1),
    };
    let members = (0..).map(|base| (base * strata..(base + 1) * strata).collect());
    labels.into_iter().zip(members).collect()
}
