//! The short arrows of births and deaths, between a box and the outside.

use std::f64::consts::PI;

use super::arrows::END_GAP;
use super::layout::{Layout, beyond};
use super::placement::Cell;
use crate::plot::canvas::{Point, Rect, cross};

const LENGTHS: [f64; 3] = [36.0, 70.0, 110.0];

/// In sixteenths of a turn, clockwise from the right.
type Turn = i32;
const RIGHT: Turn = 0;
const DOWN: Turn = 4;
const LEFT: Turn = 8;
const UP: Turn = 12;

/// What is wrong with a choice, the worst first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Faults {
    hits_a_box_or_label: bool,
    has_no_room_for_label: bool,
    arrows_met: usize,
    is_long: bool,
    points_inwards: bool,
}

/// The course of a stub, and the room at its far end for a label of this size, if there is any.
pub fn stub(
    layout: &Layout,
    cells: &[Cell],
    compartment: usize,
    leaves: bool,
    size: Point,
) -> (Vec<Point>, Option<Rect>) {
    let preferred = if leaves {
        [DOWN, UP, RIGHT, LEFT, 2, 6, 14, 10]
    } else {
        [LEFT, UP, DOWN, RIGHT, 10, 6, 14, 2]
    };
    let turns = preferred.into_iter().chain((1..16).step_by(2));
    let home = layout.boxes[compartment].grown(END_GAP);
    let choice = |(turn, length): (Turn, f64)| {
        let (sin, cos) = (f64::from(turn) * PI / 8.0).sin_cos();
        let away = Point::new(cos, sin);
        let near = home.centre()
            + away * (0.5 * (home.width() / cos.abs()).min(home.height() / sin.abs()));
        let far = near + away * length;
        let area =
            Some(label_area(far, turn, away, size)).filter(|&area| layout.is_free(area, None));
        let mut taken =
            layout.boxes.iter().copied().chain(layout.labels.iter().map(|label| label.area));
        let faults = Faults {
            hits_a_box_or_label: taken.any(|area| area.grown(2.0).meets(&[near, far])),
            has_no_room_for_label: area.is_none(),
            arrows_met: arrows_met(layout, near, far),
            is_long: length > LENGTHS[0],
            points_inwards: cells.iter().any(|&other| is_ahead(cells[compartment], turn, other)),
        };
        (faults, if leaves { vec![near, far] } else { vec![far, near] }, area)
    };
    let choices =
        LENGTHS.into_iter().flat_map(|length| turns.clone().map(move |turn| (turn, length)));
    let (_, course, area) = choices.map(choice).min_by_key(|choice| choice.0).unwrap_or_default();
    (course, area)
}

/// Beyond a slanting arrow, a label looks attached only if it is above or below the end.
fn label_area(end: Point, turn: Turn, away: Point, size: Point) -> Rect {
    if turn % 4 == 0 {
        return beyond(end, away, size);
    }
    let lean = Point::new(0.3 * size.x * away.x.signum(), 0.0);
    beyond(end + lean, Point::new(0.0, away.y.signum()), size)
}

fn arrows_met(layout: &Layout, near: Point, far: Point) -> usize {
    let meets = |arrow: &[Point]| {
        [near, far].iter().any(|&end| Rect::between(end, end).grown(6.0).meets(arrow))
            || arrow.windows(2).any(|pair| cross((near, far), (pair[0], pair[1])))
    };
    layout
        .arrows_near(Rect::between(near, far).grown(6.0))
        .filter(|(_, arrow)| meets(arrow))
        .count()
}

/// A whole row counts, so that the stubs of one row all point the same way.
fn is_ahead((column, row): Cell, turn: Turn, other: Cell) -> bool {
    match turn {
        RIGHT => other == (column + 1, row),
        DOWN => other.1 > row,
        LEFT => (other.0 + 1, other.1) == (column, row),
        UP => other.1 < row,
        _ => false,
    }
}
