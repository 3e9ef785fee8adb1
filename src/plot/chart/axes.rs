//! The frame round a chart, with its grid, ticks and labels.

use super::scale::{Frame, Scale};
use super::ticks::{minor_ticks, ticks};
use crate::plot::canvas::{Align, Drawing, LABEL, Pen, Point, Rgb, SMALL, Text};

const GRID: Pen = Pen::solid(Rgb(0xe6, 0xe6, 0xe6), 0.75);
const TICK_LENGTH: f64 = 5.0;

/// A label at a share of the way along an axis.
pub type Mark = (f64, Text);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Bottom,
    Right,
}

impl Side {
    fn outwards(self) -> Point {
        match self {
            Self::Left => Point::new(-1.0, 0.0),
            Self::Bottom => Point::new(0.0, 1.0),
            Self::Right => Point::new(1.0, 0.0),
        }
    }

    fn point(self, frame: &Frame, share: f64) -> Point {
        match self {
            Self::Left => frame.at_shares(0.0, share),
            Self::Bottom => frame.at_shares(share, 0.0),
            Self::Right => frame.at_shares(1.0, share),
        }
    }

    fn scale(self, frame: &Frame) -> Scale {
        if self == Self::Bottom { frame.x } else { frame.y }
    }

    /// As many round values as have room on this side.
    pub fn marks(self, frame: &Frame) -> Vec<Mark> {
        let scale = self.scale(frame);
        if self != Self::Bottom {
            return marks(scale, (frame.size.y / 36.0) as usize);
        }
        let have_room = |marks: &Vec<Mark>| {
            marks.windows(2).all(|pair| {
                let needed = (pair[0].1.width() + pair[1].1.width()) / 2.0 + 14.0;
                (pair[1].0 - pair[0].0) * frame.size.x >= needed
            })
        };
        let mut choices =
            (3..=(frame.size.x / 56.0) as usize).rev().map(|parts| marks(scale, parts));
        choices.find(have_room).unwrap_or_else(|| marks(scale, 2))
    }

    pub fn draw_grid(self, drawing: &mut Drawing, frame: &Frame, marks: &[Mark]) {
        let depth = if self == Self::Bottom { frame.size.y } else { frame.size.x };
        for (share, _) in marks {
            let start = self.point(frame, *share);
            drawing.line(vec![start, start - self.outwards() * depth], GRID);
        }
    }

    /// Draws the ticks and their labels, and beyond them the axis' own label.
    pub fn draw(self, drawing: &mut Drawing, frame: &Frame, marks: Vec<Mark>, label: &str) {
        let out = self.outwards();
        let tick = |drawing: &mut Drawing, share, length| {
            let start = self.point(frame, share);
            drawing.line(vec![start, start + out * length], Pen::THIN);
        };
        let scale = self.scale(frame);
        for share in minor_ticks(scale).iter().filter_map(|minor| scale.share(minor.value)) {
            tick(drawing, share, TICK_LENGTH / 2.0);
        }
        let mut depth = 0.0_f64;
        for (share, text) in marks {
            tick(drawing, share, TICK_LENGTH);
            let (align, offset, extent) = match self {
                Self::Left => (Align::Right, 4.0, text.width()),
                Self::Bottom => (Align::Centre, 11.0, text.height()),
                Self::Right => (Align::Left, 4.0, text.width()),
            };
            depth = depth.max(extent);
            drawing.text(text, self.point(frame, share) + out * (TICK_LENGTH + offset), align);
        }
        let (align, length, gap) = match self {
            Self::Bottom => (Align::Centre, frame.size.x, -2.0),
            Self::Left | Self::Right => (Align::Upwards, frame.size.y, 2.0),
        };
        let mut lines = Text::wrapped(label, LABEL, length + 20.0);
        if self == Self::Left {
            lines.reverse();
        }
        for line in lines {
            depth += line.height();
            drawing.text(line, self.point(frame, 0.5) + out * (depth + TICK_LENGTH + gap), align);
        }
    }
}

fn marks(scale: Scale, parts: usize) -> Vec<Mark> {
    ticks(scale, parts)
        .into_iter()
        .filter_map(|tick| Some((scale.share(tick.value)?, Text::plain(&tick.label, SMALL))))
        .collect()
}
