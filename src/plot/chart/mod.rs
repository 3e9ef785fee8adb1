//! A chart: what it shows, and how its axes are set.

mod axes;
mod band;
mod bars;
mod coincidence;
mod colour_bar;
mod contours;
mod curve;
mod figure;
mod heat_map;
mod histogram;
mod isolines;
mod lengths;
mod numbers;
mod panel;
mod rule;
mod scale;
mod thinning;
mod ticks;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

pub use bars::Bars;
pub use contours::Contours;
pub use curve::Curve;
pub use figure::Figure;
pub use heat_map::HeatMap;

use super::canvas::Point;
use super::{Colour, Dash, Marker};
use crate::support::arguments::{Reals, listed};
use band::Band;
use rule::{Direction, Rule};
use scale::Axis;

/// One pair of axes and the series drawn in them.
///
/// Each series has a label for the legend; one that is empty or repeated adds no entry. Mistakes
/// are reported when the chart is drawn or saved.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    size: Option<Point>,
    curves: Vec<Curve>,
    /// How many of the curves are lines.
    lines: usize,
    bands: Vec<Band>,
    rules: Vec<Rule>,
    rule_dashes: BTreeMap<String, Dash>,
    bars: Vec<Bars>,
    contours: Option<Contours>,
    heat_map: Option<HeatMap>,
}

impl Chart {
    /// An empty chart with linear axes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the title.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Sets the label of the x axis, such as `"Time (years)"`.
    pub fn x_label(mut self, label: impl Into<String>) -> Self {
        self.x.label = label.into();
        self
    }

    /// Sets the label of the y axis.
    pub fn y_label(mut self, label: impl Into<String>) -> Self {
        self.y.label = label.into();
        self
    }

    /// Makes the x axis logarithmic. Values that are not positive become gaps.
    pub fn log_x(mut self) -> Self {
        self.x.log = true;
        self
    }

    /// Makes the y axis logarithmic. Values that are not positive become gaps.
    pub fn log_y(mut self) -> Self {
        self.y.log = true;
        self
    }

    /// Shows only this range of x. Unless it is set too, the y range fits what lies in it.
    pub fn x_range(mut self, range: RangeInclusive<f64>) -> Self {
        self.x.range = Some(range.into_inner());
        self
    }

    /// Shows only this range of y.
    pub fn y_range(mut self, range: RangeInclusive<f64>) -> Self {
        self.y.range = Some(range.into_inner());
        self
    }

    /// Sets the size of the area inside the axes, in pixels of 1/96 inch: 540 by 330 unless set,
    /// and less in a [`Figure`]. The picture grows round it to hold the text.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some(Point::new(width.into(), height.into())), ..self }
    }

    /// Adds a [`Curve::line`] in the next colour and dash pattern.
    pub fn line(self, label: impl Into<String>, x: impl Reals, y: impl Reals) -> Self {
        self.curve(Curve::line(label, x, y))
    }

    /// Adds [`Curve::points`] in the next colour and symbol.
    pub fn points(self, label: impl Into<String>, x: impl Reals, y: impl Reals) -> Self {
        self.curve(Curve::points(label, x, y))
    }

    /// Adds a line or points with a style of their own.
    pub fn curve(mut self, mut curve: Curve) -> Self {
        curve.colour.get_or_insert(Colour::nth(self.curves.len()));
        if curve.joined {
            curve.dash.get_or_insert(Dash::nth(self.lines));
            self.lines += 1;
        } else {
            curve.marker.get_or_insert(Marker::nth(self.curves.len() - self.lines));
        }
        self.curves.push(curve);
        self
    }

    /// Shades the area from `low` to `high`, behind the curves and in the colour of the curve that
    /// was added last. An end that is off the axis runs to its edge; NaN leaves a gap.
    pub fn band(
        mut self,
        label: impl Into<String>,
        x: impl Reals,
        low: impl Reals,
        high: impl Reals,
    ) -> Self {
        let colour = self.curves.last().and_then(|curve| curve.colour).unwrap_or(Colour::nth(0));
        let (label, x, low, high) = (label.into(), listed(x), listed(low), listed(high));
        self.bands.push(Band { label, x, low, high, colour });
        self
    }

    /// Adds a thin grey reference line at `y`, if the axis has a place for it.
    pub fn horizontal_line(self, label: impl Into<String>, y: f64) -> Self {
        self.rule(label.into(), Direction::Horizontal, y)
    }

    /// Adds a thin grey reference line at `x`, if the axis has a place for it.
    pub fn vertical_line(self, label: impl Into<String>, x: f64) -> Self {
        self.rule(label.into(), Direction::Vertical, x)
    }

    /// Adds a set of bars. Their names take the place of the y axis.
    pub fn bars(mut self, bars: Bars) -> Self {
        self.bars.push(bars);
        self
    }

    /// Sets the filled contours behind everything else.
    pub fn contours(self, contours: Contours) -> Self {
        Self { contours: Some(contours), ..self }
    }

    /// Sets a heat map, which shares its chart with nothing else.
    pub fn heat_map(self, heat_map: HeatMap) -> Self {
        Self { heat_map: Some(heat_map), ..self }
    }

    /// Adds many thin pale lines, in the next colour and with one entry in the legend.
    pub(super) fn faint_lines(self, label: String, lines: Vec<(Vec<f64>, Vec<f64>)>) -> Self {
        // One curve holds them all, with a gap after each.
        let (mut xs, mut ys) = (Vec::new(), Vec::new());
        for (x, y) in lines {
            xs.extend(x.into_iter().chain([f64::NAN]));
            ys.extend(y.into_iter().chain([f64::NAN]));
        }
        let mut curve = Curve::line(label, xs, ys).dash(Dash::Solid);
        curve.is_faint = true;
        self.curve(curve)
    }

    /// Reference lines with the same label have one entry in the legend, so they get the same dashes.
    fn rule(mut self, label: String, direction: Direction, value: f64) -> Self {
        let patterns = [Dash::Dashed, Dash::Dotted, Dash::DashDot];
        let unused = patterns.get(self.rule_dashes.len()).copied().unwrap_or(Dash::Solid);
        let dash = *self.rule_dashes.entry(label.clone()).or_insert(unused);
        self.rules.push(Rule { label, direction, value, dash });
        self
    }
}
