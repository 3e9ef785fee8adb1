//! From values to places on the page.

use crate::error::{PlotError, Result, require};
use crate::plot::canvas::{Point, Rect};

/// Beyond this, differences of values could overflow.
const LARGEST: f64 = 1e300;

/// What a user asked of an axis.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Axis {
    pub label: String,
    pub log: bool,
    pub range: Option<(f64, f64)>,
}

impl Axis {
    /// Whether the value has a place on this kind of axis.
    pub fn shows(&self, value: f64) -> bool {
        has_place(value, self.log)
    }

    /// Whether the value has a place, and lies in the range if one was given.
    pub fn covers(&self, value: f64) -> bool {
        self.shows(value) && self.range.is_none_or(|(low, high)| (low..=high).contains(&value))
    }

    /// The range that was given, or else that of `values` with a share to spare at each end.
    pub fn scale(&self, values: impl Iterator<Item = f64>, spare: f64) -> Result<Scale> {
        let log = self.log;
        let warp = |value| warped(value, log);
        if let Some((low, high)) = self.range {
            let placed = "finite, at most 1e300 in size, and on a log axis at least 1e-300";
            require(self.shows(low), "the low end of the range", low, placed)?;
            require(self.shows(high), "the high end of the range", high, placed)?;
            let is_wide = can_be_divided(low, high);
            require(is_wide, "the high end of the range", high, "clearly above the low end")?;
            return Ok(Scale { start: warp(low), end: warp(high), log });
        }
        let (low, high) =
            extremes(values.filter(|&value| self.shows(value))).ok_or(PlotError::NothingToDraw)?;
        let margin = match can_be_divided(low, high) {
            true => spare * (warp(high) - warp(low)),
            false if log || high.abs() < 1e-280 => 1.0,
            false => 0.1 * high.abs(),
        };
        let (start, end) = (warp(low) - margin, warp(high) + margin);
        Ok(match log {
            true => Scale { start: start.max(-302.0), end: end.min(302.0), log },
            false => Scale { start, end, log },
        })
    }
}

pub fn extremes(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn has_place(value: f64, log: bool) -> bool {
    (if log { 1.0 / LARGEST } else { -LARGEST }..=LARGEST).contains(&value)
}

fn warped(value: f64, log: bool) -> f64 {
    if log { value.log10() } else { value }
}

/// Whether ticks between the two would differ by more than rounding.
fn can_be_divided(low: f64, high: f64) -> bool {
    high - low > (1e-12 * low.abs().max(high.abs())).max(1.0 / LARGEST)
}

/// A range of values. On a log scale the ends are logarithms.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub start: f64,
    pub end: f64,
    pub log: bool,
}

impl Scale {
    /// How far along the value lies: 0 at the start, 1 at the end.
    pub fn share(self, value: f64) -> Option<f64> {
        let share = (warped(value, self.log) - self.start) / (self.end - self.start);
        has_place(value, self.log).then(|| share.clamp(-1e9, 1e9))
    }

    /// As `share`, but a value that is off the scale lies far beyond its nearer end.
    pub fn share_or_beyond(self, value: f64) -> Option<f64> {
        let beyond = if value > 1.0 { 1e3 } else { -1e3 };
        self.share(value).or((!value.is_nan()).then_some(beyond))
    }
}

/// The plotting area, whose top left corner is the origin of a panel's drawing.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub x: Scale,
    pub y: Scale,
    pub size: Point,
}

impl Frame {
    pub fn rect(&self) -> Rect {
        Rect::between(Point::default(), self.size)
    }

    /// What is kept of the data: the frame, and enough more that rounding loses nothing on its edge.
    pub fn window(&self) -> Rect {
        self.rect().grown(0.01)
    }

    pub fn at_shares(&self, across: f64, up: f64) -> Point {
        Point::new(across * self.size.x, (1.0 - up) * self.size.y)
    }

    pub fn place(&self, x: f64, y: f64) -> Option<Point> {
        Some(self.at_shares(self.x.share(x)?, self.y.share(y)?))
    }
}
