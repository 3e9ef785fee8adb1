//! A posterior's curves, traces, densities and pairs.

use std::f64::consts::TAU;

use super::fit::{axes, shares, with_data};
use crate::error::{Result, require_at_most};
use crate::fit::{Draws, Posterior, PosteriorCurve};
use crate::plot::{Chart, Colour, Curve, Dash, Figure, Marker};
use crate::support::arguments::Reals;
use crate::system::NameOrIndex;

const DENSITY_POINTS: usize = 200;
const MOST_PAIRED: usize = 10;
/// More points than this in a panel only hide each other.
const MOST_POINTS: usize = 1500;

/// These need the feature `plot`.
impl<M, Y> Posterior<'_, M, Y> {
    /// The data of a series, given by name or index, with the median curve, its 95% credible band,
    /// and the 95% band for new data. Binomial counts are shown as shares of their trials.
    ///
    /// # Errors
    /// As for [`curve`](Self::curve).
    pub fn plot(&self, series: impl NameOrIndex) -> Result<Chart> {
        let index = self.record.problem.find_series(series)?;
        Ok(self.chart_of(index, &self.curve(index, 0.95)?))
    }

    /// The same at any rising times from the start on, such as those of a forecast.
    ///
    /// # Errors
    /// As for [`curve_at`](Self::curve_at).
    pub fn plot_at(&self, series: impl NameOrIndex, times: impl Reals) -> Result<Chart> {
        let index = self.record.problem.find_series(series)?;
        Ok(self.chart_of(index, &self.curve_at(index, times, 0.95)?))
    }

    fn chart_of(&self, series: usize, curve: &PosteriorCurve) -> Chart {
        let target = &self.record.problem.targets[series];
        let (times, credible, prediction) = (curve.times(), curve.credible(), curve.prediction());
        let shown = |values| shares(values, curve.trials());
        let chart = axes(target)
            .line("Median", times, shown(curve.median()))
            .band("95% credible", times, shown(credible.0), shown(credible.1))
            .band("95% prediction", times, shown(prediction.0), shown(prediction.1));
        with_data(chart, target)
    }

    /// Each unknown's draws in the order that they were made. Sound chains overlap, and look like noise.
    pub fn plot_traces(&self) -> Figure {
        let each = self.names().iter().zip(&self.record.columns);
        Figure::new(each.map(|(name, draws)| draws.plot_trace().y_label(name)))
    }

    /// Each unknown's density beside that of its prior.
    pub fn plot_densities(&self) -> Figure {
        let label = if self.record.run.is_some() { "Posterior" } else { "Draws" };
        Figure::new(self.names().iter().enumerate().map(|(index, name)| {
            let (values, heights) = self.density(index);
            let chart = density_chart(label, &values, heights).x_label(name);
            let prior = self.record.problem.priors.get(index).and_then(|prior| prior.density());
            let Some(prior) = prior else { return chart };
            chart.line("Prior", &values, values.iter().map(|&x| (-prior.penalty(x).value).exp()))
        }))
    }

    /// Each unknown against each other, with their densities on the diagonal. Draws that diverged
    /// are marked; of the rest, at most 1,500 are shown.
    ///
    /// # Errors
    /// If there are more than 10 unknowns.
    pub fn plot_pairs(&self) -> Result<Figure> {
        self.plot_pairs_of(self.names().iter())
    }

    /// The same for some of the unknowns.
    ///
    /// # Errors
    /// If a name is unknown, or there are more than 10.
    pub fn plot_pairs_of(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Figure> {
        let find = |name: &str| self.names().find("unknown", name);
        let chosen = names.into_iter().take(1000).map(|name| find(name.as_ref()));
        let chosen = chosen.collect::<Result<Vec<usize>>>()?;
        let remedy = "choose some with `plot_pairs_of`";
        require_at_most(MOST_PAIRED, chosen.len(), "unknowns in a plot of pairs", remedy)?;
        let (count, run) = (self.record.count(), self.record.run.as_ref());
        let (mut diverged, mut sound): (Vec<usize>, Vec<usize>) =
            (0..count).partition(|&draw| run.is_some_and(|run| run.diverged[draw]));
        for draws in [&mut diverged, &mut sound] {
            let stride = draws.len().div_ceil(MOST_POINTS).max(1);
            *draws = draws.iter().copied().step_by(stride).collect();
        }
        let panel = |down: usize, across: usize| {
            if down == across {
                let (values, heights) = self.density(down);
                return density_chart("", &values, heights).y_label("");
            }
            let points = |draws: &[usize]| {
                let of =
                    |unknown: usize| draws.iter().map(move |&k| self.record.columns[unknown][k]);
                Curve::points("", of(across), of(down))
            };
            let marked = points(&diverged).colour(Colour::nth(1)).marker(Marker::Cross);
            Chart::new().curve(points(&sound)).curve(marked)
        };
        let mut charts = Vec::new();
        for (row, &down) in chosen.iter().enumerate() {
            for (column, &across) in chosen.iter().enumerate() {
                let name =
                    |is_shown, index: usize| if is_shown { &self.names()[index] } else { "" };
                let chart = panel(down, across).size(180, 160).y_label(name(column == 0, down));
                charts.push(chart.x_label(name(row + 1 == chosen.len(), across)));
            }
        }
        let title = if diverged.is_empty() { "" } else { "Crosses mark divergences" };
        Ok(Figure::new(charts).columns(chosen.len().max(1)).title(title))
    }

    fn density(&self, index: usize) -> (Vec<f64>, Vec<f64>) {
        let bounds = self.record.problem.unknowns.bounds[index];
        density(&self.record.columns[index], bounds.lower, bounds.upper)
    }
}

/// These need the feature `plot`.
impl Draws {
    /// The density of the draws.
    pub fn plot(&self) -> Chart {
        let (values, heights) = density(self, f64::NEG_INFINITY, f64::INFINITY);
        density_chart("", &values, heights)
    }

    /// The draws of each chain in the order that they were made.
    pub fn plot_trace(&self) -> Chart {
        self.chains().zip(1..).fold(Chart::new().x_label("Draw"), |chart, (draws, number)| {
            let steps = (1..=draws.len()).map(|step| step as f64);
            chart.curve(
                Curve::line(format!("Chain {number}"), steps, draws).dash(Dash::Solid).thin(),
            )
        })
    }
}

fn density_chart(label: &str, values: &[f64], heights: Vec<f64>) -> Chart {
    let chart = Chart::new().y_label("Density").line(label, values, &heights);
    chart.band("", values, vec![0.0; values.len()], heights)
}

/// A normal kernel with Silverman's (1986) width, mirrored at the bounds so that no mass is lost
/// there. The outermost thousandth on each side is left off.
fn density(draws: &Draws, lower: f64, upper: f64) -> (Vec<f64>, Vec<f64>) {
    let [least, first, third, most] = draws.quantiles([0.001, 0.25, 0.75, 0.999]);
    let spreads = [draws.standard_deviation(), (third - first) / 1.34];
    let spread = spreads.into_iter().filter(|&spread| spread > 0.0).reduce(f64::min);
    let spread = spread.unwrap_or(1e-3 * least.abs().max(1e-3));
    let count = draws.len() as f64;
    // A kernel that is narrower than the grid would fall between its points.
    let width = (0.9 * spread * count.powf(-0.2)).max((most - least) / DENSITY_POINTS as f64);
    let (from, to) = ((least - width).max(lower), (most + width).min(upper));
    let at = |point: usize| {
        let x = (from + (to - from) * point as f64 / DENSITY_POINTS as f64).min(to);
        let images = [x, 2.0 * lower - x, 2.0 * upper - x];
        let distances = draws.iter().flat_map(|draw| images.map(|image| (image - draw) / width));
        let sum: f64 = distances.filter(|z| z.abs() < 6.0).map(|z| (-0.5 * z * z).exp()).sum();
        (x, sum / (count * width * TAU.sqrt()))
    };
    (0..=DENSITY_POINTS).map(at).unzip()
}
