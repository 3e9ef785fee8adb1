//! Lines and points.

use super::lengths::require_equal;
use super::scale::Frame;
use super::thinning::{thin_line, thin_points};
use crate::error::Result;
use crate::plot::canvas::{Drawing, Pen, Point, Rgb, length_of};
use crate::plot::legend::{Legend, sample_line};
use crate::plot::{Colour, Dash, Marker};
use crate::support::arguments::{Reals, listed};

const LINE_WIDTH: f64 = 2.0;
const FAINT_LINE_WIDTH: f64 = 0.75;
/// A line with more points than this has markers at only some of them.
const MOST_MARKED_POINTS: usize = 30;
const MARKER_SPACING: f64 = 56.0;

/// A line or a set of points, for [`Chart::curve`](super::Chart::curve).
///
/// What is not set here, the chart chooses so that it differs from the other curves.
///
/// ```
/// use epiode::plot::{Chart, Colour, Curve, Dash};
///
/// let forecast = Curve::line("Forecast", [40.0, 50.0], [297.0, 190.0]);
/// let chart = Chart::new().curve(forecast.colour(Colour::Blue).dash(Dash::Dotted));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Curve {
    pub(super) label: String,
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    pub(super) joined: bool,
    /// Whether it is thin and pale, and lies behind the others.
    pub(super) is_faint: bool,
    pub(super) colour: Option<Colour>,
    pub(super) dash: Option<Dash>,
    pub(super) marker: Option<Marker>,
    width: f64,
}

impl Curve {
    /// A line through the points, in their order. It has a gap at a value that is not finite or,
    /// on a log axis, not positive.
    pub fn line(label: impl Into<String>, x: impl Reals, y: impl Reals) -> Self {
        Self { joined: true, ..Self::points(label, x, y) }
    }

    /// A marker at each point that the axes can show, and no line.
    pub fn points(label: impl Into<String>, x: impl Reals, y: impl Reals) -> Self {
        let (label, x, y) = (label.into(), listed(x), listed(y));
        Self {
            label,
            x,
            y,
            joined: false,
            is_faint: false,
            colour: None,
            dash: None,
            marker: None,
            width: LINE_WIDTH,
        }
    }

    /// Sets the colour.
    pub fn colour(self, colour: Colour) -> Self {
        Self { colour: Some(colour), ..self }
    }

    /// Sets the pattern of a line.
    pub fn dash(self, dash: Dash) -> Self {
        Self { dash: Some(dash), ..self }
    }

    /// Sets the symbol of points, or adds symbols to a line. On a line they are hollow, and
    /// if it has more than 30 points they are spaced evenly along it instead.
    pub fn marker(self, marker: Marker) -> Self {
        Self { marker: Some(marker), ..self }
    }

    /// For lines that are so jagged that they would hide each other.
    #[cfg(feature = "bayes")]
    pub(crate) fn thin(self) -> Self {
        Self { width: 0.25 * LINE_WIDTH, ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        require_equal(&self.label, "y values", self.y.len(), self.x.len())
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (f64, f64)> {
        self.x.iter().copied().zip(self.y.iter().copied())
    }

    pub(super) fn draw(
        &self,
        drawing: &mut Drawing,
        legend: &mut Legend,
        frame: &Frame,
        index: usize,
    ) {
        let places: Vec<_> = self.pairs().map(|(x, y)| frame.place(x, y)).collect();
        let clip_area = frame.clip_area();
        let pen = self.pen();
        let mut pieces = Vec::new();
        for stretch in places.split(Option::is_none).filter(|_| self.joined) {
            match &stretch.iter().flatten().copied().collect::<Vec<_>>()[..] {
                // A value between two gaps would otherwise not be seen.
                &[lone] if clip_area.contains(lone) => {
                    drawing.line(
                        vec![lone, lone + Point::new(0.01, 0.0)],
                        Pen::solid(pen.colour, 3.0),
                    );
                }
                stretch => {
                    pieces.extend(clip_area.clip_line(stretch).iter().map(|piece| thin_line(piece)))
                }
            }
        }
        for piece in &pieces {
            drawing.line(piece.clone(), pen);
        }
        if self.marker.is_some() {
            let mut points: Vec<_> = places
                .iter()
                .flatten()
                .copied()
                .filter(|&place| clip_area.contains(place))
                .collect();
            match points.len() {
                count if self.joined && count > MOST_MARKED_POINTS => {
                    points = spaced_along(&pieces, index)
                }
                count => thin_points(&mut points, if count > 10_000 { 2.0 } else { 0.25 }),
            }
            self.draw_markers(drawing, points);
        }

        let note = match places.iter().any(Option::is_some) || self.label.is_empty() {
            true => "",
            false if !self.y.is_empty() && self.y.iter().all(|&y| y == 0.0) => " (all zero)",
            false => " (no values to show)",
        };
        legend.add(&format!("{}{note}", self.label), |sample| {
            if self.joined {
                sample.line(sample_line(), pen);
            }
            self.draw_markers(sample, vec![Point::default()]);
        });
    }

    fn pen(&self) -> Pen {
        let colour = self.colour.unwrap_or(Colour::Blue).rgb();
        if self.is_faint {
            let [red, green, blue] = [colour.0, colour.1, colour.2].map(|part| part / 2 + 128);
            return Pen::solid(Rgb(red, green, blue), FAINT_LINE_WIDTH);
        }
        self.dash.unwrap_or(Dash::Solid).pen(colour, self.width)
    }

    fn draw_markers(&self, drawing: &mut Drawing, points: Vec<Point>) {
        let (Some(marker), colour) = (self.marker, self.pen().colour) else { return };
        let radius = match points.len() {
            ..=60 => 4.0,
            61..=1000 => 2.75,
            _ => 1.75,
        };
        for outline in points.into_iter().map(|point| marker.outline(point, radius)) {
            if self.joined {
                drawing.outline(outline, Pen::solid(colour, 1.25));
            } else {
                drawing.fill(outline, colour);
            }
        }
    }
}

/// Evenly spaced points along a line. Each line of a chart starts at a different distance, so that
/// the markers of lines that coincide do not hide each other.
fn spaced_along(pieces: &[Vec<Point>], index: usize) -> Vec<Point> {
    let length: f64 = pieces.iter().map(|piece| length_of(piece)).sum();
    let spacing = MARKER_SPACING.max(length / MOST_MARKED_POINTS as f64);
    let mut ahead = spacing * (0.2 + 0.382 * index as f64).fract();
    let mut places = Vec::new();
    for step in pieces.iter().flat_map(|piece| piece.windows(2)) {
        let length = (step[1] - step[0]).length();
        while ahead < length {
            places.push(step[0].towards(step[1], ahead / length));
            ahead += spacing;
        }
        ahead -= length;
    }
    places
}
