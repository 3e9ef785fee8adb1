//! An optimal control, and the epidemic under it.

use crate::control::Plan;
use crate::plot::Chart;
use crate::system::Names;

impl Plan {
    /// A line for each control against time. Needs the feature `plot`.
    pub fn plot(&self) -> Chart {
        lines(self.times(), self.control_names(), self.controls()).y_label("Control")
    }

    /// A line for each compartment against time, under the controls. Needs the feature `plot`.
    pub fn plot_states(&self) -> Chart {
        lines(self.times(), self.compartment_names(), self.states()).y_label("Size of compartment")
    }
}

fn lines(times: &[f64], names: &Names, rows: &[Vec<f64>]) -> Chart {
    names.iter().enumerate().fold(Chart::new().x_label("Time"), |chart, (column, name)| {
        chart.line(name, times, rows.iter().map(|row| row[column]))
    })
}
