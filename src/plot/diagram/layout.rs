//! Boxes, arrows and labels on the page, with no label over anything else.

use super::arrows::{along, route};
use super::placement::{Cell, place};
use super::stubs::stub;
use super::{Diagram, Link};
use crate::plot::canvas::{LABEL, Point, Rect, Text};
use crate::plot::notation::{formula, symbol, wrapped};

const NAME_SIZE: u32 = 20;
const BOX_HEIGHT: f64 = 46.0;
const LEAST_GAP: f64 = 76.0;
const WIDEST_LABEL: f64 = 190.0;

#[derive(Debug)]
pub struct Label {
    pub lines: Vec<Text>,
    pub area: Rect,
}

#[derive(Debug, Default)]
pub struct Layout {
    pub names: Vec<Text>,
    pub boxes: Vec<Rect>,
    pub arrows: Vec<Vec<Point>>,
    pub labels: Vec<Label>,
    /// The links whose rates found no room, and are to be listed under the picture.
    pub unlabelled: Vec<usize>,
    extents: Vec<Rect>,
}

/// Spreads the boxes out until every label has room, or until that no longer helps.
pub fn lay_out(diagram: &Diagram) -> Layout {
    let inner: Vec<_> = diagram.links.iter().filter_map(|link| link.from.zip(link.to)).collect();
    let cells = place(diagram.names.len(), &inner);
    let mut best = attempt(diagram, &cells, 1.0);
    for spread in [1.25, 1.6, 2.0, 2.6] {
        if !best.unlabelled.is_empty() {
            let wider = attempt(diagram, &cells, spread);
            best = if wider.unlabelled.len() < best.unlabelled.len() { wider } else { best };
        }
    }
    best
}

fn attempt(diagram: &Diagram, cells: &[Cell], spread: f64) -> Layout {
    let links = &diagram.links;
    let rates: Vec<_> =
        links.iter().map(|link| wrapped(formula(&link.rate, LABEL), WIDEST_LABEL)).collect();
    let longest = diagram.names.iter().map(|name| symbol(name, LABEL).width()).fold(0.0, f64::max);
    let name_size = if longest > 45.0 { LABEL + 1 } else { NAME_SIZE };
    let names: Vec<_> = diagram.names.iter().map(|name| symbol(name, name_size)).collect();
    let width = names.iter().map(|name| name.width() + 24.0).fold(66.0, f64::max);
    let boxes = boxes(cells, Point::new(width, BOX_HEIGHT), links, &rates, spread);
    let mut layout = Layout { names, boxes, ..Layout::default() };

    let inner: Vec<_> =
        (0..links.len()).filter_map(|i| Some((i, links[i].from.zip(links[i].to)?))).collect();
    for &(_, (from, to)) in &inner {
        let returns = inner.iter().any(|other| other.1 == (to, from));
        layout.add_arrow(route(
            &layout.boxes,
            (from, to),
            returns,
            LEAST_GAP * spread,
            &layout.arrows,
        ));
    }
    for (index, link) in links.iter().enumerate() {
        if let (Some(end), None) | (None, Some(end)) = (link.from, link.to) {
            let (course, area) =
                stub(&layout, cells, end, link.from.is_some(), size_of(&rates[index]));
            layout.add_arrow(course);
            layout.add_label(index, &rates[index], area);
        }
    }
    for (arrow, &(index, _)) in inner.iter().enumerate() {
        layout.add_label(index, &rates[index], layout.room_beside(arrow, size_of(&rates[index])));
    }
    layout.unlabelled.sort_unstable();
    layout
}

fn size_of(lines: &[Text]) -> Point {
    Point::new(
        lines.iter().map(Text::width).fold(0.0, f64::max),
        lines.iter().map(Text::height).sum(),
    )
}

/// Each gap between columns is wide enough for the labels of the level arrows that cross it.
fn boxes(
    cells: &[Cell],
    size: Point,
    links: &[Link],
    rates: &[Vec<Text>],
    spread: f64,
) -> Vec<Rect> {
    let mut gaps = vec![LEAST_GAP * spread; cells.len()];
    for (link, rate) in links.iter().zip(rates) {
        if let Some((from, to)) = link.from.zip(link.to).map(|(from, to)| (cells[from], cells[to]))
            && from.0.abs_diff(to.0) == 1
            && from.1 == to.1
        {
            let gap = &mut gaps[from.0.min(to.0)];
            *gap = gap.max(size_of(rate).x + 32.0 * spread).round();
        }
    }
    let place = |&(column, row): &Cell| {
        let x = gaps[..column].iter().map(|gap| gap + size.x).sum();
        Rect::around(Point::new(x, row as f64 * (LEAST_GAP * spread + size.y)), size)
    };
    cells.iter().map(place).collect()
}

/// A rectangle that lies just beyond `point` in the direction `away`.
pub fn beyond(point: Point, away: Point, size: Point) -> Rect {
    let reach = (away.x.abs() * size.x + away.y.abs() * size.y) / 2.0;
    Rect::around(point + away * (reach + 4.5), size)
}

impl Layout {
    fn add_arrow(&mut self, course: Vec<Point>) {
        self.extents.push(Rect::enclosing(&course).unwrap_or_default());
        self.arrows.push(course);
    }

    fn add_label(&mut self, link: usize, lines: &[Text], area: Option<Rect>) {
        match area {
            Some(area) => self.labels.push(Label { lines: lines.to_vec(), area }),
            None => self.unlabelled.push(link),
        }
    }

    pub fn arrows_near(&self, area: Rect) -> impl Iterator<Item = (usize, &Vec<Point>)> {
        self.arrows.iter().enumerate().filter(move |(index, _)| self.extents[*index].overlaps(area))
    }

    /// Whether a label may go here, further from the other arrows than from its `own`.
    pub fn is_free(&self, area: Rect, own: Option<usize>) -> bool {
        let margin = |arrow| if own == Some(arrow) { 2.0 } else { 7.0 };
        !self.boxes.iter().any(|other| other.overlaps(area.grown(5.0)))
            && !self.labels.iter().any(|other| other.area.overlaps(area.grown(5.0)))
            && !self
                .arrows_near(area.grown(7.0))
                .any(|(index, arrow)| area.grown(margin(index)).meets(arrow))
    }

    /// The free place beside an arrow that is nearest its middle.
    fn room_beside(&self, arrow: usize, size: Point) -> Option<Rect> {
        let course = &self.arrows[arrow];
        let shares =
            (0..15).map(|k| 0.5 + 0.055 * f64::from((k + 1) / 2 * if k % 2 == 0 { 1 } else { -1 }));
        let sides = |share: f64| {
            let (anchor, direction) = along(course, share);
            let left = direction.left_hand();
            let upper = if left.y > 0.0 { left * -1.0 } else { left };

            [upper, upper * -1.0].map(|away| (anchor, beyond(anchor, away, size)))
        };
        // A long label that runs along another arrow would seem to be that arrow's.
        let is_ambiguous = |anchor: Point, area: Rect| {
            let reach = (area.centre() - anchor).length().min(34.0);
            let middle = Rect::between(area.centre(), area.centre()).grown(reach);
            self.arrows_near(middle).any(|(index, other)| index != arrow && middle.meets(other))
        };
        let fits = |&(anchor, area): &(Point, Rect)| {
            self.is_free(area, Some(arrow)) && !is_ambiguous(anchor, area)
        };
        shares.flat_map(sides).find(fits).map(|place| place.1)
    }
}
