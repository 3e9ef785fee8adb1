//! A laid-out diagram, drawn.

use std::f64::consts::FRAC_PI_2;

use super::Diagram;
use super::layout::Layout;
use crate::plot::canvas::{Align, Drawing, INK, LABEL, Pen, Point, Rect, Rgb, TITLE, Text};
use crate::plot::legend::{Legend, SAMPLE};
use crate::plot::notation::{formula, joined, literal, symbol};

/// A fill and an edge. The edge tells the two kinds apart in grey print too.
pub const INFECTED: (Rgb, Pen) = (Rgb(0xfa, 0xdf, 0xc8), Pen::solid(Rgb(0xd5, 0x5e, 0x00), 2.5));
pub const UNINFECTED: (Rgb, Pen) = (Rgb(0xee, 0xf5, 0xfa), Pen::solid(Rgb(0x00, 0x72, 0xb2), 1.25));
const HEAD_LENGTH: f64 = 10.0;

pub fn paint(diagram: &Diagram, layout: &Layout) -> Drawing {
    let mut drawing = Drawing::default();
    for ((&area, name), &infected) in layout.boxes.iter().zip(&layout.names).zip(&diagram.infected)
    {
        draw_box(&mut drawing, area, if infected { INFECTED } else { UNINFECTED });
        drawing.text(name.clone(), area.centre(), Align::Centre);
    }
    for arrow in &layout.arrows {
        draw_arrow(&mut drawing, arrow);
    }
    for label in &layout.labels {
        for (index, line) in label.lines.iter().enumerate() {
            let y = label.area.top + (index as f64 + 0.5) * line.height();
            drawing.text(line.clone(), Point::new(label.area.centre().x, y), Align::Centre);
        }
    }
    let picture = drawing.bounds();
    let mut legend = Legend::default();
    if diagram.infected.contains(&true) {
        legend.add("Infected", |sample| {
            draw_box(sample, Rect::around(Point::default(), SAMPLE).grown(1.0), INFECTED)
        });
    }
    drawing.reserve(picture.grown(10.0));
    legend.draw(&mut drawing, picture);
    list_rates(&mut drawing, diagram, &layout.unlabelled);
    drawing.heading(&diagram.title, TITLE, picture.grown(60.0));
    drawing
}

fn draw_box(drawing: &mut Drawing, area: Rect, (fill, edge): (Rgb, Pen)) {
    let radius = area.height().min(32.0) / 4.0;
    let rounded = |(corner, centre): (usize, Point)| {
        (0..=5).map(move |step| {
            let (sin, cos) = (FRAC_PI_2 * (corner as f64 + 2.0 + f64::from(step) / 5.0)).sin_cos();
            centre + Point::new(cos, sin) * radius
        })
    };
    let outline: Vec<_> =
        area.grown(-radius).corners().into_iter().enumerate().flat_map(rounded).collect();
    drawing.fill(outline.clone(), fill);
    drawing.outline(outline, edge);
}

fn draw_arrow(drawing: &mut Drawing, course: &[Point]) {
    let tip = course[course.len() - 1];
    let shaft = course.iter().rposition(|&point| (point - tip).length() > HEAD_LENGTH).unwrap_or(0);
    let back = (course[shaft] - tip).direction() * HEAD_LENGTH;
    let (base, wing) = (tip + back, back.left_hand() * 0.38);
    drawing.line([&course[..=shaft], &[base]].concat(), Pen::solid(INK, 1.4));
    drawing.fill(vec![tip, base + wing, base - wing], INK);
}

/// Writes rates in columns under the picture, each after the ends of its arrow.
fn list_rates(drawing: &mut Drawing, diagram: &Diagram, links: &[usize]) {
    let name = |end: Option<usize>| {
        symbol(end.map_or("outside", |index| &diagram.names[index]), LABEL).runs
    };
    let entry = |&index: &usize| {
        let link = &diagram.links[index];
        let rate = formula(&link.rate, LABEL).runs;
        let parts =
            [name(link.from), vec![literal(" → ")], name(link.to), vec![literal(": ")], rate];
        Text { runs: joined(parts.concat()), size: LABEL }
    };
    let entries: Vec<_> = links.iter().map(entry).collect();
    let picture = drawing.bounds();
    let width = entries.iter().map(Text::width).fold(0.0, f64::max) + 30.0;
    let rows = entries.len().div_ceil(((picture.width() / width) as usize).max(1));
    for (index, entry) in entries.into_iter().enumerate() {
        let offset = Point::new((index / rows) as f64 * width, (index % rows + 1) as f64 * 22.0);
        drawing.text(entry, Point::new(picture.left, picture.bottom) + offset, Align::Left);
    }
}
