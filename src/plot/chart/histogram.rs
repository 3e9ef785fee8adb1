//! How often values fall in each of some equal intervals.

use super::{Chart, Curve};
use crate::plot::Dash;
use crate::support::arguments::{Reals, listed};

const MOST_BINS: f64 = 60.0;

impl Chart {
    /// Adds a histogram of `values`, such as the final sizes of outbreaks, in the next colour.
    ///
    /// Its height is the number of values in a bin. The bins have a round width, and whole numbers
    /// lie inside them, never on an edge. The legend counts any values that are not finite.
    ///
    /// ```
    /// use epiode::plot::Chart;
    ///
    /// let chart = Chart::new().x_label("Final size").histogram("Runs", [1.0, 1.0, 2.0, 9.0]);
    /// assert!(chart.to_svg()?.contains("Final size"));
    /// # Ok::<(), epiode::Error>(())
    /// ```
    pub fn histogram(self, label: impl Into<String>, values: impl Reals) -> Self {
        let (mut label, mut values) = (label.into(), listed(values));
        let given = values.len();
        values.retain(|value| value.is_finite());
        if values.len() < given {
            label += &format!(" ({} not finite)", given - values.len());
        }
        let (x, y) = outline(&values);
        let curve = Curve::line(label, &x, &y).dash(Dash::Solid);
        self.curve(curve).band("", &x, vec![0.0; x.len()], y)
    }
}

/// The corners of the bins, from the axis and back to it.
fn outline(values: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let Some(low) = values.iter().copied().reduce(f64::min) else { return Default::default() };
    let high = values.iter().copied().fold(low, f64::max);
    let are_whole = values.iter().all(|value| value.fract() == 0.0);
    let bins = (2.0 * (values.len() as f64).sqrt()).clamp(10.0, MOST_BINS);
    let finest = if are_whole || low == high { 1.0 } else { 1e-300 };
    let least = (high / bins - low / bins).max(finest).max(1e-12 * low.abs().max(high.abs()));
    let decade = 10.0_f64.powf(least.log10().floor());
    let width = [1.0, 2.0, 5.0].map(|digit| digit * decade).into_iter().find(|&own| own >= least);
    let width = width.unwrap_or(10.0 * decade);

    let bin = |value: f64| (value / width).floor();
    let mut counts = vec![0.0; (bin(high) - bin(low)) as usize + 1];
    values.iter().for_each(|&value| counts[(bin(value) - bin(low)) as usize] += 1.0);
    let edge = |k: usize| (bin(low) + k as f64) * width - if are_whole { 0.5 } else { 0.0 };
    let heights = counts.iter().flat_map(|&count| [count; 2]);
    let x = (0..=counts.len()).flat_map(|k| [edge(k); 2]).collect();
    (x, [0.0].into_iter().chain(heights).chain([0.0]).collect())
}

#[cfg(test)]
mod tests {
    use super::outline;

    #[test]
    fn whole_numbers_are_counted_in_the_middle_of_their_bins() {
        let (x, y) = outline(&[1.0, 3.0, 1.0]);
        assert_eq!(x, [0.5, 0.5, 1.5, 1.5, 2.5, 2.5, 3.5, 3.5]);
        assert_eq!(y, [0.0, 2.0, 2.0, 0.0, 0.0, 1.0, 1.0, 0.0]);
    }

    #[test]
    fn no_value_is_lost_at_any_scale() {
        for values in [[f64::MIN, f64::MAX], [5e-324, 0.0], [0.3, 0.3], [1e300, 1e300], [-0.7, 0.2]]
        {
            assert_eq!(outline(&values).1.iter().sum::<f64>(), 4.0, "{values:?}");
        }
    }
}
