//! Boxes, arrows and labels on the page, with no label over anything else.

use std::f64::consts::PI;

use super::arrows::{END_GAP, route};
use super::placement::{Cell, place};
use super::{Diagram, Link};
use crate::plot::canvas::{LABEL, Point, Rect, Text, cross};
use crate::plot::notation::{formula, symbol, wrapped};

const NAME_SIZE: u32 = 20;
const BOX_HEIGHT: f64 = 46.0;
const LEAST_GAP: f64 = 76.0;
const WIDEST_LABEL: f64 = 190.0;
const STUB_LENGTH: f64 = 36.0;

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
            let (stub, area) = layout.stub(end, link.from.is_some(), cells, size_of(&rates[index]));
            layout.add_arrow(stub);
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
fn beyond(point: Point, away: Point, size: Point) -> Rect {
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

    fn arrows_near(&self, area: Rect) -> impl Iterator<Item = (usize, &Vec<Point>)> {
        self.arrows.iter().enumerate().filter(move |(index, _)| self.extents[*index].overlaps(area))
    }

    /// Whether a label may go here, further from the other arrows than from its `own`.
    fn is_free(&self, area: Rect, own: Option<usize>) -> bool {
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
            let position = share * (course.len() - 1) as f64;
            let (from, to) = (course[position as usize], course[position as usize + 1]);
            let left = (to - from).direction().left_hand();
            let upper = if left.y > 0.0 { left * -1.0 } else { left };
            let anchor = from.towards(to, position.fract());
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

    /// A short arrow between a box and the outside, and the room for its label at the far end.
    fn stub(
        &self,
        compartment: usize,
        leaves: bool,
        cells: &[Cell],
        size: Point,
    ) -> (Vec<Point>, Option<Rect>) {
        // In sixteenths of a turn clockwise from the right. Births come from the left; deaths go down.
        let preferred =
            if leaves { [4, 12, 0, 8, 2, 6, 14, 10] } else { [8, 12, 4, 0, 10, 6, 14, 2] };
        let turns = preferred.into_iter().chain((1..16).step_by(2));
        let (home, cell) = (self.boxes[compartment].grown(END_GAP), cells[compartment]);
        let choice = |turn: i32| {
            let (sin, cos) = (f64::from(turn) * PI / 8.0).sin_cos();
            let away = Point::new(cos, sin);
            let near = home.centre()
                + away * (0.5 * home.width() / cos.abs()).min(0.5 * home.height() / sin.abs());
            let far = near + away * STUB_LENGTH;
            // Beyond a slanting arrow, a label looks attached only if it is directly above or below.
            let label_side = if turn % 8 == 0 { away } else { Point::new(0.0, sin.signum()) };
            let lean =
                Point::new(if turn % 4 == 0 { 0.0 } else { 0.3 * size.x * cos.signum() }, 0.0);
            let area =
                Some(beyond(far + lean, label_side, size)).filter(|&area| self.is_free(area, None));

            let stub = Rect::between(near, far).grown(6.0);
            let is_close = |arrow: &Vec<Point>| {
                [near, far].iter().any(|&end| Rect::between(end, end).grown(6.0).meets(arrow))
                    || arrow.windows(2).any(|pair| cross((near, far), (pair[0], pair[1])))
            };
            let obstacles = self.arrows_near(stub).filter(|(_, arrow)| is_close(arrow)).count();
            let spoils_label =
                self.labels.iter().any(|label| label.area.grown(2.0).meets(&[near, far]));
            let is_ahead = |other: &Cell| match turn {
                0 => *other == (cell.0 + 1, cell.1),
                4 => other.1 > cell.1,
                8 => (other.0 + 1, other.1) == cell,
                12 => other.1 < cell.1,
                _ => false,
            };
            let points_inwards = cells.iter().any(is_ahead);
            let course = if leaves { vec![near, far] } else { vec![far, near] };
            ((spoils_label, obstacles > 0, area.is_none(), obstacles, points_inwards), course, area)
        };
        turns
            .map(choice)
            .min_by_key(|choice| choice.0)
            .map(|choice| (choice.1, choice.2))
            .unwrap_or_default()
    }
}
