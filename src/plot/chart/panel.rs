//! Checks one chart, chooses its scales and draws it.

use super::Chart;
use super::axes::{Side, TickLabel, have_room};
use super::bars::{Bars, Rows};
use super::coincidence::with_overlaps_marked;
use super::heat_map::HeatMap;
use super::rule::Direction;
use super::scale::{Frame, Scale};
use crate::error::{PlotError, Result, require};
use crate::plot::canvas::{Drawing, Pen, Point, Rect};
use crate::plot::legend::Legend;

/// The fraction of a range that is added at each end, so that nothing sits on the frame.
const PADDING: f64 = 0.04;

#[derive(Debug)]
pub struct Panel {
    /// Its origin is the top left corner of the frame.
    pub drawing: Drawing,
    pub frame: Rect,
    /// The legend is drawn later, since several panels may share it.
    pub legend: Legend,
}

impl Chart {
    pub(super) fn check(&self) -> Result<()> {
        self.curves.iter().try_for_each(super::Curve::check)?;
        self.bands.iter().try_for_each(super::Band::check)?;
        self.bars.iter().try_for_each(Bars::check)?;
        self.contours.iter().try_for_each(|contours| contours.check(&self.x, &self.y))?;
        self.heat_map.iter().try_for_each(HeatMap::check)?;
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
        let has_others = needs_numbered_y || !self.bars.is_empty() || !self.rules.is_empty();
        if self.heat_map.is_some() && has_others {
            return Err(PlotError::HeatMapWithOtherSeries.into());
        }
        match needs_numbered_y && !self.bars.is_empty() {
            true => Err(PlotError::BarsWithOtherSeries.into()),
            false => Ok(()),
        }
    }

    pub(super) fn panel(&self, default_size: Point, title_size: u32) -> Result<Panel> {
        self.check()?;
        if let Some(map) = &self.heat_map {
            return self.heat_map_panel(map, title_size);
        }
        let rows = (!self.bars.is_empty()).then(|| Rows::new(&self.bars));
        let frame = match &rows {
            Some(rows) => {
                let size = self.size.unwrap_or(Point::new(default_size.x, rows.height()));
                Frame { x: self.bar_scale()?, y: rows.scale(), size }
            }
            None => self.frame(self.size.unwrap_or(default_size))?,
        };
        let x_ticks = Side::Bottom.tick_labels(&frame);
        let y_ticks =
            rows.as_ref().map_or_else(|| Side::Left.tick_labels(&frame), Rows::tick_labels);

        let (mut drawing, mut legend) = (Drawing::default(), Legend::default());
        if let Some(contours) = &self.contours {
            contours.draw(&mut drawing, &mut legend, &frame)?;
        } else {
            Side::Bottom.draw_grid(&mut drawing, &frame, &x_ticks);
            match &rows {
                Some(rows) => rows.draw(&mut drawing, &mut legend, &frame),
                None => Side::Left.draw_grid(&mut drawing, &frame, &y_ticks),
            }
        }
        // Curves come first in the legend, but are painted last.
        let mut curves = Drawing::default();
        for (index, curve) in with_overlaps_marked(&self.curves, &frame).iter().enumerate() {
            let layer = if curve.is_faint { &mut drawing } else { &mut curves };
            curve.draw(layer, &mut legend, &frame, index);
        }
        for band in &self.bands {
            band.draw(&mut drawing, &mut legend, &frame, &self.bands);
        }
        for rule in &self.rules {
            rule.draw(&mut drawing, &mut legend, &frame);
        }
        drawing.outline(frame.rect().corners(), Pen::THIN);
        drawing.paste(curves, Point::default());

        self.label(&mut drawing, &frame, Side::Bottom, [x_ticks, y_ticks], title_size);
        Ok(Panel { drawing, frame: frame.rect(), legend })
    }

    fn heat_map_panel(&self, map: &HeatMap, title_size: u32) -> Result<Panel> {
        let (mut drawing, frame) = (Drawing::default(), map.frame(self.size)?);
        map.draw(&mut drawing, &frame)?;
        drawing.outline(frame.rect().corners(), Pen::THIN);
        let ticks = map.tick_labels(&frame);
        let bottom =
            if have_room(&ticks[0], &frame, 4.0) { Side::Bottom } else { Side::BottomTurned };
        self.label(&mut drawing, &frame, bottom, ticks, title_size);
        Ok(Panel { drawing, frame: frame.rect(), legend: Legend::default() })
    }

    /// Draws both axes and the title.
    fn label(
        &self,
        drawing: &mut Drawing,
        frame: &Frame,
        bottom: Side,
        [x_ticks, y_ticks]: [Vec<TickLabel>; 2],
        title_size: u32,
    ) {
        bottom.draw(drawing, frame, x_ticks, &self.x.label);
        Side::Left.draw(drawing, frame, y_ticks, &self.y.label);
        // A label may overhang the top corner; the titles of all panels must still be level.
        drawing.reserve(frame.rect().grown(9.0));
        drawing.heading(&self.title, title_size, frame.rect().grown(20.0));
    }

    fn rule_values(&self, direction: Direction) -> impl Iterator<Item = f64> {
        self.rules.iter().filter_map(move |rule| rule.value_if(direction))
    }

    /// Every point of the curves, bands and contours that the axes can show.
    fn drawable_points(&self) -> impl Iterator<Item = (f64, f64)> {
        let bands = self.bands.iter().flat_map(super::Band::rows);
        let grid_corners = self.contours.iter().flat_map(|grid| {
            [(grid.x[0], grid.y[0]), (grid.x[grid.x.len() - 1], grid.y[grid.y.len() - 1])]
        });
        (self.curves.iter().flat_map(super::Curve::pairs))
            .chain(bands.flat_map(|[x, low, high]| [(x, low), (x, high)]))
            .chain(grid_corners)
            .filter(|&(x, y)| self.x.can_show(x) && self.y.can_show(y))
    }

    fn frame(&self, size: Point) -> Result<Frame> {
        self.drawable_points().next().ok_or(PlotError::NothingToDraw)?;
        let padding = if self.contours.is_some() { 0.0 } else { PADDING };
        let has_markers = self.curves.iter().any(|curve| curve.marker.is_some());
        // A line's x range includes its gaps, so that an error that starts from zero starts at 0.
        let xs = (self.drawable_points().map(|point| point.0))
            .chain(self.curves.iter().flat_map(|curve| curve.x.iter().copied()))
            .chain(self.rule_values(Direction::Vertical));
        let x = self.x.scale(xs, if has_markers { 0.75 * padding } else { 0.0 })?;

        let mut ys: Vec<_> = self
            .drawable_points()
            .filter(|point| self.x.covers(point.0))
            .map(|point| point.1)
            .collect();
        ys.extend(self.values_at_x_limits(x));
        if ys.is_empty() || self.contours.is_some() {
            ys.extend(self.drawable_points().map(|point| point.1));
        }
        let y =
            self.y.scale(ys.into_iter().chain(self.rule_values(Direction::Horizontal)), padding)?;
        Ok(Frame { x, y, size })
    }

    /// The values of y at which lines leave the x range.
    fn values_at_x_limits(&self, x: Scale) -> impl Iterator<Item = f64> {
        let lines = self.curves.iter().filter(|curve| curve.joined && self.x.range.is_some());
        let segments = lines.flat_map(|line| line.pairs().zip(line.pairs().skip(1)));
        segments.flat_map(move |(from, to)| {
            [0.0, 1.0].into_iter().filter_map(move |side| {
                let (start, end) = (x.fraction(from.0)?, x.fraction(to.0)?);
                let fraction = (side - start) / (end - start);
                let height = match self.y.log {
                    true => from.1 * (to.1 / from.1).powf(fraction),
                    false => from.1 + fraction * (to.1 - from.1),
                };
                ((0.0..=1.0).contains(&fraction) && self.y.can_show(height)).then_some(height)
            })
        })
    }

    fn bar_scale(&self) -> Result<Scale> {
        let numbers = || self.bars.iter().flat_map(Bars::numbers).flatten();
        numbers().find(|&value| self.x.can_show(value)).ok_or(PlotError::NothingToDraw)?;
        let values = || numbers().chain(self.rule_values(Direction::Vertical)).chain([0.0]);
        let mut scale = self.x.scale(values(), if self.x.log { 3.0 * PADDING } else { PADDING })?;
        if self.x.range.is_none() && !self.x.log && !values().any(|value| value < 0.0) {
            scale.start = 0.0;
        }
        Ok(scale)
    }
}
