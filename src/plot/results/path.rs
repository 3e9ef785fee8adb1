//! Runs by chance over time, alone or many together.

use super::solution::base_totals;
use crate::error::Result;
use crate::plot::Chart;
use crate::stochastic::Path;
use crate::system::{NameOrIndex, State, Total, total_of};

impl<Y: State<Real = f64>> Path<Y> {
    /// A stepped line for each compartment against time, or with strata for its total. Needs the
    /// feature `plot`.
    pub fn plot(&self) -> Chart {
        self.chart(base_totals(self.names()))
    }

    /// As [`plot`](Self::plot), for some compartments alone, or totals such as `I[elder]`.
    ///
    /// # Errors
    /// If there is no such compartment.
    pub fn plot_compartments(
        &self,
        compartments: impl IntoIterator<Item = impl NameOrIndex>,
    ) -> Result<Chart> {
        Ok(self.chart(self.names().choose_all(compartments)?))
    }

    fn chart(&self, lines: Vec<(String, Vec<usize>)>) -> Chart {
        let chart = Chart::new().x_label("Time").y_label("Size of compartment");
        lines.into_iter().fold(chart, |chart, (label, members)| {
            let (x, y) = self.stairs(&members);
            chart.line(label, x, y)
        })
    }

    /// The corners of a line that is level between the changes in a total.
    fn stairs(&self, members: &[usize]) -> (Vec<f64>, Vec<f64>) {
        let mut level = total_of(self.states()[0].as_ref(), members);
        let mut corners = vec![(self.times()[0], level)];
        for (&time, state) in self.times().iter().zip(self.states()) {
            let value = total_of(state.as_ref(), members);
            if value != level {
                corners.extend([(time, level), (time, value)]);
                level = value;
            }
        }
        corners.into_iter().chain([(self.final_time(), level)]).unzip()
    }
}

impl Chart {
    /// Adds a thin pale line for a compartment, or a [`Total`], in each of `paths`. They lie behind
    /// the other curves, such as the solution of the model's equations.
    ///
    /// ```
    /// use epiode::{Ensemble, Ivp, methods::Auto, models::Sir, stochastic::Gillespie};
    ///
    /// let (sir, start, span) = (Sir::default(), [195.0, 5.0, 0.0], (0.0, 100.0));
    /// let paths = Ensemble::new(0..20, span, |_| (sir, start)).paths(Gillespie.seed(1));
    /// let paths = paths.into_iter().collect::<Result<Vec<_>, _>>()?;
    /// let solution = Ivp::new(&sir, span, start).solve(Auto.adaptive())?;
    /// let chart = solution.plot_compartments(["I"])?.paths("By chance", &paths, "I")?;
    /// # Ok::<(), epiode::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a path has no such compartment.
    pub fn paths<'a, Y: State<Real = f64>>(
        self,
        label: impl Into<String>,
        paths: impl IntoIterator<Item = &'a Path<Y>>,
        compartments: impl Total,
    ) -> Result<Self> {
        let stairs = |path: &Path<Y>| {
            Ok(path.stairs(&compartments.indices_in(Some(path.names()), path.names().len())?))
        };
        Ok(self.faint_lines(label.into(), paths.into_iter().map(stairs).collect::<Result<_>>()?))
    }
}
