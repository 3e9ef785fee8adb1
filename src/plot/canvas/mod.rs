//! A page of lines, areas and text that grows to hold whatever is put on it.

mod geometry;
mod render;
mod text;

pub use geometry::{Point, Rect, cross, edges};
pub use render::require_room;
pub use text::{Run, Text, printable, superscript};

use super::Dash;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub u8, pub u8, pub u8);

pub const INK: Rgb = Rgb(0x22, 0x22, 0x22);
pub const PAPER: Rgb = Rgb(0xff, 0xff, 0xff);

/// Font sizes.
pub const TITLE: u32 = 16;
pub const LABEL: u32 = 14;
pub const SMALL: u32 = 13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub colour: Rgb,
    pub width: f64,
    pub dash: Dash,
}

impl Pen {
    pub const THIN: Self = Self::solid(INK, 1.0);

    pub const fn solid(colour: Rgb, width: f64) -> Self {
        Self { colour, width, dash: Dash::Solid }
    }
}

/// Which part of a line of text lies at its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Centre,
    Right,
    /// The centre, with the text turned to read upwards.
    Upwards,
}

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    Line(Vec<Point>, Pen),
    Area { outline: Vec<Point>, colour: Rgb, opacity: f64 },
    Text(Text, Point, Align),
}

/// Shapes in the order in which they are painted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    shapes: Vec<Shape>,
    bounds: Option<Rect>,
}

impl Drawing {
    pub fn line(&mut self, points: Vec<Point>, pen: Pen) {
        self.add(Shape::Line(points, pen));
    }

    pub fn outline(&mut self, mut polygon: Vec<Point>, pen: Pen) {
        polygon.extend(polygon.first().copied());
        self.line(polygon, pen);
    }

    pub fn fill(&mut self, outline: Vec<Point>, colour: Rgb) {
        self.shade(outline, colour, 1.0);
    }

    pub fn shade(&mut self, outline: Vec<Point>, colour: Rgb, opacity: f64) {
        if outline.len() > 2 {
            self.add(Shape::Area { outline, colour, opacity });
        }
    }

    /// `at` lies halfway up the line of text.
    pub fn text(&mut self, text: Text, at: Point, align: Align) {
        self.add(Shape::Text(text, at, align));
    }

    /// Puts a paragraph above all that is drawn so far, centred on `span` and no wider.
    pub fn heading(&mut self, text: &str, size: u32, span: Rect) {
        let mut bottom = self.bounds().top - 1.0;
        for line in Text::wrapped(text, size, span.width()).into_iter().rev() {
            bottom -= line.height();
            let at = Point::new(span.centre().x, bottom + line.height() / 2.0);
            self.text(line, at, Align::Centre);
        }
    }

    /// Paints another drawing on this one, with its origin at `offset`.
    pub fn paste(&mut self, other: Self, offset: Point) {
        for mut shape in other.shapes {
            let points = match &mut shape {
                Shape::Line(points, _) | Shape::Area { outline: points, .. } => points,
                Shape::Text(_, at, _) => std::slice::from_mut(at),
            };
            points.iter_mut().for_each(|point| *point = *point + offset);
            self.add(shape);
        }
    }

    /// Grows the page to hold an area, even if nothing is drawn in it.
    pub fn reserve(&mut self, area: Rect) {
        self.bounds = Some(self.bounds.map_or(area, |bounds| bounds.union(area)));
    }

    pub fn bounds(&self) -> Rect {
        self.bounds.unwrap_or_default()
    }

    fn add(&mut self, shape: Shape) {
        let covered = match &shape {
            Shape::Line(points, _) | Shape::Area { outline: points, .. } => Rect::enclosing(points),
            Shape::Text(text, at, align) => Some(text_bounds(text, *at, *align)),
        };
        if let Some(area) = covered {
            self.reserve(area);
        }
        self.shapes.push(shape);
    }
}

fn text_bounds(text: &Text, at: Point, align: Align) -> Rect {
    let size = Point::new(text.width(), text.height());
    let half = Point::new(size.x / 2.0, 0.0);
    match align {
        Align::Left => Rect::around(at + half, size),
        Align::Centre => Rect::around(at, size),
        Align::Right => Rect::around(at - half, size),
        Align::Upwards => Rect::around(at, Point::new(size.y, size.x)),
    }
}
