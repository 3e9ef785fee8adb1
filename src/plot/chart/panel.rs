//! One chart, drawn.

use super::Chart;
use super::axes::Side;
use super::bars::{Bars, Rows};
use super::coincidence::told_apart;
use super::rule::Direction;
use super::scale::{Frame, Scale};
use crate::error::{PlotError, Result, require};
use crate::plot::canvas::{Drawing, Pen, Point, Rect};
use crate::plot::legend::Legend;

/// The share of a range that is added at each end, so that nothing sits on the frame.
const SPARE: f64 = 0.04;

#[derive(Debug)]
pub struct Panel {
    /// Has the top left corner of the frame at its origin.
    pub drawing: Drawing,
    pub frame: Rect,
    /// Not yet drawn, since panels may share it.
    pub legend: Legend,
}

impl Chart {
    pub(super) fn check(&self) -> Result<()> {
        self.curves.iter().try_for_each(super::Curve::check)?;
        self.bands.iter().try_for_each(super::Band::check)?;
        self.bars.iter().try_for_each(Bars::check)?;
        self.contours.iter().try_for_each(|contours| contours.check(&self.x, &self.y))?;
        for length in self.size.iter().flat_map(|size| [size.x, size.y]) {
            require(
                (80.0..=4000.0).contains(&length),
                "a side of the chart",
                length,
                "80 to 4000 pixels",
            )?;
        }
        let needs_numbered_y = !self.curves.is_empty()
            || !self.bands.is_empty()
            || self.contours.is_some()
            || self.rule_values(Direction::Horizontal).next().is_some();
        match needs_numbered_y && !self.bars.is_empty() {
            true => Err(PlotError::BarsWithOtherSeries.into()),
            false => Ok(()),
        }
    }

    pub(super) fn panel(&self, usual_size: Point, title_size: u32) -> Result<Panel> {
        self.check()?;
        let rows = (!self.bars.is_empty()).then(|| Rows::new(&self.bars));
        let frame = match &rows {
            Some(rows) => {
                let size = self.size.unwrap_or(Point::new(usual_size.x, rows.height()));
                Frame { x: self.bar_scale()?, y: rows.scale(), size }
            }
            None => self.frame(self.size.unwrap_or(usual_size))?,
        };
        let x_marks = Side::Bottom.marks(&frame);
        let y_marks = rows.as_ref().map_or_else(|| Side::Left.marks(&frame), Rows::marks);

        let (mut drawing, mut legend) = (Drawing::default(), Legend::default());
        if let Some(contours) = &self.contours {
            contours.draw(&mut drawing, &mut legend, &frame)?;
        } else {
            Side::Bottom.draw_grid(&mut drawing, &frame, &x_marks);
            match &rows {
                Some(rows) => rows.draw(&mut drawing, &mut legend, &frame),
                None => Side::Left.draw_grid(&mut drawing, &frame, &y_marks),
            }
        }
        // Curves come first in the legend, but are painted last.
        let mut curves = Drawing::default();
        for (rank, curve) in told_apart(&self.curves, &frame).iter().enumerate() {
            curve.draw(&mut curves, &mut legend, &frame, rank);
        }
        for band in &self.bands {
            band.draw(&mut drawing, &mut legend, &frame, &self.bands);
        }
        for rule in &self.rules {
            rule.draw(&mut drawing, &mut legend, &frame);
        }
        drawing.outline(frame.rect().corners(), Pen::THIN);
        drawing.paste(curves, Point::default());

        Side::Bottom.draw(&mut drawing, &frame, x_marks, &self.x.label);
        Side::Left.draw(&mut drawing, &frame, y_marks, &self.y.label);
        // A label may overhang the top corner; the titles of all panels must still be level.
        drawing.reserve(frame.rect().grown(9.0));
        drawing.heading(&self.title, title_size, frame.rect().grown(20.0));
        Ok(Panel { drawing, frame: frame.rect(), legend })
    }

    fn rule_values(&self, direction: Direction) -> impl Iterator<Item = f64> {
        self.rules.iter().filter_map(move |rule| rule.value_if(direction))
    }

    /// Every point of the curves, bands and contours that the axes have a place for.
    fn points_with_places(&self) -> impl Iterator<Item = (f64, f64)> {
        let bands = self.bands.iter().flat_map(super::Band::sections);
        let grid_corners = self.contours.iter().flat_map(|grid| {
            [(grid.x[0], grid.y[0]), (grid.x[grid.x.len() - 1], grid.y[grid.y.len() - 1])]
        });
        (self.curves.iter().flat_map(super::Curve::pairs))
            .chain(bands.flat_map(|[x, low, high]| [(x, low), (x, high)]))
            .chain(grid_corners)
            .filter(|&(x, y)| self.x.shows(x) && self.y.shows(y))
    }

    fn frame(&self, size: Point) -> Result<Frame> {
        self.points_with_places().next().ok_or(PlotError::NothingToDraw)?;
        let spare = if self.contours.is_some() { 0.0 } else { SPARE };
        let has_markers = self.curves.iter().any(|curve| curve.marker.is_some());
        // A line's x range includes its gaps, so that an error that starts from zero starts at 0.
        let xs = (self.points_with_places().map(|point| point.0))
            .chain(self.curves.iter().flat_map(|curve| curve.x.iter().copied()))
            .chain(self.rule_values(Direction::Vertical));
        let x = self.x.scale(xs, if has_markers { 0.75 * spare } else { 0.0 })?;

        let mut ys: Vec<_> = self
            .points_with_places()
            .filter(|point| self.x.covers(point.0))
            .map(|point| point.1)
            .collect();
        ys.extend(self.heights_at_the_sides(x));
        if ys.is_empty() || self.contours.is_some() {
            ys.extend(self.points_with_places().map(|point| point.1));
        }
        let y =
            self.y.scale(ys.into_iter().chain(self.rule_values(Direction::Horizontal)), spare)?;
        Ok(Frame { x, y, size })
    }

    /// The values of y at which lines leave the x range.
    fn heights_at_the_sides(&self, x: Scale) -> impl Iterator<Item = f64> {
        let lines = self.curves.iter().filter(|curve| curve.joined && self.x.range.is_some());
        let segments = lines.flat_map(|line| line.pairs().zip(line.pairs().skip(1)));
        segments.flat_map(move |(from, to)| {
            [0.0, 1.0].into_iter().filter_map(move |side| {
                let (start, end) = (x.share(from.0)?, x.share(to.0)?);
                let share = (side - start) / (end - start);
                let height = match self.y.log {
                    true => from.1 * (to.1 / from.1).powf(share),
                    false => from.1 + share * (to.1 - from.1),
                };
                ((0.0..=1.0).contains(&share) && self.y.shows(height)).then_some(height)
            })
        })
    }

    fn bar_scale(&self) -> Result<Scale> {
        let numbers = || self.bars.iter().flat_map(Bars::numbers).flatten();
        numbers().find(|&value| self.x.shows(value)).ok_or(PlotError::NothingToDraw)?;
        let values = || numbers().chain(self.rule_values(Direction::Vertical)).chain([0.0]);
        let mut scale = self.x.scale(values(), if self.x.log { 3.0 * SPARE } else { SPARE })?;
        if self.x.range.is_none() && !self.x.log && !values().any(|value| value < 0.0) {
            scale.start = 0.0;
        }
        Ok(scale)
    }
}
