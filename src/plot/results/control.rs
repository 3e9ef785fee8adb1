//! An optimal control, and the epidemic under it.

use crate::control::Plan;
use crate::error::Result;
use crate::plot::Chart;
use crate::system::{NameOrIndex, Names};

impl Plan {
    /// A line for each control against time. Needs the feature `plot`.
    pub fn plot(&self) -> Chart {
        let names = self.control_names();
        let label = if names.len() == 1 { &names[0] } else { "Control" };
        lines(self.times(), names, self.controls(), 0..names.len()).y_label(label)
    }

    /// A line for each of some compartments against time, under the controls. Needs the feature
    /// `plot`.
    ///
    /// # Errors
    /// If there is no such compartment.
    pub fn plot_compartments(
        &self,
        compartments: impl IntoIterator<Item = impl NameOrIndex>,
    ) -> Result<Chart> {
        let names = self.compartment_names();
        let columns = names.choose_all(compartments)?;
        Ok(lines(self.times(), names, self.states(), columns).y_label("Size of compartment"))
    }
}

fn lines(
    times: &[f64],
    names: &Names,
    rows: &[Vec<f64>],
    columns: impl IntoIterator<Item = usize>,
) -> Chart {
    columns.into_iter().fold(Chart::new().x_label("Time"), |chart, column| {
        chart.line(&names[column], times, rows.iter().map(|row| row[column]))
    })
}
